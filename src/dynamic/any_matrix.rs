//! The matrix itself.

use std::collections::BTreeSet;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Label;
use super::carrier::{AnyField, Build, Carried, Carrier, each};
use super::name::check_names;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::{MOST_ENTRIES, Settings};
use crate::fields::{converted, joined};
use crate::matrix::Matrix;
use crate::matrix::layout::{Layout, Position, cells};
use crate::ring::algebraic::Tower;
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{
    Coefficients, Parts, Structure, Term, convert, not_an_element, terms_of, used_elements,
};
use crate::ring::{Domain, Ring, RingMatrix};

/// A matrix over any of the built-in rings, chosen at run time. Cloning it is cheap.
///
/// A large one that is given by its nonzero entries stores only those.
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
pub struct AnyMatrix {
    /// Every cell, or else the nonzero entries as one row.
    pub(super) stored: Arc<Carried>,
    pub(super) scatter: Option<Scatter>,
}

/// Where the stored entries of a sparse matrix stand.
#[derive(Clone)]
pub(super) struct Scatter {
    pub layout: Arc<Layout>,
    /// The limit that it was read under, which its dense form must keep too.
    pub most_entries: usize,
}

impl AnyMatrix {
    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        self.layout().map_or_else(
            || each!(&*self.stored, a => a.shape()),
            |layout| layout.shape,
        )
    }

    /// The names of the variables, in the order in which terms are sorted.
    pub fn variables(&self) -> Vec<String> {
        self.structure().plain_variables()
    }

    /// The N of Z/N or the p of GF(pᵏ), of any size; 0 for all other coefficients.
    pub fn characteristic(&self) -> Integer {
        self.structure().coefficients.characteristic()
    }

    /// The relations of the algebraic names, as [`Reader::relation`](crate::Reader::relation) takes them.
    pub fn relations(&self) -> Vec<String> {
        self.structure()
            .coefficients
            .get::<Tower>()
            .map_or_else(Vec::new, |tower| tower.relations.clone())
    }

    /// The p of GF(p), if that is where the coefficients lie and it is below 2⁶³.
    pub fn modulus(&self) -> Option<u64> {
        self.structure().coefficients.word_modulus()
    }

    /// The smallest ring that holds the entries, such as `Z`, `GF(7)[x]` or `Q[z, z^-1]`.
    pub fn ring_name(&self) -> String {
        self.label().to_string()
    }

    /// An entry in the plain syntax, or `None` outside the matrix.
    pub fn entry_text(&self, i: usize, j: usize) -> Option<String> {
        let mut text = String::new();
        (i < self.shape().0 && j < self.shape().1).then(|| {
            self.write_entry(i, j, &mut text);
            text
        })
    }

    /// Appends an entry in the plain syntax.
    pub(crate) fn write_entry(&self, i: usize, j: usize, out: &mut String) {
        match self.stored_place(i, j) {
            Some(place) => each!(&*self.stored, a => a.ring().write(&a[place], out)),
            None => out.push('0'),
        }
    }

    /// Where an entry is stored, unless it is a 0 that is not.
    #[inline]
    pub(super) fn stored_place(&self, i: usize, j: usize) -> Option<Position> {
        match self.layout() {
            Some(layout) => layout.find((i, j)).map(|k| (0, k)),
            None => Some((i, j)),
        }
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let Some(scatter) = &self.scatter else {
            return each!(self.dense(), a => Self::carry(a.transpose()));
        };
        let (layout, sources) = scatter.layout.transposed();
        Self {
            scatter: Some(Scatter {
                layout: Arc::new(layout),
                ..*scatter
            }),
            ..each!(&*self.stored, a => Self::over(a.ring(), a.select_cols(&sources)))
        }
    }

    /// The same entries as elements of a built-in `ring`, matching variables by name.
    ///
    /// # Errors
    /// [`Error::Invalid`] if an entry is not in the ring, or the moduli differ; and those of [`AnyMatrix::to_dense`].
    pub fn to_ring<R: Domain>(&self, ring: &R) -> Result<RingMatrix<R>> {
        let structure = ring
            .structure()
            .ok_or_else(|| Error::Unsupported("only the built-in rings convert".into()))?;
        self.require_characteristic_of(&structure)?;
        let dense = self.to_dense(&Settings::new())?;
        let entries = each!(dense.dense(), a => converted(a.ring(), a, ring));
        Ok(RingMatrix::over(
            ring,
            entries.map_err(|place| dense.outside(place, "the ring"))?,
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
        check_names(&structure.plain_variables())?;
        if structure.coefficients.get::<SquareRoots>().is_some() && structure.functions.is_empty() {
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
        Ok(Self {
            stored: Arc::new(AnyField::of(structure).build(builder)?),
            scatter: None,
        })
    }

    pub(crate) fn carry<F: Carrier>(a: RingMatrix<F>) -> Self {
        Self {
            stored: Arc::new(F::wrap(a)),
            scatter: None,
        }
    }

    pub(crate) fn over<F: Carrier>(field: &F, a: Matrix<F::Elem>) -> Self {
        Self::carry(RingMatrix::over(field, a))
    }

    pub(crate) fn list<F: Carrier>(field: &F, values: Vec<F::Elem>) -> Self {
        Self::over(field, Matrix::from_vec(1, values.len(), values))
    }

    /// The typed matrix, for a carrier that it is known to have.
    pub(crate) fn typed<F: Carrier>(&self) -> &RingMatrix<F> {
        F::unwrap(self.dense()).expect("the matrices were brought to one carrier")
    }

    /// The same for the stored entries.
    pub(super) fn stored_as<F: Carrier>(&self) -> &RingMatrix<F> {
        F::unwrap(&self.stored).expect("the matrices were brought to one carrier")
    }

    /// Every cell, of a matrix that is known to store them.
    pub(crate) fn dense(&self) -> &Carried {
        assert!(
            self.scatter.is_none(),
            "the dense methods get dense matrices"
        );
        &self.stored
    }

    /// Every cell, or else the nonzero entries as one row.
    pub(crate) fn stored_entries(&self) -> &Carried {
        &self.stored
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        self.scatter.as_ref().map(|scatter| &*scatter.layout)
    }

    /// Stores those of the entries that are not 0. They come in the order of their positions.
    pub(super) fn sparse<F: Carrier>(
        field: &F,
        shape: (usize, usize),
        entries: impl Iterator<Item = (Position, F::Elem)>,
    ) -> Self {
        let (positions, values) = entries.filter(|(_, value)| !field.is_zero(value)).unzip();
        let layout = Arc::new(Layout::new(shape, positions));
        Self {
            scatter: Some(Scatter {
                layout,
                most_entries: MOST_ENTRIES,
            }),
            ..Self::list(field, values)
        }
    }

    /// These stored entries at the positions of `scatter`, less any that have become 0.
    pub(super) fn with_scatter(&self, scatter: Option<Scatter>) -> Self {
        let Some(Scatter {
            layout,
            most_entries,
        }) = scatter
        else {
            return self.clone();
        };
        let mut matrix = each!(&*self.stored, a => if a.entries().iter().any(|entry| a.ring().is_zero(entry)) {
            Self::sparse(a.ring(), layout.shape, layout.positions().iter().copied().zip(a.entries().iter().cloned()))
        } else {
            Self { stored: self.stored.clone(), scatter: Some(Scatter { layout, most_entries }) }
        });
        if let Some(scatter) = &mut matrix.scatter {
            scatter.most_entries = most_entries;
        }
        matrix
    }

    /// [`AnyMatrix::to_dense`] without its limits.
    pub(crate) fn with_zeros(&self) -> Self {
        let Some(layout) = self.layout() else {
            return self.clone();
        };
        each!(&*self.stored, a => {
            let mut dense = Matrix::filled(layout.shape.0, layout.shape.1, a.ring().zero());
            for (&position, value) in layout.positions().iter().zip(a.entries()) {
                dense[position].clone_from(value);
            }
            Self::over(a.ring(), dense)
        })
    }

    /// Whether only its nonzero entries are stored. That changes no result.
    pub fn is_sparse(&self) -> bool {
        self.scatter.is_some()
    }

    /// The same matrix with every cell stored.
    ///
    /// # Errors
    /// [`Error::Limit`] if that would pass the memory limit, or the [`Limits::entries`](crate::Limits::entries) that it
    /// was read under.
    pub fn to_dense(&self, settings: &Settings) -> Result<Self> {
        if let Some(Scatter {
            layout,
            most_entries,
        }) = &self.scatter
        {
            let (rows, cols) = layout.shape;
            let count = cells((rows.max(1), cols.max(1)));
            if count > *most_entries as f64 {
                return Err(Error::limit(format!(
                    "{rows}×{cols} is past the limit of {most_entries} entries of a dense matrix"
                )));
            }
            settings.reserve(
                count * self.entry_bytes() as f64,
                &format!("a dense {rows}×{cols} matrix"),
            )?;
        }
        Ok(self.with_zeros())
    }

    pub(super) fn entry_bytes(&self) -> usize {
        each!(&*self.stored, a => size_of_val(&a.ring().zero()))
    }

    pub(crate) fn label(&self) -> Label {
        each!(&*self.stored, a => Label::of(a))
    }

    pub(crate) fn structure(&self) -> Structure {
        each!(&*self.stored, a => a.ring().structure()).unwrap_or_default()
    }

    /// For the entry that is stored at this place.
    pub(crate) fn outside(&self, place: Position, ring: &str) -> Error {
        let (i, j) = self
            .layout()
            .map_or(place, |layout| layout.positions()[place.1]);
        let entry = abridged(&self.entry_text(i, j).unwrap_or_default());
        Error::Invalid(format!(
            "the entry in row {} and column {}, {entry}, is not in {ring}",
            i + 1,
            j + 1
        ))
    }

    /// The same matrix over a ring that has this variable too.
    pub(crate) fn with_variable(&self, name: &str) -> Result<Self> {
        if self.has_algebraic_name(name) {
            return Err(Error::Invalid(format!(
                "`{name}` has a relation, so it is no variable"
            )));
        }
        self.recast(&self.structure().with_variables([name]))
    }

    /// Integers map into any ring, but residues only into one of their own characteristic.
    fn require_characteristic_of(&self, target: &Structure) -> Result<()> {
        let own = self.structure().coefficients;
        if own.is_finite() && own.characteristic() != target.coefficients.characteristic() {
            return Err(Error::Invalid(format!(
                "the matrix is over {}, and the ring is not",
                own.full_name()
            )));
        }
        Ok(())
    }

    pub(crate) fn has_algebraic_name(&self, name: &str) -> bool {
        self.structure()
            .coefficients
            .get::<Tower>()
            .is_some_and(|tower| tower.has_name(name))
    }

    /// The least structure that holds both matrices.
    pub(crate) fn common_structure(&self, other: &Self) -> Result<Structure> {
        let square_roots = || {
            let without_tower = [self, other]
                .into_iter()
                .filter(|a| !a.structure().coefficients.is_extension());
            without_tower.flat_map(|a| a.label().used).collect()
        };
        joined([&self.structure(), &other.structure()], &square_roots)
    }

    /// The entries of a matrix over Z/N, as integers from 0 up.
    pub(crate) fn lifted(&self) -> Result<Self> {
        self.rebuilt(&Structure {
            coefficients: Coefficients::default(),
            ..self.structure()
        })
    }

    /// The converse, for Laurent polynomials whose denominators are units.
    pub(crate) fn reduced(&self, coefficients: &Coefficients) -> Result<Self> {
        let modulus = coefficients.characteristic();
        let is_fit =
            |term: &Term| term.denominator.is_one() || term.denominator.gcd(&modulus).is_one();
        let unfit = each!(&*self.stored, a => a.entries().iter().position(|entry| {
            a.ring().small(entry).is_none() && !terms_of(a.ring(), entry).is_some_and(|terms| terms.iter().all(is_fit))
        }));
        if let Some(at) = unfit {
            let ring = format!(
                "{}: its denominator is no unit there",
                coefficients.full_name()
            );
            let cols = each!(&*self.stored, a => a.cols());
            return Err(self.outside((at / cols, at % cols), &ring));
        }
        self.rebuilt(&Structure {
            coefficients: coefficients.clone(),
            ..self.structure()
        })
    }

    /// The same terms over another carrier, whatever its characteristic.
    pub(crate) fn rebuilt(&self, structure: &Structure) -> Result<Self> {
        struct Rebuild<'a>(&'a AnyMatrix);

        impl Build for Rebuild<'_> {
            fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
                let entries = each!(&*self.0.stored, a => converted(a.ring(), a, &field));
                Ok(RingMatrix::over(
                    &field,
                    entries.map_err(|place| self.0.outside(place, "the ring"))?,
                ))
            }
        }

        Ok(Self::build(structure, Rebuild(self))?.with_scatter(self.scatter.clone()))
    }

    /// The same matrix over a larger carrier.
    pub(crate) fn recast(&self, structure: &Structure) -> Result<Self> {
        let own = self.structure();
        if *structure == own {
            return Ok(self.clone());
        }
        self.require_characteristic_of(structure)?;
        if own.coefficients.is_rational() && !structure.coefficients.is_domain() {
            return self.reduced(&structure.coefficients)?.recast(structure);
        }
        self.rebuilt(structure)
    }
}

/// Matrices are equal if their shapes, moduli and entries are. Unused variables do not count.
impl PartialEq for AnyMatrix {
    fn eq(&self, other: &Self) -> bool {
        let common = || {
            let structure = self.common_structure(other)?;
            let mut pair = [self.recast(&structure)?, other.recast(&structure)?];
            if self.is_sparse() || other.is_sparse() {
                pair = pair.map(|matrix| matrix.without_zeros());
            }
            Ok::<_, Error>(pair[0].layout() == pair[1].layout() && pair[0].stored == pair[1].stored)
        };
        self.characteristic() == other.characteristic() && common().unwrap_or(false)
    }
}

impl Eq for AnyMatrix {}

// Its ring and its entries never change, but their erased types hide that from the compiler.
impl UnwindSafe for AnyMatrix {}
impl RefUnwindSafe for AnyMatrix {}

impl std::fmt::Debug for AnyMatrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(layout) = self.layout() {
            write!(
                f,
                "{:?} with the positions {:?} and there ",
                layout.shape,
                layout.positions()
            )?;
        }
        each!(&*self.stored, a => a.fmt(f))
    }
}
