//! Gets the answer to each batch: from the checkpoint, from a worker, or from this process.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::checkpoint::Kept;
use super::encoding::{Input, Key, Kind, decode, encode};
use super::sharing::Sharing;
use super::workers::{Batch, Reply, Workers};
use crate::base::error::{Error, Result};
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::base::tuning::tuning;

/// Into how many batches so many multiplications should fall. That does not depend on the workers, so that a run can
/// resume with others.
///
/// With a worker for each, n batches take `work/n + n·cost`, which is least for `n = √(work/cost)`.
pub(crate) fn batches_for(work: f64) -> usize {
    let (fewest, most) = tuning().batch_counts;
    ((work / tuning().batch_cost).sqrt() as usize).clamp(fewest, most)
}

/// An input as a worker holds it.
pub(crate) trait Solver: Send + Sync {
    /// What the `here` of [`Batches::answers`] would give, encoded.
    fn answer(&self, order: &[u8], settings: &Settings) -> Result<Vec<u8>>;
}

/// The batches of one input.
pub(crate) struct Batches<'a> {
    settings: &'a Settings,
    sharing: &'a Sharing,
    input: Arc<Input>,
    sender: Sender<Reply>,
    ledger: Mutex<Ledger>,
    started: AtomicUsize,
    finished: AtomicUsize,
}

struct Ledger {
    replies: Receiver<Reply>,
    states: BTreeMap<Key, State>,
}

enum State {
    WithAWorker,
    Answered(Vec<u8>),
    ForThisProcess,
}

impl<'a> Batches<'a> {
    /// `None` if there are neither workers nor a checkpoint, or the `work` is too little for them. The first is shared
    /// however little it is, so that a small trial shows whether a cluster works.
    pub fn new(
        kind: Kind,
        input: &dyn Fn() -> Vec<u8>,
        work: f64,
        settings: &'a Settings,
    ) -> Result<Option<Self>> {
        let Some(sharing) = settings.sharing.as_deref() else {
            return Ok(None);
        };
        let is_first = sharing.has_begun.is_new();
        if !is_first && work < tuning().shared_work {
            return Ok(None);
        }
        let input = Input::new(kind, &input());
        if let Some(checkpoint) = &sharing.checkpoint {
            if is_first && checkpoint.is_foreign_to(input.digest) {
                settings.note(&format!(
                    "the images in {} are of another input, operation or version, and are not used",
                    checkpoint.0.display()
                ));
            }
            checkpoint.make_room_for(input.digest)?;
        }
        let (sender, replies) = channel();
        Ok(Some(Self {
            settings,
            sharing,
            input: Arc::new(input),
            sender,
            ledger: Mutex::new(Ledger {
                replies,
                states: BTreeMap::new(),
            }),
            started: 0.into(),
            finished: 0.into(),
        }))
    }

    /// How many batches keep everyone busy.
    pub fn at_once(&self) -> usize {
        match &self.sharing.workers {
            Some(workers) => workers.count().max(1),
            None => parallel::threads(),
        }
    }

    /// Sets the workers going on orders whose answers will be asked for later.
    pub fn start<O: Serialize>(&self, orders: &[O]) -> Result<()> {
        self.start_encoded(orders.iter().map(encode).collect())?;
        Ok(())
    }

    /// The answer to each order. `here` computes the one at a position as a worker would.
    pub fn answers<O: Serialize, A: Serialize + DeserializeOwned + Send>(
        &self,
        orders: &[O],
        here: &(dyn Fn(usize) -> Result<A> + Sync),
    ) -> Result<Vec<A>> {
        let keys = self.start_encoded(orders.iter().map(encode).collect())?;
        if let Some(workers) = &self.sharing.workers {
            self.wait_for(&keys, &**workers)?;
        }
        parallel::try_map(keys.len(), true, &|k| {
            let state = lock(&self.ledger).states.remove(&keys[k]);
            if let Some(State::Answered(answer)) = state {
                return decode(&answer);
            }
            let answer = here(k)?;
            if self.sharing.checkpoint.is_some() {
                self.save(keys[k], &keys[k].seal(encode(&answer)));
            }
            self.finished.fetch_add(1, Relaxed);
            self.report()?;
            Ok(answer)
        })
    }

    fn start_encoded(&self, orders: Vec<Vec<u8>>) -> Result<Vec<Key>> {
        let mut ledger = lock(&self.ledger);
        let mut keys = Vec::new();
        for order in orders {
            self.settings.check_cancelled()?;
            let key = Key::new(self.input.digest, &order);
            keys.push(key);
            if let Entry::Vacant(unknown) = ledger.states.entry(key) {
                unknown.insert(self.start_one(key, order)?);
            }
        }
        Ok(keys)
    }

    fn start_one(&self, key: Key, order: Vec<u8>) -> Result<State> {
        self.started.fetch_add(1, Relaxed);
        if let Some(answer) = self.load(key) {
            self.settings.announce("images from the checkpoint");
            self.finished.fetch_add(1, Relaxed);
            return Ok(State::Answered(answer));
        }
        let Some(workers) = &self.sharing.workers else {
            return Ok(State::ForThisProcess);
        };
        self.settings.announce("images on workers");
        workers.submit(Batch {
            input: self.input.clone(),
            order,
            replies: self.sender.clone(),
        })?;
        Ok(State::WithAWorker)
    }

    /// Answers are kept as they come, whichever are awaited.
    fn wait_for(&self, keys: &[Key], workers: &dyn Workers) -> Result<()> {
        const PATIENCE: Duration = Duration::from_millis(10);
        let mut ledger = lock(&self.ledger);
        for awaited in keys {
            while matches!(ledger.states[awaited], State::WithAWorker) {
                self.report()?;
                workers.check()?;
                if let Ok((key, reply)) = ledger.replies.recv_timeout(PATIENCE) {
                    let state = self.accept(key, reply)?;
                    ledger.states.insert(key, state);
                }
            }
        }
        Ok(())
    }

    fn accept(&self, key: Key, reply: Option<Vec<u8>>) -> Result<State> {
        let Some(sealed) = reply else {
            return Ok(State::ForThisProcess);
        };
        self.save(key, &sealed);
        let Some(answer) = key.unseal(sealed) else {
            return Err(Error::Io(std::io::Error::other(
                "a worker's answer is damaged, or belongs to another batch",
            )));
        };
        self.finished.fetch_add(1, Relaxed);
        Ok(State::Answered(answer))
    }

    fn report(&self) -> Result<()> {
        self.settings.report(
            "batches of images",
            self.finished.load(Relaxed),
            self.started.load(Relaxed),
        )
    }

    fn load(&self, key: Key) -> Option<Vec<u8>> {
        let checkpoint = self.sharing.checkpoint.as_ref()?;
        match checkpoint.load(key) {
            Kept::Answer(answer) => return Some(answer),
            Kept::Damaged if self.sharing.found_damage.is_new() => {
                self.settings.note(&format!(
                    "the checkpoint's file {} is damaged; its images, and any others that are, are computed again",
                    checkpoint.file_of(key).display()
                ));
            }
            Kept::Damaged | Kept::Nothing => {}
        }
        None
    }

    /// A full disk does not end a long run.
    fn save(&self, key: Key, sealed: &[u8]) {
        if let Some(checkpoint) = &self.sharing.checkpoint
            && let Err(cause) = checkpoint.save(key, sealed)
            && self.sharing.failed_to_save.is_new()
        {
            self.settings
                .note(&format!("{}; the work goes on", checkpoint.refusal(&cause)));
        }
    }
}
