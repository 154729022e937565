//! The determinant, one triangular block at a time.

use super::field::SparseField;
use super::remainder::dense;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::pattern::{Block, Pattern};
use crate::matrix::sparse::Sparse;
use crate::plan::Method;
use crate::ring::matrices::signed;
use crate::ring::product_by_halves;

/// Of a square.
pub(crate) fn det<F: SparseField>(
    field: &F,
    a: Sparse<F::Elem>,
    settings: &Settings,
) -> Result<F::Elem> {
    let Some(blocks) = Pattern::of_sparse(&a).triangular_blocks() else {
        return Ok(field.zero());
    };
    let mut matched = vec![0; a.cols];
    for block in &blocks {
        for (&i, &j) in block.rows.iter().zip(&block.cols) {
            matched[i] = j;
        }
    }
    let mut factors = vec![signed(field, field.one(), &matched)];
    let lines: Vec<[&[usize]; 2]> = blocks.iter().map(Block::lines).collect();
    let mut inner = settings.clone();
    if blocks.len() > 1 {
        Method::TriangularBlocks.announce(settings);
        inner = settings.inner();
    }
    for (done, mut block) in a.into_blocks(&lines).into_iter().enumerate() {
        settings.report("blocks", done, blocks.len())?;
        if block.cols == 1 {
            factors.push(block.rows.remove(0).remove(0).1);
        } else if block.is_dense() {
            factors.push(crate::linear::det(
                field,
                &dense(field, block, "a block", &inner)?,
                &inner,
            )?);
        } else {
            factors.append(&mut field.det_factors(block, &inner)?);
        }
        if factors.last().is_some_and(|factor| field.is_zero(factor)) {
            return Ok(field.zero());
        }
    }
    Ok(product_by_halves(field, &factors))
}
