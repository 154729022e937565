//! A beam search among the ways of Euclid's algorithm.

use super::cost::{Cost, Judge};
use super::rounding::{Rounding, largest_term, without};
use super::steps::{Division, Ends, Filter, Scheme, Step, length};
use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::matrices::equal;
use crate::ring::{Field, Laurent, Ring};

/// About how many operations on coefficients a search may take, unless a single way needs more.
const WORK: usize = 1 << 21;
/// How many times as much an operation costs where it is rounded, and several searches are made.
const ROUNDING_COST: usize = 16;
const WIDEST_BEAM: usize = 256;
/// A longer quotient is split between its ends only at so many even steps, the middle among them.
const MOST_SPLITS: usize = 16;
/// Larger matrices are divided only in their shortest column, by its shortest entry.
const LARGEST_FULLY_SEARCHED: usize = 4;

/// How a search treats coefficients that are not exact.
pub(super) struct Noise<'a, K: Field> {
    pub rounding: &'a Rounding<'a, K>,
    /// A difference is taken for 0 where so many bits have cancelled in it.
    pub cancelled_bits: f64,
}

pub(super) struct Search<'a, K: Field> {
    pub ring: &'a Laurent<K>,
    pub judge: &'a Judge<'a, K>,
    pub noise: Option<Noise<'a, K>>,
    pub settings: &'a Settings,
}

#[derive(Clone)]
struct State<K: Field> {
    scheme: Scheme<K>,
    /// Monomials of the rest. The column of each is zero in the rows that have no earlier pivot.
    pivots: Vec<(usize, usize)>,
    /// The fewest terms that the rest has had on the way here.
    fewest_terms: usize,
}

impl<K: Field> State<K> {
    fn open_rows(&self) -> Vec<usize> {
        let is_open = |i: &usize| self.pivots.iter().all(|pivot| pivot.0 != *i);
        (0..self.scheme.rest.rows()).filter(is_open).collect()
    }

    fn open_columns(&self) -> Vec<usize> {
        let is_open = |j: &usize| self.pivots.iter().all(|pivot| pivot.1 != *j);
        (0..self.scheme.rest.cols()).filter(is_open).collect()
    }

    /// The open rows that are not zero in this column.
    fn live_rows(&self, column: usize) -> Vec<usize> {
        let mut rows = self.open_rows();
        rows.retain(|&i| self.length(i, column) > 0);
        rows
    }

    fn length(&self, i: usize, j: usize) -> usize {
        length(&self.scheme.rest[(i, j)])
    }

    /// The total length of its open entries, and the open column where that is least.
    fn shortest_column(&self) -> Option<(usize, usize)> {
        let rows = self.open_rows();
        let total = |j: usize| (rows.iter().map(|&i| self.length(i, j)).sum(), j);
        self.open_columns().into_iter().map(total).min()
    }

    /// A division in the shortest column always lowers this.
    fn distance(&self) -> (usize, Option<usize>) {
        let shortest = self.shortest_column().map(|column| column.0);
        (self.scheme.rest.rows() - self.pivots.len(), shortest)
    }
}

impl<K: Field> Search<'_, K> {
    /// Finished schemes, the best first. Without noise there is at least one, if the determinant is a monomial.
    pub fn schemes(&self, a: &Matrix<Filter<K>>) -> Result<Vec<(Cost, Scheme<K>)>> {
        let size = a.rows();
        let total: usize = a.entries().iter().map(length).sum();
        let work = if self.noise.is_some() {
            WORK / ROUNDING_COST
        } else {
            WORK
        };
        let width = (work / (total.pow(2) * size.pow(3)).max(1)).clamp(1, WIDEST_BEAM);
        let mut start = State {
            scheme: Scheme {
                steps: Vec::new(),
                rest: a.clone(),
            },
            pivots: Vec::new(),
            fewest_terms: self.judge.terms(a.entries()),
        };
        self.take_pivots(&mut start);

        let mut finished = Vec::new();
        let mut reached = vec![(self.judge.cost(&start.scheme, false), start)];
        while !reached.is_empty() {
            reached.order_by_key(|(cost, _)| *cost);
            let mut beam = Vec::new();
            for (_, state) in reached {
                if state.pivots.len() == size {
                    let scheme = self.finish(state);
                    finished.push((self.judge.cost(&scheme, true), scheme));
                } else if beam.len() < width {
                    beam.push(state);
                }
            }
            finished.order_by_key(|(cost, _)| *cost);
            finished.truncate(WIDEST_BEAM);
            if let (Some((best, _)), None) = (finished.first(), &self.noise) {
                beam.retain(|state| best.spoilers > 0 || state.scheme.steps.len() < best.steps);
            }
            let left = beam.iter().map(|state| state.fewest_terms).min();
            self.settings.report(
                "lifting steps",
                total.saturating_sub(left.unwrap_or(0)),
                total,
            )?;
            let successors = parallel::map(beam.len(), true, &|k| self.successors(&beam[k]));
            reached = successors.into_iter().flatten().collect();
        }
        Ok(finished)
    }

    /// Each is nearer to the end, or has fewer terms than any state before it. So every way ends.
    fn successors(&self, state: &State<K>) -> Vec<(Cost, State<K>)> {
        let distance = state.distance();
        let mut successors: Vec<(Cost, State<K>)> = Vec::new();
        for (target, source, column) in self.divisions(state) {
            let rest = &state.scheme.rest;
            let division =
                Division::new(self.ring, &rest[(target, column)], &rest[(source, column)]);
            for ends in self.choices(division.terms()) {
                let filter = division.quotient(ends);
                let step = Step {
                    target,
                    source,
                    filter: self.rounded(filter),
                };
                let next = self.after(state, step, column, ends);
                if next.distance() >= distance && next.fewest_terms == state.fewest_terms {
                    continue;
                }
                let cost = self.judge.cost(&next.scheme, false);
                let is_known =
                    |known: &(Cost, State<K>)| known.0 == cost && self.are_alike(&known.1, &next);
                if !successors.iter().any(is_known) {
                    successors.push((cost, next));
                }
            }
        }
        successors
    }

    fn are_alike(&self, a: &State<K>, b: &State<K>) -> bool {
        equal(self.ring, &a.scheme.rest, &b.scheme.rest)
    }

    /// The row that changes, the row that divides it, and the column in which it does.
    fn divisions(&self, state: &State<K>) -> Vec<(usize, usize, usize)> {
        let size = state.scheme.rest.rows();
        let is_large = size > LARGEST_FULLY_SEARCHED;
        let mut columns = state.open_columns();
        if is_large {
            columns = Vec::from_iter(state.shortest_column().map(|column| column.1));
        }
        let mut divisions = Vec::new();
        for column in columns {
            let live = state.live_rows(column);
            let mut sources = live.clone();
            let mut targets: Vec<usize> = (0..size).collect();
            if is_large {
                sources.order_by_key(|&i| state.length(i, column));
                sources.truncate(1);
                targets = live;
            }
            for target in targets {
                for &source in &sources {
                    if source != target
                        && state.length(target, column) >= state.length(source, column)
                    {
                        divisions.push((target, source, column));
                    }
                }
            }
        }
        divisions
    }

    fn choices(&self, terms: usize) -> Vec<Ends> {
        let split = |low: usize| Ends {
            low,
            high: terms - low,
        };
        let parts = terms.min(MOST_SPLITS);
        let mut choices: Vec<Ends> = (0..=parts).map(|k| split(k * terms / parts)).collect();
        // Between symmetric filters of even length, a step is antisymmetric, so it leaves the middle term.
        if self.judge.has_linear_phase && terms > 1 && terms % 2 == 1 {
            choices.push(Ends {
                low: terms / 2,
                high: terms / 2,
            });
        }
        choices
    }

    fn rounded(&self, filter: Filter<K>) -> Filter<K> {
        match &self.noise {
            Some(noise) => noise.rounding.round(&filter),
            None => filter,
        }
    }

    fn after(&self, state: &State<K>, step: Step<K>, column: usize, ends: Ends) -> State<K> {
        let ring = self.ring;
        let mut next = state.clone();
        let rest = &mut next.scheme.rest;
        let (lowest, highest) = rest[(step.target, column)].powers().unwrap_or((0, 0));
        for j in 0..rest.cols() {
            let old = &rest[(step.target, j)];
            let mut new = ring.sub(old, &ring.mul(&step.filter, &rest[(step.source, j)]));
            if let Some(noise) = &self.noise {
                let is_noise = |power: i64, c: &K::Elem| {
                    let kept = lowest + ends.low as i64..=highest - ends.high as i64;
                    let has_cancelled = |before| {
                        self.judge.size(before) - self.judge.size(c) > noise.cancelled_bits
                    };
                    j == column && !kept.contains(&power)
                        || old.coefficient(power).is_some_and(has_cancelled)
                };
                new = noise.rounding.round(&without(ring, &new, &is_noise));
            }
            rest[(step.target, j)] = new;
        }
        next.scheme.append(ring, step);
        self.take_pivots(&mut next);
        let terms = self.judge.terms(next.scheme.rest.entries());
        next.fewest_terms = next.fewest_terms.min(terms);
        next
    }

    /// An open entry that is alone in its column divides the determinant, so it is a monomial but for noise.
    fn take_pivots(&self, state: &mut State<K>) {
        let is_alone = |state: &State<K>, j: usize| state.live_rows(j).len() == 1;
        while let Some(j) = state
            .open_columns()
            .into_iter()
            .find(|&j| is_alone(state, j))
        {
            let i = state.live_rows(j)[0];
            let entry = &mut state.scheme.rest[(i, j)];
            if self.noise.is_some() {
                *entry = largest_term(self.ring, self.judge, entry);
            }
            state.pivots.push((i, j));
        }
    }

    /// The row of the last pivot has nothing else, so it clears its column. Then so does the one before.
    fn finish(&self, state: State<K>) -> Scheme<K> {
        let ring = self.ring;
        let mut scheme = state.scheme;
        for (k, &(source, j)) in state.pivots.iter().enumerate().rev() {
            for &(target, _) in &state.pivots[..k] {
                let entry = std::mem::replace(&mut scheme.rest[(target, j)], ring.zero());
                let filter = exact(ring, &entry, &scheme.rest[(source, j)]);
                let step = Step {
                    target,
                    source,
                    filter: self.rounded(filter),
                };
                scheme.append(ring, step);
            }
        }
        scheme
    }
}
