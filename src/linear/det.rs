//! Determinants, without the factors.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::job::flatten::Flattened;
use crate::job::{self, Job, without_scales};
use crate::ldu::{eliminate, expansion};
use crate::matrix::pattern::{Block, Pattern};
use crate::matrix::{Joined, Matrix, sorted};
use crate::modular::engine::dixon::System;
use crate::modular::engine::task::Pivots;
use crate::modular::engine::{images, tasks};
use crate::modular::residues;
use crate::modular::word::scalar::Modulus;
use crate::plan::{Method, Profile, Work, choose, lifting_pays, starts_from_a_divisor};
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::internals::Internals;
use crate::ring::matrices::signed;
use crate::ring::{Domain, PrimeField, Ring, product};

/// The pattern of `a`, if it has enough zeros for its structure to be worth a look.
pub(super) fn sparse_pattern<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Option<Pattern> {
    if choose(&Profile::of(Work::Blocks, ring, a, settings), tuning()).is_empty() {
        return None;
    }
    Some(Pattern::of(a, |entry| ring.is_zero(entry)))
}

pub(crate) fn det<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<R::Elem> {
    a.side("det")?;
    let Some(pattern) = sparse_pattern(ring, a, settings) else {
        return job::run(Determinant, ring, a, settings);
    };
    let factors = of_blocks(ring, a, &pattern, settings)?;
    Ok(product(
        ring,
        &sorted(factors, &|factor| ring.weight(factor) as i64),
    ))
}

/// The determinant as a product, with a factor for each triangular block.
pub(crate) fn det_by_blocks<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Vec<R::Elem>> {
    a.side("det")?;
    of_blocks(
        ring,
        a,
        &Pattern::of(a, |entry| ring.is_zero(entry)),
        settings,
    )
}

fn of_blocks<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    pattern: &Pattern,
    settings: &Settings,
) -> Result<Vec<R::Elem>> {
    let blocks = match pattern.triangular_blocks() {
        None => return Ok(vec![ring.zero()]),
        Some(blocks) if blocks.len() > 1 => blocks,
        Some(_) => return Ok(vec![job::run(Determinant, ring, a, settings)?]),
    };
    Method::TriangularBlocks.announce(settings);
    let mut matched = vec![0; a.rows()];
    let mut factors = Vec::new();
    for Block { rows, cols } in blocks {
        for (&i, &j) in rows.iter().zip(&cols) {
            matched[i] = j;
        }
        factors.push(job::run(
            Determinant,
            ring,
            &a.select(&rows, &cols),
            settings,
        )?);
    }
    factors.push(signed(ring, ring.one(), &matched));
    Ok(factors)
}

/// The pivots and α_r.
pub(crate) fn last_minor<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<(Pivots, R::Elem)> {
    job::run(LastMinor, ring, a, settings)
}

#[derive(Clone, Copy)]
struct LastMinor;

impl Job for LastMinor {
    type Output<E> = (Pivots, E);
    const WORK: Work = Work::LastMinor;

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<(Pivots, R::Elem)> {
        let thin = eliminate(ring, a, settings)?;
        let minor = thin.leading(ring, thin.pivots.len());
        Ok((thin.pivots, minor))
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<(Pivots, R::Elem)>> {
        let values = images::compute(
            &a.matrix,
            &tasks::LastMinor {
                cols: a.matrix.cols,
                wanted: true,
            },
            settings,
        )?;
        Ok(values.map(|values| {
            (
                values.pivots.clone(),
                a.elements(ring, values).swap_remove(0),
            )
        }))
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<(Pivots, u64)> {
        Some(residues::last_minor(modulus, a.first))
    }

    fn goal(self) -> Goal {
        Goal::Pivots
    }

    fn of_reached<R: Domain>(self, _: &R, reached: Reached<R::Elem>) -> (Pivots, R::Elem) {
        (reached.pivots, reached.minor)
    }

    fn map<E, F>((pivots, minor): (Pivots, E), f: impl Fn(E) -> F) -> (Pivots, F) {
        (pivots, f(minor))
    }

    fn unscale<R: Domain>(
        self,
        ring: &R,
        (pivots, minor): &mut (Pivots, R::Elem),
        scales: &[R::Elem],
    ) {
        *minor = without_scales(ring, minor, scales, pivots.iter().map(|pivot| pivot.0));
    }
}

pub(super) fn from_last_minor<R: Ring>(
    ring: &R,
    size: usize,
    (pivots, minor): (Pivots, R::Elem),
) -> R::Elem {
    if pivots.len() < size {
        ring.zero()
    } else {
        signed(
            ring,
            minor,
            &pivots.iter().map(|pivot| pivot.0).collect::<Vec<_>>(),
        )
    }
}

#[derive(Clone, Copy)]
struct Determinant;

impl Job for Determinant {
    type Output<E> = E;
    const WORK: Work = Work::Determinant;

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<R::Elem> {
        Ok(from_last_minor(
            ring,
            a.rows(),
            LastMinor.generic(ring, a, settings)?,
        ))
    }

    fn by_expansion<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<R::Elem>> {
        expansion::Plan::best(ring, a)
            .map(|plan| plan.expand(ring, a, settings))
            .transpose()
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<R::Elem>> {
        let size = a.matrix.rows;
        if a.matrix.is_integer() && starts_from_a_divisor(size, a.matrix.bits(), tuning()) {
            settings.reserve(
                (size * size) as f64 * (48.0 + a.matrix.bits() as f64 / 6.0),
                "the determinant",
            )?;
            let system = System::new(&a.matrix, size);
            if system.pivots().len() == size {
                Method::Lifting.announce(settings);
                return Ok(Some(ring.integer(system.determinant(settings)?)));
            }
            if system.rows_have_small_relations()
                || lifting_pays(system.pivots().len(), size, tuning())
                    && system.reduce(settings)?.is_some()
            {
                return Ok(Some(ring.zero()));
            }
        }
        match LastMinor.modular(ring, a, settings)? {
            Some(found) => Ok(Some(from_last_minor(ring, size, found))),
            // A field with too few points: the determinant over Z has the right residue.
            None => Ok(LastMinor
                .modular(ring, &a.over_integers(), settings)?
                .map(|found| from_last_minor(ring, size, found))),
        }
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<u64> {
        let found = residues::last_minor(modulus, a.first);
        Some(from_last_minor(
            &PrimeField::of(modulus),
            a.first.rows(),
            found,
        ))
    }

    fn goal(self) -> Goal {
        Goal::Pivots
    }

    fn of_reached<R: Domain>(self, ring: &R, reached: Reached<R::Elem>) -> R::Elem {
        from_last_minor(ring, reached.rows, (reached.pivots, reached.minor))
    }

    fn map<E, F>(value: E, f: impl Fn(E) -> F) -> F {
        f(value)
    }

    fn unscale<R: Domain>(self, ring: &R, value: &mut R::Elem, scales: &[R::Elem]) {
        *value = without_scales(ring, value, scales, 0..scales.len());
    }
}
