//! What the choice of a method depends on.

use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Matrix};
use crate::ring::internals::Internals;
use crate::ring::matrices::typical_weight;
use crate::ring::terms::Structure;
use crate::ring::{Domain, Quotients, Route};

/// What is wanted of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    Factors,
    LastMinor,
    Determinant,
    Rank,
    Reduction,
    Charpoly,
    Product,
    /// Its triangular blocks, which other work is then done on.
    Blocks,
    /// Its adjugate, by something faster than a reduction.
    Adjugate,
    /// The Birkhoff factors of a polynomial matrix of this degree.
    Loop {
        degree: usize,
    },
}

impl Work {
    /// Whether it has an elimination in a field of fractions, beside the one that clears them.
    pub const fn eliminates_in_fields(self) -> bool {
        matches!(self, Self::Factors | Self::Reduction)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    pub work: Work,
    /// What the caller asked for.
    pub algorithm: Algorithm,
    pub rows: usize,
    pub cols: usize,
    /// The side of the square matrix on which elimination costs as much.
    pub side: usize,
    /// Whether the ring is built in, so that its elements have images modulo primes.
    pub has_images: bool,
    /// Whether it is Z or Q.
    pub is_rational: bool,
    /// Whether its coefficients are a finite field.
    pub is_finite: bool,
    /// Whether its coefficients have relations or a modulus that may leave the engine without images.
    pub has_cover: bool,
    /// Whether it is the field of fractions of another.
    pub is_fractions: bool,
    /// Whether an entry is a proper fraction; known in several variables only.
    pub has_denominators: bool,
    pub variables: usize,
    /// The words of memory in a typical entry.
    pub weight: usize,
    /// The words in the heaviest entry; known for a small determinant only.
    pub heaviest: usize,
    /// The entries that are 0; counted in several variables and for blocks only, and in a large matrix estimated.
    pub zeros: usize,
    /// Whether every entry is a machine integer; known for blocks only.
    pub is_small: bool,
}

struct IsFractions;

impl<R: Domain> Route<R> for IsFractions {
    type Output = bool;

    fn here(self, _: &R) -> bool {
        false
    }

    fn in_base<Q: Quotients<Elem = R::Elem>>(self, _: &Q) -> bool {
        true
    }
}

struct HasDenominators<'a, E>(&'a [E]);

impl<R: Domain> Route<R> for HasDenominators<'_, R::Elem> {
    type Output = bool;

    fn here(self, _: &R) -> bool {
        false
    }

    fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> bool {
        self.0.iter().any(|entry| ring.denominator(entry).is_some())
    }
}

impl Profile {
    /// It looks at every entry only where that costs next to nothing beside the work.
    pub fn of<R: Domain>(work: Work, ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Self {
        let structure = ring.structure();
        let mut profile = Self {
            work,
            algorithm: settings.algorithm,
            rows: a.rows(),
            cols: a.cols(),
            side: a.rows().min(a.cols()),
            has_images: structure
                .as_ref()
                .is_some_and(Structure::has_free_variables),
            has_cover: structure
                .as_ref()
                .is_some_and(|structure| structure.coefficients.has_cover()),
            is_rational: structure == Some(Structure::default()),
            is_finite: structure
                .as_ref()
                .is_some_and(|structure| structure.coefficients.is_finite()),
            is_fractions: ring.route(IsFractions),
            variables: structure.map_or(0, |structure| structure.variables.len()),
            weight: typical_weight(ring, a.entries()),
            has_denominators: false,
            heaviest: 0,
            zeros: 0,
            is_small: false,
        };
        if work == Work::Determinant && a.rows() <= tuning().expansion_side {
            profile.heaviest = a
                .entries()
                .iter()
                .map(|entry| ring.weight(entry))
                .max()
                .unwrap_or(0);
        }
        if work == Work::Blocks || profile.variables > 1 {
            // A step that the side of the matrix is unlikely to be a multiple of.
            let step = if a.entries().len() > 1 << 14 { 61 } else { 1 };
            profile.zeros = step
                * a.entries()
                    .iter()
                    .step_by(step)
                    .filter(|entry| ring.is_zero(entry))
                    .count();
        }
        if profile.variables > 1 {
            profile.has_denominators = ring.route(HasDenominators(a.entries()));
        }
        if work == Work::Blocks && a.rows() <= tuning().word_side {
            profile.is_small = a.entries().iter().all(|entry| ring.small(entry).is_some());
        }
        profile
    }

    /// The first matrix stands for the pattern of zeros.
    pub fn of_joined<R: Domain>(
        work: Work,
        ring: &R,
        a: &Joined<'_, R::Elem>,
        settings: &Settings,
    ) -> Self {
        let mut profile = Self::of(work, ring, a.first, settings);
        (profile.rows, profile.cols) = a.shape();
        profile.zeros =
            profile.zeros * profile.rows * profile.cols / a.first.entries().len().max(1);
        if work == Work::Product
            && let Some(b) = a.second()
        {
            profile.weight = profile.weight.midpoint(typical_weight(ring, b.entries()));
        }
        profile
    }

    /// Whether the entries are constants of a finite field.
    pub fn is_residues(&self) -> bool {
        self.is_finite && self.variables == 0
    }

    /// Whether more than half of the entries are known to be 0.
    pub fn is_sparse(&self) -> bool {
        2 * self.zeros > self.rows * self.cols
    }
}
