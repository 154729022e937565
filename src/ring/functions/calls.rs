//! The functions of a ring, and the variables that stand for them.

use std::collections::BTreeSet;
use std::fmt;

use super::formula::Formula;
use crate::base::integer::Integer;
use crate::ring::fractions::QQ;
use crate::ring::terms::{BasisElement, StandIns};
use crate::ring::traits::{Domain, Ring};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Function {
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Sqrt,
}

impl Function {
    pub const ALL: [Self; 8] = [
        Self::Sin,
        Self::Cos,
        Self::Tan,
        Self::Sinh,
        Self::Cosh,
        Self::Tanh,
        Self::Exp,
        Self::Sqrt,
    ];

    pub fn name(self) -> &'static str {
        ["sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "sqrt"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|function| function.name() == name)
    }

    pub fn is_circular(self) -> bool {
        matches!(self, Self::Sin | Self::Cos | Self::Tan)
    }

    pub fn is_tangent(self) -> bool {
        matches!(self, Self::Tan | Self::Tanh)
    }
}

/// A function of a polynomial that is not constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub function: Function,
    pub argument: Formula,
}

impl Call {
    /// The imaginary and the real part of the exponent whose exponential it is made of.
    pub fn exponent(&self) -> [Formula; 2] {
        let whole = if self.function.is_circular() {
            self.argument.times_i()
        } else {
            self.argument.clone()
        };
        [whole.imaginary_part(), whole.real_part()]
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.function.name(), self.argument)
    }
}

/// Another basis of a lattice.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frame {
    /// Its own elements, on the first basis.
    pub elements: Vec<Vec<i64>>,
    /// The elements of the first basis, on this one.
    pub converse: Vec<Vec<i64>>,
}

/// The angles, or the real exponents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Family {
    pub is_angles: bool,
    /// Each has a key that the later ones lack.
    pub basis: Vec<Formula>,
    /// For each element of the basis, the variable that stands for its exponential.
    pub names: Vec<String>,
    /// The bases that a result may be written on.
    pub frames: Vec<Frame>,
    /// The functions that the input applies to them.
    pub functions: BTreeSet<Function>,
    /// The arguments of its tangents, on the basis.
    pub tangents: Vec<Vec<i64>>,
}

impl Family {
    /// `None` unless it lies in the lattice.
    pub fn coordinates(&self, formula: &Formula) -> Option<Vec<Integer>> {
        let mut rest = formula.clone();
        let mut coordinates = Vec::new();
        for (k, element) in self.basis.iter().enumerate() {
            let is_own = |key: &&_| {
                self.basis[k + 1..]
                    .iter()
                    .all(|later| !later.0.contains_key(key))
            };
            let key = element.0.keys().find(is_own)?;
            let multiple = QQ.divide(rest.0.get(key).unwrap_or(&QQ.zero()), &element.0[key])?;
            if multiple.denominator().is_some() {
                return None;
            }
            rest.add_multiple(element, &QQ.neg(&multiple));
            coordinates.push(multiple.numerator);
        }
        rest.is_zero().then_some(coordinates)
    }

    /// The same in machine integers.
    pub fn exponents(&self, formula: &Formula) -> Option<Vec<i64>> {
        self.coordinates(formula)?
            .iter()
            .map(Integer::to_i64)
            .collect()
    }

    pub fn combination(&self, multiples: &[i64]) -> Formula {
        let mut sum = Formula::default();
        for (element, &multiple) in self.basis.iter().zip(multiples) {
            sum.add_multiple(element, &QQ.integer(multiple.into()));
        }
        sum
    }

    /// What stands in the exponential of one of its elements.
    pub fn exponent_of(&self, element: &Formula) -> Formula {
        if self.is_angles {
            element.times_i()
        } else {
            element.clone()
        }
    }
}

/// A square root. Its variable stands for the root times the least monomial whose square clears the radicand.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub radicand: Formula,
    pub name: String,
    pub monomial: Vec<(String, i64)>,
}

#[derive(Debug)]
pub(crate) struct Calls {
    pub calls: Vec<Call>,
    /// Of the calls.
    pub names: Vec<String>,
    /// The angles, and the real exponents.
    pub families: [Family; 2],
    pub roots: Vec<Root>,
}

impl Calls {
    pub fn stand_ins(&self) -> impl Iterator<Item = &String> {
        let exponentials = self.families.iter().flat_map(|family| &family.names);
        exponentials.chain(self.roots.iter().map(|root| &root.name))
    }

    /// The variables of the arguments.
    pub fn variables(&self) -> BTreeSet<&str> {
        self.calls
            .iter()
            .flat_map(|call| call.argument.variables())
            .collect()
    }

    /// Those that the coefficients must have, whether or not an entry shows them.
    pub fn square_roots(&self) -> BTreeSet<BasisElement> {
        let keys = self.roots.iter().flat_map(|root| root.radicand.0.keys());
        let of_angles = (!self.families[0].basis.is_empty()).then_some(-1);
        keys.map(|key| key.radicand)
            .chain(of_angles)
            .filter(|&radicand| radicand != 1)
            .map(BasisElement)
            .collect()
    }

    pub fn root(&self, radicand: &Formula) -> Option<&Root> {
        self.roots.iter().find(|root| root.radicand == *radicand)
    }

    /// Whether the ring has the value of this call.
    pub fn holds(&self, call: &Call) -> bool {
        if call.function == Function::Sqrt {
            return self.root(&call.argument).is_some();
        }
        self.families
            .iter()
            .zip(call.exponent())
            .all(|(family, part)| family.exponents(&part).is_some())
    }
}

impl StandIns for Calls {
    fn names(&self) -> &[String] {
        &self.names
    }

    fn has_variable(&self, name: &str) -> bool {
        self.stand_ins().any(|own| own == name)
    }

    fn depends_on(&self, variable: &str) -> bool {
        self.variables().contains(variable)
    }

    fn has_relations(&self) -> bool {
        !self.roots.is_empty()
    }

    fn has_conjugates(&self) -> bool {
        self.roots
            .iter()
            .all(|root| root.radicand.imaginary_part().is_zero())
    }
}
