//! Products, row by row (Gustavson 1978).

use super::accumulator::Accumulator;
use super::lines::Lines;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::{Line, Sparse};
use crate::plan::Method;
use crate::ring::Ring;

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
