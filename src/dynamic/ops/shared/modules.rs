//! What the normal forms and minimal kernels share: the principal ideal domain that suits the input.

use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, inside};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::in_variable;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, Label};
use crate::matrix::Matrix;
use crate::ring::erased::Erased;
use crate::ring::terms::BasisElement;
use crate::ring::{
    Euclidean, GaussianIntegers, GcdDomain, Polynomial, Polynomials, QQ, RingMatrix, ZZ,
};
use crate::verify::{self, require};

/// Where an operation on modules is defined.
pub(crate) struct Scope {
    /// What to call it in a refusal.
    pub name: &'static str,
    /// What to use where it is not defined.
    pub instead: &'static str,
    pub integers: bool,
    pub laurent: bool,
}

pub(crate) enum Home {
    Integers,
    GaussianIntegers,
    Polynomials,
    Laurent,
}

impl Scope {
    pub const fn of_form(name: &'static str) -> Self {
        Self {
            name,
            instead: "`echelon` or `ldu`",
            integers: true,
            laurent: false,
        }
    }

    /// The ring in which the operation is defined for this input, or why there is none.
    pub fn home(&self, label: &Label) -> Result<Home> {
        let Self { name, instead, .. } = self;
        let variables = label.structure.variables.len();
        let refuse = |reason: &str, hint: &str| {
            Err(Error::Unsupported(format!(
                "{name} is not defined over {label}: {reason}\nhint: {hint}"
            )))
        };
        let coefficients = &label.structure.coefficients;
        let is_gaussian = |&element: &BasisElement| Some(element) == coefficients.imaginary_unit();
        let is_field = coefficients.is_finite() || coefficients.is_extension();
        let is_integers = !is_field && !label.rational && label.used.iter().all(is_gaussian);
        match variables {
            _ if !label.structure.functions.is_empty() => refuse(
                "with functions it is no principal ideal domain",
                &format!("use {instead}"),
            ),
            2.. => refuse(
                "with several variables it is no principal ideal domain",
                &format!("give all but one a value (at), or use {instead}"),
            ),
            _ if label.functions => refuse(
                "it needs polynomial entries",
                &format!("clear the denominators, or use {instead}"),
            ),
            1 if label.inverted.is_empty() => Ok(Home::Polynomials),
            1 if self.laurent => Ok(Home::Laurent),
            1 => refuse(
                "it needs entries without negative powers",
                "multiply by a power of the variable, or use `smith` or `birkhoff`",
            ),
            _ if is_integers && !self.integers => refuse("it needs polynomials", "use `hermite`"),
            _ if is_integers && label.used.is_empty() => Ok(Home::Integers),
            _ if is_integers => Ok(Home::GaussianIntegers),
            // The polynomials over a field contain it, and the forms of constants are the field's own.
            _ if is_field => Ok(Home::Polynomials),
            _ => refuse(
                "it needs integers, Gaussian integers, or polynomials in one variable",
                &format!("clear the denominators, or use {instead}"),
            ),
        }
    }
}

/// The name of the one variable, which a matrix of constants is given.
pub(crate) fn variable_of(a: &AnyMatrix) -> String {
    let mut unused = "x".to_owned();
    while a.has_algebraic_name(&unused) {
        unused.push('_');
    }
    a.variables().pop().unwrap_or(unused)
}

/// The parts of a result, by name.
pub(crate) type Named<E> = Vec<(&'static str, Matrix<E>)>;

/// A computation over Z, `Z[I]` and `K[x]`, with its check.
pub(crate) trait OnModules {
    const SCOPE: Scope;
    /// The parts that the checks get after the input.
    const PARTS: &'static [&'static str];

    fn run<R: Euclidean>(
        ring: &R,
        a: &Matrix<R::Elem>,
        options: &Options,
    ) -> Result<Named<R::Elem>>;

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()>;

    fn run_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        a: &Matrix<Polynomial<K::Elem>>,
        options: &Options,
    ) -> Result<Named<Polynomial<K::Elem>>> {
        Self::run(ring, a, options)
    }

    fn check_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        matrices: &[Matrix<Polynomial<K::Elem>>],
        result: &Check<'_>,
    ) -> Result<()> {
        Self::check(ring, matrices, result)
    }
}

/// Runs `M` on `input`, whose home is Z, `Z[I]` or `K[x]`.
pub(crate) fn run_at_home<M: OnModules>(
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let home = M::SCOPE.home(&answer.label)?;
    if let Home::GaussianIntegers = home {
        let ring = Erased::euclidean(GaussianIntegers);
        for (name, part) in M::run(&ring, &*input.to_ring(&ring)?, options)? {
            push_part(
                answer,
                name,
                &AnyMatrix::from_ring(&RingMatrix::over(&ring, part))?,
            )?;
        }
        return Ok(());
    }
    if let Home::Integers = home {
        for (name, part) in M::run(&ZZ, &*input.to_ring(&ZZ)?, options)? {
            push_part(
                answer,
                name,
                &AnyMatrix::over(&QQ, part.map_into(Into::into)),
            )?;
        }
        return Ok(());
    }
    answer.label.rational = true;
    let variable = variable_of(input);
    let input = input.with_variable(&variable)?;
    in_variable!(&input, &variable, x => {
        for (name, part) in M::run_on_polynomials(x.polynomials(), &x.to_polynomials(&input)?, options)? {
            push_part(answer, name, &x.of_polynomials(&part))?;
        }
    });
    Ok(())
}

/// Adds a matrix, over the carrier of the input.
pub(crate) fn push_part(answer: &mut Answer, name: &'static str, part: &AnyMatrix) -> Result<()> {
    let part = part.recast(&answer.input.structure())?;
    answer.push(name, Value::Matrix(part));
    Ok(())
}

/// The input, and then the parts of `M`.
pub(crate) fn matrices_of<M: OnModules>(result: &Check<'_>) -> Result<Vec<AnyMatrix>> {
    let mut matrices = vec![result.input.clone()];
    for name in M::PARTS {
        matrices.push(result.any(name)?);
    }
    Ok(matrices)
}

/// Checks a result of `M`, whose home is Z, `Z[I]` or `K[x]`.
pub(crate) fn check_at_home<M: OnModules>(result: &Check<'_>) -> Result<()> {
    check_in::<M>(&M::SCOPE.home(&result.input.label())?, result)
}

/// The same where the home is known, which spares a pass over the input.
pub(crate) fn check_in<M: OnModules>(home: &Home, result: &Check<'_>) -> Result<()> {
    let matrices = matrices_of::<M>(result)?;
    match home {
        Home::Integers => return check_numbers::<M, _>(&ZZ, &matrices, result),
        Home::GaussianIntegers => {
            return check_numbers::<M, _>(&Erased::euclidean(GaussianIntegers), &matrices, result);
        }
        Home::Polynomials | Home::Laurent => {}
    }
    let variable = variable_of(&result.input);
    let matrices: Vec<AnyMatrix> = matrices
        .iter()
        .map(|a| a.with_variable(&variable))
        .collect::<Result<_>>()?;
    in_variable!(&matrices[0], &variable, x => {
        let polynomials = inside(matrices.iter().map(|a| x.to_polynomials(a)).collect::<Result<Vec<_>>>())?;
        M::check_on_polynomials(x.polynomials(), &polynomials, result)
    })
}

fn check_numbers<M: OnModules, R: Euclidean>(
    ring: &R,
    matrices: &[AnyMatrix],
    result: &Check<'_>,
) -> Result<()> {
    let mut typed = Vec::new();
    for a in matrices {
        typed.push(inside(a.to_ring(ring))?.into_matrix());
    }
    M::check(ring, &typed, result)
}

/// Requires that `matrices`, which are A, a form and one or two transforms, show A to be equivalent to a normal form.
pub(crate) fn check_form<R: GcdDomain>(
    ring: &R,
    is_normal: bool,
    matrices: &[Matrix<R::Elem>],
    result: &Check<'_>,
) -> Result<()> {
    require(is_normal, "the form is not in normal form")?;
    verify::forms::equivalent(
        ring,
        &matrices[0],
        &matrices[1],
        &matrices[2],
        matrices.get(3),
        result.settings,
    )
}
