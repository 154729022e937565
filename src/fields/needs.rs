//! The constants that an input uses, and the least tower that holds them.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::sync::Arc;

use super::adjoin::{adjoin_one_of, adjoin_zero, check_degree};
use super::constants::{tabulated, tabulated_unity};
use super::values::Point;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::factor::cyclotomic;
use crate::ring::Ring;
use crate::ring::algebraic::{Atom, Number, Tower, Turn};
use crate::ring::surds::radicands::{check_radicands, gcd, past_the_limit, split_square};
use crate::ring::surds::square_roots::Generators;
use crate::ring::terms::{BasisElement, Term};

/// No field within the limit has a root of unity or a radical of a higher order.
const MOST_ORDER: u64 = 100_000;

/// Angles of one kind. They are all multiples of one.
#[derive(Clone, Default)]
struct Angles {
    order: Option<u64>,
    /// The square roots that serve instead, if that one is a multiple of 15 degrees.
    radicands: BTreeSet<i64>,
}

fn lcm(known: Option<u64>, order: u64) -> u64 {
    known.map_or(order, |known| {
        (known / gcd(known, order)).saturating_mul(order)
    })
}

impl Angles {
    fn add(&mut self, turn: Turn, tabulated: Option<Vec<Term>>) {
        if tabulated
            .as_ref()
            .is_some_and(|terms| terms.iter().all(Term::is_plain))
        {
            return;
        }
        self.order = Some(lcm(self.order, turn.order));
        self.radicands
            .extend(tabulated.iter().flatten().map(|term| term.element.0));
    }

    /// The order of the generator, unless square roots do.
    fn generator(&self) -> Option<u64> {
        self.order.filter(|&order| !24u64.is_multiple_of(order))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Needs {
    radicands: BTreeSet<i64>,
    /// The order for each radicand.
    radicals: BTreeMap<Integer, u64>,
    circular: Angles,
    has_sine: bool,
    unity: Angles,
}

impl Needs {
    pub fn add_root(&mut self, radicand: i64) {
        self.radicands.insert(radicand);
    }

    /// The positive root of an integer above 1.
    pub fn add_radical(&mut self, radicand: &Integer, order: u64) {
        let order = lcm(self.radicals.get(radicand).copied(), order);
        self.radicals.insert(radicand.clone(), order);
    }

    pub fn add_cosine(&mut self, turn: Turn) {
        self.circular.add(turn, tabulated(turn, 0));
    }

    pub fn add_sine(&mut self, turn: Turn) {
        self.has_sine |= turn.order > 2 && turn.order != 4;
        self.circular.add(turn, tabulated(turn, 1));
    }

    pub fn add_unity(&mut self, turn: Turn) {
        self.unity.add(turn, tabulated_unity(turn));
    }

    /// A name needs nothing here.
    pub fn add_atom(&mut self, atom: &Atom) {
        match atom {
            Atom::Root(radicand) => self.add_root(*radicand),
            Atom::Radical { radicand, order } => self.add_radical(radicand, *order),
            Atom::Cosine(order) => self.add_cosine(Turn::new(1, *order)),
            Atom::Sine(order) => self.add_sine(Turn::new(1, *order)),
            Atom::Unity(order) => self.add_unity(Turn::new(1, *order)),
            Atom::Named(_) => {}
        }
    }

    /// Whether square roots do not suffice.
    pub fn has_other_generators(&self) -> bool {
        !self.radicals.is_empty()
            || self.circular.generator().is_some()
            || self.unity.generator().is_some()
    }

    /// All the square roots. Those that a generator would bring are adjoined first, so that they keep their spelling.
    pub fn square_roots(&self) -> Result<BTreeSet<BasisElement>> {
        let mut radicands = self.radicands.clone();
        for angles in [&self.circular, &self.unity] {
            if angles.generator().is_none() {
                radicands.extend(&angles.radicands);
            }
        }
        if self.unity.generator().is_some_and(|order| order % 4 == 0) {
            radicands.insert(-1);
        }
        for (radicand, _) in self.radicals.iter().filter(|(_, order)| *order % 2 == 0) {
            radicands.insert(split_square(radicand).ok_or_else(past_the_limit)?.1);
        }
        radicands.remove(&1);
        check_radicands(radicands.iter().copied())?;
        Ok(radicands.into_iter().map(BasisElement).collect())
    }

    /// Over Q.
    pub fn tower(&self, settings: &Settings) -> Result<Arc<Tower>> {
        let mut tower = Arc::new(Tower::prime(Integer::ZERO));
        let Generators(generators) = Generators::of(&self.square_roots()?);
        check_degree(&tower, 1 << generators.len())?;
        for generator in generators {
            let size = (generator as f64).abs().sqrt();
            let point = Point::of_doubles(if generator < 0 {
                [0.0, size]
            } else {
                [size, 0.0]
            });
            tower = adjoin_one_of(
                &tower,
                Atom::Root(generator),
                vec![binomial(&generator.into(), 2)],
                &point,
                settings,
            )?;
        }
        for (radicand, &order) in &self.radicals {
            tower = with_radical(&tower, radicand, order, settings)?;
        }
        if let Some(order) = self.circular.generator() {
            tower = with_cosine(&tower, order, settings)?;
            if self.has_sine {
                tower = with_sine(&tower, order, settings)?;
            }
        }
        if let Some(order) = self.unity.generator() {
            tower = with_unity(&tower, order, settings)?;
        }
        Ok(tower)
    }
}

/// The lower coefficients of `x^order − radicand`.
fn binomial(radicand: &Integer, order: u64) -> Vec<Number> {
    let mut polynomial = vec![Number::default(); order as usize];
    polynomial[0] = Number::integral(vec![-radicand]);
    polynomial
}

/// Fails at once if the field of a polynomial over Q is too large by itself.
fn check_own_degree(degree: u64) -> Result<()> {
    check_degree(&Tower::prime(Integer::ZERO), degree)
}

fn with_radical(
    lower: &Arc<Tower>,
    radicand: &Integer,
    order: u64,
    settings: &Settings,
) -> Result<Arc<Tower>> {
    const MOST_BITS: usize = 1000;
    check_own_degree(order)?;
    if radicand.bits() > MOST_BITS {
        return Err(Error::limit(format!(
            "a number under a root is past the limit of {MOST_BITS} bits"
        )));
    }
    let point = Point::of_doubles([radicand.to_f64().powf(1.0 / order as f64), 0.0]);
    let atom = Atom::Radical {
        radicand: radicand.clone(),
        order,
    };
    adjoin_zero(lower, atom, &binomial(radicand, order), &point, settings)
}

/// Its coefficients, unless a field of its degree over `parts` would be too large.
fn cyclotomic_polynomial(order: u64, parts: u64) -> Result<Vec<Integer>> {
    if order > MOST_ORDER {
        return Err(Error::limit(format!(
            "the angles are multiples of no part of a turn within the limit of 1/{MOST_ORDER}"
        )));
    }
    let coefficients = cyclotomic(order as usize).0;
    check_own_degree((coefficients.len() as u64 - 1) / parts)?;
    Ok(coefficients)
}

/// A polynomial that is irreducible over Q needs no factoring there.
fn with_zero_of_irreducible(
    lower: &Arc<Tower>,
    atom: Atom,
    polynomial: Vec<Number>,
    point: [f64; 2],
    settings: &Settings,
) -> Result<Arc<Tower>> {
    let point = Point::of_doubles(point);
    if lower.levels.is_empty() {
        return adjoin_one_of(lower, atom, vec![polynomial], &point, settings);
    }
    adjoin_zero(lower, atom, &polynomial, &point, settings)
}

fn with_unity(lower: &Arc<Tower>, order: u64, settings: &Settings) -> Result<Arc<Tower>> {
    let mut coefficients = cyclotomic_polynomial(order, 1)?;
    coefficients.pop();
    let polynomial = coefficients
        .into_iter()
        .map(|c| Number::integral(vec![c]))
        .collect();
    let (sine, cosine) = (TAU / order as f64).sin_cos();
    with_zero_of_irreducible(
        lower,
        Atom::Unity(order),
        polynomial,
        [cosine, sine],
        settings,
    )
}

/// The cyclotomic polynomial is symmetric, so it is a polynomial in `x + 1/x`, which is twice the cosine.
fn with_cosine(lower: &Arc<Tower>, order: u64, settings: &Settings) -> Result<Arc<Tower>> {
    let mut symmetric = cyclotomic_polynomial(order, 2)?;
    let degree = symmetric.len() / 2;
    let mut polynomial = vec![Number::default(); degree + 1];
    for k in (0..=degree).rev() {
        let mut multiple = symmetric[degree + k].clone();
        polynomial[k] = Number::fraction(vec![multiple.clone()], Integer::ONE.shl(degree - k));
        for j in 0..=k {
            symmetric[degree + k - 2 * j] -= &multiple;
            multiple = (multiple * Integer::from(k - j)).div_euclid(&(j + 1).into());
        }
    }
    polynomial.pop();
    with_zero_of_irreducible(
        lower,
        Atom::Cosine(order),
        polynomial,
        [(TAU / order as f64).cos(), 0.0],
        settings,
    )
}

fn with_sine(lower: &Arc<Tower>, order: u64, settings: &Settings) -> Result<Arc<Tower>> {
    let algebra = &lower.algebra;
    let cosine = |turn| lower.cosine(turn).expect("the cosine was adjoined");
    if order.is_multiple_of(4) {
        return Ok(Arc::new(lower.knowing(
            Atom::Sine(order),
            cosine(Turn::new(order / 4 - 1, order)),
        )));
    }
    let own = cosine(Turn::new(1, order));
    let polynomial = [
        algebra.sub(&algebra.mul(&own, &own), &algebra.one()),
        algebra.zero(),
    ];
    let point = Point::of_doubles([(TAU / order as f64).sin(), 0.0]);
    adjoin_zero(lower, Atom::Sine(order), &polynomial, &point, settings)
}
