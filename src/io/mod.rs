//! Text in and text out.

mod json;
mod read;
mod typed;
mod write;

pub use read::{InputFormat, Limits, Reader};
pub use write::{OutputFormat, Writer};
