//! What the entries of a matrix are made of.

use std::collections::BTreeSet;

use super::expr::{Applied, Expr};
use super::fault::{At, Parsed};
use super::grid::{Entry, Grid};
use super::options::Limits;
use super::size::Estimator;
use crate::base::parallel;

/// Entries that a thread takes at a time.
const BATCH: usize = 64;

/// Runs `work` on batches of entries, on all threads. The first fault in the text is the one reported.
pub(super) fn in_batches<'e, 'a, T: Send>(
    entries: &'e [Entry<'a>],
    limits: &Limits,
    work: &(dyn Fn(&'e [Entry<'a>]) -> Parsed<T> + Sync),
) -> Parsed<Vec<T>> {
    let size = BATCH.max(entries.len() >> 12);
    let batches: Vec<&[Entry<'_>]> = entries.chunks(size).collect();
    let results = parallel::map(batches.len(), batches.len() > 2, &|k| {
        limits.reserve(0.0, At::default())?;
        work(batches[k])
    });
    results.into_iter().collect()
}

/// The arguments of functions are not looked into.
#[derive(Default)]
pub(super) struct Census<'e, 'a> {
    pub names: BTreeSet<&'e str>,
    pub radicands: BTreeSet<i64>,
    pub calls: Vec<&'e Applied<'a>>,
    pub monomials: usize,
    pub expansion_bytes: f64,
}

impl<'e, 'a> Census<'e, 'a> {
    pub fn of(grid: &'e Grid<'a>, estimator: &Estimator<'_>) -> Parsed<Self> {
        let parts = in_batches(grid.entries(), estimator.limits, &|entries| {
            let mut census = Self::default();
            for entry in entries {
                census.expansion_bytes += estimator.expansion(&entry.expr, entry.at)?;
                census.count(&entry.expr);
            }
            Ok(census)
        })?;
        let mut census = Self::default();
        for part in parts {
            census.names.extend(part.names);
            census.radicands.extend(part.radicands);
            census.calls.extend(part.calls);
            census.monomials += part.monomials;
            census.expansion_bytes += part.expansion_bytes;
        }
        Ok(census)
    }

    pub fn count(&mut self, expr: &'e Expr<'a>) {
        match expr {
            Expr::Monomial(term) => {
                self.monomials += 1;
                if term.radicand != 1 {
                    self.radicands.insert(term.radicand);
                }
                for (name, _) in &term.powers {
                    self.names.insert(name);
                }
            }
            Expr::Sum(parts) | Expr::Product(parts) => {
                for part in parts {
                    self.count(part);
                }
            }
            Expr::Power(base, ..) => self.count(base),
            Expr::Packed(name, terms) => {
                self.monomials += terms.len();
                self.names.insert(name);
            }
            Expr::Call(call) => self.calls.push(call),
        }
    }

    /// Those in arguments too.
    pub fn all_names(&self) -> BTreeSet<&'e str> {
        let inside = self.calls.iter().flat_map(|call| call.argument.names());
        inside.chain(self.names.iter().copied()).collect()
    }
}
