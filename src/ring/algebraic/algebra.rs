//! The arithmetic of a tower.
//!
//! Two numbers are multiplied as polynomials in the generators, which fills a grid of cells with twice their degrees.
//! A table then gives each cell on the basis.

use super::number::{Number, position_of};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::{Joined, Joint, Matrix};
use crate::modular::engine::basis::Basis;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::modular::engine::{images, tasks};
use crate::modular::long::{digits_in_bits, number_in_bits};
use crate::ring::finite::goal::Goal;
use crate::ring::finite::lines::Combining;
use crate::ring::finite::{IntegersModulo, reach};
use crate::ring::integers::ZZ;
use crate::ring::internals::Internals;
use crate::ring::terms::Term;
use crate::ring::traits::{Domain, Ring};

#[derive(Clone)]
pub(crate) struct Algebra {
    pub characteristic: Integer,
    prime_field: Option<IntegersModulo>,
    /// Of each basis element. That of a product is their sum.
    cells: Vec<usize>,
    /// For each cell, its nonzero coordinates with their positions.
    table: Vec<Vec<(usize, Integer)>>,
}

impl Algebra {
    /// Q, or GF(p).
    pub fn prime(characteristic: Integer) -> Self {
        let is_finite = !characteristic.is_zero();
        Self {
            prime_field: is_finite.then(|| IntegersModulo::of(characteristic.clone(), true)),
            characteristic,
            cells: vec![0],
            table: vec![vec![(0, Integer::ONE)]],
        }
    }

    /// With a root of the monic polynomial whose lower coefficients these are. They have no denominator.
    pub fn extended(&self, rule: &[Number]) -> Self {
        let degree = rule.len();
        let mut cells = Vec::new();
        for power in 0..degree {
            cells.extend(
                self.cells
                    .iter()
                    .map(|cell| cell + power * self.table.len()),
            );
        }
        let lower_cells: Vec<Number> = (0..self.table.len())
            .map(|cell| self.of_cell(cell))
            .collect();
        let mut table = Vec::new();
        // The coefficients of a power of the root.
        let mut power = vec![self.zero(); degree];
        power[0] = self.one();
        for _ in 0..2 * degree - 1 {
            for cell in &lower_cells {
                table.push(self.row_of_table(cell, &power));
            }
            let top = std::mem::take(&mut power[degree - 1]);
            power.rotate_right(1);
            for (coefficient, lower) in power.iter_mut().zip(rule).filter(|_| !self.is_zero(&top)) {
                *coefficient = self.sub(coefficient, &self.mul(&top, lower));
            }
        }
        Self {
            cells,
            table,
            ..self.clone()
        }
    }

    fn of_cell(&self, cell: usize) -> Number {
        let mut cells = vec![Integer::ZERO; cell];
        cells.push(Integer::ONE);
        Number::integral(self.on_the_basis(&cells))
    }

    fn row_of_table(&self, cell: &Number, power: &[Number]) -> Vec<(usize, Integer)> {
        let mut row = Vec::new();
        for (k, coefficient) in power.iter().enumerate().filter(|(_, c)| !self.is_zero(c)) {
            for (position, value) in self.mul(cell, coefficient).coordinates().iter().enumerate() {
                if !value.is_zero() {
                    row.push((k * self.degree() + position, value.clone()));
                }
            }
        }
        row
    }

    pub fn degree(&self) -> usize {
        self.cells.len()
    }

    /// The sum of the sizes of a product's coordinates is at most this times those of its factors.
    pub fn growth(&self) -> Integer {
        let size = |row: &Vec<(usize, Integer)>| {
            row.iter()
                .fold(Integer::ZERO, |sum, (_, value)| sum + value.abs())
        };
        self.table.iter().map(size).max().unwrap_or(Integer::ONE)
    }

    /// `None` if the denominator is 0 here.
    pub fn fraction(&self, mut coordinates: Vec<Integer>, denominator: Integer) -> Option<Number> {
        let Some(field) = &self.prime_field else {
            return (!denominator.is_zero()).then(|| Number::fraction(coordinates, denominator));
        };
        let scale = if denominator.is_one() {
            denominator
        } else {
            field.reciprocal(&denominator)?
        };
        for coordinate in coordinates
            .iter_mut()
            .filter(|coordinate| !coordinate.is_zero())
        {
            *coordinate = field.mul(coordinate, &scale);
        }
        Some(Number::integral(coordinates))
    }

    /// For the denominator of a number, or a product of such.
    fn over(&self, coordinates: Vec<Integer>, denominator: Integer) -> Number {
        self.fraction(coordinates, denominator)
            .expect("a denominator is not zero")
    }

    /// The sum of constant terms. `None` if one is not of this field.
    pub fn of_terms(&self, terms: &[Term]) -> Option<Number> {
        let mut common = Integer::ONE;
        let mut length = 0;
        for term in terms {
            let position =
                Some(position_of(term.element)).filter(|&position| position < self.degree())?;
            length = length.max(position + 1);
            if !term.denominator.is_one() {
                common = common.lcm(&term.denominator);
            }
        }
        let mut coordinates = vec![Integer::ZERO; length];
        for term in terms {
            let coordinate = &mut coordinates[position_of(term.element)];
            if common.is_one() {
                *coordinate += &term.numerator;
            } else {
                *coordinate += &term.numerator * common.div_euclid(&term.denominator);
            }
        }
        self.fraction(coordinates, common)
    }

    fn on_the_basis(&self, cells: &[Integer]) -> Vec<Integer> {
        let mut coordinates = vec![Integer::ZERO; self.degree().min(cells.len())];
        for (value, row) in cells
            .iter()
            .zip(&self.table)
            .filter(|(value, _)| !value.is_zero())
        {
            for (position, weight) in row {
                if *position >= coordinates.len() {
                    coordinates.resize(position + 1, Integer::ZERO);
                }
                ZZ.add_product(&mut coordinates[*position], value, weight);
            }
        }
        coordinates
    }

    /// The integer that has each coordinate at its cell, with so many bits for a cell.
    pub fn spread(&self, a: &Number, bits: usize) -> Integer {
        number_in_bits(self.cells.iter().copied().zip(a.coordinates()), bits)
    }

    /// The converse, for a sum of products of such integers.
    pub fn gathered(&self, sum: &Integer, bits: usize) -> Number {
        self.over(self.on_the_basis(&digits_in_bits(sum, bits)), Integer::ONE)
    }

    /// Solves `a·x = 1` as a linear system. `None` for 0.
    pub fn reciprocal(&self, a: &Number) -> Option<Number> {
        if a.coordinates().len() <= 1 {
            return self.fraction(
                vec![a.denominator().clone()],
                a.coordinates().first()?.clone(),
            );
        }
        let degree = self.degree();
        let numerator = Number::integral(a.coordinates().to_vec());
        let mut system = Matrix::filled(degree, degree, Integer::ZERO);
        for j in 0..degree {
            for (i, value) in self
                .mul(&numerator, &Number::basis_element(j))
                .coordinates()
                .iter()
                .enumerate()
            {
                system[(i, j)] = value.clone();
            }
        }
        let mut target = Matrix::filled(degree, 1, Integer::ZERO);
        target[(0, 0)] = a.denominator().clone();
        match &self.prime_field {
            Some(field) => solved_modulo(field, &system, &target),
            None => solved_over_rationals(&system, &target),
        }
    }

    /// The image under the map that gives each basis element this value.
    pub fn mapped(&self, a: &Number, images: &[Number]) -> Number {
        let coordinates: Vec<Number> = a
            .coordinates()
            .iter()
            .map(|c| self.integer(c.clone()))
            .collect();
        let pairs: Vec<_> = coordinates.iter().zip(images).collect();
        let sum = self.dot(&pairs);
        self.over(
            sum.coordinates().to_vec(),
            sum.denominator() * a.denominator(),
        )
    }
}

fn solved_modulo(
    field: &IntegersModulo,
    system: &Matrix<Integer>,
    target: &Matrix<Integer>,
) -> Option<Number> {
    let joined = Joined {
        first: system,
        joint: Joint::Beside(target),
    };
    let mut reached = reach(
        field,
        Goal::Reduction { is_scaled: false },
        &joined,
        &Settings::new(),
    )
    .ok()?;
    Some(Number::integral(reached.next_part().into_entries()))
}

fn solved_over_rationals(system: &Matrix<Integer>, target: &Matrix<Integer>) -> Option<Number> {
    let size = system.rows();
    let flat = FlatMatrix {
        rows: size,
        cols: size + 1,
        length: 1,
        basis: Basis::default(),
        coefficients: Coordinates::Large(system.beside(target).into_entries()),
    };
    let task = tasks::Reduction {
        shape: (size, size + 1),
        limit: size,
        any_scale: false,
    };
    let values = images::compute(&flat, &task, &Settings::new().max_memory(u64::MAX)).ok()??;
    let mut values = values.runs.into_iter().flat_map(|run| run.coefficients);
    let denominator = values.next()?;
    Some(Number::fraction(values.collect(), denominator))
}

impl Ring for Algebra {
    type Elem = Number;

    fn zero(&self) -> Number {
        Number::default()
    }

    fn one(&self) -> Number {
        Number::basis_element(0)
    }

    fn is_zero(&self, a: &Number) -> bool {
        a.coordinates().is_empty()
    }

    fn equal(&self, a: &Number, b: &Number) -> bool {
        a == b
    }

    fn add(&self, a: &Number, b: &Number) -> Number {
        let common = if a.denominator() == b.denominator() {
            a.denominator().clone()
        } else {
            a.denominator().lcm(b.denominator())
        };
        let mut sum = vec![Integer::ZERO; a.coordinates().len().max(b.coordinates().len())];
        for number in [a, b] {
            let scale = common.div_euclid(number.denominator());
            for (total, coordinate) in sum.iter_mut().zip(number.coordinates()) {
                ZZ.add_product(total, coordinate, &scale);
            }
        }
        self.over(sum, common)
    }

    fn neg(&self, a: &Number) -> Number {
        self.over(
            a.coordinates().iter().map(|c| -c).collect(),
            a.denominator().clone(),
        )
    }

    fn mul(&self, a: &Number, b: &Number) -> Number {
        self.dot(&[(a, b)])
    }

    fn integer(&self, n: Integer) -> Number {
        self.over(vec![n], Integer::ONE)
    }

    fn dot(&self, pairs: &[(&Number, &Number)]) -> Number {
        let mut common = Integer::ONE;
        for (a, b) in pairs
            .iter()
            .filter(|(a, b)| !a.is_integral() || !b.is_integral())
        {
            common = common.lcm(&(a.denominator() * b.denominator()));
        }
        let mut cells = Vec::new();
        for (a, b) in pairs
            .iter()
            .filter(|(a, b)| !self.is_zero(a) && !self.is_zero(b))
        {
            let last =
                self.cells[a.coordinates().len() - 1] + self.cells[b.coordinates().len() - 1];
            cells.resize(cells.len().max(last + 1), Integer::ZERO);
            let scale = common.div_euclid(&(a.denominator() * b.denominator()));
            for (x, first) in a
                .coordinates()
                .iter()
                .zip(&self.cells)
                .filter(|(x, _)| !x.is_zero())
            {
                let x = x * &scale;
                for (y, second) in b
                    .coordinates()
                    .iter()
                    .zip(&self.cells)
                    .filter(|(y, _)| !y.is_zero())
                {
                    ZZ.add_product(&mut cells[first + second], &x, y);
                }
            }
        }
        self.over(self.on_the_basis(&cells), common)
    }
}

impl Domain for Algebra {
    fn divide(&self, a: &Number, b: &Number) -> Option<Number> {
        Some(self.mul(a, &self.reciprocal(b)?))
    }
}
