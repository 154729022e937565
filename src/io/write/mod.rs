//! Writing results.

pub(super) mod cells;
mod declarations;
mod files;
mod format;
mod heading;
mod languages;
pub(super) mod listing;
mod names;
mod plot;
mod stream;
mod sums;
mod text;
mod vocabulary;
mod writer;

pub use format::OutputFormat;
pub use writer::Writer;
