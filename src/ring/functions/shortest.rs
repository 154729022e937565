//! The shortest of the ways to write an element with the functions of the input.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::calls::{Call, Calls, Function};
use super::folding::Folding;
use super::formula::Formula;
use super::symbols::{Monomial, Quotient, Sum, Symbol, range_of};
use crate::base::integer::Integer;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::fractions::QQ;
use crate::ring::internals::Internals;
use crate::ring::terms::{Parts, Powers, SumWriter, Term, is_sum, sum_of, terms_of};
use crate::ring::traits::{Ring, inverse};

pub(super) struct Speller<'a> {
    field: &'a Erased,
    calls: &'a Calls,
    variables: &'a [String],
    foldings: Vec<Folding<'a>>,
    /// The text of each symbol so far.
    texts: RefCell<HashMap<Symbol, Rc<str>>>,
}

/// Entries as polynomials in further variables, which stand for sines, cosines and tangents.
pub(crate) struct InSymbols {
    pub entries: Vec<Parts>,
    /// Of the further variables, in the ring's own.
    pub values: Vec<Parts>,
}

impl<'a> Speller<'a> {
    pub fn new(
        field: &'a Erased,
        calls: &'a Calls,
        variables: &'a [String],
        prefers_products: bool,
    ) -> Self {
        let mut foldings = Vec::new();
        for family in &calls.families {
            let imaginary = field
                .structure()
                .and_then(|own| own.coefficients.imaginary_unit());
            let unit = imaginary.filter(|_| family.is_angles).and_then(|element| {
                sum_of(
                    field,
                    vec![Term {
                        element,
                        ..Term::constant(Integer::ONE)
                    }],
                )
            });
            foldings.push(Folding {
                field,
                family,
                positions: family
                    .names
                    .iter()
                    .map(|name| position_of(variables, name))
                    .collect(),
                unit: unit.unwrap_or_else(|| field.one()),
                prefers_products,
            });
        }
        Self {
            field,
            calls,
            variables,
            foldings,
            texts: RefCell::default(),
        }
    }

    /// Of terms in their order.
    fn sum(&self, mut terms: Vec<Term>) -> Sum {
        let mut sum = Sum::default();
        for like in terms.chunk_by_mut(|a, b| a.powers == b.powers) {
            let monomial = Monomial {
                powers: like[0].powers.clone(),
                symbols: Vec::new(),
            };
            let coefficient = self.field.assemble(like, self.variables.len());
            sum.add(
                self.field,
                monomial,
                coefficient.expect("the field holds the coefficients"),
            );
        }
        sum
    }

    fn one(&self) -> Sum {
        let powers = Powers::from_elem(0, self.variables.len());
        self.sum(vec![Term {
            powers,
            ..Term::constant(Integer::ONE)
        }])
    }

    /// The families whose exponentials the input has inside other functions.
    fn folded_families(&self) -> impl Iterator<Item = &Folding<'a>> {
        self.foldings.iter().filter(|folding| {
            folding
                .family
                .functions
                .iter()
                .any(|&function| function != Function::Exp)
        })
    }

    fn shortest(&self, mut quotient: Quotient) -> Quotient {
        for folding in self.folded_families() {
            let mut forms = self.forms(folding, &quotient);
            if folding.family.functions.contains(&Function::Exp) {
                forms.push(quotient);
            }
            let normalised = forms.into_iter().map(|form| self.normalised(form));
            quotient = normalised
                .min_by_key(|form| self.text(form).len())
                .expect("there is a form");
        }
        self.normalised(quotient)
    }

    fn forms(&self, folding: &Folding<'_>, quotient: &Quotient) -> Vec<Quotient> {
        let family = folding.family;
        let has_sines = family
            .functions
            .iter()
            .any(|&function| function != Function::Exp && !function.is_tangent());
        let mut forms = Vec::new();
        for centred in folding.centred(quotient, 1) {
            let centred: Quotient = [centred[0].clone(), centred[1].clone()];
            for frame in &family.frames {
                if !family.tangents.is_empty() {
                    forms.push(folding.on_frame(&centred, frame, true));
                }
                if has_sines || family.tangents.is_empty() {
                    forms.push(folding.on_frame(&centred, frame, false));
                }
            }
            if has_sines && !folding.prefers_products {
                forms.push(
                    centred
                        .each_ref()
                        .map(|sum| folding.by_whole_arguments(sum)),
                );
            }
        }
        forms
    }

    /// With a denominator that is 1, or else has a positive integer in front and leaves no fraction in either part.
    /// A denominator that was a constant times a real function is then real.
    fn normalised(&self, mut quotient: Quotient) -> Quotient {
        let field = self.field;
        let (top, lead) = quotient[1]
            .0
            .last_key_value()
            .expect("a denominator is not zero");
        let is_constant = quotient[1].0.len() == 1 && top.is_one();
        let scale = inverse(field, lead);
        for sum in &mut quotient {
            sum.scale(field, &scale);
        }
        if !is_constant {
            let common = field.integer(self.common_denominator(&quotient));
            for sum in &mut quotient {
                sum.scale(field, &common);
            }
        }
        quotient
    }

    fn coefficient_terms(&self, sums: &[Sum]) -> Vec<Term> {
        let coefficients = sums.iter().flat_map(|sum| sum.0.values());
        coefficients
            .flat_map(|c| terms_of(self.field, c).unwrap_or_default())
            .collect()
    }

    fn common_denominator(&self, sums: &[Sum]) -> Integer {
        self.coefficient_terms(sums)
            .iter()
            .fold(Integer::ONE, |common, term| common.lcm(&term.denominator))
    }

    fn quotient(&self, parts: Parts) -> Quotient {
        [
            self.sum(parts.numerator),
            parts
                .denominator
                .map_or_else(|| self.one(), |terms| self.sum(terms)),
        ]
    }

    pub fn write(&self, parts: Parts, out: &mut String) {
        let quotient = self.with_plain_roots(self.quotient(parts));
        out.push_str(&self.text(&self.shortest(quotient)));
    }

    /// With each root in the place of its variable, and a monomial below the bar only beside more.
    fn with_plain_roots(&self, mut quotient: Quotient) -> Quotient {
        for root in &self.calls.roots {
            let own = position_of(self.variables, &root.name);
            for (name, power) in &root.monomial {
                let variable = position_of(self.variables, name);
                quotient = quotient
                    .map(|sum| sum.with_powers(|powers| powers[variable] += power * powers[own]));
            }
        }
        let is_root = |variable: usize| {
            self.calls
                .roots
                .iter()
                .any(|root| root.name == self.variables[variable])
        };
        let is_monomial = quotient[1].0.len() == 1
            && (0..self.variables.len()).all(|v| !is_root(v) || range_of(&quotient[1..], v).1 == 0);
        let lowest = |variable: usize| {
            range_of(
                if is_monomial {
                    &quotient[1..]
                } else {
                    &quotient[..]
                },
                variable,
            )
            .0
        };
        let lowest: Vec<i64> = (0..self.variables.len()).map(lowest).collect();
        quotient.map(|sum| {
            sum.with_powers(|powers| {
                for (power, low) in powers.iter_mut().zip(&lowest) {
                    *power -= low;
                }
            })
        })
    }

    fn text(&self, [numerator, denominator]: &Quotient) -> String {
        let above = self.text_of_sum(numerator);
        let below = self.text_of_sum(denominator);
        if below == "1" {
            return above;
        }
        let is_one_factor = denominator.0.len() == 1
            && denominator
                .0
                .iter()
                .all(|(monomial, c)| self.field.is_one(c) && self.factors(monomial).len() == 1);
        let bracketed =
            |text: String, is_bare: bool| if is_bare { text } else { format!("({text})") };
        let is_one_term = !is_sum(&above);
        format!(
            "{}/{}",
            bracketed(above, is_one_term),
            bracketed(below, is_one_factor)
        )
    }

    fn text_of_sum(&self, sum: &Sum) -> String {
        let mut text = String::new();
        let mut writer = SumWriter::new(&mut text);
        for (monomial, coefficient) in sum.0.iter().rev() {
            let factors = self.factors(monomial);
            writer.term(
                |out| self.field.write(coefficient, out),
                factors.iter().map(|(name, power)| (&**name, *power)),
            );
        }
        writer.finish();
        text
    }

    /// The variables, the roots, one exponential for all, and the symbols.
    fn factors(&self, monomial: &Monomial) -> Vec<(Rc<str>, i64)> {
        let mut powers = monomial.powers.clone();
        let mut exponent = Formula::default();
        for folding in &self.foldings {
            let multiples: Vec<i64> = folding
                .positions
                .iter()
                .map(|&variable| std::mem::take(&mut powers[variable]))
                .collect();
            if multiples.iter().any(|&multiple| multiple != 0) {
                exponent.add_multiple(
                    &folding
                        .family
                        .exponent_of(&folding.family.combination(&multiples)),
                    &QQ.one(),
                );
            }
        }
        let mut roots = Vec::new();
        for root in &self.calls.roots {
            let power = std::mem::take(&mut powers[position_of(self.variables, &root.name)]);
            if power != 0 {
                roots.push((format!("sqrt({})", root.radicand).into(), power));
            }
        }
        let plain = self
            .variables
            .iter()
            .zip(powers)
            .filter(|(_, power)| *power != 0);
        let mut factors: Vec<(Rc<str>, i64)> = plain
            .map(|(name, power)| (name.as_str().into(), power))
            .collect();
        factors.append(&mut roots);
        if !exponent.is_zero() {
            factors.push((format!("exp({exponent})").into(), 1));
        }
        factors.extend(
            monomial
                .symbols
                .iter()
                .map(|(Reverse(symbol), power)| (self.text_of_symbol(symbol), *power)),
        );
        factors
    }

    fn text_of_symbol(&self, symbol: &Symbol) -> Rc<str> {
        if let Some(text) = self.texts.borrow().get(symbol) {
            return text.clone();
        }
        let argument = self.calls.families[symbol.family].combination(&symbol.multiples.0);
        let text: Rc<str> = Call {
            function: symbol.function,
            argument,
        }
        .to_string()
        .into();
        self.texts.borrow_mut().insert(symbol.clone(), text.clone());
        text
    }

    /// What a vector of polynomials is multiplied by to be written with integers that share no factor, and without `I`
    /// if a real vector is a multiple of it.
    pub fn tidying_factor(&self, vector: Vec<Vec<Term>>) -> Vec<Term> {
        let field = self.field;
        let count = vector.len();
        let mut sums = vec![self.one()];
        sums.extend(vector.into_iter().map(|terms| self.sum(terms)));
        let written = |sums: &[Sum]| -> Vec<Sum> {
            let alone = |sum: &Sum| self.shortest([sum.clone(), self.one()])[0].clone();
            sums[1..].iter().map(alone).collect()
        };
        for folding in self.folded_families() {
            let length =
                |sums: &Vec<Sum>| written(sums).iter().map(|sum| sum.0.len()).sum::<usize>();
            sums = folding
                .centred(&sums, count)
                .into_iter()
                .min_by_key(length)
                .unwrap_or(sums);
        }
        let mut entries = written(&sums);
        let mut factor = sums.swap_remove(0);
        let lead = entries
            .iter()
            .rev()
            .find_map(|sum| sum.0.last_key_value())
            .map(|(_, lead)| lead.clone());
        let scale = inverse(field, &lead.unwrap_or_else(|| field.one()));
        for sum in entries.iter_mut().chain([&mut factor]) {
            sum.scale(field, &scale);
        }
        factor.scale(field, &field.integer(self.common_denominator(&entries)));
        self.terms(&factor, &[])
    }

    /// With the symbols as further variables.
    fn terms(&self, sum: &Sum, symbols: &[&Symbol]) -> Vec<Term> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in &sum.0 {
            let power = |symbol: &&Symbol| {
                monomial
                    .symbols
                    .iter()
                    .find(|(Reverse(own), _)| own == *symbol)
                    .map_or(0, |found| found.1)
            };
            let powers: Powers = monomial
                .powers
                .iter()
                .copied()
                .chain(symbols.iter().map(power))
                .collect();
            for term in terms_of(self.field, coefficient).unwrap_or_default() {
                terms.push(Term {
                    powers: powers.clone(),
                    ..term
                });
            }
        }
        terms.sort_by(Term::order);
        terms
    }

    pub fn in_symbols(&self, entries: Vec<Parts>) -> InSymbols {
        let written: Vec<Quotient> = entries
            .into_iter()
            .map(|parts| self.shortest(self.quotient(parts)))
            .collect();
        let monomials = written.iter().flatten().flat_map(|sum| sum.0.keys());
        let symbols: BTreeSet<&Symbol> = monomials
            .flat_map(|monomial| &monomial.symbols)
            .map(|(Reverse(symbol), _)| symbol)
            .collect();
        let symbols: Vec<&Symbol> = symbols.into_iter().collect();
        let parts = |[numerator, denominator]: &Quotient| Parts {
            numerator: self.terms(numerator, &symbols),
            denominator: Some(self.terms(denominator, &symbols)),
        };
        InSymbols {
            entries: written.iter().map(parts).collect(),
            values: symbols.iter().map(|symbol| self.value_of(symbol)).collect(),
        }
    }

    /// With u for the exponential, `2·c = u + 1/u` and `2·ι·s = u − 1/u`.
    fn value_of(&self, symbol: &Symbol) -> Parts {
        let field = self.field;
        let folding = &self.foldings[symbol.family];
        let binomial = |of_exponential: &Boxed, of_reciprocal: &Boxed| {
            let mut sum = Sum::default();
            for (direction, coefficient) in [(1, of_exponential), (-1, of_reciprocal)] {
                let mut powers = Powers::from_elem(0, self.variables.len());
                for (&variable, multiple) in folding.positions.iter().zip(&symbol.multiples.0) {
                    powers[variable] = direction * multiple;
                }
                sum.add(
                    field,
                    Monomial {
                        powers,
                        symbols: Vec::new(),
                    },
                    coefficient.clone(),
                );
            }
            self.terms(&sum, &[])
        };
        let half = inverse(field, &field.integer(2.into()));
        let of_sine = field.mul(&half, &inverse(field, &folding.unit));
        let cosine = binomial(&half, &half);
        let sine = binomial(&of_sine, &field.neg(&of_sine));
        match symbol.function {
            Function::Cos | Function::Cosh => Parts {
                numerator: cosine,
                denominator: None,
            },
            tangent_or_sine => Parts {
                numerator: sine,
                denominator: tangent_or_sine.is_tangent().then_some(cosine),
            },
        }
    }
}

pub(super) fn position_of(variables: &[String], name: &str) -> usize {
    variables
        .iter()
        .position(|own| own == name)
        .expect("a ring has the variables of its functions")
}
