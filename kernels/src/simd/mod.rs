//! Eight lanes of multiply-and-add, on each instruction set.
//!
//! This is the only module with `unsafe` code. A value of an instruction set's type exists only
//! after the processor was seen to support it, and that is what makes its intrinsics sound.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod fused;
mod isa;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod traits;

pub use isa::Isa;
pub use traits::{
    Doubles, LANES, Lanes, Loop, MAX_DEPTH, Moduli, Nibbles, Quad, Shorts, Simd, TILE_ROWS,
};
