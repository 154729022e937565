//! One more generator.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::values::{Choice, Point, monic_terms, nearest};
use crate::base::error::{Error, Result, abridged};
use crate::base::settings::Settings;
use crate::factor::{CoefficientField, factor_all};
use crate::ring::algebraic::{Atom, Level, Number, Tower};
use crate::ring::constants::modulo;
use crate::ring::terms::{Coefficients, Description, Structure, Term, write_terms};
use crate::ring::{Domain, Ring};

/// Fails if the field would have too high a degree with a generator of this one.
pub(super) fn check_degree(lower: &Tower, degree: u64) -> Result<()> {
    let most = if lower.is_finite() { 1024 } else { 256 };
    let total = degree.saturating_mul(lower.algebra.degree() as u64);
    if total <= most {
        return Ok(());
    }
    Err(Error::limit(format!(
        "the coefficients need a field of degree {total}, past the limit of {most}"
    )))
}

/// A tower without generators is its prime field.
pub(crate) fn coefficients_of(tower: &Arc<Tower>) -> Result<Coefficients> {
    if tower.levels.is_empty() {
        return modulo(tower.is_finite().then_some(&tower.algebra.characteristic));
    }
    Ok(Coefficients::of_shared(tower.clone()))
}

fn polynomials_over(lower: &Arc<Tower>, name: &str) -> Result<Structure> {
    Ok(Structure::of_constants(coefficients_of(lower)?).with_variables([name]))
}

/// The lower coefficients of the monic multiple of a polynomial that is not 0.
fn monic(tower: &Tower, terms: &[Term]) -> Vec<Number> {
    let algebra = &tower.algebra;
    let mut coefficients = vec![algebra.zero(); terms[0].powers[0] as usize + 1];
    for like in terms.chunk_by(|a, b| a.powers == b.powers) {
        coefficients[like[0].powers[0] as usize] = algebra
            .of_terms(like)
            .expect("the tower holds the coefficients");
    }
    let lead = coefficients.pop().unwrap_or_default();
    let scale = algebra
        .divide(&algebra.one(), &lead)
        .expect("a leading coefficient is not zero");
    coefficients
        .iter()
        .map(|c| algebra.mul(c, &scale))
        .collect()
}

/// The irreducible factors with their multiplicities.
fn factors_of(
    structure: &Structure,
    polynomial: &[Number],
    settings: &Settings,
) -> Result<Vec<(Vec<Term>, i64)>> {
    let field = CoefficientField {
        structure,
        used: &BTreeSet::new(),
    };
    let found = factor_all(field, vec![monic_terms(polynomial)], 0, &settings.inner())?;
    Ok(found
        .irreducibles
        .into_iter()
        .zip(found.powers[0].values().copied())
        .collect())
}

/// Adjoins the zero near `point` of a monic polynomial that may be reducible, unless the field has it.
pub(super) fn adjoin_zero(
    lower: &Arc<Tower>,
    atom: Atom,
    polynomial: &[Number],
    point: &Point,
    settings: &Settings,
) -> Result<Arc<Tower>> {
    let mut factors = Vec::new();
    for (terms, _) in factors_of(&polynomials_over(lower, "x")?, polynomial, settings)? {
        factors.push(monic(lower, &terms));
    }
    adjoin_one_of(lower, atom, factors, point, settings)
}

/// The same, where the irreducible factors are known.
pub(super) fn adjoin_one_of(
    lower: &Arc<Tower>,
    atom: Atom,
    mut factors: Vec<Vec<Number>>,
    point: &Point,
    settings: &Settings,
) -> Result<Arc<Tower>> {
    let choice = nearest(lower, &factors, point, settings)?;
    let choice = choice.ok_or_else(|| {
        Error::limit("the roots of a generator are past the limit of telling them apart")
    })?;
    extended(
        lower,
        atom,
        factors.swap_remove(choice.factor),
        Some(choice),
        settings,
    )
}

/// Adjoins a name that is a zero of the polynomial with these terms, highest first, which must be irreducible.
pub(crate) fn adjoin_name(
    lower: &Arc<Tower>,
    name: &str,
    terms: &[Term],
    near: Option<&Point>,
    settings: &Settings,
) -> Result<Arc<Tower>> {
    let degree = terms.first().map_or(0, |top| top.powers[0]);
    if degree == 0 {
        return Err(Error::Invalid(format!(
            "the relation of `{name}` says nothing of it, once its terms are collected"
        )));
    }
    check_degree(lower, degree as u64)?;
    let polynomial = monic(lower, terms);
    require_irreducible(lower, name, &polynomial, settings)?;
    let mut choice = None;
    if let Some(point) = near.filter(|_| degree > 1) {
        choice = Some(chosen_root(lower, name, &polynomial, point, settings)?);
    }
    extended(
        lower,
        Atom::Named(name.to_owned()),
        polynomial,
        choice,
        settings,
    )
}

/// Whether `point` is nearest to the root that `name` stands for, or the tower does not say which that is.
pub(crate) fn is_near_name(
    tower: &Arc<Tower>,
    name: &str,
    point: &Point,
    settings: &Settings,
) -> Result<bool> {
    let own = tower
        .levels
        .iter()
        .find(|level| level.atom == Atom::Named(name.to_owned()));
    let Some(level) = own.filter(|_| tower.is_complex()) else {
        return Ok(true);
    };
    let near = chosen_root(tower, name, &level.polynomial, point, settings)?.decimal(settings)?;
    Ok(level.near == Some(near))
}

fn require_irreducible(
    lower: &Arc<Tower>,
    name: &str,
    polynomial: &[Number],
    settings: &Settings,
) -> Result<()> {
    let structure = polynomials_over(lower, name)?;
    let factors = factors_of(&structure, polynomial, settings)?;
    if let [(_, 1)] = factors[..] {
        return Ok(());
    }
    let mut product = Vec::new();
    for (terms, multiplicity) in factors {
        let mut text = String::new();
        write_terms(&terms, &structure, &mut text);
        product.push(if multiplicity == 1 {
            format!("({text})")
        } else {
            format!("({text})^{multiplicity}")
        });
    }
    Err(Error::Invalid(format!(
        "the relation of `{name}` is reducible over {}: its factors are {}\nhint: give the factor that `{name}` is a root of",
        structure.coefficients.name(&BTreeSet::new(), true),
        abridged(&product.join("*"))
    )))
}

fn chosen_root(
    lower: &Arc<Tower>,
    name: &str,
    polynomial: &[Number],
    point: &Point,
    settings: &Settings,
) -> Result<Choice> {
    if lower.is_finite() {
        return Err(Error::Invalid(
            "`near` has no meaning in a finite field".into(),
        ));
    }
    if !lower.is_complex() {
        return Err(Error::Invalid(format!(
            "`near` can choose a root for `{name}` only if each earlier relation has one too"
        )));
    }
    nearest(lower, &[polynomial.to_vec()], point, settings)?.ok_or_else(|| {
        Error::Invalid(format!("two roots of the relation of `{name}` are about equally near that number\nhint: give one that is nearer"))
    })
}

fn extended(
    lower: &Arc<Tower>,
    atom: Atom,
    polynomial: Vec<Number>,
    choice: Option<Choice>,
    settings: &Settings,
) -> Result<Arc<Tower>> {
    if let [constant] = &polynomial[..] {
        return Ok(Arc::new(lower.knowing(atom, lower.algebra.neg(constant))));
    }
    check_degree(lower, polynomial.len() as u64)?;
    let mut level = Level::new(atom.clone(), polynomial);
    let mut is_real = false;
    if let Some(mut choice) = choice {
        if let Atom::Named(_) = atom {
            level.near = Some(choice.decimal(settings)?);
            is_real = choice.is_surely_real()
                && level
                    .polynomial
                    .iter()
                    .all(|c| lower.conjugate(c).as_ref() == Some(c));
        }
        level.values = Some(choice.into_values(lower, &level));
    }
    let tower = lower.extended(level);

    let generators = tower.generator_values();
    let (own, earlier) = generators.split_last().expect("a generator was adjoined");
    let conjugate = match atom {
        Atom::Named(_) => is_real.then(|| own.clone()),
        _ => Some(tower.conjugate_of_atom(&atom, own)),
    };
    let conjugates: Option<Vec<Number>> = earlier
        .iter()
        .map(|value| lower.conjugate(value))
        .chain([conjugate])
        .collect();
    Ok(Arc::new(match conjugates {
        Some(conjugates) => tower.with_conjugates(&conjugates),
        None => tower,
    }))
}
