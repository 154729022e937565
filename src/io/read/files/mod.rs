//! File formats: tables, sparse text files, and binary files.

mod cell;
pub mod market;
pub mod octave;
mod sheet;
pub mod sms;
pub mod table;
mod words;

#[cfg(feature = "files")]
mod binary;
#[cfg(feature = "files")]
pub mod gzip;
#[cfg(feature = "files")]
pub mod mat;
#[cfg(feature = "files")]
pub mod npy;
#[cfg(feature = "files")]
pub mod workbook;
