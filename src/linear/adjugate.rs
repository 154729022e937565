//! The echelon form and the adjugate, which come from reducing `[A | I]` (Malaschonok 2012).

use super::det::det;
use super::reduce::{Scale, reduce, reduce_with_identity};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, complement, completed};
use crate::plan::{Method, Profile, Work, choose};
use crate::ring::matrices::{classical, divided, signed};
use crate::ring::{Domain, Field, RingMatrix};

/// `transform·A = form`, where the form is the reduced row echelon form, or α_r times it.
#[derive(Clone, Debug)]
pub struct Echelon<R: Domain> {
    pub(crate) form: RingMatrix<R>,
    pub(crate) transform: RingMatrix<R>,
}

impl<R: Domain> Echelon<R> {
    /// The form, m×n.
    pub fn form(&self) -> &RingMatrix<R> {
        &self.form
    }

    /// The nonsingular transform, m×m.
    pub fn transform(&self) -> &RingMatrix<R> {
        &self.transform
    }
}

/// Without `with_transform`, the transform has no columns.
pub(crate) fn echelon<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    with_transform: bool,
    settings: &Settings,
) -> Result<Echelon<R>> {
    let (rows, cols) = a.shape();
    settings.reserve(
        if with_transform {
            3.0 * (rows * rows * size_of::<R::Elem>()) as f64
        } else {
            0.0
        },
        "the transform",
    )?;
    let reduced = if with_transform {
        reduce_with_identity(ring, a, Scale::Minor, settings)?
    } else {
        reduce(
            ring,
            a,
            &Matrix::from_vec(rows, 0, Vec::new()),
            Scale::Minor,
            settings,
        )?
    };
    let rank = reduced.pivots.len();
    let form = reduced
        .rows(ring, cols)
        .above(&Matrix::filled(rows - rank, cols, ring.zero()));
    let transform = reduced
        .free
        .block(0..rank, cols - rank..reduced.free.cols())
        .above(&reduced.rest);
    Ok(Echelon {
        form: RingMatrix::over(ring, form),
        transform: RingMatrix::over(ring, transform),
    })
}

/// As [`echelon`], with both parts divided by α_r.
pub(crate) fn reduced_echelon<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    with_transform: bool,
    settings: &Settings,
) -> Result<Echelon<K>> {
    let Echelon { form, transform } = echelon(field, a, with_transform, settings)?;
    let first_pivot = form.entries().iter().find(|entry| !field.is_zero(entry));
    let minor = first_pivot.cloned().unwrap_or_else(|| field.one());
    let scaled =
        |part: RingMatrix<K>| RingMatrix::over(field, divided(field, part.into_matrix(), &minor));
    Ok(Echelon {
        form: scaled(form),
        transform: scaled(transform),
    })
}

/// The adjugate of a small matrix in many variables, from determinants, which need no division.
pub(super) fn by_cofactors<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<Matrix<R::Elem>>> {
    let size = a.rows();
    let inner = settings.inner();
    if choose(&Profile::of(Work::Adjugate, ring, a, settings), tuning()).is_empty() {
        return Ok(None);
    }
    Method::Cofactors.announce(settings);
    let cofactor = |at: usize| {
        settings.report("cofactors", at, size * size)?;
        let j = at / size;
        let i = at % size;
        det(
            ring,
            &a.select(&complement(size, &[i]), &complement(size, &[j])),
            &inner,
        )
        .map(|minor| {
            if (i + j) % 2 == 1 {
                ring.neg(&minor)
            } else {
                minor
            }
        })
    };
    Ok(Some(Matrix::from_vec(
        size,
        size,
        parallel::try_map(size * size, true, &cofactor)?,
    )))
}

pub(crate) fn adjugate<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let size = a.side("adjugate")?;
    if let Some(cofactors) = by_cofactors(ring, a, settings)? {
        return Ok(cofactors);
    }
    let reduced = reduce_with_identity(ring, a, Scale::Minor, settings)?;
    let (rows, cols): (Vec<usize>, Vec<usize>) = reduced.pivots.iter().copied().unzip();
    let sign = signed(
        ring,
        signed(ring, ring.one(), &completed(size, &rows)),
        &completed(size, &cols),
    );
    let unsigned = match size - rows.len() {
        0 => reduced.free,
        // The columns span the kernel and the rows the left kernel; both vectors are cofactors.
        1 => divided(
            ring,
            classical(
                ring,
                reduced.kernel_rows(ring, size).transpose().view(),
                reduced.rest.view(),
            ),
            &reduced.scale,
        ),
        _ => Matrix::filled(size, size, ring.zero()),
    };
    Ok(if ring.is_one(&sign) {
        unsigned
    } else {
        unsigned.map_into(|entry| ring.neg(&entry))
    })
}
