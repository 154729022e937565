//! Products, row by row (Gustavson 1978).

use super::accumulator::Accumulator;
use super::lines::Lines;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::layout::cells;
use crate::matrix::sparse::{Line, Sparse};
use crate::plan::Method;
use crate::ring::Ring;
use crate::ring::internals::Internals;

/// Whether the products of the nonzero entries are so many that the engine would be faster on all cells.
pub(crate) fn suits_the_engine<R: Ring>(
    ring: &R,
    a: &Sparse<R::Elem>,
    b: &Sparse<R::Elem>,
) -> bool {
    /// What the engine spends on a cell of the result beside its products.
    const WORK_ON_A_CELL: f64 = 16.0;
    let work: usize = a
        .rows
        .iter()
        .flatten()
        .map(|(k, value)| b.rows[*k].len() * ring.weight(value))
        .sum();
    work as f64
        > cells((a.rows.len(), b.cols))
            * (WORK_ON_A_CELL + a.cols as f64 * tuning().sparse_work_share)
}

/// The rows of `a·b`.
pub(crate) fn mul<R: Ring>(
    ring: &R,
    a: &Sparse<R::Elem>,
    b: &Sparse<R::Elem>,
    settings: &Settings,
) -> Result<Vec<Line<R::Elem>>> {
    by_rows(ring, a, b, settings, &|sum, row| {
        sum.add_combination(ring, row, &b.rows)
    })
}

/// The rows of the matrix that is 1 where an entry of `a` meets one of `b`.
pub(crate) fn boolean_product<R: Ring>(
    ring: &R,
    a: &Sparse<R::Elem>,
    b: &Sparse<R::Elem>,
    settings: &Settings,
) -> Result<Vec<Line<R::Elem>>> {
    let ones = b.map(|_| Some(ring.one()));
    by_rows(ring, a, b, settings, &|sum, row| {
        for (k, _) in row {
            sum.load(&ones.rows[*k]);
        }
    })
}

type Gather<'a, E> = &'a (dyn Fn(&mut Accumulator<E>, &Line<E>) + Sync);

fn by_rows<R: Ring>(
    ring: &R,
    a: &Sparse<R::Elem>,
    b: &Sparse<R::Elem>,
    settings: &Settings,
    gather: Gather<'_, R::Elem>,
) -> Result<Vec<Line<R::Elem>>> {
    Method::SparseProduct.announce(settings);
    let lines = Lines {
        count: a.rows.len(),
        stage: "product",
        purpose: "the product",
        workspace: &|| Accumulator::new(ring, b.cols),
    };
    lines.compute(ring, settings, &|sum, i| {
        gather(sum, &a.rows[i]);
        Ok(sum.drain(ring))
    })
}
