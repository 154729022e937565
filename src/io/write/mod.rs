//! Writing results.

pub(super) mod cells;
mod files;
mod format;
mod heading;
mod languages;
mod names;
mod plot;
mod stream;
mod sums;
mod text;
mod writer;

pub use format::OutputFormat;
pub use writer::Writer;
