//! Where a caller's matrix meets a ring.
//!
//! Rings of one type share the type of their elements, so the compiler lets a matrix over GF(5) meet GF(7), and one in
//! `y` meet a ring in `x`. Every typed operation passes its matrices through here.

use std::borrow::Cow;

use super::internals::Internals;
use super::terms::{Parts, Structure, Translation, not_an_element, sum_of};
use super::traits::{FastPaths, Ring};
use crate::base::error::{Error, Result};
use crate::matrix::Matrix;

/// The same matrix, with entries as `ring` makes them: variables are matched by name, and residues reduced.
pub(crate) fn admitted<'a, R: Ring>(
    ring: &R,
    a: &'a Matrix<R::Elem>,
) -> Result<Cow<'a, Matrix<R::Elem>>> {
    let Some(own) = ring.structure() else {
        return Ok(Cow::Borrowed(a));
    };
    let origin = a.origin.get::<Structure>().unwrap_or(&own);
    if origin.coefficients != own.coefficients {
        let [theirs, ours] = [origin, &own].map(|structure| structure.coefficients.full_name());
        return Err(Error::Invalid(format!(
            "a matrix over {theirs} cannot be used over {ours}"
        )));
    }
    if *origin == own && a.entries().iter().all(|entry| ring.contains(entry)) {
        return Ok(Cow::Borrowed(a));
    }
    let translation = Translation::new(origin, &own);
    let mut entries = Vec::with_capacity(a.entries().len());
    for (at, entry) in a.entries().iter().enumerate() {
        let Some(element) = rebuilt(ring, entry, &translation) else {
            return Err(refusal((at / a.cols(), at % a.cols()), origin, &own));
        };
        entries.push(element);
    }
    Ok(Cow::Owned(Matrix::from_vec(a.rows(), a.cols(), entries)))
}

fn rebuilt<R: Ring>(ring: &R, entry: &R::Elem, translation: &Translation) -> Option<R::Elem> {
    let parts = translation.apply(Parts::of(ring, entry)?)?;
    let mut value = sum_of(ring, parts.numerator)?;
    if let Some(terms) = parts.denominator {
        // Only fractions have denominators, and they all divide by this path.
        let denominator = sum_of(ring, terms)?;
        if !R::fast_paths().divide_all(ring, std::slice::from_mut(&mut value), &denominator, &[])? {
            return None;
        }
    }
    Some(value)
}

fn refusal(place: (usize, usize), origin: &Structure, own: &Structure) -> Error {
    if origin == own {
        return not_an_element(place);
    }
    Error::Invalid(format!(
        "a matrix in {} cannot be used in a ring whose variables are {}\n\
         hint: bring both matrices to one ring, as `AnyMatrix::to_ring` does",
        origin.variables.join(", "),
        own.variables.join(", ")
    ))
}
