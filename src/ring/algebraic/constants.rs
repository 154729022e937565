//! Roots and values of circular functions, as numbers of a tower that holds them.

use super::level::Atom;
use super::number::Number;
use super::tower::Tower;
use crate::base::integer::Integer;
use crate::ring::surds::radicands::gcd;
use crate::ring::traits::{Ring, power};

/// The angle `2π·steps/order`, in lowest terms and below a whole turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Turn {
    pub steps: u64,
    pub order: u64,
}

impl Turn {
    pub fn new(steps: u64, order: u64) -> Self {
        let common = gcd(steps, order);
        Self {
            steps: steps % order / common,
            order: order / common,
        }
    }
}

impl Tower {
    /// The square root of a squarefree integer.
    pub fn root(&self, radicand: i64) -> Option<Number> {
        let mut rest = radicand;
        let mut root = self.algebra.one();
        for (atom, value) in &self.known {
            if let Atom::Root(generator) = *atom
                && rest % generator == 0
                && (generator > 0 || rest < 0)
            {
                rest /= generator;
                root = self.algebra.mul(&root, value);
            }
        }
        (rest == 1).then_some(root)
    }

    /// The positive root of this order.
    pub fn radical(&self, radicand: &Integer, order: u64) -> Option<Number> {
        let (multiple, root) = self.known_order(order, |atom| match atom {
            Atom::Radical {
                radicand: own,
                order,
            } if own == radicand => Some(*order),
            _ => None,
        })?;
        Some(power(&self.algebra, root, multiple))
    }

    pub fn unity(&self, turn: Turn) -> Option<Number> {
        let (multiple, root) = self.known_order(turn.order, |atom| {
            if let Atom::Unity(order) = atom {
                Some(*order)
            } else {
                None
            }
        })?;
        Some(power(&self.algebra, root, multiple * turn.steps))
    }

    pub fn cosine(&self, turn: Turn) -> Option<Number> {
        let (multiple, cosine) = self.known_cosine(turn.order)?;
        Some(self.at_multiple_angle(
            cosine,
            [self.algebra.one(), cosine.clone()],
            multiple * turn.steps,
        ))
    }

    pub fn sine(&self, turn: Turn) -> Option<Number> {
        let (multiple, cosine) = self.known_cosine(turn.order)?;
        let sine = self.value_of(&Atom::Sine(multiple * turn.order))?;
        Some(self.at_multiple_angle(
            cosine,
            [self.algebra.zero(), sine.clone()],
            multiple * turn.steps,
        ))
    }

    /// The value of any atom that the field is known to hold.
    pub fn value_of_atom(&self, atom: &Atom) -> Option<Number> {
        match atom {
            Atom::Root(radicand) => self.root(*radicand),
            Atom::Radical { radicand, order } => self.radical(radicand, *order),
            Atom::Cosine(order) => self.cosine(Turn::new(1, *order)),
            Atom::Sine(order) => self.sine(Turn::new(1, *order)),
            Atom::Unity(order) => self.unity(Turn::new(1, *order)),
            Atom::Named(_) => self.value_of(atom).cloned(),
        }
    }

    /// For an atom that is no name, and has this value.
    pub fn conjugate_of_atom(&self, atom: &Atom, value: &Number) -> Number {
        match atom {
            Atom::Root(..0) => self.algebra.neg(value),
            Atom::Unity(order) => power(&self.algebra, value, order - 1),
            _ => value.clone(),
        }
    }

    fn known_cosine(&self, order: u64) -> Option<(u64, &Number)> {
        self.known_order(order, |atom| {
            if let Atom::Cosine(order) = atom {
                Some(*order)
            } else {
                None
            }
        })
    }

    /// An atom whose order is a multiple of this one: the quotient, and its value.
    fn known_order(
        &self,
        order: u64,
        order_of: impl Fn(&Atom) -> Option<u64>,
    ) -> Option<(u64, &Number)> {
        self.known.iter().find_map(|(atom, value)| {
            let own = order_of(atom).filter(|own| own.is_multiple_of(order))?;
            Some((own / order, value))
        })
    }

    /// Sines and cosines both satisfy `f((k + 1)·θ) = 2·cos θ·f(k·θ) − f((k − 1)·θ)`.
    fn at_multiple_angle(
        &self,
        cosine: &Number,
        [mut value, mut next]: [Number; 2],
        multiple: u64,
    ) -> Number {
        let algebra = &self.algebra;
        let twice = algebra.add(cosine, cosine);
        for _ in 0..multiple {
            let later = algebra.sub(&algebra.mul(&twice, &next), &value);
            value = std::mem::replace(&mut next, later);
        }
        value
    }
}
