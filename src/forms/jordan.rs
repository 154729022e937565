//! The Jordan form over a matrix's own field, with companion matrices in place of eigenvalues (Hoffman and Kunze,
//! *Linear Algebra*, chapters 6 and 7).
//!
//! For an irreducible factor p of degree d, let B = p(A). The kernels of B, B², … grow until they hold the primary
//! component of p. A vector v in kernel k but not in kernel k − 1 starts the chain `Bᵏ⁻¹v, …, Bv, v`. Each w in a chain
//! brings its orbit `w, Aw, …, Aᵈ⁻¹w` to the basis.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{kernel, last_minor, make_vector_primitive, mul};
use crate::matrix::{Matrix, sorted};
use crate::ring::dense::exact;
use crate::ring::matrices::{identity, total_weight};
use crate::ring::{Field, Polynomial, Polynomials, Ring, power};

/// A monic irreducible factor of the characteristic polynomial.
pub(crate) struct Factor<K: Ring> {
    pub polynomial: Polynomial<K::Elem>,
    pub multiplicity: usize,
}

impl<K: Ring> Factor<K> {
    pub fn degree(&self) -> usize {
        self.polynomial.0.len() - 1
    }
}

pub(crate) struct Jordan<K: Ring> {
    /// For each factor, the lengths of its chains, descending.
    pub blocks: Vec<Vec<usize>>,
    pub transform: Option<Matrix<K::Elem>>,
}

pub(crate) fn jordan<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    factors: &[Factor<K>],
    with_transform: bool,
    settings: &Settings,
) -> Result<Jordan<K>> {
    let map = Map {
        field,
        a,
        settings: &settings.inner(),
    };
    let mut blocks = Vec::new();
    let mut basis = Vec::new();
    for (done, factor) in factors.iter().enumerate() {
        settings.report("eigenspaces", done, factors.len())?;
        if factor.multiplicity == 1 && !with_transform {
            blocks.push(vec![1]);
        } else if factor.multiplicity == 1 && factor.degree().pow(2) > a.rows() {
            blocks.push(vec![1]);
            let vector = map.by_cofactor(factors, done)?;
            basis.append(&mut map.basis_of_chain(&vector, factor.degree())?);
        } else {
            let component = map.component(factor)?;
            blocks.push(component.lengths());
            if with_transform {
                for chain in map.chains(&component)? {
                    basis.append(&mut map.basis_of_chain(&chain, factor.degree())?);
                }
            }
        }
    }
    let transform = with_transform.then(|| Matrix::from_vec(a.rows(), a.rows(), basis).transpose());
    Ok(Jordan { blocks, transform })
}

/// Companion matrices on the diagonal. Within a block, a 1 joins each to the one before it.
pub(crate) fn form<K: Field>(
    field: &K,
    size: usize,
    factors: &[Factor<K>],
    blocks: &[Vec<usize>],
) -> Matrix<K::Elem> {
    let mut form = Matrix::filled(size, size, field.zero());
    let mut first = 0;
    for (factor, lengths) in factors.iter().zip(blocks) {
        let degree = factor.degree();
        for link in lengths.iter().flat_map(|&length| 0..length) {
            let last = first + degree - 1;
            for i in 0..degree {
                form[(first + i, last)] = field.neg(&factor.polynomial.0[i]);
                if i > 0 {
                    form[(first + i, first + i - 1)] = field.one();
                }
            }
            if link > 0 {
                form[(first - degree, last)] = field.one();
            }
            first += degree;
        }
    }
    form
}

/// The kernels of the powers of B = p(A), from that of B⁰ on.
struct Component<E> {
    degree: usize,
    b: Matrix<E>,
    kernels: Vec<Matrix<E>>,
}

impl<E> Component<E> {
    fn lengths(&self) -> Vec<usize> {
        let mut lengths = Vec::new();
        for k in (1..self.kernels.len()).rev() {
            let at_least_k = (self.kernels[k].cols() - self.kernels[k - 1].cols()) / self.degree;
            lengths.resize(at_least_k, k);
        }
        lengths
    }
}

/// The matrix A, acting on columns.
pub(crate) struct Map<'a, K: Ring> {
    pub field: &'a K,
    pub a: &'a Matrix<K::Elem>,
    pub settings: &'a Settings,
}

impl<K: Field> Map<'_, K> {
    fn no_vectors(&self) -> Matrix<K::Elem> {
        Matrix::from_vec(self.a.rows(), 0, Vec::new())
    }

    /// `f(A)·vectors`, by Horner's rule.
    pub fn apply(
        &self,
        f: &Polynomial<K::Elem>,
        vectors: &Matrix<K::Elem>,
    ) -> Result<Matrix<K::Elem>> {
        let field = self.field;
        let mut value = vectors.map(|_| field.zero());
        for (done, coefficient) in f.0.iter().rev().enumerate() {
            self.settings.check_cancelled()?;
            if done > 0 {
                value = mul(field, self.a, &value, self.settings)?;
            }
            for (entry, given) in value.entries_mut().iter_mut().zip(vectors.entries()) {
                if !field.is_zero(given) {
                    *entry = field.add(entry, &field.mul(coefficient, given));
                }
            }
        }
        Ok(value)
    }

    /// The product of the other factors maps everything into the component of this one, without a power of A.
    fn by_cofactor(&self, factors: &[Factor<K>], own: usize) -> Result<Matrix<K::Elem>> {
        let field = self.field;
        let ring = Polynomials::new(field.clone(), "t");
        let mut characteristic = ring.one();
        for factor in factors {
            characteristic = ring.mul(
                &characteristic,
                &power(&ring, &factor.polynomial, factor.multiplicity as u64),
            );
        }
        let cofactor = exact(&ring, &characteristic, &factors[own].polynomial);
        let units = identity(field, self.a.rows());
        for j in 0..units.cols() {
            let image = self.apply(&cofactor, &units.select_cols(&[j]))?;
            if image.entries().iter().any(|entry| !field.is_zero(entry)) {
                return Ok(image);
            }
        }
        unreachable!("every factor divides the minimal polynomial")
    }

    fn component(&self, factor: &Factor<K>) -> Result<Component<K::Elem>> {
        let degree = factor.degree();
        let b = self.apply(&factor.polynomial, &identity(self.field, self.a.rows()))?;
        let mut kernels = vec![self.no_vectors()];
        let mut power = b.clone();
        loop {
            let found = kernel(self.field, &power, self.settings)?;
            let is_whole = found.cols() == degree * factor.multiplicity;
            kernels.push(found);
            if is_whole {
                return Ok(Component { degree, b, kernels });
            }
            power = mul(self.field, &b, &power, self.settings)?;
        }
    }

    /// Each column followed by the rest of its orbit.
    fn orbits(&self, vectors: &Matrix<K::Elem>, degree: usize) -> Result<Matrix<K::Elem>> {
        let mut images = vec![vectors.clone()];
        for k in 1..degree {
            images.push(mul(self.field, self.a, &images[k - 1], self.settings)?);
        }
        Ok(Matrix::from_fn(
            vectors.rows(),
            vectors.cols() * degree,
            |i, j| images[j % degree][(i, j / degree)].clone(),
        ))
    }

    /// Each chain as columns, the longest first.
    fn chains(&self, component: &Component<K::Elem>) -> Result<Vec<Matrix<K::Elem>>> {
        let lengths = component.lengths();
        let mut chains = vec![self.no_vectors(); lengths.len()];
        // One vector of each chain that has reached kernel k.
        let mut level = self.no_vectors();
        for k in (1..component.kernels.len()).rev() {
            level = mul(self.field, &component.b, &level, self.settings)?;
            if lengths.contains(&k) {
                level = level.beside(&self.new_starts(component, k, &level)?);
            }
            for (j, chain) in chains[..level.cols()].iter_mut().enumerate() {
                *chain = level.select_cols(&[j]).beside(chain);
            }
        }
        Ok(chains)
    }

    /// The shortest basis vectors of kernel k whose orbits complete those of `level` modulo kernel k − 1.
    ///
    /// That quotient is a vector space over `K[t]/p`, so an orbit is independent of those before it if its first vector is.
    fn new_starts(
        &self,
        component: &Component<K::Elem>,
        k: usize,
        level: &Matrix<K::Elem>,
    ) -> Result<Matrix<K::Elem>> {
        let Component {
            degree, kernels, ..
        } = component;
        let vectors = kernels[k].transpose();
        let order = sorted(0..vectors.rows(), &|&j| {
            total_weight(self.field, vectors.row(j)) as i64
        });
        let candidates = kernels[k].select_cols(&order);

        let known = kernels[k - 1].beside(&self.orbits(level, *degree)?);
        let all = known.beside(&self.orbits(&candidates, *degree)?);
        let (pivots, _) = last_minor(self.field, &all, self.settings)?;
        let is_new = |j: &usize| {
            pivots
                .iter()
                .any(|pivot| pivot.1 == known.cols() + j * degree)
        };
        Ok(candidates.select_cols(&(0..candidates.cols()).filter(is_new).collect::<Vec<_>>()))
    }

    /// The basis vectors one after another, scaled together so that they have no denominator and no common factor.
    fn basis_of_chain(&self, chain: &Matrix<K::Elem>, degree: usize) -> Result<Vec<K::Elem>> {
        let mut entries = self.orbits(chain, degree)?.transpose().into_entries();
        make_vector_primitive(self.field, &mut entries);
        Ok(entries)
    }
}
