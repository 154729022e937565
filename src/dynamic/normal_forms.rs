//! Hermite, Popov and Smith forms and minimal kernels as reports, over the ring that suits the input.

use super::carrier::Carrier;
use super::univariate::{Variable, in_variable};
use super::{AnyMatrix, Label, Operation, Report, Request, Value};
use crate::base::error::{Error, Result};
use crate::forms;
use crate::matrix::Matrix;
use crate::ring::{Euclidean, QQ, ZZ};

pub(super) enum Home {
    Integers,
    Polynomials,
    Laurent,
}

/// The ring in which the operation is defined for this input, or why there is none.
pub(super) fn home(operation: Operation, label: &Label) -> Result<Home> {
    let (name, variables) = (
        if operation == Operation::Kernel { "a minimal kernel" } else { operation.name() },
        label.structure.variables.len(),
    );
    let instead = if operation == Operation::Kernel { "the plain `kernel`" } else { "`echelon` or `ldu`" };
    let refuse = |reason: &str, hint: &str| {
        Err(Error::Unsupported(format!("{name} is not defined over {label}: {reason}\nhint: {hint}")))
    };
    let is_integers = !label.structure.coefficients.is_finite() && !label.rational && label.used.is_empty();
    match variables {
        2.. => refuse(
            "with several variables it is no principal ideal domain",
            &format!("give all but one a value (at), or use {instead}"),
        ),
        _ if label.functions => {
            refuse("it needs polynomial entries", &format!("clear the denominators, or use {instead}"))
        }
        1 if label.inverted.is_empty() => Ok(Home::Polynomials),
        1 if operation == Operation::Smith => Ok(Home::Laurent),
        1 => refuse(
            "it needs entries without negative powers",
            "multiply by a power of the variable, or use `smith` or `birkhoff`",
        ),
        _ if is_integers && operation == Operation::Popov => refuse("it needs polynomials", "use `hermite`"),
        _ if is_integers => Ok(Home::Integers),
        // The polynomials over a field contain it, and the forms of constants are the field's own.
        _ if label.structure.coefficients.is_finite() => Ok(Home::Polynomials),
        _ => refuse(
            "it needs integers, or polynomials in one variable",
            &format!("clear the denominators, or use {instead}"),
        ),
    }
}

pub(super) fn with_a_variable(a: &AnyMatrix) -> Result<AnyMatrix> {
    a.recast(&a.structure().with_variables(a.variables().is_empty().then_some("x")))
}

pub(super) fn run(request: &Request, report: &mut Report) -> Result<()> {
    let input = if request.operation == Operation::Kernel && request.left {
        report.input.transpose()
    } else {
        report.input.clone()
    };
    let parts = match home(request.operation, &report.label)? {
        Home::Integers => euclidean(request, &ZZ, &*input.to_ring(&ZZ)?, &|a| {
            AnyMatrix::over(&QQ, a.map(|entry| entry.clone().into()))
        })?,
        home => {
            report.label.rational = true;
            let input = with_a_variable(&input)?;
            in_variable!(input, z => polynomial(request, z, &input, &home))?
        }
    };
    report.mark("minimal", request.operation == Operation::Kernel);
    report.mark("left_kernel", request.operation == Operation::Kernel && request.left);
    if request.operation == Operation::Popov && !request.shift.is_empty() {
        report.context.push(("shift", Value::Numbers(request.shift.clone())));
    }
    for (name, matrix) in request.operation.parts().iter().zip(parts) {
        report.push(name, Value::Matrix(matrix.recast(&report.input.structure())?));
    }
    Ok(())
}

type Export<'a, E> = &'a dyn Fn(&Matrix<E>) -> AnyMatrix;

fn euclidean<R: Euclidean>(
    request: &Request,
    ring: &R,
    a: &Matrix<R::Elem>,
    export: Export<'_, R::Elem>,
) -> Result<Vec<AnyMatrix>> {
    let (track, settings) = (request.needs(&["transform", "left", "right"]), &request.settings);
    match request.operation {
        Operation::Hermite => {
            forms::hermite(ring, a, track, settings).map(|found| vec![export(&found.form), export(&found.transform)])
        }
        Operation::Smith => forms::smith(ring, a, track, settings)
            .map(|found| [found.form, found.left, found.right].iter().map(|part| export(part)).collect()),
        _ => Ok(vec![export(&forms::hermite_kernel(ring, a, settings)?)]),
    }
}

fn polynomial<F: Carrier, K: Carrier>(
    request: &Request,
    z: &Variable<'_, F, K>,
    input: &AnyMatrix,
    home: &Home,
) -> Result<Vec<AnyMatrix>> {
    let (ring, track, settings) = (z.polynomials(), request.needs(&["transform", "left", "right"]), &request.settings);
    if let Home::Laurent = home {
        let found = forms::laurent_smith(&z.laurent, &z.to_laurent(input, "the ring")?, track, settings)?;
        return Ok([found.form, found.left, found.right].iter().map(|part| z.of_laurent(part)).collect());
    }
    let a = z.to_polynomials(input)?;
    match request.operation {
        Operation::Popov => forms::popov(ring, &a, &request.shift, track, settings)
            .map(|found| vec![z.of_polynomials(&found.form), z.of_polynomials(&found.transform)]),
        Operation::Kernel => Ok(vec![z.of_polynomials(&forms::popov_kernel(ring, &a, settings)?)]),
        _ => euclidean(request, ring, &a, &|a| z.of_polynomials(a)),
    }
}
