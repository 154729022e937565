//! From a grid of texts to a matrix: parse, infer the ring, evaluate.

use std::collections::BTreeSet;

use super::Reader;
use super::entry::Grammar;
use super::expr::{Expr, Monomial, pairwise};
use super::grid::{Grid, Text};
use super::source::{Fault, Parsed, Span};
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::{Build, Carrier, Spec};
use crate::dynamic::entry::check_radicands;
use crate::error::{Error, Result};
use crate::integer::Integer;
use crate::matrix::Matrix;
use crate::parallel;
use crate::ring::term::{Powers, Structure, Term, collected, sum_of, terms_of};
use crate::ring::{RingMatrix, power, product};

/// Turns a fault into an error that names its place.
pub(super) type Locate<'a> = &'a (dyn Fn(Box<Fault>) -> Error + Sync);

const BATCH: usize = 64;

#[derive(Default)]
struct Batch<'a> {
    entries: Vec<Expr<'a>>,
    names: BTreeSet<String>,
    radicands: BTreeSet<i64>,
    /// The substitutions that applied.
    replaced: BTreeSet<usize>,
    read_i_as_unit: bool,
}

impl Reader {
    fn parse_texts<'a>(&self, texts: &[Text<'a>], grid: &Grid<'_>, values: &[(&str, Expr<'a>)]) -> Parsed<Batch<'a>> {
        let mut batch = Batch::default();
        let mut parse = |span: Span<'a>| {
            let (spaces_are_ambiguous, decimal_comma) = (grid.spaces_are_ambiguous, grid.decimal_comma);
            let grammar = Grammar {
                span,
                limits: &self.limits,
                symbols: &self.symbols,
                spaces_are_ambiguous,
                decimal_comma,
                read_i_as_unit: false.into(),
            };
            grammar.entry().inspect(|_| batch.read_i_as_unit |= grammar.read_i_as_unit.get())
        };
        for text in texts {
            let mut entry = parse(text.real)?;
            if let Some(imaginary) = text.imaginary {
                let part = parse(imaginary)?.times(Expr::imaginary_unit());
                entry = Expr::sum(vec![entry, if text.conjugated { part.negated() } else { part }]);
            }
            if !values.is_empty() {
                entry.visit(&mut |term| {
                    batch.replaced.extend(
                        term.powers.iter().filter_map(|(name, _)| values.iter().position(|value| value.0 == name)),
                    )
                });
                entry = self.replace_names(entry, values, text.real.at)?;
            }
            entry.check_size(text.real.at, self.modulus.is_some(), &self.limits)?;
            entry.visit(&mut |term| {
                batch.radicands.extend((term.radicand != 1).then_some(term.radicand));
                for (name, _) in &term.powers {
                    if !batch.names.contains(&**name) {
                        batch.names.insert(name.to_string());
                    }
                }
            });
            batch.entries.push(if text.negated { entry.negated() } else { entry });
        }
        Ok(batch)
    }

    fn replace_names<'a>(&self, entry: Expr<'a>, values: &[(&str, Expr<'a>)], at: usize) -> Parsed<Expr<'a>> {
        let all = |parts: Vec<Expr<'a>>| {
            parts.into_iter().map(|part| self.replace_names(part, values, at)).collect::<Parsed<Vec<_>>>()
        };
        match entry {
            Expr::Sum(terms) => all(terms).map(Expr::Sum),
            Expr::Product(factors) => all(factors).map(Expr::Product),
            Expr::Power(base, exponent, at) => {
                Ok(Expr::Power(Box::new(self.replace_names(*base, values, at)?), exponent, at))
            }
            Expr::Monomial(mut term) => std::mem::take(&mut term.powers).into_iter().try_fold(
                Expr::Monomial(term),
                |product, (name, exponent)| {
                    let value = values
                        .iter()
                        .find(|value| value.0 == name)
                        .map_or_else(|| Expr::variable(name), |value| value.1.clone());
                    Ok(product.times(value.power(exponent, at, &self.limits)?))
                },
            ),
        }
    }

    /// The matrix of a grid. `declared` lists variables that the ring has even if no entry uses them.
    pub(super) fn evaluate(
        &self,
        mut grid: Grid<'_>,
        declared: &[String],
        locate: Locate<'_>,
        notes: &mut Vec<String>,
    ) -> Result<AnyMatrix> {
        let value = |(name, text): &'_ (String, String)| {
            let batch = self.parse_texts(&[Text::plain(Span { text, at: 0 }.trim())], &Grid::default(), &[]);
            batch
                .map(|mut batch| batch.entries.swap_remove(0))
                .map(into_owned)
                .map_err(|fault| Error::Invalid(format!("in the value of {name}: {}", fault.message)))
        };
        let values: Vec<(&str, Expr<'_>)> =
            self.substitutions.iter().map(|pair| Ok((pair.0.as_str(), value(pair)?))).collect::<Result<_>>()?;
        let chunks: Vec<&[Text<'_>]> = grid.texts.chunks(BATCH).collect();
        // The first fault in the text is reported, whichever thread finds one first.
        let batches = parallel::map(chunks.len(), chunks.len() > 2, &|k| self.parse_texts(chunks[k], &grid, &values));
        let batches: Vec<Batch<'_>> = batches.into_iter().collect::<Parsed<_>>().map_err(locate)?;

        let names: BTreeSet<&str> = batches.iter().flat_map(|batch| &batch.names).map(String::as_str).collect();
        notes.append(&mut grid.notes);
        if batches.iter().any(|batch| batch.read_i_as_unit) {
            notes.push("`i` is read as the imaginary unit; `--symbols i` makes it a variable".into());
        }
        let unused = (0..values.len()).filter(|k| !batches.iter().any(|batch| batch.replaced.contains(k)));
        notes.extend(unused.map(|k| format!("the matrix has no variable `{}` to substitute", values[k].0)));
        let radicands: BTreeSet<i64> = batches.iter().flat_map(|batch| &batch.radicands).copied().collect();
        check_radicands(radicands.iter().copied())?;
        let kept = declared.iter().map(String::as_str).filter(|name| values.iter().all(|value| value.0 != *name));
        let spec = Spec {
            structure: Structure { variables: Vec::new(), modulus: self.modulus },
            radicals: !radicands.is_empty(),
        };
        let spec = spec.with_variables(names.iter().copied().chain(kept));
        let mut terms = 0.0;
        batches.iter().flat_map(|batch| &batch.entries).for_each(|entry| entry.visit(&mut |_| terms += 1.0));
        let per_entry = if spec.structure.variables.is_empty() { 48.0 } else { 200.0 };
        self.limits.settings.reserve(
            grid.cells.len() as f64 * per_entry + 9.0 * terms * spec.structure.variables.len() as f64,
            "the matrix",
        )?;
        let evaluation = Evaluation { grid: &grid, batches: &batches, variables: &spec.structure.variables, locate };
        match AnyMatrix::build(&spec, evaluation)? {
            // Roots often multiply out, as in a factored denominator, and arithmetic is faster without them.
            matrix if spec.radicals && matrix.label().radicals.generators.is_empty() => {
                matrix.recast(&Spec { radicals: false, ..spec })
            }
            matrix => Ok(matrix),
        }
    }
}

fn into_owned<'b>(entry: Expr<'_>) -> Expr<'b> {
    match entry {
        Expr::Monomial(Monomial { coefficient, radicand, powers }) => Expr::Monomial(Monomial {
            coefficient,
            radicand,
            powers: powers.into_iter().map(|(name, power)| (name.into_owned().into(), power)).collect(),
        }),
        Expr::Sum(terms) => Expr::Sum(terms.into_iter().map(into_owned).collect()),
        Expr::Product(factors) => Expr::Product(factors.into_iter().map(into_owned).collect()),
        Expr::Power(base, exponent, _) => Expr::Power(Box::new(into_owned(*base)), exponent, 0),
    }
}

struct Evaluation<'a, 'text> {
    grid: &'a Grid<'a>,
    batches: &'a [Batch<'text>],
    variables: &'a [String],
    locate: Locate<'a>,
}

impl Evaluation<'_, '_> {
    fn term(&self, monomial: &Monomial<'_>) -> Term {
        let mut powers = Powers::from_elem(0, self.variables.len());
        for (name, power) in &monomial.powers {
            self.variables.iter().position(|variable| variable == name).into_iter().for_each(|v| powers[v] += power);
        }
        let coefficient = monomial.coefficient.clone();
        Term {
            powers,
            radicand: monomial.radicand,
            numerator: coefficient.numerator,
            denominator: coefficient.denominator.unwrap_or(Integer::ONE),
        }
    }

    fn value<F: Carrier>(&self, field: &F, entry: &Expr<'_>, at: usize) -> Parsed<F::Elem> {
        let parts = match entry {
            Expr::Power(base, exponent, own) => {
                let (mut names, times, factor) =
                    (BTreeSet::new(), exponent.unsigned_abs(), self.value(field, base, at)?);
                base.visit(&mut |term| names.extend(term.powers.iter().map(|(name, _)| name.to_string())));
                // In several variables a square has far more products than terms.
                let value = match names.len() > 1 && terms_of(field, &factor).is_some_and(|terms| terms.len() > 1) {
                    true => product(field, std::iter::repeat_n(&factor, times as usize)),
                    false => power(field, &factor, times),
                };
                return if *exponent < 0 {
                    field.divide(&field.one(), &value).ok_or_else(|| Fault::new(at.max(*own), "this divides by zero"))
                } else {
                    Ok(value)
                };
            }
            Expr::Product(factors) => {
                return Ok(pairwise(
                    factors.iter().map(|factor| self.value(field, factor, at)).collect::<Parsed<_>>()?,
                    |a, b| field.mul(a, b),
                ));
            }
            Expr::Sum(terms) => terms,
            Expr::Monomial(_) => std::slice::from_ref(entry),
        };
        let (mut terms, mut values) = (Vec::with_capacity(parts.len()), Vec::new());
        for part in parts {
            if let Expr::Monomial(monomial) = part {
                terms.push(self.term(monomial))
            } else {
                values.push(self.value(field, part, at)?)
            }
        }
        values.push(
            sum_of(field, collected(terms))
                .ok_or_else(|| Fault::new(at, "this divides by a multiple of the modulus"))?,
        );
        Ok(pairwise(values, |a, b| field.add(a, b)))
    }
}

impl Build for Evaluation<'_, '_> {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
        let Grid { rows, cols, cells, texts, .. } = self.grid;
        let batch = |k: usize| {
            self.batches[k]
                .entries
                .iter()
                .zip(&texts[k * BATCH..])
                .map(|(entry, text)| self.value(&field, entry, text.real.at).map(Some))
                .collect()
        };
        let values: Vec<Parsed<Vec<Option<F::Elem>>>> =
            parallel::map(self.batches.len(), self.batches.len() > 2, &batch);
        let mut values: Vec<Vec<_>> = values.into_iter().collect::<Parsed<_>>().map_err(self.locate)?;
        let mut entries = parallel::tabulate(cells.len(), |at| {
            cells[at].get().map_or_else(|_| field.zero(), |small| field.integer(small.into()))
        });
        for (entry, text) in entries
            .iter_mut()
            .zip(cells)
            .filter(|_| !texts.is_empty())
            .filter_map(|(entry, cell)| Some((entry, cell.get().err()?)))
        {
            values[text / BATCH][text % BATCH].take().into_iter().for_each(|value| *entry = value);
        }
        Ok(RingMatrix::new(field, Matrix::from_vec(*rows, *cols, entries)))
    }
}
