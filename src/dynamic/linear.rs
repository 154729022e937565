//! Linear algebra as reports.

use super::carrier::{Carrier, each};
use super::univariate::Variable;
use super::{AnyMatrix, Operation, Report, Request, Value};
use crate::base::error::{Error, Result};
use crate::linear;
use crate::matrix::Matrix;
use crate::ring::RingMatrix;
use crate::ring::matrices::{diagonal, permutation};

pub(super) fn run<F: Carrier>(request: &Request, a: &RingMatrix<F>, report: &mut Report) -> Result<()> {
    let (field, settings, rhs) = (a.ring(), &request.settings, report.rhs.clone());
    let b = || rhs.as_ref().map_or(a, AnyMatrix::typed::<F>);
    let matrix = |matrix: Matrix<F::Elem>| Value::Matrix(AnyMatrix::over(field, matrix));
    let element = |value: F::Elem| Value::Element(AnyMatrix::list(field, vec![value]));
    let result = |found: Result<Matrix<F::Elem>>| found.map(|found| vec![("result", matrix(found))]);
    let parts = match request.operation {
        Operation::Det => vec![("value", element(linear::det(field, a, settings)?))],
        Operation::Rank if request.show.as_deref() == Some("minor") => {
            let (pivots, minor) = linear::last_minor(field, a, settings)?;
            vec![("value", Value::Number(pivots.len() as i64)), ("minor", element(minor))]
        }
        Operation::Rank => vec![("value", Value::Number(linear::rank(field, a, settings)? as i64))],
        Operation::Charpoly => {
            let name = new_variable(request, &report.input.variables())?;
            let coefficients = AnyMatrix::list(field, linear::charpoly(field, a, settings)?.0);
            let coefficients = coefficients.recast(&coefficients.structure().with_variables([name.as_str()]))?;
            let value = each!(&*coefficients.0, c => sum_of_powers(c, &name), else _ => coefficients.clone());
            report.context.push(("variable", Value::Text(name)));
            vec![("value", Value::Element(value))]
        }
        Operation::Adjugate => result(linear::adjugate(field, a, settings))?,
        Operation::Inverse => result(linear::inverse(field, a, settings))?,
        Operation::Echelon => {
            let found = linear::echelon(field, a, request.needs(&["transform"]), settings)?;
            vec![("form", matrix(found.form.into_matrix())), ("transform", matrix(found.transform.into_matrix()))]
        }
        Operation::Kernel if request.left => {
            report.mark("left_kernel", true);
            result(linear::kernel(field, &a.transpose(), settings))?
        }
        Operation::Kernel => result(linear::kernel(field, a, settings))?,
        Operation::Solve => {
            let found = linear::solve(field, a, b(), settings)?;
            vec![("result", matrix(found.particular.into_matrix())), ("kernel", matrix(found.kernel.into_matrix()))]
        }
        Operation::Lup => {
            let found = linear::lup(field, a, settings)?;
            vec![
                ("P", matrix(permutation(field, &found.order))),
                ("L", matrix(found.lower.into_matrix())),
                ("U", matrix(found.upper.into_matrix())),
            ]
        }
        Operation::Ldlt => {
            let found = linear::ldlt(field, a, settings)?;
            let (definite, middle) =
                (Value::Flag(found.is_positive_definite()), diagonal(field, a.shape(), found.diagonal()));
            vec![("positive_definite", definite), ("L", matrix(found.lower.into_matrix())), ("D", matrix(middle))]
        }
        Operation::Pinv => result(linear::pinv(field, a, settings))?,
        Operation::Lstsq => result(linear::lstsq(field, a, b(), settings))?,
        Operation::Mul if request.boolean => {
            report.mark("boolean", true);
            result(linear::boolean_product(field, a, b(), settings))?
        }
        Operation::Mul => result(linear::mul(field, a, b(), settings))?,
        _ => vec![("result", Value::Matrix(report.input.clone()))],
    };
    parts.into_iter().for_each(|(name, value)| report.push(name, value));
    Ok(())
}

fn new_variable(request: &Request, used: &[String]) -> Result<String> {
    match &request.variable {
        Some(name) if used.contains(name) => {
            Err(Error::Invalid(format!("the matrix already uses the variable `{name}`")))
        }
        Some(name) => Ok(name.clone()),
        None => Ok((0..)
            .map(|k| if k == 0 { "t".to_owned() } else { format!("t{k}") })
            .find(|name| !used.contains(name))
            .unwrap_or_default()),
    }
}

fn sum_of_powers<F: Carrier>(coefficients: &RingMatrix<F>, name: &str) -> AnyMatrix {
    let field = coefficients.ring();
    AnyMatrix::list(field, vec![Variable::with_parameters(field, name).raise(0, coefficients.entries())])
}
