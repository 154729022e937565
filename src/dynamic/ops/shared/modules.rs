//! What the normal forms, minimal kernels and equations in the ring share: the principal ideal domain that suits the input.

use super::main_variable::{for_all_parts_if_needed, main_variable, recorded_main_variable};
use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, inside};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, Label, OptionInfo};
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
    /// Whether it has the option `var`.
    pub parameters: bool,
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
            parameters: true,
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
        let or_name = if self.parameters {
            "name the main one (var), "
        } else {
            ""
        };
        let is_laurent = match &label.main {
            Some(main) => label.inverted.contains(main),
            None => !label.inverted.is_empty(),
        };
        // Beside a main variable, all else belongs to the field.
        let is_named = label.main.is_some();
        match variables {
            _ if !is_named && !label.structure.functions.is_empty() => refuse(
                "with functions it is no principal ideal domain",
                &format!("use {instead}"),
            ),
            2.. if !is_named => refuse(
                "with several variables it is no principal ideal domain",
                &format!("{or_name}give all but one a value (at), or use {instead}"),
            ),
            _ if !is_named && label.functions => refuse(
                "it needs polynomial entries",
                &format!("clear the denominators, or use {instead}"),
            ),
            1.. if !is_laurent => Ok(Home::Polynomials),
            1.. if self.laurent => Ok(Home::Laurent),
            1.. => refuse(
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

pub(crate) const FORM_VARIABLE: OptionInfo =
    OptionInfo::variable("The x of K[x]; any others are parameters in K");

/// Records the main variable, if one is named. Gives the options to go on with.
pub(crate) fn start_at_home(options: &Options, answer: &mut Answer) -> Result<Options> {
    let is_meant = answer.has_parameters() || !options.is_variable_general;
    if options.variable().is_some() && is_meant {
        main_variable(options, answer)?;
        restore_home(answer)?;
    }
    Ok(for_all_parts_if_needed(options, answer))
}

/// Moves the parameters into the field of the ring.
pub(crate) fn restore_home(answer: &mut Answer) -> Result<()> {
    let Some(name) = answer.text("variable") else {
        return Ok(());
    };
    answer.label.inverted.clear();
    for matrix in [&answer.input].into_iter().chain(&answer.rhs) {
        let matrix = matrix.with_variable(&name)?;
        let ring = format!(
            "a ring of polynomials in {name}\nhint: clear the denominators, or use `smith-mcmillan`"
        );
        let entries = Variable::erased(&matrix, &name).to_laurent(&matrix, &ring)?;
        if entries.entries().iter().any(|entry| entry.low < 0) {
            answer.label.inverted.insert(name.clone());
        }
    }
    answer.label.main = Some(name);
    Ok(())
}

/// The ring that a result was taken over, as its input alone tells it.
pub(crate) fn label_of(result: &Check<'_>) -> Result<Label> {
    if result.answer.label.main.is_some() {
        recorded_main_variable(result)?;
        return Ok(result.answer.label.clone());
    }
    let label = result.input.label();
    Ok(match &result.answer.rhs {
        Some(rhs) => label.join(&rhs.label()),
        None => label,
    })
}

/// The name of the main variable, which a matrix of constants is given.
pub(crate) fn variable_of(answer: &Answer) -> String {
    let mut unused = "x".to_owned();
    while answer.input.has_algebraic_name(&unused) {
        unused.push('_');
    }
    let named = answer.label.main.clone();
    named
        .or_else(|| answer.input.variables().pop())
        .unwrap_or(unused)
}

/// A normal form stays one wherever its coefficients are finite, and its transforms must stay invertible.
pub(crate) fn assume_form(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    let form = assumptions.part(answer, "form")?;
    if !answer.label.inverted.is_empty() {
        for constant_term in form
            .entries()
            .iter()
            .filter_map(|entry| entry.numerator.0.first())
        {
            assumptions.keep_nonzero(constant_term);
        }
    }
    for name in ["transform", "left", "right"] {
        if answer.names().contains(&name) {
            let transform = assumptions.part(answer, name)?;
            assumptions.keep_invertible(&transform)?;
        }
    }
    Ok(())
}

/// The parts of a result, by name.
pub(crate) type Named<E> = Vec<(&'static str, Matrix<E>)>;

/// A computation over Z, `Z[I]` and `K[x]`, with its check.
pub(crate) trait OnModules {
    const SCOPE: Scope;
    /// The parts that the checks get after the inputs.
    const PARTS: &'static [&'static str];

    fn run<R: Euclidean>(
        ring: &R,
        inputs: &[Matrix<R::Elem>],
        options: &Options,
    ) -> Result<Named<R::Elem>>;

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()>;

    fn run_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        inputs: &[Matrix<Polynomial<K::Elem>>],
        options: &Options,
    ) -> Result<Named<Polynomial<K::Elem>>> {
        Self::run(ring, inputs, options)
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
    let inputs: Vec<AnyMatrix> = [input].into_iter().chain(&answer.rhs).cloned().collect();
    if let Home::GaussianIntegers = home {
        let ring = Erased::euclidean(GaussianIntegers);
        for (name, part) in M::run(&ring, &over(&ring, &inputs)?, options)? {
            push_part(
                answer,
                name,
                &AnyMatrix::from_ring(&RingMatrix::over(&ring, part))?,
            )?;
        }
        return Ok(());
    }
    if let Home::Integers = home {
        for (name, part) in M::run(&ZZ, &over(&ZZ, &inputs)?, options)? {
            push_part(
                answer,
                name,
                &AnyMatrix::over(&QQ, part.map_into(Into::into)),
            )?;
        }
        return Ok(());
    }
    answer.label.rational = true;
    let variable = variable_of(answer);
    let inputs = with_variable(&inputs, &variable)?;
    in_variable!(&inputs[0], &variable, x => {
        let polynomials: Vec<_> = inputs.iter().map(|a| x.to_polynomials(a)).collect::<Result<_>>()?;
        for (name, part) in M::run_on_polynomials(x.polynomials(), &polynomials, options)? {
            push_part(answer, name, &x.of_polynomials(&part))?;
        }
    });
    Ok(())
}

fn over<R: Euclidean>(ring: &R, matrices: &[AnyMatrix]) -> Result<Vec<Matrix<R::Elem>>> {
    matrices
        .iter()
        .map(|a| Ok(a.to_ring(ring)?.into_matrix()))
        .collect()
}

pub(crate) fn with_variable(matrices: &[AnyMatrix], name: &str) -> Result<Vec<AnyMatrix>> {
    matrices.iter().map(|a| a.with_variable(name)).collect()
}

/// Adds a matrix, over the carrier of the input.
pub(crate) fn push_part(answer: &mut Answer, name: &'static str, part: &AnyMatrix) -> Result<()> {
    let part = part.recast(&answer.input.structure())?;
    answer.push(name, Value::Matrix(part));
    Ok(())
}

/// The inputs, and then the parts of `M`.
pub(crate) fn matrices_of<M: OnModules>(result: &Check<'_>) -> Result<Vec<AnyMatrix>> {
    let mut matrices = vec![result.input.clone()];
    matrices.extend(result.answer.rhs.clone());
    for name in M::PARTS {
        matrices.push(result.any(name)?);
    }
    Ok(matrices)
}

/// Checks a result of `M`, whose home is Z, `Z[I]` or `K[x]`.
pub(crate) fn check_at_home<M: OnModules>(result: &Check<'_>) -> Result<()> {
    check_in::<M>(&M::SCOPE.home(&label_of(result)?)?, result)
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
    let variable = variable_of(result.answer);
    let matrices = with_variable(&matrices, &variable)?;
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
    M::check(ring, &inside(over(ring, matrices))?, result)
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
