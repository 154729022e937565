//! The characteristic polynomial.

use super::det::sparse_pattern;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::job::flatten::Flattened;
use crate::job::{self, Job};
use crate::ldu::expansion::Plan;
use crate::matrix::Matrix;
use crate::matrix::pattern::{Block, Pattern};
use crate::modular::engine::{charpoly, images};
use crate::plan::Work;
use crate::ring::dense::{convolve, exact};
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::matrices::classical;
use crate::ring::{Domain, Polynomial, Polynomials};

pub(crate) fn charpoly<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Polynomial<R::Elem>> {
    a.side("charpoly")?;
    let Some(pattern) = sparse_pattern(ring, a, settings) else {
        return Ok(Polynomial(job::run(Charpoly, ring, a, settings)?));
    };
    let mut product = vec![ring.one()];
    for factor in of_blocks(ring, a, pattern, settings)? {
        product = convolve(ring, &product, &factor.0);
    }
    Ok(Polynomial(product))
}

/// The characteristic polynomial of a square matrix as a product, with a factor for each triangular block.
pub(crate) fn charpoly_by_blocks<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Vec<Polynomial<R::Elem>>> {
    a.side("charpoly")?;
    of_blocks(
        ring,
        a,
        Pattern::of(a, |entry| ring.is_zero(entry)),
        settings,
    )
}

fn of_blocks<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    mut pattern: Pattern,
    settings: &Settings,
) -> Result<Vec<Polynomial<R::Elem>>> {
    // t·I − A has a full diagonal, so its blocks are principal submatrices.
    for (i, row) in pattern.rows.iter_mut().enumerate() {
        row.insert(0, i);
    }
    let mut factors = Vec::new();
    for Block { cols, .. } in pattern.triangular_blocks().into_iter().flatten() {
        factors.push(Polynomial(job::run(
            Charpoly,
            ring,
            &a.select(&cols, &cols),
            settings,
        )?));
    }
    Ok(factors)
}

/// The coefficients, from the constant one up.
#[derive(Clone, Copy)]
struct Charpoly;

impl Job for Charpoly {
    type Output<E> = Vec<E>;
    const UNIFORM: bool = true;
    const WORK: Work = Work::Charpoly;

    /// Expands `det(t·I − A)` by minors.
    fn by_expansion<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Vec<R::Elem>>> {
        let polynomials = Polynomials::new(ring.clone(), "t");
        let pencil = Matrix::from_fn(a.rows(), a.cols(), |i, j| {
            polynomials.polynomial(vec![
                ring.neg(&a[(i, j)]),
                if i == j { ring.one() } else { ring.zero() },
            ])
        });
        let Some(plan) = Plan::best(&polynomials, &pencil) else {
            return Ok(None);
        };
        Ok(Some(plan.expand(&polynomials, &pencil, settings)?.0))
    }

    /// Berkowitz's algorithm (1984), which never divides.
    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Vec<R::Elem>> {
        let mut descending = vec![ring.one()];
        for k in 0..a.rows() {
            settings.report("characteristic polynomial", k, a.rows())?;
            let [leading, column, row, _] = a.view().block(0..k + 1, 0..k + 1).split(k, k);
            let mut series = vec![ring.one(), ring.neg(&a[(k, k)])];
            let mut vector = column.to_matrix();
            for power in 0..k {
                series.push(ring.neg(&classical(ring, row, vector.view())[(0, 0)]));
                if power + 1 < k {
                    vector = classical(ring, leading, vector.view());
                }
            }
            descending = (0..k + 2)
                .map(|t| {
                    ring.dot(
                        &descending
                            .iter()
                            .zip(series[..=t].iter().rev())
                            .collect::<Vec<_>>(),
                    )
                })
                .collect();
        }
        descending.reverse();
        Ok(descending)
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Vec<R::Elem>>> {
        Ok(images::compute(
            &a.matrix,
            &charpoly::Charpoly {
                size: a.matrix.rows,
            },
            settings,
        )?
        .map(|values| a.elements(ring, values)))
    }

    fn goal(self) -> Goal {
        Goal::Charpoly
    }

    fn of_reached<R: Domain>(self, _: &R, mut reached: Reached<R::Elem>) -> Vec<R::Elem> {
        reached.next_part().into_entries()
    }

    fn map<E, F>(coefficients: Vec<E>, f: impl Fn(E) -> F) -> Vec<F> {
        coefficients.into_iter().map(f).collect()
    }

    fn unscale<R: Domain>(self, ring: &R, coefficients: &mut Vec<R::Elem>, scales: &[R::Elem]) {
        let mut power = ring.one();
        for coefficient in coefficients.iter_mut().rev().skip(1) {
            power = ring.mul(&power, &scales[0]);
            *coefficient = exact(ring, coefficient, &power);
        }
    }
}
