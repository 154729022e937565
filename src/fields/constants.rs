//! Roots and values of circular functions, as terms of the coefficients that hold them.

use crate::base::integer::Integer;
use crate::ring::Ring;
use crate::ring::algebraic::{Number, Tower, Turn};
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, Coefficients, Powers, Term, sum_of};

/// `cos(2π·k/24)` up to a right angle, as multiples of a quarter of square roots.
const QUARTERS: [&[(i64, i64)]; 7] = [
    &[(4, 1)],
    &[(1, 2), (1, 6)],
    &[(2, 3)],
    &[(2, 2)],
    &[(2, 1)],
    &[(-1, 2), (1, 6)],
    &[],
];

/// The cosine of a multiple of 15 degrees, less so many right angles, in square roots.
pub(super) fn tabulated(turn: Turn, right_angles: u64) -> Option<Vec<Term>> {
    if !24u64.is_multiple_of(turn.order) {
        return None;
    }
    let steps = (turn.steps * (24 / turn.order) + 18 * right_angles) % 24;
    let folded = steps.min(24 - steps);
    let sign = if folded > 6 { -1 } else { 1 };
    let mut terms = Vec::new();
    for &(quarters, radicand) in QUARTERS[folded.min(12 - folded) as usize] {
        let mut term = Term {
            element: BasisElement(radicand),
            denominator: 4.into(),
            ..Term::constant((sign * quarters).into())
        };
        term.reduce();
        terms.push(term);
    }
    Some(terms)
}

/// `exp(I·turn)` likewise.
pub(super) fn tabulated_unity(turn: Turn) -> Option<Vec<Term>> {
    let mut terms = tabulated(turn, 0)?;
    for term in tabulated(turn, 1)? {
        terms.push(Term {
            element: BasisElement(-term.element.0),
            ..term
        });
    }
    Some(terms)
}

/// The constants of a ring whose coefficients were built to hold them.
pub(crate) struct Constants<'a, R> {
    pub ring: &'a R,
    coefficients: Coefficients,
    variables: usize,
}

impl<'a, R: Ring> Constants<'a, R> {
    pub fn new(ring: &'a R) -> Self {
        let structure = ring.structure().unwrap_or_default();
        Self {
            ring,
            variables: structure.variables.len(),
            coefficients: structure.coefficients,
        }
    }

    pub fn tower(&self) -> Option<&Tower> {
        self.coefficients.get()
    }

    fn of_terms(&self, mut terms: Vec<Term>) -> R::Elem {
        for term in &mut terms {
            term.powers = Powers::from_elem(0, self.variables);
        }
        sum_of(self.ring, terms).expect("the coefficients were built to hold this")
    }

    pub fn number(&self, number: &Number) -> R::Elem {
        self.of_terms(number.to_terms())
    }

    /// A sum whose basis elements are square roots.
    fn of_square_roots(&self, terms: Vec<Term>) -> R::Elem {
        let Some(tower) = self.tower() else {
            return self.of_terms(terms);
        };
        let mut sum = tower.algebra.zero();
        for term in terms {
            let root = tower
                .root(term.element.0)
                .expect("the tower was built to hold this");
            let fraction = Number::fraction(vec![term.numerator], term.denominator);
            sum = tower
                .algebra
                .add(&sum, &tower.algebra.mul(&fraction, &root));
        }
        self.number(&sum)
    }

    /// Of a squarefree integer.
    pub fn root(&self, radicand: i64) -> R::Elem {
        self.of_square_roots(vec![Term {
            element: BasisElement(radicand),
            ..Term::constant(Integer::ONE)
        }])
    }

    pub fn radical(&self, radicand: &Integer, order: u64) -> R::Elem {
        let root = self
            .tower()
            .and_then(|tower| tower.radical(radicand, order));
        self.number(&root.expect("the tower was built to hold this"))
    }

    fn of_turn(
        &self,
        in_tower: impl Fn(&Tower) -> Option<Number>,
        tabulated: Option<Vec<Term>>,
    ) -> R::Elem {
        match self.tower().and_then(in_tower) {
            Some(number) => self.number(&number),
            None => {
                self.of_square_roots(tabulated.expect("the coefficients were built to hold this"))
            }
        }
    }

    pub fn cosine(&self, turn: Turn) -> R::Elem {
        self.of_turn(|tower| tower.cosine(turn), tabulated(turn, 0))
    }

    pub fn sine(&self, turn: Turn) -> R::Elem {
        self.of_turn(|tower| tower.sine(turn), tabulated(turn, 1))
    }

    pub fn unity(&self, turn: Turn) -> R::Elem {
        self.of_turn(|tower| tower.unity(turn), tabulated_unity(turn))
    }
}
