//! The Smith form, by Hermite forms of the rows and the columns in turn (Kannan and Bachem 1979).

use super::Smith;
use super::hermite_basis::projections;
use super::row_forms::hermite;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{det, mul};
use crate::matrix::{Matrix, completed, sorted};
use crate::ring::dense::{content, exact, normal};
use crate::ring::matrices::{diagonal, divided, identity, is_identity};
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
    let sides = [found.transform.into_matrix(), start(ring, a.cols(), track)];
    scatter_form(ring, &found.form, sides, track, settings)
}

/// For a Hermite form h that these `sides` have led to, of which the second is the identity.
fn scatter_form<R: Euclidean>(
    ring: &R,
    h: &Matrix<R::Elem>,
    sides: [Matrix<R::Elem>; 2],
    track: bool,
    settings: &Settings,
) -> Result<Scattered<R::Elem>> {
    let live = |entry: &R::Elem| !ring.is_zero(entry);
    let mut result = Scattered {
        pivots: Vec::new(),
        sides,
    };
    let mut core_rows = Vec::new();
    for (i, j) in (0..h.rows()).filter_map(|i| Some((i, h.row(i).iter().position(live)?))) {
        let Some(quotients) = row_over_pivot(ring, h, (i, j)) else {
            core_rows.push(i);
            continue;
        };
        if track {
            for (k, quotient) in quotients {
                result.sides[1][(k, j)] = ring.neg(&quotient);
            }
        }
        result.pivots.push(([i, j], h[(i, j)].clone()));
    }
    if core_rows.is_empty() {
        return Ok(result);
    }
    let core_cols: Vec<usize> = (0..h.cols())
        .filter(|&j| core_rows.iter().any(|&i| live(&h[(i, j)])))
        .collect();
    let core = h.select(&core_rows, &core_cols);
    let common = content(ring, core.entries());
    let core = if ring.is_one(&common) {
        scatter(ring, &core.transpose(), track, settings)?.transposed()
    } else {
        // The quotient is a Hermite form again, in which more pivots may divide their rows.
        let sides = [core.rows(), core.cols()].map(|size| start(ring, size, track));
        scatter_form(ring, &divided(ring, core, &common), sides, track, settings)?
    };
    for ([i, j], value) in core.pivots {
        let place = [core_rows[i], core_cols[j]];
        result.pivots.push((place, ring.mul(&value, &common)));
    }
    if track {
        let [on_rows, on_cols] = &core.sides;
        transform_rows(ring, &mut result.sides[0], &core_rows, on_rows, settings)?;
        transform_rows(ring, &mut result.sides[1], &core_cols, on_cols, settings)?;
    }
    Ok(result)
}

/// The nonzero entries right of a pivot, divided by it, with their columns: if it is alone in its column and divides
/// them. It then clears its row at no further cost.
fn row_over_pivot<R: Euclidean>(
    ring: &R,
    h: &Matrix<R::Elem>,
    (i, j): (usize, usize),
) -> Option<Vec<(usize, R::Elem)>> {
    if (0..i).any(|above| !ring.is_zero(&h[(above, j)])) {
        return None;
    }
    let mut quotients = Vec::new();
    for k in j + 1..h.cols() {
        if !ring.is_zero(&h[(i, k)]) {
            quotients.push((k, ring.divide(&h[(i, k)], &h[(i, j)])?));
        }
    }
    Some(quotients)
}

/// Multiplies these rows of `side` by `change` from the left.
fn transform_rows<R: Euclidean>(
    ring: &R,
    side: &mut Matrix<R::Elem>,
    rows: &[usize],
    change: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<()> {
    if is_identity(ring, change) {
        return Ok(());
    }
    let changed = mul(ring, change, &side.select_rows(rows), settings)?;
    for (k, &row) in rows.iter().enumerate() {
        side.row_mut(row).clone_from_slice(changed.row(k));
    }
    Ok(())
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
    let (factors, [left, right]) = if !track && let Some(factors) = if_cyclic(ring, a, settings)? {
        (
            factors,
            [start(ring, a.rows(), false), start(ring, a.cols(), false)],
        )
    } else {
        let (mut factors, mut sides) = scatter(ring, a, track, settings)?.into_diagonal(ring);
        make_each_divide_the_next(ring, ring, &mut factors, &mut sides, settings)?;
        (factors, sides)
    };
    Ok(Smith {
        form: RingMatrix::over(ring, diagonal(ring, a.shape(), &factors)),
        left: RingMatrix::over(ring, left),
        right: RingMatrix::over(ring, right.transpose()),
    })
}

impl<E: Clone> Scattered<E> {
    fn transposed(mut self) -> Self {
        for (place, _) in &mut self.pivots {
            place.reverse();
        }
        self.sides.reverse();
        self
    }

    /// Permutes the pivots onto the diagonal, those that are 1 first.
    fn into_diagonal<R: Ring<Elem = E>>(self, ring: &R) -> (Vec<E>, [Matrix<E>; 2]) {
        let pivots = sorted(self.pivots, &|(_, value)| i64::from(!ring.is_one(value)));
        let sides = [0, 1].map(|axis| {
            let lines: Vec<usize> = pivots.iter().map(|(place, _)| place[axis]).collect();
            let side = &self.sides[axis];
            side.select_rows(&completed(side.rows(), &lines))
        });
        (pivots.into_iter().map(|(_, value)| value).collect(), sides)
    }
}

/// With `g = s·a + t·b`, `a = u·g` and `b = v·g`, it is
/// `[[s, t], [−v, u]]·diag(a, b)·[[1, 1], [−t·v, s·u]]ᵀ = diag(g, u·b)`. The transforms may be over a `quotient` of the ring.
pub(super) fn make_each_divide_the_next<R: Euclidean, Q: Ring<Elem = R::Elem>>(
    ring: &R,
    quotient: &Q,
    factors: &mut [R::Elem],
    [left, right]: &mut [Matrix<R::Elem>; 2],
    settings: &Settings,
) -> Result<()> {
    for i in 0..factors.len() {
        for j in i + 1..factors.len() {
            if ring.is_one(&factors[i]) || ring.divide(&factors[j], &factors[i]).is_some() {
                continue;
            }
            settings.check_cancelled()?;
            let (g, s, t) = ring.extended_gcd(&factors[i], &factors[j]);
            let u = exact(ring, &factors[i], &g);
            let v = exact(ring, &factors[j], &g);
            let multiple = ring.mul(&u, &factors[j]);
            // Over Z[I], a product of normal elements need not be normal.
            let unit = ring.unit_part(&multiple);
            factors[j] = exact(ring, &multiple, &unit);
            factors[i] = g;
            let on_cols = [
                [ring.one(), ring.one()],
                [ring.neg(&ring.mul(&t, &v)), ring.mul(&s, &u)],
            ];
            mix_rows(quotient, right, (i, j), &on_cols);
            let second_row = [ring.neg(&v), u].map(|entry| exact(ring, &entry, &unit));
            mix_rows(quotient, left, (i, j), &[[s, t], second_row]);
        }
    }
    Ok(())
}

fn mix_rows<R: Ring>(
    ring: &R,
    side: &mut Matrix<R::Elem>,
    (i, j): (usize, usize),
    [[a, b], [c, d]]: &[[R::Elem; 2]; 2],
) {
    // A product with 1 brings a coefficient into the quotient.
    let [a, b, c, d] = &[a, b, c, d].map(|coefficient| ring.mul(coefficient, &ring.one()));
    for k in 0..side.cols() {
        let upper = ring.dot(&[(a, &side[(i, k)]), (b, &side[(j, k)])]);
        let lower = ring.dot(&[(c, &side[(i, k)]), (d, &side[(j, k)])]);
        side[(i, k)] = upper;
        side[(j, k)] = lower;
    }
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
