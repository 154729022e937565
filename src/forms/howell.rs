//! Row operations over Z/N, which never factor N (Howell 1986; Storjohann and Mulders 1998).
//!
//! A pivot is the gcd of its column and N. The multiple of its row that makes it vanish joins the rows below, so that
//! they span every vector that starts with more zeros. Such a row is a combination of finished ones, and is only ever
//! added to the rows of the matrix, so the transform stays invertible.

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, is_odd};
use crate::ring::finite::lines::{Combining, scale};
use crate::ring::{IntegersModulo, Ring};

type Lines = <IntegersModulo as Combining>::Lines;

/// Rows in echelon form, whose pivots divide N.
pub(super) struct Staircase {
    pub rows: Vec<Vec<Integer>>,
    /// Of the pivots.
    pub columns: Vec<usize>,
    /// The rows of the matrix that got no pivot.
    pub rest: Vec<Vec<Integer>>,
    /// Of a square matrix with a pivot in each column.
    pub determinant: Integer,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Span {
    /// The Howell property, which may take more rows.
    Complete,
    /// As many rows as the matrix has.
    AsItComes,
}

/// Takes pivots in the first `limit` columns.
pub(super) fn staircase(
    ring: &IntegersModulo,
    a: &Matrix<Integer>,
    limit: usize,
    span: Span,
    settings: &Settings,
) -> Result<Staircase> {
    let room = a.rows() + limit;
    let bytes = 40.0 + ring.modulus().bits() as f64 / 4.0;
    settings.reserve(
        2.0 * bytes * room as f64 * a.cols() as f64,
        "the Howell form",
    )?;
    let mut state = Elimination {
        ring,
        shape: a.shape(),
        starts: (0..a.rows()).map(|i| a.row(i).to_vec()).collect(),
        waiting: (0..a.rows()).collect(),
        multiples: Vec::new(),
        stored_multiples: ring.lines(room, limit),
        stored_rows: ring.lines(a.cols(), limit),
        holders: Vec::new(),
        found: Staircase {
            rows: Vec::new(),
            columns: Vec::new(),
            rest: Vec::new(),
            determinant: Integer::ONE,
        },
    };
    for j in 0..limit {
        settings.report("Howell form", j, limit)?;
        if state.take_pivot_in(j, room) && span == Span::Complete {
            state.add_annihilated_row(limit);
        }
    }
    for &i in state.waiting.iter().filter(|&&i| i < a.rows()) {
        settings.check_cancelled()?;
        let row = state.row(i, limit);
        state.found.rest.push(row);
    }
    if state.holders.len() == a.rows() && is_odd(&state.holders) {
        state.found.determinant = ring.neg(&state.found.determinant);
    }
    Ok(state.found)
}

/// A row is kept as it started, with the multiple of each pivot row that it has lost since.
struct Elimination<'a> {
    ring: &'a IntegersModulo,
    shape: (usize, usize),
    /// Those of the matrix, and then the annihilated ones.
    starts: Vec<Vec<Integer>>,
    waiting: Vec<usize>,
    /// For each pivot, of every row.
    multiples: Vec<Vec<Integer>>,
    stored_multiples: Lines,
    stored_rows: Lines,
    /// The rows of the matrix that have taken the pivots.
    holders: Vec<usize>,
    found: Staircase,
}

impl Elimination<'_> {
    /// Says whether the column has one.
    fn take_pivot_in(&mut self, j: usize, room: usize) -> bool {
        let ring = self.ring;
        let mut column = self.column(j, room);
        let mut divisor = ring.modulus().clone();
        for &i in &self.waiting {
            if !divisor.is_one() {
                divisor = divisor.gcd(&column[i]);
            }
        }
        if divisor == *ring.modulus() {
            return false;
        }

        let mut row = self.take_holder(&mut column, &divisor, j);
        for &i in &self.waiting {
            let own = row[j].gcd(ring.modulus());
            if own == divisor {
                break;
            }
            if column[i].div_exact(&own).is_none() {
                let factor = stabiliser(&row[j], &column[i], ring.modulus());
                for (entry, other) in row.iter_mut().zip(self.row(i, j)) {
                    *entry = ring.add(entry, &ring.mul(&factor, &other));
                }
            }
        }
        self.found.determinant = ring.mul(&self.found.determinant, &row[j]);
        let unit = normalising_unit(ring, &row[j]);
        scale(ring, &mut row, &unit);

        for entry in column.iter_mut().filter(|_| !divisor.is_one()) {
            *entry = entry.div_euclid(&divisor);
        }
        ring.push(&mut self.stored_multiples, &column);
        ring.push(&mut self.stored_rows, &row);
        self.multiples.push(column);
        self.found.rows.push(row);
        self.found.columns.push(j);
        true
    }

    /// The first row of the matrix whose entry generates the column, or else any, or else a new row of zeros.
    fn take_holder(&mut self, column: &mut [Integer], divisor: &Integer, j: usize) -> Vec<Integer> {
        let own = self.waiting.partition_point(|&i| i < self.shape.0);
        if own == 0 {
            return vec![Integer::ZERO; self.shape.1];
        }
        let generates = |&i: &usize| column[i].gcd(self.ring.modulus()) == *divisor;
        let place = self.waiting[..own].iter().position(generates).unwrap_or(0);
        let holder = self.waiting.remove(place);
        self.holders.push(holder);
        column[holder] = Integer::ZERO;
        self.row(holder, j)
    }

    fn add_annihilated_row(&mut self, limit: usize) {
        let last = self.found.rows.len() - 1;
        let mut row = self.found.rows[last].clone();
        let pivot = &row[self.found.columns[last]];
        if pivot.is_one() {
            return;
        }
        let annihilator = self.ring.modulus().div_euclid(pivot);
        scale(self.ring, &mut row, &annihilator);
        if !row[..limit].iter().all(Integer::is_zero) {
            self.waiting.push(self.starts.len());
            self.starts.push(row);
        }
    }

    fn column(&self, j: usize, room: usize) -> Vec<Integer> {
        let mut column = vec![Integer::ZERO; room];
        for &i in &self.waiting {
            column[i] = self.starts[i][j].clone();
        }
        let factors: Vec<&Integer> = self.found.rows.iter().map(|row| &row[j]).collect();
        self.ring
            .subtract(&mut column, &factors, &self.stored_multiples, &self.waiting);
        column
    }

    /// It is 0 left of column `start`.
    fn row(&self, i: usize, start: usize) -> Vec<Integer> {
        let mut row = self.starts[i].clone();
        row[..start].fill(Integer::ZERO);
        let positions: Vec<usize> = (start..row.len()).collect();
        let factors: Vec<&Integer> = self.multiples.iter().map(|column| &column[i]).collect();
        self.ring
            .subtract(&mut row, &factors, &self.stored_rows, &positions);
        row
    }
}

/// A t with `gcd(a + t·b, N) = gcd(a, b, N)`: the primes of N that a lacks, once the common part is gone.
fn stabiliser(a: &Integer, b: &Integer, modulus: &Integer) -> Integer {
    let common = a.gcd(b).gcd(modulus);
    let mut rest = modulus.div_euclid(&common);
    let mut shared = a.div_euclid(&common).gcd(&rest);
    while !shared.is_one() {
        rest = rest.div_euclid(&shared);
        shared = (&shared * &shared).gcd(&rest);
    }
    rest
}

/// A unit whose product with `a` is `gcd(a, N)`.
fn normalising_unit(ring: &IntegersModulo, a: &Integer) -> Integer {
    let (divisor, factor, _) = a.extended_gcd(ring.modulus());
    let period = ring.modulus().div_euclid(&divisor);
    let factor = ring.integer(factor);
    ring.integer(stabiliser(&factor, &period, ring.modulus()) * period + factor)
}

/// The last rows of a staircase, with reduced entries above their pivots.
pub(super) struct Reducer<'a> {
    ring: &'a IntegersModulo,
    /// From the last row up, each with the column of its pivot.
    rows: Vec<(usize, Vec<Integer>)>,
    stored: Lines,
}

impl<'a> Reducer<'a> {
    pub fn new(
        ring: &'a IntegersModulo,
        found: &mut Staircase,
        settings: &Settings,
    ) -> Result<Self> {
        let count = found.rows.len();
        let mut reducer = Self {
            ring,
            rows: Vec::new(),
            stored: ring.lines(found.rows.first().map_or(0, Vec::len), count),
        };
        while let Some(mut row) = found.rows.pop() {
            settings.report("reducing the Howell form", reducer.rows.len(), count)?;
            reducer.reduce(&mut row);
            ring.push(&mut reducer.stored, &row);
            reducer.rows.push((found.columns[found.rows.len()], row));
        }
        Ok(reducer)
    }

    /// Leaves each entry under a pivot below that pivot.
    pub fn reduce(&self, vector: &mut [Integer]) {
        let ring = self.ring;
        let Some(&(first_column, _)) = self.rows.last() else {
            return;
        };
        let mut quotients = vec![Integer::ZERO; self.rows.len()];
        for (k, (j, row)) in self.rows.iter().enumerate().rev() {
            if row[*j].is_one() {
                quotients[k] = vector[*j].clone();
                continue;
            }
            let above = self.rows[k + 1..].iter().map(|(_, upper)| &upper[*j]);
            let pairs: Vec<_> = quotients[k + 1..].iter().zip(above).collect();
            let entry = ring.sub(&vector[*j], &ring.dot(&pairs));
            quotients[k] = entry.div_euclid(&row[*j]);
        }
        let positions: Vec<usize> = (first_column..vector.len()).collect();
        ring.subtract(
            vector,
            &quotients.iter().collect::<Vec<_>>(),
            &self.stored,
            &positions,
        );
    }

    /// From the first down.
    pub fn into_rows(self) -> Vec<Vec<Integer>> {
        self.rows.into_iter().rev().map(|(_, row)| row).collect()
    }
}
