//! What an executor offers.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use super::encoding::{Input, Key};
use crate::base::error::Result;

/// Other processes that compute batches.
pub trait Workers: Send + Sync {
    /// About how many batches run at once.
    fn count(&self) -> usize;

    /// Starts a batch, and does not wait for it.
    fn submit(&self, batch: Batch) -> Result<()>;

    /// Is called again and again while answers are awaited. An error ends the computation.
    fn check(&self) -> Result<()>;
}

/// A sealed answer, or none if the caller must compute it.
pub(super) type Reply = (Key, Option<Vec<u8>>);

/// Work for one worker.
pub struct Batch {
    pub(super) input: Arc<Input>,
    pub(super) order: Vec<u8>,
    pub(super) replies: Sender<Reply>,
}

impl Batch {
    /// What a worker needs only once for many batches.
    pub fn input(&self) -> &[u8] {
        &self.input.bytes
    }

    /// Equal inputs have equal names.
    pub fn input_name(&self) -> u128 {
        self.input.digest
    }

    /// The primes and the points.
    pub fn order(&self) -> &[u8] {
        &self.order
    }

    /// Delivers a worker's answer. Without one, the caller computes the batch itself.
    pub fn finish(&self, answer: Option<Vec<u8>>) {
        let key = Key::new(self.input.digest, &self.order);
        // The computation may have ended without it.
        let _ = self.replies.send((key, answer));
    }
}
