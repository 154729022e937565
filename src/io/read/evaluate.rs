//! From syntax trees to a matrix: substitute, infer the ring, evaluate.

use std::collections::{BTreeSet, HashMap};

use super::expr::{Expr, Monomial, pairwise};
use super::fault::{At, Fault, Parsed};
use super::grid::{Budget, Content, Entry, Grid};
use super::options::{Limits, Options};
use super::reading::{Findings, Reading};
use super::size::Estimator;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::{Build, Carrier, coefficients_for};
use crate::dynamic::name::Name;
use crate::matrix::Matrix;
use crate::ring::surds::radicands::check_radicands;
use crate::ring::terms::{
    BasisElement, Coefficients, Powers, Structure, Term, collected, sum_of, terms_of,
};
use crate::ring::{RingMatrix, power, product};

/// Turns a fault into an error that names its place.
pub(super) type Locate<'a> = &'a (dyn Fn(Box<Fault>) -> Error + Sync);

/// Entries that a thread takes at a time.
const BATCH: usize = 64;

/// Runs `work` on batches of entries, on all threads. The first fault in the text is the one reported.
fn in_batches<'e, 'a, T: Send>(
    entries: &'e [Entry<'a>],
    limits: &Limits,
    work: &(dyn Fn(&'e [Entry<'a>]) -> Parsed<T> + Sync),
) -> Parsed<Vec<T>> {
    let size = BATCH.max(entries.len() >> 12);
    let batches: Vec<&[Entry<'_>]> = entries.chunks(size).collect();
    let results = parallel::map(batches.len(), batches.len() > 2, &|k| {
        limits.reserve(0.0, At::default())?;
        work(batches[k])
    });
    results.into_iter().collect()
}

/// What the entries of a grid are made of.
#[derive(Default)]
struct Census<'e> {
    names: BTreeSet<&'e str>,
    radicands: BTreeSet<i64>,
    monomials: usize,
    expansion_bytes: f64,
}

impl<'e> Census<'e> {
    fn of(grid: &'e Grid<'_>, estimator: &Estimator<'_>) -> Parsed<Self> {
        let parts = in_batches(grid.entries(), estimator.limits, &|entries| {
            let mut census = Self::default();
            for entry in entries {
                census.expansion_bytes += estimator.expansion(&entry.expr, entry.at)?;
                entry.expr.visit(&mut |term| census.count(term));
            }
            Ok(census)
        })?;
        let mut census = Self::default();
        for part in parts {
            census.names.extend(part.names);
            census.radicands.extend(part.radicands);
            census.monomials += part.monomials;
            census.expansion_bytes += part.expansion_bytes;
        }
        Ok(census)
    }

    fn count(&mut self, term: &'e Monomial<'_>) {
        self.monomials += 1;
        if term.radicand != 1 {
            self.radicands.insert(term.radicand);
        }
        for (name, _) in &term.powers {
            self.names.insert(name);
        }
    }
}

/// Values for names, which are all replaced at once.
pub(super) type Substitutions<'a> = Vec<(&'a str, Expr<'a>)>;

fn substituted<'a>(
    entry: Expr<'a>,
    values: &Substitutions<'a>,
    at: At,
    limits: &Limits,
) -> Parsed<Expr<'a>> {
    let all = |parts: Vec<Expr<'a>>| -> Parsed<Vec<Expr<'a>>> {
        parts
            .into_iter()
            .map(|part| substituted(part, values, at, limits))
            .collect()
    };
    match entry {
        Expr::Sum(terms) => all(terms).map(Expr::Sum),
        Expr::Product(factors) => all(factors).map(Expr::Product),
        Expr::Power(base, exponent, own) => Ok(Expr::Power(
            Box::new(substituted(*base, values, at, limits)?),
            exponent,
            own,
        )),
        Expr::Monomial(mut term) => {
            let powers = std::mem::take(&mut term.powers);
            let mut product = Expr::Monomial(term);
            for (name, exponent) in powers {
                let value = match values.iter().find(|value| value.0 == name) {
                    Some((_, value)) => value.clone(),
                    None => Expr::variable(name),
                };
                product = product.times(value.power(exponent, at, limits)?);
            }
            Ok(product)
        }
    }
}

fn names_in<'e>(grid: &'e Grid<'_>) -> BTreeSet<&'e str> {
    let mut census = Census::default();
    for entry in grid.entries() {
        entry.expr.visit(&mut |term| census.count(term));
    }
    census.names
}

pub(super) struct Evaluator<'e, 'a> {
    pub options: &'e Options,
    pub modulus: Option<u64>,
    pub substitutions: Substitutions<'a>,
    /// Variables that the ring has even if no entry uses them.
    pub variables: &'e [String],
    pub locate: Locate<'e>,
}

impl<'a> Evaluator<'_, 'a> {
    /// The matrix of a reading. What was assumed is added to `notes`.
    pub fn matrix(&self, reading: Reading<'a>, notes: &mut Vec<String>) -> Result<AnyMatrix> {
        let Reading {
            mut grid,
            findings,
            notes: mut own_notes,
        } = reading;
        notes.append(&mut own_notes);
        let modulus = common_modulus(self.modulus, findings.modulus)?;
        if !self.substitutions.is_empty() {
            self.check_substitutions(&grid, notes)?;
            grid = self.substitute(grid, &self.substitutions)?;
        }
        let estimator = Estimator {
            limits: &self.options.limits,
            modular: modulus.is_some(),
        };
        let census = Census::of(&grid, &estimator).map_err(self.locate)?;
        let matrix = if self.i_is_the_unit(&census.names, &findings, notes) {
            let grid = self.substitute(grid, &vec![("i", Expr::imaginary_unit())])?;
            self.build(
                &grid,
                &Census::of(&grid, &estimator).map_err(self.locate)?,
                modulus,
            )?
        } else {
            self.build(&grid, &census, modulus)?
        };
        if let Some(name) = findings.undefined_ring {
            notes.push(format!(
                "the ring `{name}` is not defined here, so the entries are taken in {}; if it is another, give its \
                 characteristic with `--mod` (relations among its generators, as `--where` would give them, are not supported)",
                matrix.ring_name()
            ));
        }
        Ok(matrix)
    }

    fn check_substitutions(&self, grid: &Grid<'_>, notes: &mut Vec<String>) -> Result<()> {
        let names = names_in(grid);
        let is_replaced = |name: &str| self.substitutions.iter().any(|pair| pair.0 == name);
        for (replaced, _) in &self.substitutions {
            let depends =
                |name: &str| Name::leading(name).is_some_and(|(name, _)| name.depends_on(replaced));
            if let Some(name) = names
                .iter()
                .find(|name| depends(name) && !is_replaced(name))
            {
                notes.push(format!(
                    "`{name}` is a name of its own, so its `{replaced}` is not substituted"
                ));
            } else if !names.contains(replaced) {
                notes.push(format!(
                    "the matrix has no variable `{replaced}` to substitute"
                ));
            }
        }
        self.options.limits.settings.checkpoint()
    }

    fn substitute(&self, grid: Grid<'a>, values: &Substitutions<'a>) -> Result<Grid<'a>> {
        let limits = &self.options.limits;
        let mut budget = Budget::default();
        let replace = |entry: Expr<'a>, at: At| {
            let entry = substituted(entry, values, at, limits)?;
            budget.spend(entry.weight(), at, limits)?;
            Ok(entry)
        };
        grid.map_entries(replace).map_err(self.locate)
    }

    /// The grammars read `i` as a name, since only the whole matrix shows if it is one.
    fn i_is_the_unit(
        &self,
        names: &BTreeSet<&str>,
        findings: &Findings,
        notes: &mut Vec<String>,
    ) -> bool {
        let is_declared = self.options.symbols.contains("i") || findings.declared.contains("i");
        let follows_its_letters = ["a", "b", "c", "d", "e", "f", "g", "h"]
            .iter()
            .all(|name| names.contains(name));
        if !names.contains("i") || is_declared || follows_its_letters {
            return false;
        }
        notes.push("`i` is read as the imaginary unit; `--symbols i` makes it a variable".into());
        true
    }

    fn build(
        &self,
        grid: &Grid<'_>,
        census: &Census<'_>,
        modulus: Option<u64>,
    ) -> Result<AnyMatrix> {
        check_radicands(census.radicands.iter().copied())?;
        let is_kept = |name: &&str| self.substitutions.iter().all(|pair| pair.0 != *name);
        let kept = self.variables.iter().map(String::as_str).filter(is_kept);
        let structure =
            Structure::of_constants(coefficients_for(modulus, !census.radicands.is_empty())?);
        let structure = structure.with_variables(census.names.iter().copied().chain(kept));
        let variables = &structure.variables;

        let entry_bytes = if variables.is_empty() { 48.0 } else { 200.0 };
        let exponent_bytes = 9.0 * census.monomials as f64 * variables.len() as f64;
        let bytes = grid.len() as f64 * entry_bytes + exponent_bytes + census.expansion_bytes;
        self.options.limits.settings.reserve(bytes, "the matrix")?;

        let positions = variables
            .iter()
            .enumerate()
            .map(|(position, name)| (name.as_str(), position))
            .collect();
        let evaluation = Evaluation {
            grid,
            positions,
            limits: &self.options.limits,
            locate: self.locate,
        };
        let matrix = AnyMatrix::build(&structure, evaluation)?;
        // Roots often multiply out, as in a factored denominator, and arithmetic is faster without them.
        if !census.radicands.is_empty() && matrix.label().used.is_empty() {
            return matrix.recast(&Structure {
                coefficients: Coefficients::default(),
                ..structure
            });
        }
        Ok(matrix)
    }
}

pub(super) fn common_modulus(given: Option<u64>, declared: Option<u64>) -> Result<Option<u64>> {
    match (given, declared) {
        (Some(given), Some(declared)) if given != declared => Err(Error::Invalid(format!(
            "the input is over GF({declared}), so it cannot be taken modulo {given}"
        ))),
        _ => Ok(given.or(declared)),
    }
}

struct Evaluation<'a, 'text> {
    grid: &'a Grid<'text>,
    /// Of each variable among the ring's.
    positions: HashMap<&'a str, usize>,
    limits: &'a Limits,
    locate: Locate<'a>,
}

impl Evaluation<'_, '_> {
    fn term(&self, monomial: &Monomial<'_>) -> Term {
        let mut powers = Powers::from_elem(0, self.positions.len());
        for (name, power) in &monomial.powers {
            let position = if powers.len() == 1 {
                0
            } else {
                self.positions[&**name]
            };
            powers[position] += power;
        }
        let coefficient = monomial.coefficient.clone();
        Term {
            powers,
            element: BasisElement(monomial.radicand),
            numerator: coefficient.numerator,
            denominator: coefficient.denominator.unwrap_or(Integer::ONE),
        }
    }

    fn value<F: Carrier>(&self, field: &F, entry: &Expr<'_>, at: At) -> Parsed<F::Elem> {
        match entry {
            Expr::Monomial(_) => self.sum(field, std::slice::from_ref(entry), at),
            Expr::Sum(terms) => self.sum(field, terms, at),
            Expr::Product(factors) => {
                let values = factors
                    .iter()
                    .map(|factor| self.value(field, factor, at))
                    .collect::<Parsed<_>>()?;
                Ok(pairwise(values, |a, b| field.mul(a, b)))
            }
            Expr::Power(base, exponent, own) => {
                let value = self.power(field, base, exponent.unsigned_abs(), at)?;
                if *exponent >= 0 {
                    return Ok(value);
                }
                field
                    .divide(&field.one(), &value)
                    .ok_or_else(|| Fault::new(*own, "this divides by zero"))
            }
        }
    }

    fn sum<F: Carrier>(&self, field: &F, parts: &[Expr<'_>], at: At) -> Parsed<F::Elem> {
        let mut terms = Vec::with_capacity(parts.len());
        let mut values = Vec::new();
        for part in parts {
            match part {
                Expr::Monomial(monomial) => terms.push(self.term(monomial)),
                _ => values.push(self.value(field, part, at)?),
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

    fn power<F: Carrier>(&self, field: &F, base: &Expr<'_>, times: u64, at: At) -> Parsed<F::Elem> {
        self.limits.reserve(0.0, at)?;
        let factor = self.value(field, base, at)?;
        let mut census = Census::default();
        base.visit(&mut |term| census.count(term));
        // In several variables a square has far more products than terms.
        if census.names.len() > 1 && terms_of(field, &factor).is_some_and(|terms| terms.len() > 1) {
            return Ok(product(field, std::iter::repeat_n(&factor, times as usize)));
        }
        Ok(power(field, &factor, times))
    }
}

impl Build for Evaluation<'_, '_> {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
        let evaluate = |entries: &[Entry<'_>]| -> Parsed<Vec<Option<F::Elem>>> {
            entries
                .iter()
                .map(|entry| self.value(&field, &entry.expr, entry.at).map(Some))
                .collect()
        };
        let mut batches =
            in_batches(self.grid.entries(), self.limits, &evaluate).map_err(self.locate)?;
        let cells = self.grid.cells();
        let mut entries =
            parallel::tabulate(cells.len(), |position| match cells[position].content() {
                Content::Integer(value) => field.integer(value.into()),
                Content::Entry(_) => field.zero(),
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
        Ok(RingMatrix::over(
            &field,
            Matrix::from_vec(self.grid.rows, self.grid.cols, entries),
        ))
    }
}
