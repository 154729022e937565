//! Exact factorizations of matrices of integers, polynomials and Laurent polynomials.
//!
//! ```
//! use ringmat::{LaurentMatrix, RingMatrix, ring::{Integers, Rationals}};
//!
//! let a: RingMatrix<Integers> = "[[0, 2], [3, 1]]".parse()?;
//! assert_eq!(a.ldu()?.minors(), [3.into(), 6.into()]);
//!
//! let m: LaurentMatrix<Rationals> = "[[1 + z, z^-1 + 2], [z, 2]]".parse()?;
//! assert_eq!(m.birkhoff()?.indices(), [0, 0]);
//! # Ok::<(), ringmat::Error>(())
//! ```
//!
//! There are two ways in.
//!
//! - **The ring is known when you compile.** Choose it from [`ring`], or bring your own. Call a
//!   function such as [`ldu()`] on the ring and a [`Matrix`], or the same method on a [`RingMatrix`].
//!   [`Settings`] has each operation too, with a choice of algorithm, a memory limit, progress and
//!   cancellation.
//! - **The ring comes with the data.** A [`Reader`] gives an [`AnyMatrix`], a [`Request`] turns it
//!   into a [`Report`], and a [`Writer`] prints that. The command line is this and little more.
//!
//! Every result is exact and canonical: it does not depend on the algorithm, the processor or the
//! number of threads. The library prints nothing.
//!
//! # Features
//!
//! - `cli` (default): the `ringmat` command. Libraries should turn it off.
//! - `files` (default): workbooks, `.npy`, `.mat` and gzip.
//! - `nalgebra`, `ndarray`: `From` between [`Matrix`] and their matrices, both ways.
//! - `feanor`: any `feanor-math` domain as a ring. It needs nightly Rust.
//!
//! The crate needs Rust 1.89 or later.

#[cfg(not(target_pointer_width = "64"))]
compile_error!("ringmat needs a 64-bit target");

mod api;
mod api_modulo;
mod base;
mod birkhoff;
#[cfg(feature = "cli")]
mod command;
mod dynamic;
mod factor;
mod fields;
mod forms;
#[doc(hidden)]
pub mod internal;
mod io;
mod job;
mod ldu;
mod linear;
mod matrix;
mod modular;
mod numeric;
mod operators;
mod plan;
pub mod ring;
mod systems;
#[cfg(test)]
mod tests;
mod verify;
mod wiener_hopf;

pub use api::*;
pub use base::error::{Diagnostic, Error, ErrorKind, Result};
pub use base::integer::Integer;
pub use base::settings::{Algorithm, Cancel, Progress, Settings};
pub use birkhoff::{Birkhoff, Order};
pub use dynamic::{
    AnyMatrix, Entry, Factors, Operation, OptionInfo, OptionKind, Report, Request, Term, Value,
};
pub use forms::{RowForm, Smith};
pub use io::{InputFormat, Limits, OutputFormat, Reader, Writer};
pub use ldu::{Bruhat, Etd, Ldu};
pub use linear::{Echelon, Ldlt, Lup, Solution};
pub use matrix::Matrix;
pub use ring::ring_matrix::{LaurentMatrix, RingMatrix};
pub use systems::{Coprime, Lifting, SmithMcMillan, Spectral};
pub use verify::forms::{is_hermite, is_popov, is_smith};
pub use wiener_hopf::{Contour, Radius, WienerHopf};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
