//! Elimination with the pivot that changes the fewest entries (Markowitz 1957).
//!
//! The search looks at one shortest row and one shortest column, so singletons go first, and a band is taken from its
//! end.

use super::remainder::{Pivot, Remainder, Rule};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::{Line, Sparse, entry_at, fill_a_dense_matrix};
use crate::ring::Domain;
use crate::ring::internals::Internals;

/// Lines by their length, the latest first. A line whose length has changed is filed again, and its old note goes stale.
#[derive(Default)]
struct Buckets {
    by_length: Vec<Vec<usize>>,
    shortest: usize,
}

impl Buckets {
    fn file(&mut self, line: usize, length: usize) {
        if length == 0 {
            return;
        }
        if length >= self.by_length.len() {
            self.by_length.resize(length + 1, Vec::new());
        }
        self.by_length[length].push(line);
        self.shortest = self.shortest.min(length);
    }

    /// What `look` first finds at a line and its filed length. The notes before that one are dropped.
    fn first<T>(&mut self, mut look: impl FnMut(usize, usize) -> Option<T>) -> Option<T> {
        while let Some(bucket) = self.by_length.get_mut(self.shortest) {
            while let Some(&line) = bucket.last() {
                if let Some(found) = look(line, self.shortest) {
                    return Some(found);
                }
                bucket.pop();
            }
            self.shortest += 1;
        }
        None
    }
}

struct Markowitz<'a, R: Domain> {
    ring: &'a R,
    rule: &'a Rule<'a, R::Elem>,
    rows: Vec<Line<R::Elem>>,
    /// For each column, at least the rows that have an entry in it.
    users: Vec<Vec<usize>>,
    /// The entries in each column.
    counts: Vec<usize>,
    row_buckets: Buckets,
    column_buckets: Buckets,
    entries: usize,
    /// The rows and the columns that have an entry.
    shape: (usize, usize),
    /// Entries that were read.
    work: usize,
    is_overgrown: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Limit {
    None,
    /// Until the entries have grown by this factor, or the rest is dense.
    Growth(f64),
}

/// Stops at the limit, where no pivot is admitted, or where an entry is overgrown. Gives the entries that it has read.
pub(super) fn eliminate<R: Domain>(
    ring: &R,
    state: &mut Remainder<R::Elem>,
    rule: &Rule<'_, R::Elem>,
    limit: Limit,
    settings: &Settings,
) -> Result<usize> {
    const PIVOTS_BETWEEN_REPORTS: usize = 256;

    let (rows, cols) = state.rest.shape();
    let mut markowitz = Markowitz::new(ring, rule, &mut state.rest);
    let first_entries = markowitz.entries;
    let mut pivots = Vec::new();
    let mut checked_entries = 0;
    while let Some((row, col)) = markowitz.choose() {
        pivots.push(markowitz.step(row, col));
        settings.check_cancelled()?;
        if pivots.len() % PIVOTS_BETWEEN_REPORTS == 0 {
            let before = state.pivots.len();
            settings.report(
                "sparse pivots",
                before + pivots.len(),
                before + rows.min(cols),
            )?;
        }
        if markowitz.entries > checked_entries {
            checked_entries = markowitz.entries + markowitz.entries / 16;
            let bytes = checked_entries * 2 * (16 + size_of::<R::Elem>());
            settings.reserve(bytes as f64, &state.describe(pivots.len()))?;
        }
        if markowitz.is_overgrown || markowitz.has_reached(limit, first_entries) {
            break;
        }
    }
    state.is_overgrown = markowitz.is_overgrown;
    let complement = Sparse {
        rows: markowitz.rows,
        cols,
    };
    let all: Vec<usize> = (0..rows.max(cols)).collect();
    state.advance(pivots, complement, [&all, &all]);
    Ok(markowitz.work)
}

impl<'a, R: Domain> Markowitz<'a, R> {
    /// Takes the entries out of `a`.
    fn new(ring: &'a R, rule: &'a Rule<'a, R::Elem>, a: &mut Sparse<R::Elem>) -> Self {
        let users = a.users();
        let mut markowitz = Self {
            ring,
            rule,
            counts: users.iter().map(Vec::len).collect(),
            users,
            entries: a.count(),
            shape: a.shape(),
            rows: a.rows.iter_mut().map(std::mem::take).collect(),
            row_buckets: Buckets::default(),
            column_buckets: Buckets::default(),
            work: 0,
            is_overgrown: false,
        };
        for (i, row) in markowitz.rows.iter().enumerate().rev() {
            markowitz.row_buckets.file(i, row.len());
        }
        for (j, &count) in markowitz.counts.iter().enumerate().rev() {
            markowitz.column_buckets.file(j, count);
        }
        markowitz
    }

    fn has_reached(&self, limit: Limit, first_entries: usize) -> bool {
        /// Each change of a long row copies it, which other pivots avoid.
        const WORK_PER_ENTRY: usize = 64;
        let Limit::Growth(growth) = limit else {
            return false;
        };
        let most_entries = (first_entries as f64 * growth) as usize;
        self.entries > most_entries
            || self.work > WORK_PER_ENTRY * most_entries
            || fill_a_dense_matrix(self.entries, self.shape)
    }

    fn choose(&mut self) -> Option<(usize, usize)> {
        let Self {
            rows,
            users,
            counts,
            rule,
            ..
        } = self;
        let in_a_column = self.column_buckets.first(|j, filed| {
            if counts[j] != filed {
                return None;
            }
            users[j].retain(|&i| entry_at(&rows[i], j).is_some());
            let admitted = users[j]
                .iter()
                .filter(|&&i| entry_at(&rows[i], j).is_some_and(rule.admits));
            admitted.min_by_key(|&&i| rows[i].len()).map(|&i| (i, j))
        });
        let in_a_row = self.row_buckets.first(|i, filed| {
            if rows[i].len() != filed {
                return None;
            }
            let admitted = rows[i].iter().filter(|(_, value)| (rule.admits)(value));
            admitted
                .min_by_key(|(j, _)| counts[*j])
                .map(|(j, _)| (i, *j))
        });
        let changes = |&(i, j): &(usize, usize)| (rows[i].len() - 1) * (counts[j] - 1);
        in_a_column.into_iter().chain(in_a_row).min_by_key(changes)
    }

    fn step(&mut self, row: usize, col: usize) -> Pivot<R::Elem> {
        let ring = self.ring;
        let pivot_row = std::mem::take(&mut self.rows[row]);
        let value = entry_at(&pivot_row, col)
            .expect("a pivot is an entry")
            .clone();
        self.shape.0 -= 1;
        self.entries -= pivot_row.len();
        for (j, _) in &pivot_row {
            self.counts[*j] -= 1;
        }
        let negated_pivot = ring.neg(&value);
        let divide = ring.divider(&negated_pivot);
        for i in std::mem::take(&mut self.users[col]) {
            if let Some(entry) = entry_at(&self.rows[i], col) {
                let factor = divide(entry).expect("a pivot is a unit");
                self.add_multiple(i, &factor, &pivot_row, col);
            }
        }
        for (j, _) in &pivot_row {
            self.column_buckets.file(*j, self.counts[*j]);
            self.shape.1 -= usize::from(self.counts[*j] == 0);
        }
        Pivot { row, col, value }
    }

    /// Adds a multiple of the pivot's row to row i, which clears column `col` there.
    fn add_multiple(
        &mut self,
        i: usize,
        factor: &R::Elem,
        pivot_row: &[(usize, R::Elem)],
        col: usize,
    ) {
        let ring = self.ring;
        let old = std::mem::take(&mut self.rows[i]);
        self.work += old.len() + pivot_row.len();
        self.entries -= old.len();
        let mut new = Line::with_capacity(old.len() + pivot_row.len() - 2);
        let mut old = old.into_iter().peekable();
        for (j, above) in pivot_row {
            while let Some(entry) = old.next_if(|entry| entry.0 < *j) {
                new.push(entry);
            }
            let Some((_, mut value)) = old.next_if(|entry| entry.0 == *j) else {
                let value = ring.mul(factor, above);
                // Only a ring that passes for a domain has such products.
                if ring.is_zero(&value) {
                    continue;
                }
                self.is_overgrown |= (self.rule.is_overgrown)(&value);
                self.counts[*j] += 1;
                self.users[*j].push(i);
                new.push((*j, value));
                continue;
            };
            if *j != col {
                ring.add_product(&mut value, factor, above);
            }
            if *j == col || ring.is_zero(&value) {
                self.counts[*j] -= 1;
            } else {
                self.is_overgrown |= (self.rule.is_overgrown)(&value);
                new.push((*j, value));
            }
        }
        new.extend(old);
        self.entries += new.len();
        self.shape.0 -= usize::from(new.is_empty());
        self.row_buckets.file(i, new.len());
        self.rows[i] = new;
    }
}
