//! Tells the caller of workers or a checkpoint that a long computation had no use for.

use std::time::{Duration, Instant};

use crate::base::error::Result;
use crate::base::settings::Settings;

pub(crate) struct Idleness<'a> {
    settings: &'a Settings,
    start: Option<Instant>,
}

impl<'a> Idleness<'a> {
    /// A checkpoint that has no place fails now, and not midway.
    pub fn watch(settings: &'a Settings) -> Result<Self> {
        let sharing = settings.sharing.as_deref();
        if let Some(checkpoint) = sharing.and_then(|sharing| sharing.checkpoint.as_ref()) {
            checkpoint.create()?;
        }
        Ok(Self {
            settings,
            start: sharing.map(|_| Instant::now()),
        })
    }

    pub fn note(self) {
        const LONG: Duration = Duration::from_secs(1);
        let (Some(sharing), Some(start)) = (&self.settings.sharing, self.start) else {
            return;
        };
        if sharing.has_begun.has_happened() || start.elapsed() < LONG {
            return;
        }
        let unused = match (&sharing.workers, &sharing.checkpoint) {
            (Some(_), Some(_)) => "the workers and the checkpoint were",
            (Some(_), None) => "the workers were",
            (None, _) => "the checkpoint was",
        };
        self.settings.note(&format!(
            "this computation does not fall into independent images, so {unused} not used"
        ));
    }
}
