//! Text in and text out.

mod greek;
mod json;
mod read;
mod reader;
mod typed;
mod write;

pub use read::{InputFormat, Limits};
pub use reader::Reader;
pub use write::{OutputFormat, Writer};
