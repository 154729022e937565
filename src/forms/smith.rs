//! The Smith form, by Hermite forms of the rows and the columns in turn (Kannan and Bachem 1979).

use super::Smith;
use super::hermite_basis::projections;
use super::row_forms::hermite;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{det, mul};
use crate::matrix::{Matrix, completed, sorted};
use crate::ring::dense::{content, exact, normal};
use crate::ring::matrices::{diagonal, identity};
use crate::ring::{Euclidean, Field, Laurent, LaurentPolynomial, Ring, RingMatrix};

/// `sides[0]·A·sides[1]ᵀ` has the nonzero entries `pivots`, at most one in a line.
struct Scattered<E> {
    pivots: Vec<([usize; 2], E)>,
    /// Without transforms they have no columns, and cost nothing.
    sides: [Matrix<E>; 2],
}

fn start<R: Ring>(ring: &R, size: usize, track: bool) -> Matrix<R::Elem> {
    if track {
        identity(ring, size)
    } else {
        Matrix::from_vec(size, 0, Vec::new())
    }
}

fn scatter<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    track: bool,
    settings: &Settings,
) -> Result<Scattered<R::Elem>> {
    let found = hermite(ring, a, track, settings)?;
    let h = found.form.into_matrix();
    let live = |entry: &R::Elem| !ring.is_zero(entry);
    let mut result = Scattered {
        pivots: Vec::new(),
        sides: [found.transform.into_matrix(), start(ring, a.cols(), track)],
    };
    // A pivot that is alone in its column and divides its row clears that row at no further cost.
    let mut core_rows = Vec::new();
    for (i, j) in (0..h.rows()).filter_map(|i| Some((i, h.row(i).iter().position(live)?))) {
        let alone = (0..i).all(|above| !live(&h[(above, j)]));
        let quotients = || {
            (j + 1..h.cols())
                .filter(|&k| live(&h[(i, k)]))
                .map(|k| Some((k, ring.divide(&h[(i, k)], &h[(i, j)])?)))
        };
        let Some(quotients) = alone
            .then(|| quotients().collect::<Option<Vec<_>>>())
            .flatten()
        else {
            core_rows.push(i);
            continue;
        };
        for (k, quotient) in quotients.into_iter().filter(|_| track) {
            result.sides[1][(k, j)] = ring.neg(&quotient);
        }
        result.pivots.push(([i, j], h[(i, j)].clone()));
    }
    if core_rows.is_empty() {
        return Ok(result);
    }
    let core_cols: Vec<usize> = (0..h.cols())
        .filter(|&j| core_rows.iter().any(|&i| live(&h[(i, j)])))
        .collect();
    let core = scatter(
        ring,
        &h.select(&core_rows, &core_cols).transpose(),
        track,
        settings,
    )?;
    result.pivots.extend(
        core.pivots
            .into_iter()
            .map(|([j, i], value)| ([core_rows[i], core_cols[j]], value)),
    );
    for ((side, lines), change) in result
        .sides
        .iter_mut()
        .zip([core_rows, core_cols])
        .zip(core.sides.iter().rev())
        .filter(|_| track)
    {
        let changed = mul(ring, change, &side.select_rows(&lines), settings)?;
        for (k, &line) in lines.iter().enumerate() {
            side.row_mut(line).clone_from_slice(changed.row(k));
        }
    }
    Ok(result)
}

/// The invariant factors 1, …, 1, det, if a solution has the whole determinant as its denominator.
fn if_cyclic<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<Vec<R::Elem>>> {
    let determinant = if a.rows() == a.cols() && a.rows() > 0 {
        normal(ring, &det(ring, a, settings)?)
    } else {
        ring.zero()
    };
    if ring.is_zero(&determinant) {
        return Ok(None);
    }
    let (numerators, denominator) = projections(ring, a, settings)?;
    let denominator = exact(
        ring,
        &denominator,
        &content(
            ring,
            std::iter::once(&denominator).chain(numerators.entries()),
        ),
    );
    Ok(ring
        .equal(&normal(ring, &denominator), &determinant)
        .then(|| [vec![ring.one(); a.rows() - 1], vec![determinant]].concat()))
}

/// Without `track`, the transforms have no columns.
pub(crate) fn smith<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    track: bool,
    settings: &Settings,
) -> Result<Smith<R>> {
    let Scattered { mut pivots, sides } = match if track {
        None
    } else {
        if_cyclic(ring, a, settings)?
    } {
        Some(factors) => Scattered {
            pivots: factors
                .into_iter()
                .enumerate()
                .map(|(k, factor)| ([k, k], factor))
                .collect(),
            sides: [(); 2].map(|()| start(ring, a.rows(), false)),
        },
        None => scatter(ring, a, track, settings)?,
    };
    pivots = sorted(pivots, &|(_, value)| i64::from(!ring.is_one(value)));
    let ordered = |t: usize| {
        sides[t].select_rows(&completed(
            sides[t].rows(),
            &pivots.iter().map(|pivot| pivot.0[t]).collect::<Vec<_>>(),
        ))
    };
    let mut sides = [ordered(0), ordered(1)];
    let mut factors = pivots.into_iter().map(|pivot| pivot.1).collect::<Vec<_>>();
    for (i, j) in (0..factors.len()).flat_map(|i| (i + 1..a.rows()).map(move |j| (i, j))) {
        if j >= factors.len()
            || ring.is_one(&factors[i])
            || ring.divide(&factors[j], &factors[i]).is_some()
        {
            continue;
        }
        settings.checkpoint()?;
        let (g, s, t) = ring.extended_gcd(&factors[i], &factors[j]);
        let u = exact(ring, &factors[i], &g);
        let v = exact(ring, &factors[j], &g);
        let on_columns = [
            [ring.one(), ring.one()],
            [ring.neg(&ring.mul(&t, &v)), ring.mul(&s, &u)],
        ];
        (factors[j], factors[i]) = (ring.mul(&u, &factors[j]), g);
        for (side, change) in sides
            .iter_mut()
            .zip([[[s, t], [ring.neg(&v), u]], on_columns])
        {
            for k in 0..side.cols() {
                [side[(i, k)], side[(j, k)]] = change
                    .each_ref()
                    .map(|[x, y]| ring.dot(&[(x, &side[(i, k)]), (y, &side[(j, k)])]));
            }
        }
    }
    let [left, right] = sides;
    Ok(Smith {
        form: RingMatrix::over(ring, diagonal(ring, a.shape(), &factors)),
        left: RingMatrix::over(ring, left),
        right: RingMatrix::over(ring, right.transpose()),
    })
}

/// The form over K[z] with the powers of z, which are units, moved into the left transform.
pub(crate) fn laurent_smith<K: Field>(
    ring: &Laurent<K>,
    a: &Matrix<LaurentPolynomial<K::Elem>>,
    track: bool,
    settings: &Settings,
) -> Result<Smith<Laurent<K>>> {
    let low = a
        .entries()
        .iter()
        .filter_map(|entry| entry.powers())
        .map(|powers| powers.0)
        .min()
        .unwrap_or(0);
    let found = smith(
        ring.polynomials(),
        &a.map(|entry| ring.to_polynomial(entry, low)),
        track,
        settings,
    )?;
    let [mut form, mut left, right] = [found.form, found.left, found.right].map(|m| {
        m.into_matrix()
            .map_into(|entry| ring.polynomial(0, entry.0))
    });
    for k in 0..a.rows().min(a.cols()) {
        let unit = ring.monomial(-low - std::mem::take(&mut form[(k, k)].low));
        for entry in left.row_mut(k).iter_mut() {
            *entry = ring.mul(entry, &unit);
        }
    }
    Ok(Smith {
        form: RingMatrix::over(ring, form),
        left: RingMatrix::over(ring, left),
        right: RingMatrix::over(ring, right),
    })
}
