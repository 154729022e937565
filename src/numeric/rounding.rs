//! From balls to decimal fractions in a field of numbers.

use std::collections::BTreeSet;

use super::ball::{Ball, Precision};
use crate::base::integer::Integer;
use crate::ring::terms::{BasisElement, Coefficients, Term};

/// The polynomial whose coefficients are these, rounded to multiples of `1/denominator`. `None` if a ball is too wide.
pub(crate) fn decimal_terms(
    field: &Coefficients,
    precision: Precision,
    coefficients: &[Ball],
    denominator: &Integer,
) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    let one = precision.one().re;
    let non_real = non_real_element(field);
    for (power, coefficient) in coefficients.iter().enumerate() {
        let scaled = coefficient.times(denominator);
        let mut parts = vec![(BasisElement::ONE, real_ball(&scaled.re, &scaled))];
        if let Some(element) = non_real {
            // `x + y·w` for the element w, which is `I` where the field has that.
            let w = precision.enclose(
                field,
                &[Term {
                    element,
                    ..Term::constant(Integer::ONE)
                }],
            );
            let mut y = real_ball(&scaled.im, &scaled);
            if Some(element) != field.imaginary_unit() {
                y = precision.div(&y, &real_ball(&w.im, &w))?;
                let rounded = y.re.div_round(&one);
                parts[0].1 = parts[0].1.sub(&real_ball(&w.re, &w).times(&rounded));
            }
            parts.push((element, y));
        }
        for (element, part) in parts {
            if part.radius.bits() + 16 >= precision.0 {
                return None;
            }
            terms.push(Term {
                powers: [power as i64][..].into(),
                element,
                numerator: part.re.div_round(&one),
                denominator: denominator.clone(),
            });
        }
    }
    Some(terms)
}

fn real_ball(centre: &Integer, within: &Ball) -> Ball {
    Ball {
        re: centre.clone(),
        im: Integer::ZERO,
        radius: within.radius.clone(),
    }
}

/// With 1, it spans the complex numbers over the real ones.
pub(crate) fn non_real_element(field: &Coefficients) -> Option<BasisElement> {
    let degree = field.degree(&BTreeSet::new()) as i64;
    field.imaginary_unit().or_else(|| {
        (2..=degree)
            .map(BasisElement)
            .find(|&element| !field.is_real(element))
    })
}
