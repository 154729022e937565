//! From syntax trees to a matrix: substitute, infer the ring, evaluate.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::census::Census;
use super::evaluation::{Context, Locate, Meanings};
use super::expr::{Expr, Operation};
use super::fault::{At, Fault};
use super::grid::{Budget, Grid};
use super::ground::{Ground, RESIDUE_MARK};
use super::meanings::meanings_of;
use super::options::Options;
use super::reading::{Findings, Reading};
use super::relations::{Relation, adjoined};
use super::size::Estimator;
use super::substitution::{Substitutions, substituted};
use crate::base::error::{Error, Result, abridged};
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::coefficients_for;
use crate::dynamic::name::Name;
use crate::fields::{Needs, coefficients_of, no_functions_modulo, simplest, with_calls};
use crate::ring::algebraic::Tower;
use crate::ring::constants::modulo;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{Coefficients, Structure};

fn names_in<'e>(grid: &'e Grid<'_>) -> BTreeSet<&'e str> {
    grid.entries()
        .iter()
        .flat_map(|entry| entry.expr.names())
        .collect()
}

pub(super) struct Evaluator<'e, 'a> {
    pub options: &'a Options,
    pub ground: &'e Ground,
    pub substitutions: Substitutions<'a>,
    /// Variables that the ring has even if no entry uses them.
    pub variables: &'e [String],
    /// Its constants and functions likewise.
    pub symbols: Vec<Expr<'a>>,
    pub locate: Locate<'e>,
}

/// What is known of the ring before the entries are looked at.
struct Setting<'e> {
    /// Z/N or GF(p), or Q.
    prime_ring: Coefficients,
    relations: Vec<Relation<'e>>,
}

impl Setting<'_> {
    fn algebraic_names(&self) -> BTreeSet<&str> {
        self.relations.iter().flat_map(Relation::names).collect()
    }

    fn mentions(&self, name: &str) -> bool {
        self.relations
            .iter()
            .any(|relation| relation.text.contains(name))
    }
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
        let ground = common_ground(
            self.ground,
            findings.ground.as_deref().unwrap_or(&Ground::default()),
        )?;
        let texts = ground.all_relations().ok_or_else(|| {
            Error::Unsupported("the polynomial of this finite field is not known\nhint: name its generator, and give the relation with `--where`".into())
        })?;
        let setting = self.setting(&ground, &texts)?;
        if !ground.names.is_empty() {
            grid = self.without_marks(grid)?;
        }
        if !self.substitutions.is_empty() {
            self.check_substitutions(&grid, &setting, notes)?;
            grid = self.substitute(grid, &self.substitutions)?;
        }
        let estimator = Estimator {
            limits: &self.options.limits,
            modular: setting.prime_ring.is_finite() && setting.prime_ring.is_domain(),
        };
        let census = Census::of(&grid, &estimator).map_err(self.locate)?;
        self.check_bases(&census, &findings)?;
        let matrix = if !setting.algebraic_names().contains("i")
            && self.i_is_the_unit(&census.all_names(), &findings, notes)
        {
            let grid = self.substitute(grid, &vec![("i".into(), Expr::imaginary_unit())])?;
            self.build(
                &grid,
                Census::of(&grid, &estimator).map_err(self.locate)?,
                &setting,
            )?
        } else {
            self.build(&grid, census, &setting)?
        };
        if let Some(name) = findings.undefined_ring {
            notes.push(format!(
                "the ring `{name}` is not defined here, so the entries are taken in {}; if it is another, give its \
                 characteristic with `--mod` and the relations of its generators with `--where`",
                matrix.ring_name()
            ));
        }
        Ok(matrix)
    }

    fn setting(&self, ground: &Ground, texts: &[String]) -> Result<Setting<'a>> {
        let prime_ring = modulo(ground.modulus.as_ref())?;
        if !texts.is_empty() && !prime_ring.is_domain() {
            return Err(Error::Unsupported(format!(
                "a relation needs a field, and the modulus of {} is not prime",
                ground.prime_ring()
            )));
        }
        let relations = texts
            .iter()
            .map(|text| Relation::parse(text, &self.substitutions, self.options));
        Ok(Setting {
            prime_ring,
            relations: relations.collect::<Result<_>>()?,
        })
    }

    /// Gives the names inside `Mod(…, polynomial)` their plain spelling, unless that is a variable's.
    fn without_marks(&self, grid: Grid<'a>) -> Result<Grid<'a>> {
        let names: BTreeSet<String> = names_in(&grid).into_iter().map(str::to_owned).collect();
        let mut values = Substitutions::new();
        for marked in &names {
            let Some(name) = marked.strip_suffix(RESIDUE_MARK) else {
                continue;
            };
            if names.contains(name) {
                return Err(Error::Invalid(format!(
                    "`{name}` stands both inside `Mod` and outside it\nhint: give the variable another name, or put each entry inside `Mod`"
                )));
            }
            values.push((
                marked.clone().into(),
                Expr::variable(name.to_owned().into()),
            ));
        }
        if values.is_empty() {
            Ok(grid)
        } else {
            self.substitute(grid, &values)
        }
    }

    /// `e^x` is an exponential only where `e` is no variable.
    fn check_bases(&self, census: &Census<'_, '_>, findings: &Findings) -> Result<()> {
        let names = census.all_names();
        for call in &census.calls {
            if let Operation::PowerOf(base) = call.operation
                && (names.contains(base)
                    || self.options.symbols.contains(base)
                    || findings.declared.contains(base))
            {
                let fault = Fault::new(
                    call.at,
                    format!(
                        "`{base}` is the base of the exponential here, and a variable elsewhere"
                    ),
                );
                return Err((self.locate)(fault.hint(
                    "write `exp(…)` for the exponential, and give the variable another name",
                )));
            }
        }
        Ok(())
    }

    fn check_substitutions(
        &self,
        grid: &Grid<'_>,
        setting: &Setting<'_>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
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
            } else if !names.contains(&**replaced) && !setting.mentions(replaced) {
                notes.push(format!(
                    "the matrix has no variable `{replaced}` to substitute"
                ));
            }
        }
        self.options.limits.settings.check_cancelled()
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

    fn build<'e>(
        &'e self,
        grid: &'e Grid<'a>,
        mut census: Census<'e, 'a>,
        setting: &'e Setting<'a>,
    ) -> Result<AnyMatrix> {
        let limits = &self.options.limits;
        let algebraic = setting.algebraic_names();
        let calls_of_entries = census.calls.len();
        for symbol in &self.symbols {
            census.count(symbol);
        }
        let declared_calls = calls_of_entries..census.calls.len();
        for entry in setting
            .relations
            .iter()
            .flat_map(|relation| relation.difference.entries())
        {
            census.count(&entry.expr);
        }
        if setting.prime_ring.is_finite() && !census.calls.is_empty() {
            return Err(no_functions_modulo());
        }
        let meanings = &meanings_of(&census.calls, &algebraic, limits, self.locate)?;
        let functions = |calls: &[_]| {
            let positions: BTreeSet<usize> =
                calls.iter().map(|&call| meanings.position(call)).collect();
            positions
                .into_iter()
                .filter_map(|position| meanings.distinct[position].call())
                .collect::<Vec<_>>()
        };
        if let Some(call) = functions(&census.calls[declared_calls.end..]).first() {
            return Err(Error::Invalid(format!(
                "a relation is between numbers, so it cannot have `{}`",
                abridged(&call.to_string())
            )));
        }

        let (coefficients, tower) = self.coefficients(&census, meanings, setting)?;
        let is_kept = |name: &&str| self.substitutions.iter().all(|pair| pair.0 != *name);
        let kept = self.variables.iter().map(String::as_str).filter(is_kept);
        let variables = census
            .names
            .iter()
            .copied()
            .chain(kept)
            .filter(|name| !algebraic.contains(name));
        let structure = with_calls(
            Structure::of_constants(coefficients).with_variables(variables),
            functions(&census.calls[declared_calls]),
            functions(&census.calls[..calls_of_entries]),
            &limits.settings,
        )?;

        let entry_bytes = if structure.variables.is_empty() {
            48.0
        } else {
            200.0
        };
        let exponent_bytes = 9.0 * census.monomials as f64 * structure.variables.len() as f64;
        let bytes =
            grid.cells().len() as f64 * entry_bytes + exponent_bytes + census.expansion_bytes;
        limits.settings.reserve(bytes, "the matrix")?;

        let context = Context {
            tower: tower.as_ref(),
            meanings,
            limits,
            locate: self.locate,
        };
        let matrix = context.matrix(grid, &structure)?;
        if !setting.prime_ring.is_domain() {
            return matrix.reduced(&setting.prime_ring);
        }
        simplified(&matrix)
    }

    /// The field in which the entries are evaluated, which for Z/N is Q, and its tower if there are generators.
    fn coefficients(
        &self,
        census: &Census<'_, '_>,
        meanings: &Meanings,
        setting: &Setting<'_>,
    ) -> Result<(Coefficients, Option<Arc<Tower>>)> {
        let limits = &self.options.limits;
        let mut needs = Needs::default();
        for &radicand in &census.radicands {
            needs.add_root(radicand);
        }
        for application in &meanings.distinct {
            application.add_to(&mut needs);
        }
        let has_roots = needs.square_roots()?.iter().any(|element| element.0 != 1);
        let prime_ring = &setting.prime_ring;
        if prime_ring.is_finite() && has_roots {
            return Err(Coefficients::no_meaning_modulo_a_prime());
        }
        if setting.relations.is_empty() && !needs.has_other_generators() {
            let is_finite_field = prime_ring.is_finite() && prime_ring.is_domain();
            return Ok((
                if is_finite_field {
                    prime_ring.clone()
                } else {
                    coefficients_for(None, has_roots)?
                },
                None,
            ));
        }
        let lower = if prime_ring.is_finite() {
            Arc::new(Tower::prime(prime_ring.characteristic()))
        } else {
            needs.tower(&limits.settings)?
        };
        let tower = adjoined(
            lower,
            &setting.relations,
            Context {
                tower: None,
                meanings,
                limits,
                locate: self.locate,
            },
        )?;
        Ok((coefficients_of(&tower)?, Some(tower)))
    }
}

/// Roots often multiply out, as in a factored denominator, and arithmetic is faster without them.
fn simplified(matrix: &AnyMatrix) -> Result<AnyMatrix> {
    let structure = matrix.structure();
    let coefficients = simplest(&structure.coefficients)?;
    let has_only_roots =
        coefficients.get::<SquareRoots>().is_some() && structure.functions.is_empty();
    let matrix = matrix.recast(&Structure {
        coefficients,
        ..structure.clone()
    })?;
    if has_only_roots && matrix.label().used.is_empty() {
        return matrix.recast(&Structure {
            coefficients: Coefficients::default(),
            ..structure
        });
    }
    Ok(matrix)
}

pub(super) fn common_ground(given: &Ground, declared: &Ground) -> Result<Ground> {
    declared.joined(given).ok_or_else(|| {
        let modulus = abridged(&given.modulus.clone().unwrap_or_default().to_string());
        Error::Invalid(format!(
            "the input is over {}, so it cannot be taken modulo {modulus}",
            declared.prime_ring()
        ))
    })
}
