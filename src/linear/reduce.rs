//! Fraction-free reduced row echelon form: what solving, inverting and kernels all come from.

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::job::flatten::Flattened;
use crate::job::{self, Job};
use crate::ldu::bareiss::step;
use crate::ldu::thin::Thin;
use crate::ldu::{eliminate, gauss};
use crate::matrix::{Joined, Joint, Matrix, complement};
use crate::modular::engine::dixon::System;
use crate::modular::engine::task::Pivots;
use crate::modular::engine::{images, tasks};
use crate::modular::residues;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::LANES;
use crate::plan::{Method, Work, lifting_pays};
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::internals::Internals;
use crate::ring::matrices::{divide_all, is_heavy, is_sparse};
use crate::ring::{Domain, Ring, product};

/// `[A | B]`, reduced with the pivots of A.
pub(crate) struct Reduced<E> {
    pub pivots: Pivots,
    /// α_r, or with [`Scale::Any`] some other common denominator.
    pub scale: E,
    /// Whether it and `free` are minors of one matrix over the ring, or over the one that this is the fractions of.
    pub has_minors: bool,
    /// `scale` times the reduced rows, on the free columns of A and then on B.
    pub free: Matrix<E>,
    /// A multiple of what is left of B in the rows without a pivot; with [`Scale::Minor`], α_r times it.
    pub rest: Matrix<E>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Minor,
    Any,
}

pub(crate) fn reduce<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    scale: Scale,
    settings: &Settings,
) -> Result<Reduced<R::Elem>> {
    let joined = Joined {
        first: a,
        joint: Joint::Beside(b),
    };
    job::run_joined(
        Reduce {
            limit: a.cols(),
            scale,
        },
        ring,
        &joined,
        settings,
    )
}

/// The same where B is the identity.
pub(crate) fn reduce_with_identity<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    scale: Scale,
    settings: &Settings,
) -> Result<Reduced<R::Elem>> {
    let joined = Joined {
        first: a,
        joint: Joint::BesideIdentity(&[ring.zero(), ring.one()]),
    };
    job::run_joined(
        Reduce {
            limit: a.cols(),
            scale,
        },
        ring,
        &joined,
        settings,
    )
}

impl<E: Clone + Send + Sync> Reduced<E> {
    /// From the factors of A, by fraction-free forward and back substitution.
    pub fn from_factors<R: Domain<Elem = E>>(
        ring: &R,
        thin: &Thin<E>,
        b: &Matrix<E>,
        settings: &Settings,
    ) -> Result<Self> {
        // Each row carries its entry of the current column of L in front, as Bareiss's step expects.
        let mut rows = Matrix::filled(b.rows(), 1, ring.zero()).beside(b);
        let mut done = vec![false; b.rows()];
        let width = rows.cols();
        for (k, &(pivot, _)) in thin.pivots.iter().enumerate().filter(|_| b.cols() > 0) {
            settings.report("forward substitution", k, thin.pivots.len())?;
            for i in (0..b.rows()).filter(|&i| !done[i]) {
                rows[(i, 0)] = thin.lower[(i, k)].clone();
            }
            done[pivot] = true;
            let previous = thin.leading(ring, k);
            let pivot_row = rows.row(pivot).to_vec();
            let divide = (k > 0).then(|| ring.divider(&previous));
            let wide = is_heavy(b.entries().len(), ring.weight(thin.minor(k)));
            parallel::chunks(rows.entries_mut(), width, wide, &|i, row| {
                if !done[i] {
                    step(ring, row, &pivot_row, 0, divide.as_ref());
                }
            });
        }
        let pivot_rows = thin.pivot_rows();
        let of_b = (1..width).collect::<Vec<_>>();
        let solved = thin.back_substitute(ring, rows.select(&pivot_rows, &of_b), settings)?;
        Ok(Self {
            pivots: thin.pivots.clone(),
            scale: thin.leading(ring, thin.pivots.len()),
            has_minors: false,
            free: thin.reduced_free_columns(ring, settings)?.beside(&solved),
            rest: rows.select(&complement(b.rows(), &pivot_rows), &of_b),
        })
    }

    pub fn pivot_cols(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.1).collect()
    }

    /// `scale` times the nonzero rows of the reduced form of A, which has `cols` columns.
    pub fn rows<R: Ring<Elem = E>>(&self, ring: &R, cols: usize) -> Matrix<E> {
        let mut form = Matrix::filled(self.pivots.len(), cols, ring.zero());
        let free = complement(cols, &self.pivot_cols());
        for (k, &(_, j)) in self.pivots.iter().enumerate() {
            form[(k, j)] = self.scale.clone();
            for (&j, value) in free.iter().zip(self.free.row(k)) {
                form[(k, j)] = value.clone();
            }
        }
        form
    }

    /// One vector of the kernel in each row, with `scale` at its own free column.
    pub fn kernel_rows<R: Ring<Elem = E>>(&self, ring: &R, cols: usize) -> Matrix<E> {
        let free = complement(cols, &self.pivot_cols());
        let mut basis = Matrix::filled(free.len(), cols, ring.zero());
        for (t, &own) in free.iter().enumerate() {
            basis[(t, own)] = self.scale.clone();
            for (k, &(_, j)) in self.pivots.iter().enumerate() {
                basis[(t, j)] = ring.neg(&self.free[(k, t)]);
            }
        }
        basis
    }
}

#[derive(Clone, Copy)]
struct Reduce {
    /// The columns of A.
    limit: usize,
    scale: Scale,
}

impl Job for Reduce {
    type Output<E> = Reduced<E>;
    const WORK: Work = Work::Reduction;

    fn factors(self, (rows, _): (usize, usize)) -> usize {
        rows.min(self.limit + 1)
    }

    fn side(self, (rows, _): (usize, usize)) -> usize {
        rows.min(self.limit)
    }

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Reduced<R::Elem>> {
        let thin = eliminate(ring, &a.block(0..a.rows(), 0..self.limit), settings)?;
        let b = a.block(0..a.rows(), self.limit..a.cols());
        Ok(Reduced {
            has_minors: true,
            ..Reduced::from_factors(ring, &thin, &b, settings)?
        })
    }

    fn attempt<K: Domain>(
        self,
        field: &K,
        a: &Matrix<K::Elem>,
        settings: &Settings,
    ) -> Result<Option<Reduced<K::Elem>>> {
        // An identity beside A would make any matrix look sparse.
        if !is_sparse(field, &a.block(0..a.rows(), 0..self.limit)) {
            return Ok(None);
        }
        let found = gauss::eliminate(field, a, self.limit, settings)?;
        let (rows, cols): (Vec<usize>, Vec<usize>) = found.pivots.iter().copied().unzip();
        let scale = if self.scale == Scale::Minor {
            found.minors(field).swap_remove(rows.len())
        } else {
            field.one()
        };
        let free = found.reduced(field, &complement(a.cols(), &cols), settings)?;
        let rest = found.work.select(
            &complement(a.rows(), &rows),
            &(self.limit..a.cols()).collect::<Vec<_>>(),
        );
        let [free, rest] = [free, rest].map(|part| part.map(|entry| field.mul(entry, &scale)));
        Ok(Some(Reduced {
            pivots: found.pivots,
            scale,
            has_minors: false,
            free,
            rest,
        }))
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Reduced<R::Elem>>> {
        let rows = a.matrix.rows;
        let cols = a.matrix.cols;
        let full_rank = rows.min(self.limit);
        if self.scale == Scale::Any
            && a.matrix.is_integer()
            && lifting_pays(full_rank, cols, tuning())
        {
            let system = System::new(&a.matrix, self.limit);
            if lifting_pays(system.pivots().len(), cols, tuning())
                && let Some((free, scale)) = system.reduce(settings)?
            {
                Method::Lifting.announce(settings);
                let rest = Matrix::filled(rows - free.rows(), cols - self.limit, ring.zero());
                return Ok(Some(Reduced {
                    pivots: system.pivots().clone(),
                    scale: ring.integer(scale),
                    has_minors: false,
                    free: free.map_into(|x| ring.integer(x)),
                    rest,
                }));
            }
        }
        let Some(values) = images::compute(
            &a.matrix,
            &tasks::Reduction {
                shape: (rows, cols),
                limit: self.limit,
                any_scale: self.scale == Scale::Any,
            },
            settings,
        )?
        else {
            return Ok(None);
        };
        let pivots = values.pivots.clone();
        let rank = values.pivots.len();
        let has_minors = !values.is_rescaled;
        let mut free = a.elements(ring, values);
        let rest = Matrix::from_vec(
            rows - rank,
            cols - self.limit,
            free.split_off(1 + rank * (cols - rank)),
        );
        Ok(Some(Reduced {
            pivots,
            scale: free.remove(0),
            has_minors,
            free: Matrix::from_vec(rank, cols - rank, free),
            rest,
        }))
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<Reduced<u64>> {
        let residues::Reduced {
            pivots,
            minor,
            mut free,
            mut rest,
        } = residues::reduce(modulus, a);
        let scale = if self.scale == Scale::Minor { minor } else { 1 };
        if scale != 1 {
            for part in [&mut free, &mut rest] {
                Kernel::single(modulus).scale(part.entries_mut(), &[scale; LANES]);
            }
        }
        Some(Reduced {
            pivots,
            scale,
            has_minors: false,
            free,
            rest,
        })
    }

    fn goal(self) -> Goal {
        Goal::Reduction {
            is_scaled: self.scale == Scale::Minor,
        }
    }

    fn of_reached<R: Domain>(self, ring: &R, mut reached: Reached<R::Elem>) -> Reduced<R::Elem> {
        Reduced {
            free: reached.next_part(),
            rest: reached.next_part(),
            pivots: reached.pivots,
            scale: if self.scale == Scale::Minor {
                reached.minor
            } else {
                ring.one()
            },
            has_minors: false,
        }
    }

    fn in_minors(self, _: usize) -> (Self, Option<usize>) {
        (
            Self {
                scale: Scale::Minor,
                ..self
            },
            Some(self.limit),
        )
    }

    fn map<E, F>(reduced: Reduced<E>, f: impl Fn(E) -> F) -> Reduced<F> {
        Reduced {
            pivots: reduced.pivots,
            scale: f(reduced.scale),
            has_minors: reduced.has_minors,
            free: reduced.free.map_into(&f),
            rest: reduced.rest.map_into(&f),
        }
    }

    fn unscale<R: Domain>(self, ring: &R, reduced: &mut Reduced<R::Elem>, scales: &[R::Elem]) {
        if self.scale == Scale::Any {
            return;
        }
        reduced.has_minors = false;
        let rows: Vec<usize> = reduced.pivots.iter().map(|pivot| pivot.0).collect();
        let common = product(ring, rows.iter().map(|&i| &scales[i]));
        let divide = |values: &mut [R::Elem], divisor: &R::Elem| {
            divide_all(ring, values, divisor).expect("a minor has the scales of its rows")
        };
        divide(std::slice::from_mut(&mut reduced.scale), &common);
        divide(reduced.free.entries_mut(), &common);
        for (at, i) in complement(scales.len(), &rows).into_iter().enumerate() {
            divide(reduced.rest.row_mut(at), &ring.mul(&common, &scales[i]));
        }
    }
}
