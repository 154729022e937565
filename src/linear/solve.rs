//! Linear systems, inverses and kernels.

use super::adjugate::by_cofactors;
use super::det::{det, sparse_pattern};
use super::rank;
use super::reduce::{Reduced, Scale, reduce, reduce_with_identity};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::{Algorithm, Settings};
use crate::matrix::pattern::Block;
use crate::matrix::{Matrix, complement};
use crate::plan::Method;
use crate::ring::dense::{lcm, make_primitive};
use crate::ring::functions::Elementary;
use crate::ring::internals::Internals;
use crate::ring::matrices::{
    classical, clear_denominators, divide_all, divide_minors, identity, is_heavy, sub,
    typical_weight,
};
use crate::ring::terms::{sum_of, terms_of};
use crate::ring::{Domain, GcdDomain, Quotients, RingMatrix, Route, ZZ};

/// All solutions of `A·X = B`: one of them, plus any combination of the kernel's columns.
#[derive(Clone, Debug)]
pub struct Solution<R: Domain> {
    pub(crate) particular: RingMatrix<R>,
    pub(crate) kernel: RingMatrix<R>,
}

impl<R: Domain> Solution<R> {
    /// The solution whose free unknowns are 0; of a system in the ring, the one that is reduced by the kernel.
    pub fn particular(&self) -> &RingMatrix<R> {
        &self.particular
    }

    /// A basis of the kernel of A, as columns.
    pub fn kernel(&self) -> &RingMatrix<R> {
        &self.kernel
    }
}

pub(crate) fn check_heights(
    operation: &str,
    (rows, cols): (usize, usize),
    (height, sides): (usize, usize),
) -> Result<()> {
    if rows == height {
        return Ok(());
    }
    Err(Error::Shape(format!(
        "{operation} needs equally many rows, but the matrix is {rows}×{cols} and the right-hand side is {height}×{sides}"
    )))
}

/// The solution with free unknowns 0, of a system with `unknowns` columns.
pub(super) fn particular<R: Domain>(
    ring: &R,
    reduced: Reduced<R::Elem>,
    unknowns: usize,
) -> Result<Matrix<R::Elem>> {
    let Reduced {
        pivots,
        scale,
        has_minors,
        mut free,
        rest,
    } = reduced;
    if let Some(at) = rest.entries().iter().position(|entry| !ring.is_zero(entry)) {
        let others = complement(
            pivots.len() + rest.rows(),
            &pivots.iter().map(|pivot| pivot.0).collect::<Vec<_>>(),
        );
        return Err(Error::Inconsistent {
            equation: others[at / rest.cols()],
            column: at % rest.cols(),
        });
    }
    let rank = pivots.len();
    if rank < unknowns {
        free = free.block(0..rank, unknowns - rank..free.cols());
    }
    let divided = if has_minors {
        divide_minors(ring, &mut free, &scale)
    } else {
        divide_all(ring, free.entries_mut(), &scale)
    };
    divided.ok_or(Error::NotInRing)?;
    if rank == unknowns {
        return Ok(free);
    }
    let mut x = Matrix::filled(unknowns, free.cols(), ring.zero());
    for (k, &(_, j)) in pivots.iter().enumerate() {
        x.row_mut(j).swap_with_slice(free.row_mut(k));
    }
    Ok(x)
}

pub(crate) fn solve<R: GcdDomain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Solution<R>> {
    check_heights("solve", a.shape(), b.shape())?;
    let is_regular = a.rows() == a.cols() && symbolic_rank(ring, a, settings)? == Some(a.rows());
    let (x, kernel) = match is_regular
        .then(|| by_structure(ring, a, Some(b), settings))
        .transpose()?
        .flatten()
    {
        Some(x) => (x, Matrix::from_vec(a.cols(), 0, Vec::new())),
        None => {
            let reduced = reduce(ring, a, b, Scale::Any, settings)?;
            let kernel = primitive_kernel(ring, &reduced, a.cols(), settings)?;
            (particular(ring, reduced, a.cols())?, kernel)
        }
    };
    Ok(Solution {
        particular: RingMatrix::over(ring, x),
        kernel: RingMatrix::over(ring, kernel),
    })
}

/// `A⁻¹·B` for a square A.
pub(crate) fn solve_square<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    if is_regular_in_variables(ring, a, settings)?
        && let Some(x) = by_structure(ring, a, Some(b), settings)?
    {
        return Ok(x);
    }
    only_solution(ring, reduce(ring, a, b, Scale::Any, settings)?, a.rows())
}

pub(crate) fn inverse<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let size = a.side("inverse")?;
    if is_regular_in_variables(ring, a, settings)?
        && let Some(x) = by_structure(ring, a, None, settings)?
    {
        return Ok(x);
    }
    only_solution(
        ring,
        reduce_with_identity(ring, a, Scale::Any, settings)?,
        size,
    )
}

fn only_solution<R: Domain>(
    ring: &R,
    reduced: Reduced<R::Elem>,
    size: usize,
) -> Result<Matrix<R::Elem>> {
    let rank = reduced.pivots.len();
    if rank < size {
        return Err(Error::Singular { rank, size });
    }
    particular(ring, reduced, size)
}

/// Whether a square matrix has a [`symbolic_rank`], which must then be full.
fn is_regular_in_variables<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<bool> {
    match symbolic_rank(ring, a, settings)? {
        Some(rank) if rank < a.rows() => Err(Error::Singular {
            rank,
            size: a.rows(),
        }),
        found => Ok(found.is_some()),
    }
}

/// The rank, where it costs far less than elimination: in several variables, with the method left open.
fn symbolic_rank<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<usize>> {
    (settings.algorithm == Algorithm::Auto && ring.variable_count() > 1)
        .then(|| rank(ring, a, settings))
        .transpose()
}

/// Solves a nonsingular system in several variables by cofactors or by blocks. Without `b`, it is the identity.
fn by_structure<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: Option<&Matrix<R::Elem>>,
    settings: &Settings,
) -> Result<Option<Matrix<R::Elem>>> {
    if let Some(mut x) = by_cofactors(ring, a, settings)? {
        if let Some(b) = b {
            x = classical(ring, x.view(), b.view());
        }
        divide_all(ring, x.entries_mut(), &det(ring, a, settings)?).ok_or(Error::NotInRing)?;
        return Ok(Some(x));
    }
    match b {
        Some(b) => by_blocks(ring, a, b, settings),
        None => by_blocks(ring, a, &identity(ring, a.rows()), settings),
    }
}

/// One triangular block at a time. The unknowns cancel as they go, and never meet the whole determinant.
fn by_blocks<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<Matrix<R::Elem>>> {
    let blocks = sparse_pattern(ring, a, settings).and_then(|pattern| pattern.triangular_blocks());
    let Some(blocks) = blocks.filter(|blocks| blocks.len() > 1) else {
        return Ok(None);
    };
    Method::TriangularBlocks.announce(settings);
    let mut x = Matrix::filled(a.rows(), b.cols(), ring.zero());
    let count = blocks.len();
    for (done, Block { rows, cols }) in blocks.into_iter().enumerate() {
        settings.report("blocks", done, count)?;
        let known = classical(ring, a.select_rows(&rows).view(), x.view());
        let rest = sub(ring, b.select_rows(&rows).view(), known.view());
        let diagonal = a.select(&rows, &cols);
        let solved = match inverse(ring, &diagonal, &settings.inner()) {
            Ok(inverse) => classical(ring, inverse.view(), rest.view()),
            Err(Error::NotInRing) => return Ok(None),
            Err(error) => return Err(error),
        };
        for (k, &j) in cols.iter().enumerate() {
            x.row_mut(j).clone_from_slice(solved.row(k));
        }
    }
    Ok(Some(x))
}

pub(crate) fn kernel<R: GcdDomain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let none = Matrix::from_vec(a.rows(), 0, Vec::new());
    if a.rows() >= a.cols() && symbolic_rank(ring, a, settings)? == Some(a.cols()) {
        return Ok(Matrix::from_vec(a.cols(), 0, Vec::new()));
    }
    primitive_kernel(
        ring,
        &reduce(ring, a, &none, Scale::Any, settings)?,
        a.cols(),
        settings,
    )
}

fn primitive_kernel<R: GcdDomain>(
    ring: &R,
    reduced: &Reduced<R::Elem>,
    cols: usize,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    settings.reserve(
        (cols * (cols - reduced.pivots.len())) as f64 * 2.0 * size_of::<R::Elem>() as f64,
        "the kernel",
    )?;
    let mut basis = reduced.kernel_rows(ring, cols);
    let wide = is_heavy(
        basis.entries().len(),
        typical_weight(ring, reduced.free.entries()),
    );
    parallel::chunks(basis.entries_mut(), cols, wide, &|_, vector| {
        make_vector_primitive(ring, vector);
    });
    Ok(basis.transpose())
}

/// Scales a vector so that it has no denominator and no common factor, and ends in normal form.
pub(crate) fn make_vector_primitive<R: GcdDomain>(ring: &R, vector: &mut [R::Elem]) {
    let structure = ring.structure().unwrap_or_default();
    // Multiples of one vector may differ by a factor with roots, which no gcd finds.
    if !structure.has_free_variables()
        && let Some(last) = vector.iter().rfind(|entry| !ring.is_zero(entry)).cloned()
    {
        divide_all(ring, vector, &last);
    }
    ring.route(Primitive { ring, vector });
    match Elementary::of(&structure) {
        Some(functions) => tidy_functions(ring, &functions, vector),
        None => clear_rational_content(ring, vector),
    };
}

fn tidy_functions<R: Domain>(
    ring: &R,
    functions: &Elementary,
    vector: &mut [R::Elem],
) -> Option<()> {
    let terms = vector
        .iter()
        .map(|entry| terms_of(ring, entry))
        .collect::<Option<_>>()?;
    let factor = sum_of(ring, functions.tidying_factor(terms))?;
    for entry in vector {
        *entry = ring.mul(entry, &factor);
    }
    Some(())
}

struct Primitive<'a, R: GcdDomain> {
    ring: &'a R,
    vector: &'a mut [R::Elem],
}

impl<R: GcdDomain> Route<R> for Primitive<'_, R> {
    type Output = ();

    fn here(self, _: &R) {
        make_primitive(self.ring, self.vector);
    }

    fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) {
        let (mut cleared, _) = clear_denominators(ring, self.vector.iter());
        make_primitive(ring.base_ring(), &mut cleared);
        for (entry, value) in self.vector.iter_mut().zip(cleared) {
            *entry = ring.embed(value);
        }
    }
}

/// Coefficients in a field come out monic; this makes them integers again.
fn clear_rational_content<R: Domain>(ring: &R, vector: &mut [R::Elem]) -> Option<()> {
    let terms: Vec<_> = vector
        .iter()
        .map(|entry| terms_of(ring, entry))
        .collect::<Option<_>>()?;
    let common = terms.iter().flatten().fold(Integer::ONE, |common, term| {
        lcm(&ZZ, &common, &term.denominator)
    });
    for (entry, mut terms) in vector.iter_mut().zip(terms).filter(|_| !common.is_one()) {
        for term in terms.iter_mut() {
            term.numerator *=
                common.div_euclid(&std::mem::replace(&mut term.denominator, Integer::ONE));
        }
        *entry = sum_of(ring, terms)?;
    }
    Some(())
}
