//! Where the batches of a computation go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::checkpoint::Checkpoint;
use super::workers::Workers;

#[derive(Default)]
pub(crate) struct Sharing {
    pub workers: Option<Arc<dyn Workers>>,
    pub checkpoint: Option<Checkpoint>,
    pub has_begun: Event,
    pub found_damage: Event,
    pub failed_to_save: Event,
}

impl Sharing {
    pub fn new(workers: Option<Arc<dyn Workers>>, checkpoint: Option<Checkpoint>) -> Self {
        Self {
            workers,
            checkpoint,
            ..Self::default()
        }
    }
}

/// Something of which only the first time counts.
#[derive(Default)]
pub(crate) struct Event(AtomicBool);

impl Event {
    /// Records it, and tells whether this is the first time.
    pub fn is_new(&self) -> bool {
        !self.0.swap(true, Relaxed)
    }

    pub fn has_happened(&self) -> bool {
        self.0.load(Relaxed)
    }
}
