//! What the command and the Python package need beyond the library's interface. It is not part of that interface, and
//! changes without notice.

pub mod bulk;
pub mod matrices;
mod worker;

/// The `ringmat` command.
#[cfg(feature = "cli")]
pub mod command {
    pub use crate::command::{Host, Role, Standalone, main};
}

use std::sync::Arc;

pub use worker::Prepared;

pub use crate::base::batches::encoding::BUILD;
pub use crate::base::batches::workers::{Batch, Workers};
use crate::base::settings::Settings;

/// Settings under which images go to `workers`.
pub fn with_workers(settings: Settings, workers: Arc<dyn Workers>) -> Settings {
    settings.with_workers(workers)
}
