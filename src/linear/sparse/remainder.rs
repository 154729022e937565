//! The pivots so far, and the Schur complement that they leave.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::matrix::sparse::Sparse;
use crate::ring::Ring;
use crate::ring::matrices::signed;

/// Which entries an elimination may work with.
pub(super) struct Rule<'a, E> {
    /// Whether an entry that is not 0 may be a pivot. It must be a unit.
    pub admits: &'a (dyn Fn(&E) -> bool + Sync),
    /// Whether an entry has grown so much that the elimination should stop.
    pub is_overgrown: &'a (dyn Fn(&E) -> bool + Sync),
}

impl<E> Rule<'_, E> {
    pub const OF_A_FIELD: Self = Self {
        admits: &|_| true,
        is_overgrown: &|_| false,
    };
}

pub(crate) struct Pivot<E> {
    pub row: usize,
    pub col: usize,
    pub value: E,
}

pub(crate) struct Remainder<E> {
    /// In the order of elimination, at their places in the whole matrix.
    pub pivots: Vec<Pivot<E>>,
    /// It has no empty line.
    pub rest: Sparse<E>,
    /// The rows and the columns of the whole matrix that `rest` has.
    pub lines: [Vec<usize>; 2],
    pub is_overgrown: bool,
}

impl<E> Remainder<E> {
    pub(super) fn of(mut a: Sparse<E>) -> Self {
        let lines = a.drop_empty_lines();
        Self {
            pivots: Vec::new(),
            rest: a,
            lines,
            is_overgrown: false,
        }
    }

    /// Takes pivots at places of `rest`, and the complement that they leave on these of its lines.
    pub(super) fn advance(
        &mut self,
        pivots: Vec<Pivot<E>>,
        mut complement: Sparse<E>,
        lines: [&[usize]; 2],
    ) {
        for Pivot { row, col, value } in pivots {
            self.pivots.push(Pivot {
                row: self.lines[0][row],
                col: self.lines[1][col],
                value,
            });
        }
        let kept = complement.drop_empty_lines();
        self.lines = [0, 1].map(|axis| {
            kept[axis]
                .iter()
                .map(|&k| self.lines[axis][lines[axis][k]])
                .collect()
        });
        self.rest = complement;
    }

    /// Takes the steps of an elimination of `rest`.
    pub(super) fn follow(&mut self, further: Self) {
        self.advance(
            further.pivots,
            further.rest,
            [&further.lines[0], &further.lines[1]],
        );
        self.is_overgrown = further.is_overgrown;
    }

    /// How far the elimination has come, for a refusal.
    pub(super) fn describe(&self, more_pivots: usize) -> String {
        let pivots = self.pivots.len() + more_pivots;
        let most = self.pivots.len() + self.rest.shorter_side();
        format!("the fill after {pivots} of at most {most} pivots")
    }

    /// `rest`, with its zeros.
    pub fn take_dense<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        settings: &Settings,
    ) -> Result<Matrix<E>> {
        let purpose = self.describe(0);
        dense(
            ring,
            std::mem::replace(&mut self.rest, Sparse::zeros(0, 0)),
            &purpose,
            settings,
        )
    }

    /// The factors that the determinant of the whole square has beside that of `rest`. `None` if a line has vanished.
    pub(super) fn det_factors<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        side: usize,
    ) -> Option<Vec<E>> {
        let [rows, cols] = &self.lines;
        if self.pivots.len() + rows.len().min(cols.len()) < side {
            return None;
        }
        let mut matched = vec![0; side];
        for (&i, &j) in rows.iter().zip(cols) {
            matched[i] = j;
        }
        for pivot in &self.pivots {
            matched[pivot.row] = pivot.col;
        }
        let mut factors = vec![signed(ring, ring.one(), &matched)];
        for pivot in &mut self.pivots {
            factors.push(std::mem::replace(&mut pivot.value, ring.zero()));
        }
        Some(factors)
    }
}

/// The matrix with its zeros, if there is room for it and for the engine's copy.
pub(crate) fn dense<R: Ring>(
    ring: &R,
    a: Sparse<R::Elem>,
    purpose: &str,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let (rows, cols) = a.shape();
    let bytes = rows as f64 * cols as f64 * (size_of::<R::Elem>() + 16) as f64;
    settings.reserve(bytes, &format!("{purpose}, a dense {rows}×{cols} matrix,"))?;
    Ok(a.into_dense(ring.zero()))
}
