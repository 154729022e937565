//! The zeros and the poles of a result as points of the plane, for pictures.

use super::AnyMatrix;
use super::answer::Answer;
use super::univariate::Variable;
use super::value::Value;
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::linear::det;
use crate::numeric::roots::Roots;
use crate::ring::Polynomials;
use crate::ring::erased::Erased;
use crate::ring::internals::Internals;
use crate::ring::terms::terms_of;
use crate::ring::transfer::{Poly, over_one_denominator};

/// The zeros, and then the poles.
pub(crate) type Points = [Vec<[f64; 2]>; 2];

fn variable(answer: &Answer) -> Result<(Variable<Erased>, AnyMatrix)> {
    let name = answer.text("variable").unwrap_or_default();
    let input = answer.input.with_variable(&name)?;
    let structure = input.structure();
    if structure.variables.len() > 1 || !structure.coefficients.is_complex() {
        return Err(Error::Unsupported(
            "the picture needs complex numbers as coefficients, not GF(p) or parameters".into(),
        ));
    }
    Ok((Variable::erased(&input, &name), input))
}

/// Of the input and its determinant.
pub(crate) fn of_spectrum(answer: &Answer) -> Result<Points> {
    let (z, input) = variable(answer)?;
    let (field, s) = (z.functions(), z.to_functions(&input));
    let zeros = det(&field, &s, &Settings::new())?.numerator;
    let (_, poles) = over_one_denominator(&field, &s);
    Ok([
        roots(z.polynomials(), &zeros)?,
        roots(z.polynomials(), &poles)?,
    ])
}

/// Of the parts `zeros` and `poles`, or of the one that is there.
pub(crate) fn of_parts(answer: &Answer) -> Result<Points> {
    let (z, input) = variable(answer)?;
    let mut points = Points::default();
    let mut is_found = false;
    for (name, list) in ["zeros", "poles"].into_iter().zip(&mut points) {
        if let Some(Value::Element(part)) = answer.get(name) {
            let f = z.to_polynomials(&part.recast(&input.structure())?)?;
            *list = roots(z.polynomials(), &f[(0, 0)])?;
            is_found = true;
        }
    }
    if !is_found {
        return Err(Error::Unsupported(
            "the picture needs the part `poles` or `zeros`".into(),
        ));
    }
    Ok(points)
}

/// Each once.
fn roots(ring: &Polynomials<Erased>, f: &Poly<Erased>) -> Result<Vec<[f64; 2]>> {
    let order = ring.order_at_zero(f);
    let mut points = vec![[0.0; 2]; order.min(1)];
    let rest = ring.without_zeros_at_0(f);
    if rest.0.len() > 1 {
        let numbers = ring.structure().unwrap_or_default().coefficients;
        let terms = terms_of(ring, &ring.squarefree(&rest)).unwrap_or_default();
        let roots = Roots::isolate(&numbers, terms, &Settings::new())?;
        points.extend((0..roots.disks.len()).map(|i| roots.point(i)));
    }
    Ok(points)
}
