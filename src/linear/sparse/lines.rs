//! Many lines that do not depend on each other, on all threads and within the limits.

use std::sync::Mutex;

use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::matrix::sparse::Line;
use crate::modular::word::scalar::Sequence;
use crate::ring::Ring;
use crate::ring::internals::Internals;

/// What some lines hold.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub entries: f64,
    pub bytes: f64,
}

impl Size {
    pub fn of<R: Ring>(ring: &R, line: &[(usize, R::Elem)]) -> Self {
        let words: usize = line.iter().map(|(_, value)| 2 + ring.weight(value)).sum();
        Self {
            entries: line.len() as f64,
            bytes: 8.0 * words as f64,
        }
    }

    pub fn add(&mut self, other: Self) {
        self.entries += other.entries;
        self.bytes += other.bytes;
    }

    pub fn check(self, purpose: &str, settings: &Settings) -> Result<()> {
        settings.allow_entries(self.entries, purpose)?;
        settings.reserve(self.bytes, purpose)
    }
}

/// A few of `0..count`, from which to judge all.
pub(super) fn sample(count: usize) -> Vec<usize> {
    const SIZE: usize = 24;
    let mut random = Sequence(0);
    (0..SIZE.min(count))
        .map(|_| random.below(count as u64) as usize)
        .collect()
}

pub(super) struct Lines<'a, W> {
    pub count: usize,
    /// For the progress bar.
    pub stage: &'static str,
    /// What the lines are, for a refusal.
    pub purpose: &'a str,
    pub workspace: &'a (dyn Fn() -> W + Sync),
}

type Maker<'a, W, E> = &'a (dyn Fn(&mut W, usize) -> Result<Line<E>> + Sync);

impl<W: Send> Lines<'_, W> {
    pub fn compute<R: Ring>(
        &self,
        ring: &R,
        settings: &Settings,
        line: Maker<'_, W, R::Elem>,
    ) -> Result<Vec<Line<R::Elem>>> {
        self.check_forecast(ring, settings, line)?;
        let batch = (self.count / (16 * parallel::threads())).clamp(1, 256);
        let spare = Mutex::new(Vec::new());
        let finished = Mutex::new((0, Size::default()));
        let batches = parallel::try_map(self.count.div_ceil(batch), true, &|k| -> Result<_> {
            let mut workspace = lock(&spare).pop().unwrap_or_else(self.workspace);
            let mut lines = Vec::with_capacity(batch);
            let mut size = Size::default();
            for index in k * batch..self.count.min((k + 1) * batch) {
                settings.check_cancelled()?;
                let mut found = line(&mut workspace, index)?;
                found.shrink_to_fit();
                size.add(Size::of(ring, &found));
                lines.push(found);
            }
            lock(&spare).push(workspace);
            let (done, total) = &mut *lock(&finished);
            *done += lines.len();
            total.add(size);
            total.check(
                &format!("{}, at line {done} of {},", self.purpose, self.count),
                settings,
            )?;
            settings.report(self.stage, *done, self.count)?;
            Ok(lines)
        })?;
        Ok(batches.into_iter().flatten().collect())
    }

    /// Refuses before the work if the lines of a sample are too long. One long line is no reason, so the median counts.
    fn check_forecast<R: Ring>(
        &self,
        ring: &R,
        settings: &Settings,
        line: Maker<'_, W, R::Elem>,
    ) -> Result<()> {
        const WORTH_A_SAMPLE: usize = 1000;
        if self.count < WORTH_A_SAMPLE {
            return Ok(());
        }
        let mut workspace = (self.workspace)();
        let mut sizes = Vec::new();
        for index in sample(self.count) {
            sizes.push(Size::of(ring, &line(&mut workspace, index)?));
        }
        sizes.order_by(|a, b| a.bytes.total_cmp(&b.bytes));
        let median = sizes[sizes.len() / 2];
        let forecast = Size {
            entries: median.entries * self.count as f64,
            bytes: median.bytes * self.count as f64,
        };
        forecast.check(self.purpose, settings)
    }
}
