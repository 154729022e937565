//! Lines as combinations of the rows of a nonsingular matrix whose pivots are known.

use super::accumulator::Accumulator;
use super::lines::Lines;
use super::remainder::dense;
use super::triangle::Triangle;
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::linear::solve::inverse;
use crate::matrix::Matrix;
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::dense::Shifted;
use crate::ring::internals::Internals;
use crate::ring::{Domain, Field};

/// The question for `X·square = targets`.
pub(crate) struct System<E> {
    pub square: Sparse<E>,
    /// So many entries of the diagonal are pivots in turn. They leave a dense core.
    pub sparse_pivots: usize,
    pub targets: Vec<Line<E>>,
}

/// A square with its sparse pivots eliminated. The fill of the other rows is not stored but found when it is needed.
pub(super) struct Partial<'a, R: Domain> {
    ring: &'a R,
    square: &'a Sparse<R::Elem>,
    pub triangle: Triangle<R::Elem>,
}

impl<'a, R: Domain> Partial<'a, R> {
    /// `None` if a pivot vanishes.
    pub fn new(
        ring: &'a R,
        square: &'a Sparse<R::Elem>,
        sparse_pivots: usize,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let triangle = Triangle::new(ring, &square.rows[..sparse_pivots], square.cols, settings)?;
        Ok(triangle.map(|triangle| Self {
            ring,
            square,
            triangle,
        }))
    }

    /// What the sparse pivots leave of some lines.
    pub fn on_core(&self, lines: &[Line<R::Elem>], settings: &Settings) -> Result<Matrix<R::Elem>> {
        let batch = Lines {
            count: lines.len(),
            stage: "Schur complement",
            purpose: "the fill",
            workspace: &|| Accumulator::new(self.ring, self.square.cols),
        };
        let rows = batch.compute(self.ring, settings, &|sum, i| {
            Ok(self
                .triangle
                .remainder(self.ring, sum, &lines[i], |_, _| ()))
        })?;
        let cols = self.square.cols - self.triangle.size();
        dense(self.ring, Sparse { rows, cols }, "the fill", settings)
    }

    pub fn core(&self, settings: &Settings) -> Result<Matrix<R::Elem>> {
        self.on_core(&self.square.rows[self.triangle.size()..], settings)
    }

    /// The whole combination that gives `target`, from the factors of the core's rows.
    pub fn complete(
        &self,
        sum: &mut Accumulator<R::Elem>,
        target: &[(usize, R::Elem)],
        on_core: Vec<R::Elem>,
    ) -> Line<R::Elem> {
        let ring = self.ring;
        let mut known: Line<R::Elem> = (self.triangle.size()..).zip(on_core).collect();
        known.retain(|(_, factor)| !ring.is_zero(factor));
        let rest = sum.difference(ring, target, &known, &self.square.rows);
        let reduction = self.triangle.reduce(ring, sum, &rest);
        let mut combination = self.triangle.combination(ring, sum, &reduction);
        combination.append(&mut known);
        combination
    }
}

/// A square that is ready for one target after another.
pub(super) struct Solver<'a, F: Field> {
    partial: Partial<'a, F>,
    inverse_of_core: Matrix<F::Elem>,
}

impl<'a, F: Field> Solver<'a, F> {
    /// `None` if a pivot vanishes or the core is singular.
    pub fn new(
        field: &'a F,
        square: &'a Sparse<F::Elem>,
        sparse_pivots: usize,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let Some(partial) = Partial::new(field, square, sparse_pivots, settings)? else {
            return Ok(None);
        };
        match inverse(field, &partial.core(settings)?, settings) {
            Ok(inverse_of_core) => Ok(Some(Self {
                partial,
                inverse_of_core,
            })),
            Err(Error::Singular { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn solve(
        &self,
        sum: &mut Accumulator<F::Elem>,
        target: &[(usize, F::Elem)],
    ) -> Line<F::Elem> {
        let Partial { ring, triangle, .. } = &self.partial;
        let reduction = triangle.reduce(*ring, sum, target);
        if reduction.rest.is_empty() {
            return triangle.combination(*ring, sum, &reduction);
        }
        let mut terms = Vec::with_capacity(reduction.rest.len());
        for (j, value) in &reduction.rest {
            terms.push(Shifted {
                factor: ring.neg(value),
                offset: 0,
                values: self.inverse_of_core.row(*j),
            });
        }
        let mut on_core = vec![ring.zero(); self.inverse_of_core.cols()];
        ring.subtract_combination(&mut on_core, &terms);
        self.partial.complete(sum, target, on_core)
    }
}

impl<E: Clone + Send + Sync> System<E> {
    /// By arithmetic in the field itself, in which the pivots were found.
    pub(super) fn solve_in<F: Field<Elem = E>>(
        &self,
        field: &F,
        settings: &Settings,
    ) -> Result<Vec<Line<E>>> {
        let solver = Solver::new(field, &self.square, self.sparse_pivots, settings)?;
        let solver = solver.expect("the pivots are those of this field");
        let lines = Lines {
            count: self.targets.len(),
            stage: "substitution",
            purpose: "the result",
            workspace: &|| Accumulator::new(field, self.square.cols),
        };
        lines.compute(field, settings, &|sum, t| {
            Ok(solver.solve(sum, &self.targets[t]))
        })
    }
}
