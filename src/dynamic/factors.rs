//! The entries of a matrix as products of irreducible polynomials.

use std::collections::{BTreeMap, BTreeSet};

use super::any_matrix::AnyMatrix;
use super::carrier::{Carrier, each, parts_of};
use super::name::is_name;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::factor::{CoefficientField, factor_all};
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::functions::Elementary;
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, Parts, Structure, Term, is_sum, sum_of, used_elements};
use crate::ring::{Ring, RingMatrix, power, product, text};

/// A matrix whose entries are constants times powers of irreducible polynomials. Integers are not factored.
///
/// ```
/// use ringmat::{Operation, Request};
///
/// let a = "[[1, x, x^2], [1, y, y^2], [1, 2, 4]]".parse()?;
/// let report = Request::new(Operation::Det).factor(true).run(&a, None)?;
/// assert_eq!(report.to_string(), "-(x - 2)*(x - y)*(y - 2)\n");
///
/// let factors = report.factors("value").unwrap();
/// assert_eq!(factors.irreducibles().to_string(), "[[x - 2, x - y, y - 2]]");
/// assert_eq!(factors.powers()[(0, 0)], [(0, 1), (1, 1), (2, 1)]);
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Factors {
    irreducibles: AnyMatrix,
    /// Of each irreducible polynomial.
    texts: Vec<String>,
    constants: AnyMatrix,
    powers: Matrix<Vec<(usize, i64)>>,
}

impl Factors {
    /// One row with the distinct factors of all entries. Over Q they have coprime integer coefficients and a positive
    /// leading one; over other fields they are monic.
    pub fn irreducibles(&self) -> &AnyMatrix {
        &self.irreducibles
    }

    /// The constant of each entry.
    pub fn constants(&self) -> &AnyMatrix {
        &self.constants
    }

    /// For each entry, the positions of its factors among the irreducibles, and their exponents. Those of a
    /// denominator are negative.
    pub fn powers(&self) -> &Matrix<Vec<(usize, i64)>> {
        &self.powers
    }

    /// An entry as a product in the plain syntax, or `None` outside the matrix.
    pub fn entry_text(&self, i: usize, j: usize) -> Option<String> {
        if i >= self.powers.rows() || j >= self.powers.cols() {
            return None;
        }
        let powers = &self.powers[(i, j)];
        if powers.is_empty() {
            return self.constants.entry_text(i, j);
        }
        let (numerator, denominator) =
            each!(self.constants.dense(), a => over_integer(a.ring(), &a[(i, j)]));
        if let [(position, 1)] = powers[..]
            && numerator == "1"
            && denominator.is_one()
        {
            return Some(self.texts[position].clone());
        }

        let mut above = vec![bracketed(&numerator)];
        let mut below = vec![denominator.to_string()];
        for &(position, exponent) in powers {
            let mut factor = bracketed(&self.texts[position]);
            // A function or a root may be written as a product.
            let is_product = factor == self.texts[position]
                && factor.contains(['*', '^', '-'])
                && !is_name(&factor);
            if is_product && exponent != 1 {
                factor = format!("({factor})");
            }
            if exponent.abs() > 1 {
                factor += &format!("^{}", exponent.abs());
            }
            if exponent > 0 {
                above.push(factor);
            } else {
                below.push(factor);
            }
        }
        below.retain(|factor| factor != "1");
        let above = match above[0].as_str() {
            "1" if above.len() > 1 => above[1..].join("*"),
            "-1" if above.len() > 1 => format!("-{}", above[1..].join("*")),
            _ => above.join("*"),
        };
        Some(match &below[..] {
            [] => above,
            [factor] => format!("{above}/{factor}"),
            _ => format!("{above}/({})", below.join("*")),
        })
    }

    /// Over the field that the basis elements `used` generate with those of the matrix.
    pub(crate) fn of(
        a: &AnyMatrix,
        used: &BTreeSet<BasisElement>,
        settings: &Settings,
    ) -> Result<Self> {
        let mut used = used.clone();
        used.extend(a.label().used);
        each!(a.dense(), a => Self::of_typed(a, &used, settings))
    }

    /// The same, but entries with functions are factored as polynomials in the sines and cosines that they are written
    /// with. Their ring has no unique factors.
    pub(crate) fn as_written(
        a: &AnyMatrix,
        used: &BTreeSet<BasisElement>,
        settings: &Settings,
    ) -> Result<Self> {
        let structure = a.structure();
        let Some(functions) = Elementary::of(&structure) else {
            return Self::of(a, used, settings);
        };
        let a = a.typed::<Erased>();
        let field = a.ring();
        let written = functions.in_symbols(
            a.entries()
                .iter()
                .map(|entry| parts_of(field, entry))
                .collect(),
        );
        let mut free = Structure {
            variables: structure.variables.clone(),
            ..structure.constants()
        };
        free.variables
            .extend((0..written.values.len()).map(|k| format!("#{k}")));
        let mut used = used.clone();
        used.retain(|&element| Some(element) != free.coefficients.imaginary_unit());
        used.extend(used_elements(written.entries.iter().flat_map(Parts::terms)));

        let values: Vec<Boxed> = written
            .values
            .into_iter()
            .filter_map(|parts| parts.assemble(field))
            .collect();
        let sums = written
            .entries
            .into_iter()
            .flat_map(|parts| [parts.numerator, parts.denominator.unwrap_or_default()]);
        let found = factor_all(
            CoefficientField {
                structure: &free,
                used: &used,
            },
            sums.collect(),
            0,
            settings,
        )?;
        let irreducibles: Vec<Boxed> = found
            .irreducibles
            .iter()
            .map(|terms| at_symbols(field, terms, &values))
            .collect();
        let mut constants = Vec::new();
        let mut powers = Vec::new();
        for (entry, parts) in a.entries().iter().zip(found.powers.chunks(2)) {
            let mut own = parts[0].clone();
            for (&position, exponent) in &parts[1] {
                *own.entry(position).or_default() -= exponent;
            }
            let own = nonzero(own);
            let mut constant = entry.clone();
            for &(position, exponent) in &own {
                constant = times_power(field, &constant, &irreducibles[position], -exponent);
            }
            constants.push(constant);
            powers.push(own);
        }
        Ok(Self::of_parts(a, irreducibles, constants, powers))
    }

    fn of_parts<F: Carrier>(
        a: &RingMatrix<F>,
        irreducibles: Vec<F::Elem>,
        constants: Vec<F::Elem>,
        powers: Vec<Vec<(usize, i64)>>,
    ) -> Self {
        let field = a.ring();
        Self {
            texts: irreducibles.iter().map(|f| text(field, f)).collect(),
            irreducibles: AnyMatrix::list(field, irreducibles),
            constants: AnyMatrix::over(field, Matrix::from_vec(a.rows(), a.cols(), constants)),
            powers: Matrix::from_vec(a.rows(), a.cols(), powers),
        }
    }

    fn of_typed<F: Carrier>(
        a: &RingMatrix<F>,
        used: &BTreeSet<BasisElement>,
        settings: &Settings,
    ) -> Result<Self> {
        let field = a.ring();
        let mut constants = Vec::new();
        let mut numerators = Vec::new();
        let mut sums = Vec::new();
        // The denominators come first: those of one result mostly divide one determinant.
        let mut places_of_denominators = Vec::new();
        for entry in a.entries() {
            let parts = parts_of(field, entry);
            let mut constant = leading_coefficient(field, &parts.numerator);
            places_of_denominators.push(parts.denominator.as_ref().map(|_| sums.len()));
            if let Some(denominator) = parts.denominator {
                constant = exact(field, &constant, &leading_coefficient(field, &denominator));
                sums.push(denominator);
            }
            constants.push(constant);
            numerators.push(parts.numerator);
        }
        let shared = sums.len();
        sums.append(&mut numerators);
        let structure = &field.structure().unwrap_or_default();
        let found = factor_all(CoefficientField { structure, used }, sums, shared, settings)?;

        let leads: Vec<F::Elem> = found
            .irreducibles
            .iter()
            .map(|terms| leading_coefficient(field, terms))
            .collect();
        let mut powers = Vec::new();
        for (k, constant) in constants.iter_mut().enumerate() {
            let mut own = found.powers[shared + k].clone();
            if let Some(place) = places_of_denominators[k] {
                for (&position, exponent) in &found.powers[place] {
                    *own.entry(position).or_default() -= exponent;
                }
            }
            let own = nonzero(own);
            // Leading coefficients multiply.
            for &(position, exponent) in &own {
                *constant = times_power(field, constant, &leads[position], -exponent);
            }
            powers.push(own);
        }
        let polynomial = |terms| sum_of(field, terms).expect("a factor lies in the field");
        let irreducibles: Vec<F::Elem> = found.irreducibles.into_iter().map(polynomial).collect();
        Ok(Self::of_parts(a, irreducibles, constants, powers))
    }

    /// The product of all entries, as one entry.
    pub(crate) fn into_product(self) -> Self {
        let constants = each!(self.constants.dense(), a => AnyMatrix::list(a.ring(), vec![product(a.ring(), a.entries())]));
        let mut powers = BTreeMap::new();
        if constants.entry_text(0, 0).as_deref() != Some("0") {
            for &(position, exponent) in self.powers.entries().iter().flatten() {
                *powers.entry(position).or_default() += exponent;
            }
        }
        // Factors that have cancelled leave the list.
        let powers = nonzero(powers);
        let kept: Vec<usize> = powers.iter().map(|power| power.0).collect();
        Self {
            irreducibles: each!(self.irreducibles.dense(), a => AnyMatrix::over(a.ring(), a.select_cols(&kept))),
            texts: kept
                .iter()
                .map(|&position| self.texts[position].clone())
                .collect(),
            constants,
            powers: Matrix::filled(
                1,
                1,
                powers.iter().map(|power| power.1).enumerate().collect(),
            ),
        }
    }

    pub(crate) fn expanded(&self) -> AnyMatrix {
        each!(self.constants.dense(), a => self.expand(a))
    }

    fn expand<F: Carrier>(&self, constants: &RingMatrix<F>) -> AnyMatrix {
        let field = constants.ring();
        let irreducibles = self.irreducibles.typed::<F>().entries();
        let entry = |i: usize, j: usize| {
            let mut above = constants[(i, j)].clone();
            let mut below = field.one();
            for &(position, exponent) in &self.powers[(i, j)] {
                let side = if exponent > 0 { &mut above } else { &mut below };
                *side = times_power(field, side, &irreducibles[position], exponent.abs());
            }
            exact(field, &above, &below)
        };
        AnyMatrix::over(
            field,
            Matrix::from_fn_parallel(constants.rows(), constants.cols(), true, &entry),
        )
    }
}

/// A polynomial whose last variables have these values.
fn at_symbols(field: &Erased, terms: &[Term], values: &[Boxed]) -> Boxed {
    let mut sum = field.zero();
    for term in terms {
        let (own, of_symbols) = term.powers.split_at(term.powers.len() - values.len());
        let mut product = sum_of(
            field,
            vec![Term {
                powers: own.into(),
                ..term.clone()
            }],
        )
        .expect("a factor lies in the field");
        for (value, &exponent) in values
            .iter()
            .zip(of_symbols)
            .filter(|(_, exponent)| **exponent != 0)
        {
            product = times_power(field, &product, value, exponent);
        }
        sum = field.add(&sum, &product);
    }
    sum
}

fn nonzero(powers: BTreeMap<usize, i64>) -> Vec<(usize, i64)> {
    powers.into_iter().filter(|power| power.1 != 0).collect()
}

fn bracketed(text: &str) -> String {
    if is_sum(text) {
        format!("({text})")
    } else {
        text.to_owned()
    }
}

fn times_power<F: Carrier>(field: &F, a: &F::Elem, base: &F::Elem, exponent: i64) -> F::Elem {
    let factor = power(field, base, exponent.unsigned_abs());
    if exponent < 0 {
        exact(field, a, &factor)
    } else {
        field.mul(a, &factor)
    }
}

/// The terms of the highest monomial, without it.
pub(super) fn leading_terms(terms: &[Term]) -> Vec<Term> {
    let highest = terms.iter().map(|term| &term.powers).max();
    let mut leading: Vec<Term> = terms
        .iter()
        .filter(|term| Some(&term.powers) == highest)
        .cloned()
        .collect();
    for term in &mut leading {
        term.powers.fill(0);
    }
    leading
}

fn leading_coefficient<F: Carrier>(field: &F, terms: &[Term]) -> F::Elem {
    sum_of(field, leading_terms(terms)).expect("a coefficient lies in the field")
}

/// A constant as the text of a numerator, and the least integer denominator.
fn over_integer<F: Carrier>(field: &F, constant: &F::Elem) -> (String, Integer) {
    let mut denominator = Integer::ONE;
    for term in parts_of(field, constant).numerator {
        denominator = denominator.lcm(&term.denominator);
    }
    let numerator = field.mul(constant, &field.integer(denominator.clone()));
    (text(field, &numerator), denominator)
}
