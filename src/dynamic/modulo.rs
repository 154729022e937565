//! Operations over Z/N for a composite N.

use super::AnyMatrix;
use super::answer::Answer;
use super::check::{Check, missing};
use super::definition::{Definition, Modulo};
use super::options::{Options, Setting};
use super::route;
use super::value::Value;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::ring::IntegersModulo;
use crate::ring::constants::constants_of;
use crate::ring::erased::{Boxed, Erased};
use crate::{forms, verify};

fn way(definition: &Definition, answer: &Answer) -> Result<Modulo> {
    definition.traits.modulo.ok_or_else(|| {
        let modulus = abridged(&answer.input.characteristic().to_string());
        Error::Unsupported(format!(
            "{} needs a domain, and Z/{modulus} has zero divisors, since {modulus} is not prime\n\
             hint: over Z/N, `hermite` gives the Howell form and `smith` the invariants; for GF(p^k), give `--mod p` and `--where`",
            definition.name
        ))
    })
}

pub(super) fn run(definition: &Definition, options: &Options, answer: &mut Answer) -> Result<()> {
    match way(definition, answer)? {
        Modulo::FromIntegers => from_integers(definition, options, answer),
        Modulo::Own { run, .. } => {
            route::store_every_cell(answer, &options.settings)
                .map_err(|error| error.with_hint("over Z/N this needs every cell"))?;
            run(options, answer)
        }
    }
}

pub(super) fn check(definition: &Definition, result: &Check<'_>) -> Result<()> {
    if result.answer.label.main.is_some() || result.answer.get("assumes").is_some() {
        return Err(Error::Wrong("over Z/N there are no parameters".into()));
    }
    match way(definition, result.answer)? {
        Modulo::FromIntegers => check_from_integers(definition, result),
        Modulo::Own { check, .. } => check(result),
    }
}

fn over_integers(definition: &Definition, options: &Options, answer: &Answer) -> Result<Answer> {
    let rhs = answer.rhs.as_ref().map(AnyMatrix::lifted).transpose()?;
    let mut lifted = Answer::new(&answer.input.lifted()?, rhs.as_ref())?;
    route::run(
        definition,
        &Options {
            factor: false,
            ..options.clone()
        },
        &mut lifted,
    )?;
    Ok(lifted)
}

/// The parts of a result over Z, modulo the N of `answer`.
fn reduced_parts(lifted: &Answer, answer: &Answer) -> Result<Vec<(&'static str, Value)>> {
    let coefficients = &answer.label.structure.coefficients;
    let mut parts = Vec::new();
    for (name, part) in &lifted.parts {
        parts.push((
            *name,
            match part.to_value() {
                Value::Matrix(a) => Value::Matrix(a.reduced(coefficients)?),
                Value::Element(a) => Value::Element(a.reduced(coefficients)?),
                plain => plain,
            },
        ));
    }
    Ok(parts)
}

/// Runs an operation whose values are polynomials in the entries.
pub(super) fn from_integers(
    definition: &Definition,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let lifted = over_integers(definition, options, answer)?;
    for (name, value) in reduced_parts(&lifted, answer)? {
        answer.push(name, value);
    }
    answer.context = lifted.context;
    Ok(())
}

/// Computes the result over Z, checks it there, and compares the residues.
pub(super) fn check_from_integers(definition: &Definition, result: &Check<'_>) -> Result<()> {
    let mut options = Options {
        settings: result.settings.inner(),
        ..Options::default()
    };
    options
        .given
        .insert("boolean", Setting::Flag(result.has("boolean")));
    options.given.extend(
        result
            .answer
            .text("variable")
            .map(|name| ("var", Setting::Text(name))),
    );
    let mut lifted = over_integers(definition, &options, result.answer)?;
    route::store_every_cell(&mut lifted, result.settings)?;
    (definition.check)(&Check::new(&lifted, result.settings)?)?;
    for (name, value) in reduced_parts(&lifted, result.answer)? {
        result.answer.get(name).ok_or_else(|| missing(name))?;
        result.agrees(name, &value)?;
    }
    Ok(())
}

/// The constants of a result over Z/N.
pub(super) struct Residues {
    pub ring: IntegersModulo,
    carrier: Erased,
}

impl Residues {
    /// Fails if the input of this operation has variables.
    pub fn of(answer: &Answer, operation: &str) -> Result<Self> {
        let structure = &answer.label.structure;
        if !structure.variables.is_empty() {
            return Err(Error::Unsupported(format!(
                "{operation} is not defined over {}: its modulus is not prime, so it needs constants\nhint: give the variables values (at)",
                answer.label
            )));
        }
        let ring = IntegersModulo::described_by(&structure.coefficients)
            .expect("the coefficients are Z/N");
        Ok(Self {
            ring,
            carrier: constants_of(&structure.coefficients),
        })
    }

    pub fn entries(&self, a: &AnyMatrix) -> Matrix<Integer> {
        a.typed::<Erased>().map(|entry| entry.clone().take())
    }

    pub fn matrix(&self, a: Matrix<Integer>) -> AnyMatrix {
        AnyMatrix::over(&self.carrier, a.map_into(Boxed::new))
    }

    pub fn push(&self, answer: &mut Answer, name: &'static str, a: Matrix<Integer>) {
        answer.push(name, Value::Matrix(self.matrix(a)));
    }

    pub fn part(&self, result: &Check<'_>, name: &str) -> Result<Matrix<Integer>> {
        Ok(self.entries(&result.any(name)?))
    }

    pub fn verifier<'a>(&'a self, result: &'a Check<'_>) -> verify::modulo::Modulo<'a> {
        verify::modulo::Modulo {
            modulus: self.ring.modulus(),
            settings: result.settings,
        }
    }

    /// Requires that a part is the Howell form of the kernel of `a`.
    pub fn check_kernel(&self, a: &Matrix<Integer>, result: &Check<'_>, name: &str) -> Result<()> {
        let image = forms::modulo::howell(&self.ring, a, true, &result.settings.inner())?;
        self.verifier(result).kernel(
            a,
            &self.part(result, name)?,
            [image.form(), image.transform()],
        )
    }
}
