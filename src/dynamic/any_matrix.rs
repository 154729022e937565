//! The matrix itself.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Label;
use super::carrier::{AnyField, Build, Carried, Carrier, each};
use super::name::check_names;
use crate::base::error::{Error, Result, abridged};
use crate::matrix::Matrix;
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::terms::{Coefficients, Parts, Structure, convert, not_an_element, used_elements};
use crate::ring::{Domain, RingMatrix, text};

/// A matrix over any of the built-in rings, chosen at run time. Cloning it is cheap.
///
/// ```
/// use ringmat::{AnyMatrix, Operation, Request};
///
/// let a: AnyMatrix = "[[x, 1/2], [sqrt(2), y]]".parse()?;
/// assert_eq!(a.ring_name(), "Q(sqrt(2))[x, y]");
/// assert_eq!(Request::new(Operation::Det).run(&a, None)?.to_string(), "x*y - 1/2*sqrt(2)\n");
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone)]
pub struct AnyMatrix(pub(crate) Arc<Carried>);

impl AnyMatrix {
    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        each!(&*self.0, a => a.shape())
    }

    /// The names of the variables, in the order in which terms are sorted.
    pub fn variables(&self) -> Vec<String> {
        self.structure().variables
    }

    /// The p of GF(p), if that is where the coefficients lie.
    pub fn modulus(&self) -> Option<u64> {
        self.structure().coefficients.word_modulus()
    }

    /// The smallest ring that holds the entries, such as `Z`, `GF(7)[x]` or `Q[z, z^-1]`.
    pub fn ring_name(&self) -> String {
        self.label().to_string()
    }

    /// An entry in the plain syntax, or `None` outside the matrix.
    pub fn entry_text(&self, i: usize, j: usize) -> Option<String> {
        (i < self.shape().0 && j < self.shape().1)
            .then(|| each!(&*self.0, a => text(a.ring(), &a[(i, j)])))
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        each!(&*self.0, a => Self::carry(a.transpose()))
    }

    /// The same entries as elements of a built-in `ring`, matching variables by name.
    ///
    /// # Errors
    /// [`Error::Invalid`] if an entry is not in the ring, or the moduli differ.
    pub fn to_ring<R: Domain>(&self, ring: &R) -> Result<RingMatrix<R>> {
        let structure = ring
            .structure()
            .ok_or_else(|| Error::Unsupported("only the built-in rings convert".into()))?;
        if let Some(p) = self
            .modulus()
            .filter(|&p| Some(p) != structure.coefficients.word_modulus())
        {
            return Err(Error::Invalid(format!(
                "the matrix is over GF({p}), and the ring is not"
            )));
        }
        let entries = each!(&*self.0, a => convert(a.ring(), a, ring));
        Ok(RingMatrix::over(
            ring,
            entries.map_err(|place| self.outside(place, "the ring"))?,
        ))
    }

    /// A matrix over a built-in ring, with its ring forgotten.
    ///
    /// # Errors
    /// [`Error::Unsupported`] for a ring of your own, or one that uses a variable's name twice;
    /// [`Error::Limit`] for radicands past the limit of [`Surds`](crate::ring::Surds); [`Error::Invalid`] for an entry
    /// that is not in the ring.
    pub fn from_ring<R: Domain>(a: &RingMatrix<R>) -> Result<Self> {
        struct From<'a, R: Domain>(&'a RingMatrix<R>);
        impl<R: Domain> Build for From<'_, R> {
            fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
                let entries = convert(self.0.ring(), self.0, &field).map_err(not_an_element)?;
                Ok(RingMatrix::over(&field, entries))
            }
        }
        let mut structure = a
            .ring()
            .structure()
            .ok_or_else(|| Error::Unsupported("only the built-in rings convert".into()))?;
        check_names(&structure.variables)?;
        if !structure.coefficients.is_finite() && !structure.coefficients.is_rational() {
            let mut used = BTreeSet::new();
            for entry in a.entries() {
                used.extend(used_elements(
                    Parts::of(a.ring(), entry)
                        .ok_or_else(past_the_limit)?
                        .terms(),
                ));
            }
            structure.coefficients.check_limits(&used)?;
            if used.is_empty() {
                structure.coefficients = Coefficients::default();
            }
        }
        Self::build(&structure.with_variables([]), From(a))
    }

    pub(crate) fn build(structure: &Structure, builder: impl Build) -> Result<Self> {
        Ok(Self(Arc::new(AnyField::of(structure).build(builder)?)))
    }

    pub(crate) fn carry<F: Carrier>(a: RingMatrix<F>) -> Self {
        Self(Arc::new(F::wrap(a)))
    }

    pub(crate) fn over<F: Carrier>(field: &F, a: Matrix<F::Elem>) -> Self {
        Self::carry(RingMatrix::over(field, a))
    }

    pub(crate) fn list<F: Carrier>(field: &F, values: Vec<F::Elem>) -> Self {
        Self::over(field, Matrix::from_vec(1, values.len(), values))
    }

    /// The typed matrix, for a carrier that it is known to have.
    pub(crate) fn typed<F: Carrier>(&self) -> &RingMatrix<F> {
        F::unwrap(&self.0).expect("the matrices were brought to one carrier")
    }

    pub(crate) fn label(&self) -> Label {
        each!(&*self.0, a => Label::of(a))
    }

    pub(crate) fn structure(&self) -> Structure {
        each!(&*self.0, a => a.ring().structure()).unwrap_or_default()
    }

    pub(crate) fn outside(&self, (i, j): (usize, usize), ring: &str) -> Error {
        let entry = abridged(&self.entry_text(i, j).unwrap_or_default());
        Error::Invalid(format!(
            "the entry in row {} and column {}, {entry}, is not in {ring}",
            i + 1,
            j + 1
        ))
    }

    /// The same matrix over a ring that has this variable too.
    pub(crate) fn with_variable(&self, name: &str) -> Result<Self> {
        self.recast(&self.structure().with_variables([name]))
    }

    /// The same matrix over a larger carrier.
    pub(crate) fn recast(&self, structure: &Structure) -> Result<Self> {
        struct Recast<'a>(&'a AnyMatrix);
        impl Build for Recast<'_> {
            fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
                self.0.to_ring(&field)
            }
        }
        if *structure == self.structure() {
            Ok(self.clone())
        } else {
            Self::build(structure, Recast(self))
        }
    }
}

/// Matrices are equal if their shapes, moduli and entries are. Unused variables do not count.
impl PartialEq for AnyMatrix {
    fn eq(&self, other: &Self) -> bool {
        let common = || {
            let structure = self.structure().join(&other.structure())?;
            Ok::<_, Error>(self.recast(&structure)?.0 == other.recast(&structure)?.0)
        };
        self.modulus() == other.modulus() && common().unwrap_or(false)
    }
}

impl Eq for AnyMatrix {}

// Its ring and its entries never change, but their erased types hide that from the compiler.
impl UnwindSafe for AnyMatrix {}
impl RefUnwindSafe for AnyMatrix {}

impl std::fmt::Debug for AnyMatrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        each!(&*self.0, a => a.fmt(f))
    }
}
