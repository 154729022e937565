//! Residues of any prime, one in a word.

use super::reduced::Reduced;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Joint, Matrix, complement, inverted};
use crate::modular::engine::task::Pivots;
use crate::modular::word::block::{Block, RowsMut, padded};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::matrices::{matrix_of, rows_of};
use crate::modular::word::product::Update;

fn is_large(rows: usize, cols: usize) -> bool {
    rows * cols > tuning().threaded_copy_words
}

fn block_of(a: &Joined<'_, u64>) -> Block {
    let (rows, cols) = a.shape();
    let mut block = Block::zeros(rows, cols);
    block.fill_rows(is_large(rows, cols), &|i, row| {
        let first = a.first.row(i);
        row[..first.len()].copy_from_slice(first);
        for (j, word) in row[..cols].iter_mut().enumerate().skip(first.len()) {
            *word = *a.at(i, j);
        }
    });
    block
}

fn eliminated(kernel: &Kernel, a: &Joined<'_, u64>) -> Elimination {
    let mut image = Elimination::default();
    image.work = block_of(a);
    image.run(kernel, a.first.cols());
    image
}

pub(super) fn last_minor(kernel: &Kernel, a: &Matrix<u64>) -> (Pivots, u64) {
    let image = eliminated(kernel, &Joined::of(a));
    let minor = image.last_minor(kernel)[0];
    (image.pivots, minor)
}

pub(super) fn reduce(kernel: &Kernel, a: &Joined<'_, u64>) -> Reduced {
    let (rows, cols) = a.shape();
    let limit = a.first.cols();
    if matches!(a.joint, Joint::BesideIdentity(_))
        && rows == limit
        && let Some(inverse) = invert(kernel, a.first)
    {
        return inverse;
    }
    let image = eliminated(kernel, a);
    let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) = image.pivots.iter().copied().unzip();
    let free = complement(cols, &pivot_cols);
    let others = complement(rows, &pivot_rows);
    let position = inverted(&image.order);
    Reduced {
        minor: image.last_minor(kernel)[0],
        free: matrix_of(&image.combinations(kernel, &free), free.len()),
        rest: Matrix::from_fn(others.len(), cols - limit, |k, j| {
            image.work.row(position[others[k]])[limit + j]
        }),
        pivots: image.pivots,
    }
}

/// The reduction of `[A | I]` without work on the zeros of I, if A is nonsingular.
fn invert(kernel: &Kernel, a: &Matrix<u64>) -> Option<Reduced> {
    let n = a.rows();
    let image = eliminated(kernel, &Joined::of(a));
    if image.rank() < n {
        return None;
    }
    let of_permuted = image.inverse_of_pivot_block(kernel);
    let position = inverted(&image.order);
    let mut inverse = Matrix::filled(n, n, 0);
    parallel::chunks(inverse.entries_mut(), n, is_large(n, n), &|i, row| {
        for (word, &k) in row.iter_mut().zip(&position) {
            *word = of_permuted.row(i)[k];
        }
    });
    Some(Reduced {
        minor: image.last_minor(kernel)[0],
        pivots: image.pivots,
        free: inverse,
        rest: Matrix::from_vec(0, n, Vec::new()),
    })
}

pub(super) fn product(kernel: &Kernel, a: &Matrix<u64>, b: &Matrix<u64>) -> Matrix<u64> {
    let rows = a.rows();
    let cols = b.cols();
    let words = padded(cols);
    let padded_b;
    let right = if words == cols {
        rows_of(b)
    } else {
        padded_b = block_of(&Joined::of(b));
        padded_b.all()
    };
    let mut entries = vec![0; rows * words];
    kernel.product(
        Update::Set,
        RowsMut::dense(&mut entries, rows, words),
        rows_of(a),
        right,
    );
    if words > cols {
        for i in 1..rows {
            entries.copy_within(i * words..i * words + cols, i * cols);
        }
        entries.truncate(rows * cols);
    }
    Matrix::from_vec(rows, cols, entries)
}
