//! Values in the place of names.

use super::expr::{Expr, Name, Operation};
use super::fault::{At, Parsed};
use super::options::Limits;
use crate::ring::functions::Function;

/// Values for names, which are all replaced at once.
pub(super) type Substitutions<'a> = Vec<(Name<'a>, Expr<'a>)>;

pub(super) fn substituted<'a>(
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
        Expr::Packed(..) => substituted(entry.unpacked(), values, at, limits),
        Expr::Call(call) => {
            let argument = substituted(call.argument, values, at, limits)?;
            match call.operation {
                Operation::Function(Function::Sqrt) => argument.sqrt(call.at),
                operation => Ok(argument.passed_to(operation, call.at)),
            }
        }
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
