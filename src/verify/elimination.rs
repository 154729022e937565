//! The checks' own elimination.

use super::arithmetic::{require, tabulate};
use super::residues::{self, Pivots};
use super::{laplace, points};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, is_odd};
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, is_heavy};
use crate::ring::terms::terms_of;
use crate::ring::{Domain, Quotients, Ring, Route};

/// The highest nonzero entry of the first column that has one.
fn first_pivot<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<(usize, usize)> {
    (0..a.cols()).find_map(|j| {
        (0..a.rows())
            .find(|&i| !ring.is_zero(&a[(i, j)]))
            .map(|i| (i, j))
    })
}

/// Of integers and residues modulo primes, and otherwise by Bareiss's elimination.
pub(crate) fn profile<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Pivots<R::Elem>> {
    struct Profile<'a, E>(&'a Matrix<E>, &'a Settings);
    impl<R: Domain> Route<R> for Profile<'_, R::Elem> {
        type Output = Result<Pivots<R::Elem>>;
        fn here(self, ring: &R) -> Self::Output {
            let Self(a, settings) = self;
            if let Some((pivots, minor)) = by_residues(ring, a, settings)? {
                return Ok((pivots, ring.integer(minor)));
            }
            let mut rest = a.clone();
            let mut rows: Vec<usize> = (0..a.rows()).collect();
            let mut pivots = Vec::new();
            let mut minor = ring.one();
            while let Some((i, j)) = first_pivot(ring, &rest) {
                pivots.push((rows.remove(i), a.cols() - rest.cols() + j));
                let pivot = rest[(i, j)].clone();
                let wide = is_heavy(rest.entries().len(), ring.weight(&minor));
                rest = tabulate(
                    (rest.rows() - 1, rest.cols() - j - 1),
                    wide,
                    settings,
                    &|r, c| {
                        let r = r + usize::from(r >= i);
                        let c = c + j + 1;
                        let cross = ring.sub(
                            &ring.mul(&pivot, &rest[(r, c)]),
                            &ring.mul(&rest[(r, j)], &rest[(i, c)]),
                        );
                        exact(ring, &cross, &minor)
                    },
                )?;
                minor = pivot;
            }
            Ok((pivots, minor))
        }
        fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
            let Self(a, settings) = self;
            let (rows, scales): (Vec<_>, Vec<_>) = (0..a.rows())
                .map(|i| clear_denominators(ring, a.row(i).iter()))
                .unzip();
            let cleared = Matrix::from_vec(a.rows(), a.cols(), rows.concat());
            let (pivots, scaled_minor) = profile(ring.base_ring(), &cleared, settings)?;
            let mut minor = ring.embed(scaled_minor);
            for &(i, _) in &pivots {
                minor = exact(ring, &minor, &ring.embed(scales[i].clone()));
            }
            Ok((pivots, minor))
        }
    }
    ring.route(Profile(a, settings))
}

fn is_residues<R: Ring>(ring: &R) -> bool {
    ring.structure()
        .is_some_and(|own| own.variables.is_empty() && own.coefficients.word_modulus().is_some())
}

fn by_residues<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<Pivots<Integer>>> {
    if let Some(entries) = many_integers(ring, a) {
        return residues::profile(&entries, settings);
    }
    let Some((modulus, entries)) = is_residues(ring)
        .then(|| residues::image(ring, a))
        .flatten()
    else {
        return Ok(None);
    };
    let (pivots, minor) = residues::eliminate(modulus, &entries, settings)?;
    Ok(Some((pivots, minor.into())))
}

/// The entries as integers, if there are enough of them for primes to pay.
pub(super) fn many_integers<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Matrix<Integer>> {
    ring.structure().filter(|own| {
        own.coefficients.is_rational() && a.rows().min(a.cols()) >= tuning().modular_check_side
    })?;
    residues::integers(ring, a)
}

/// One image mostly shows it.
pub(crate) fn has_rank_at_least<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    least: usize,
    settings: &Settings,
) -> Result<bool> {
    Ok(rank_of_image(ring, a, settings)? >= least || profile(ring, a, settings)?.0.len() >= least)
}

fn rank_of_image<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<usize> {
    match residues::image(ring, a) {
        Some((modulus, entries)) => Ok(residues::eliminate(modulus, &entries, settings)?.0.len()),
        None => Ok(0),
    }
}

pub(crate) fn rank<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<usize> {
    let full = a.rows().min(a.cols());
    if !is_residues(ring) && rank_of_image(ring, a, settings)? == full {
        return Ok(full);
    }
    Ok(profile(ring, a, settings)?.0.len())
}

pub(crate) fn det<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<R::Elem> {
    require(
        a.rows() == a.cols(),
        "a matrix that should be square is not",
    )?;
    if let Some(entries) = many_integers(ring, a)
        && let Some(determinant) = residues::det(&entries, settings)?
    {
        return Ok(ring.integer(determinant));
    }
    let is_polynomial = |entry| terms_of(ring, entry).is_some();
    if ring.variable_count() > 1
        && a.entries().iter().all(is_polynomial)
        && let Some(determinant) = laplace::det(ring, a, settings)?
    {
        return Ok(determinant);
    }
    if let Some(determinant) = points::det(ring, a, settings)? {
        return Ok(determinant);
    }
    let (pivots, minor) = profile(ring, a, settings)?;
    Ok(
        match pivots.iter().map(|pivot| pivot.0).collect::<Vec<_>>() {
            rows if rows.len() < a.rows() => ring.zero(),
            rows if is_odd(&rows) => ring.neg(&minor),
            _ => minor,
        },
    )
}
