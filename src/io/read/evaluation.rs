//! The values of entries, in a ring that was built to hold them.

use std::collections::HashMap;
use std::sync::Arc;

use super::census::{Census, in_batches};
use super::expr::{Applied, Expr, Monomial, pairwise};
use super::fault::{At, Fault, Parsed};
use super::grid::{Content, Entry, Grid};
use super::options::Limits;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::{Build, Carrier, each};
use crate::fields::{Application, Constants};
use crate::matrix::Matrix;
use crate::ring::algebraic::{Atom, Number, Tower};
use crate::ring::terms::{BasisElement, Powers, Structure, Term, collected, sum_of, terms_of};
use crate::ring::{Domain, Ring, RingMatrix, power, product};

/// Turns a fault into an error that names its place.
pub(super) type Locate<'a> = &'a (dyn Fn(Box<Fault>) -> Error + Sync);

/// What the calls of an input stand for.
#[derive(Default)]
pub(super) struct Meanings {
    pub distinct: Vec<Application>,
    /// Among those, by the address of a call.
    pub positions: HashMap<usize, usize>,
}

impl Meanings {
    pub fn position(&self, call: &Applied<'_>) -> usize {
        self.positions[&std::ptr::from_ref(call).addr()]
    }
}

/// What is needed to evaluate, whatever the entries and their ring.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// The field of the algebraic names.
    pub tower: Option<&'a Arc<Tower>>,
    pub meanings: &'a Meanings,
    pub limits: &'a Limits,
    pub locate: Locate<'a>,
}

impl Context<'_> {
    pub fn matrix(self, grid: &Grid<'_>, structure: &Structure) -> Result<AnyMatrix> {
        let mut roles = HashMap::new();
        for (position, name) in structure.variables.iter().enumerate() {
            roles.insert(name.as_str(), Role::Variable(position));
        }
        for (atom, value) in self.tower.iter().flat_map(|tower| &tower.known) {
            if let (Atom::Named(name), Some(tower)) = (atom, self.tower) {
                roles.insert(name, Role::generator(tower, value));
            }
        }
        let stored = AnyMatrix::build(
            structure,
            Evaluation {
                context: self,
                grid,
                roles,
                variables: structure.variables.len(),
            },
        )?;
        Ok(match grid.layout() {
            Some(layout) => stored
                .laid_out(layout)
                .with_entry_limit(self.limits.entries),
            None => stored,
        })
    }

    /// The terms of each entry, if it is a Laurent polynomial.
    pub fn terms(self, grid: &Grid<'_>, structure: &Structure) -> Result<Vec<Option<Vec<Term>>>> {
        let matrix = self.matrix(grid, structure)?;
        Ok(
            each!(matrix.dense(), a => a.entries().iter().map(|entry| terms_of(a.ring(), entry)).collect()),
        )
    }
}

enum Role<'a> {
    /// Its position among the ring's.
    Variable(usize),
    /// Its value, and the terms of its first powers.
    Generator(&'a Number, Vec<Vec<Term>>),
}

impl<'a> Role<'a> {
    fn generator(tower: &Tower, value: &'a Number) -> Self {
        let mut power = tower.algebra.one();
        let mut powers = Vec::new();
        for _ in 0..tower.algebra.degree() {
            powers.push(power.to_terms());
            power = tower.algebra.mul(&power, value);
        }
        Self::Generator(value, powers)
    }
}

struct Evaluation<'a, 'text> {
    context: Context<'a>,
    grid: &'a Grid<'text>,
    roles: HashMap<&'a str, Role<'a>>,
    variables: usize,
}

/// A field, with the value of each distinct call unless that is a pole.
struct Target<F: Ring> {
    field: F,
    calls: Vec<Option<F::Elem>>,
}

impl Evaluation<'_, '_> {
    /// Appends the terms of a monomial. `None` if it divides by zero.
    fn push_terms(&self, monomial: &Monomial<'_>, terms: &mut Vec<Term>) -> Option<()> {
        let coefficient = monomial.coefficient.clone();
        let mut term = Term {
            powers: Powers::from_elem(0, self.variables),
            element: BasisElement(monomial.radicand),
            numerator: coefficient.numerator,
            denominator: coefficient.denominator.unwrap_or(Integer::ONE),
        };
        let is_plain = self.variables == 1 && self.roles.len() == 1;
        let mut generators = smallvec::SmallVec::<[_; 1]>::new();
        for (name, power) in &monomial.powers {
            match if is_plain {
                &Role::Variable(0)
            } else {
                &self.roles[&**name]
            } {
                Role::Variable(position) => term.powers[*position] += power,
                Role::Generator(value, first_powers) => {
                    generators.push((*value, first_powers, *power))
                }
            }
        }
        let Some(tower) = self
            .context
            .tower
            .filter(|_| monomial.radicand != 1 || !generators.is_empty())
        else {
            terms.push(term);
            return Some(());
        };
        if let ([(_, first_powers, power)], 1) = (&generators[..], monomial.radicand)
            && let Some(known) = usize::try_from(*power)
                .ok()
                .and_then(|power| first_powers.get(power))
        {
            push_multiples(&term, known, terms);
            return Some(());
        }
        let algebra = &tower.algebra;
        let mut number = tower
            .root(monomial.radicand)
            .expect("the tower was built to hold this");
        for (value, _, exponent) in generators {
            let factor = power(algebra, value, exponent.unsigned_abs());
            number = if exponent < 0 {
                algebra.divide(&number, &factor)?
            } else {
                algebra.mul(&number, &factor)
            };
        }
        push_multiples(&term, &number.to_terms(), terms);
        Some(())
    }

    fn value<F: Carrier>(&self, target: &Target<F>, entry: &Expr<'_>, at: At) -> Parsed<F::Elem> {
        let field = &target.field;
        match entry {
            Expr::Monomial(_) => self.sum(target, std::slice::from_ref(entry), at),
            Expr::Sum(terms) => self.sum(target, terms, at),
            Expr::Product(factors) => {
                let values = factors
                    .iter()
                    .map(|factor| self.value(target, factor, at))
                    .collect::<Parsed<_>>()?;
                Ok(pairwise(values, |a, b| field.mul(a, b)))
            }
            Expr::Power(base, exponent, own) => {
                let value = self.power(target, base, exponent.unsigned_abs(), at)?;
                if *exponent >= 0 {
                    return Ok(value);
                }
                field
                    .divide(&field.one(), &value)
                    .ok_or_else(|| Fault::new(*own, "this divides by zero"))
            }
            Expr::Packed(..) => self.value(target, &entry.clone().unpacked(), at),
            Expr::Call(call) => {
                let value = &target.calls[self.context.meanings.position(call)];
                value
                    .clone()
                    .ok_or_else(|| Fault::new(call.at, "this function has a pole here"))
            }
        }
    }

    fn sum<F: Carrier>(&self, target: &Target<F>, parts: &[Expr<'_>], at: At) -> Parsed<F::Elem> {
        let field = &target.field;
        let mut terms = Vec::with_capacity(parts.len());
        let mut values = Vec::new();
        for part in parts {
            match part {
                Expr::Monomial(monomial) => self
                    .push_terms(monomial, &mut terms)
                    .ok_or_else(|| Fault::new(at, "this divides by zero"))?,
                _ => values.push(self.value(target, part, at)?),
            }
        }
        let plain = sum_of(field, collected(terms));
        let plain =
            plain.ok_or_else(|| Fault::new(at, "this divides by a multiple of the modulus"))?;
        if values.is_empty() {
            return Ok(plain);
        }
        values.push(plain);
        Ok(pairwise(values, |a, b| field.add(a, b)))
    }

    fn power<F: Carrier>(
        &self,
        target: &Target<F>,
        base: &Expr<'_>,
        times: u64,
        at: At,
    ) -> Parsed<F::Elem> {
        let field = &target.field;
        self.context.limits.reserve(0.0, at)?;
        let factor = self.value(target, base, at)?;
        let mut census = Census::default();
        census.count(base);
        let is_variable = |name: &&&str| matches!(self.roles[**name], Role::Variable(_));
        let variables = census.names.iter().filter(is_variable).count();
        // In several variables a square has far more products than terms.
        if variables > 1 && terms_of(field, &factor).is_some_and(|terms| terms.len() > 1) {
            return Ok(product(field, std::iter::repeat_n(&factor, times as usize)));
        }
        Ok(power(field, &factor, times))
    }
}

/// Appends the product of `term`, less its basis element, with each of the `constants`.
fn push_multiples(term: &Term, constants: &[Term], terms: &mut Vec<Term>) {
    for constant in constants {
        let mut multiple = Term {
            powers: term.powers.clone(),
            element: constant.element,
            numerator: &term.numerator * &constant.numerator,
            denominator: &term.denominator * &constant.denominator,
        };
        if !multiple.denominator.is_one() {
            multiple.reduce();
        }
        terms.push(multiple);
    }
}

impl Build for Evaluation<'_, '_> {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
        let Context {
            meanings,
            limits,
            locate,
            ..
        } = self.context;
        let constants = Constants::new(&field);
        let calls = meanings
            .distinct
            .iter()
            .map(|application| application.value(&constants))
            .collect();
        let target = Target {
            field: field.clone(),
            calls,
        };
        let evaluate = |entries: &[Entry<'_>]| -> Parsed<Vec<Option<F::Elem>>> {
            entries
                .iter()
                .map(|entry| self.value(&target, &entry.expr, entry.at).map(Some))
                .collect()
        };
        let mut batches = in_batches(self.grid.entries(), limits, &evaluate).map_err(locate)?;
        let cells = self.grid.cells();
        let zero = field.zero();
        let mut entries =
            parallel::tabulate(cells.len(), |position| match cells[position].content() {
                Content::Integer(value) => field.integer(value.into()),
                Content::Entry(_) => zero.clone(),
            });
        if let Some(size) = batches.first().map(Vec::len) {
            for (entry, cell) in entries.iter_mut().zip(cells) {
                if let Content::Entry(index) = cell.content()
                    && let Some(value) = batches[index / size][index % size].take()
                {
                    *entry = value;
                }
            }
        }
        let (rows, cols) = self
            .grid
            .layout()
            .map_or(self.grid.shape(), |_| (1, entries.len()));
        Ok(RingMatrix::over(
            &field,
            Matrix::from_vec(rows, cols, entries),
        ))
    }
}
