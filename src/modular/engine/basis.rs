//! Coefficients as the engine sees them: integer coordinates on a basis, and embeddings into prime fields.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::integer::Integer;
use crate::modular::word::block::{Block, Rows};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::primes;
use crate::modular::word::product::Update;
use crate::modular::word::scalar::Modulus;

/// Names an element of a basis of the coefficients. Only their description knows what the number stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BasisElement(pub(crate) i64);

impl BasisElement {
    pub(crate) const ONE: Self = Self(1);
}

/// The order of printing: 1, 2, 3 … and then −1, −2, −3 ….
impl Ord for BasisElement {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0 < 0, self.0.unsigned_abs()).cmp(&(other.0 < 0, other.0.unsigned_abs()))
    }
}

impl PartialOrd for BasisElement {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A number field with a basis whose products have integer coordinates. Position 0 holds 1.
pub(crate) trait Extension: Send + Sync {
    fn degree(&self) -> usize;
    fn element(&self, position: usize) -> BasisElement;
    fn position(&self, element: BasisElement) -> usize;
    /// At least the modulus of a basis element, in every complex embedding.
    fn size(&self, position: usize) -> f64;
    /// The bits by which a number's coordinates can pass its largest complex embedding.
    fn spare_bits(&self) -> f64;
    /// The images of the basis under each of `degree` distinct embeddings, if the prime has that many.
    fn embeddings(&self, modulus: Modulus) -> Option<Vec<u64>>;
}

/// Q or a number field, with its supply of primes; or GF(p), which has only its own.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Basis {
    pub modulus: Option<Modulus>,
    degree: usize,
    /// A worker is told its primes and their embeddings, so the degree is all that it needs of the field.
    #[serde(skip)]
    extension: Option<Arc<dyn Extension>>,
}

impl Default for Basis {
    fn default() -> Self {
        Self {
            modulus: None,
            degree: 1,
            extension: None,
        }
    }
}

impl Basis {
    pub fn of_residues(modulus: Modulus) -> Self {
        Self {
            modulus: Some(modulus),
            ..Self::default()
        }
    }

    pub fn of_extension(extension: impl Extension + 'static) -> Self {
        Self {
            modulus: None,
            degree: extension.degree(),
            extension: Some(Arc::new(extension)),
        }
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn element(&self, position: usize) -> BasisElement {
        self.extension
            .as_ref()
            .map_or(BasisElement::ONE, |extension| extension.element(position))
    }

    pub fn position(&self, element: BasisElement) -> usize {
        self.extension
            .as_ref()
            .map_or(0, |extension| extension.position(element))
    }

    pub fn size(&self, position: usize) -> f64 {
        self.extension
            .as_ref()
            .map_or(1.0, |extension| extension.size(position))
    }

    pub fn spare_bits(&self) -> f64 {
        self.extension
            .as_ref()
            .map_or(0.0, |extension| extension.spare_bits())
    }

    fn split(&self, modulus: Modulus) -> Option<SplitPrime> {
        let images = match &self.extension {
            Some(extension) => extension.embeddings(modulus)?,
            None => vec![1],
        };
        Some(SplitPrime {
            modulus,
            degree: self.degree(),
            images,
        })
    }

    /// The engine's primes that split the field, in their order. GF(p) gives p again and again.
    pub fn primes(&self) -> impl Iterator<Item = SplitPrime> + '_ {
        (0..).filter_map(|index| self.split(self.modulus.unwrap_or_else(|| primes::nth(index))))
    }

    /// The same, but those with many roots of unity come first.
    pub fn fourier_primes(&self) -> impl Iterator<Item = SplitPrime> + '_ {
        let has_roots = |prime: &SplitPrime| prime.modulus.p % (1 << primes::FOURIER_BITS) == 1;
        let first = (0..primes::FOURIER_COUNT)
            .map(|index| self.modulus.unwrap_or_else(|| primes::fourier(index)));
        let later = self
            .primes()
            .filter(move |prime| self.modulus.is_some() || !has_roots(prime));
        first.filter_map(|modulus| self.split(modulus)).chain(later)
    }

    pub fn first_prime(&self) -> SplitPrime {
        self.primes()
            .next()
            .expect("infinitely many primes split a number field")
    }
}

/// A prime modulo which a number is a vector of residues, one for each embedding.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SplitPrime {
    pub modulus: Modulus,
    degree: usize,
    /// The basis under one embedding after another.
    images: Vec<u64>,
}

impl SplitPrime {
    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn image(&self, position: usize, embedding: usize) -> u64 {
        self.images[embedding * self.degree + position]
    }

    /// The image of a fraction times the basis element at `position`, unless the prime divides the denominator.
    pub fn image_of_multiple(
        &self,
        [numerator, denominator]: [&Integer; 2],
        position: usize,
        embedding: usize,
    ) -> Option<u64> {
        let modulus = self.modulus;
        let mut value = numerator.residue(modulus.p);
        if position > 0 {
            value = modulus.mul(value, self.image(position, embedding));
        }
        match denominator.residue(modulus.p) {
            0 => None,
            1 => Some(value),
            denominator => Some(modulus.mul(value, modulus.inverse(denominator))),
        }
    }

    /// The image of numbers whose coordinates are in consecutive rows.
    pub fn embed(&self, coordinates: &Block, embedding: usize) -> Block {
        let kernel = Kernel::single(self.modulus);
        let images = Rows::single(&self.images[embedding * self.degree..][..self.degree]);
        let mut embedded = Block::zeros(coordinates.rows / self.degree, coordinates.words);
        for t in 0..embedded.rows {
            if self.degree == 1 {
                embedded.row_mut(t).copy_from_slice(coordinates.row(t));
                continue;
            }
            let words = 0..coordinates.words;
            let own = coordinates
                .all()
                .part(t * self.degree..(t + 1) * self.degree, words.clone());
            kernel.product(
                Update::Set,
                embedded.all_mut().part(t..t + 1, words),
                images,
                own,
            );
        }
        embedded
    }

    /// The inverse of the matrix of images, by Gauss–Jordan elimination. Distinct embeddings are independent.
    fn inverse_of_images(&self) -> Vec<Vec<u64>> {
        let modulus = self.modulus;
        let degree = self.degree;
        let mut rows: Vec<Vec<u64>> = self.images.chunks(degree).map(<[u64]>::to_vec).collect();
        for (i, row) in rows.iter_mut().enumerate() {
            row.extend((0..degree).map(|j| u64::from(i == j)));
        }
        for k in 0..degree {
            let pivot = (k..degree)
                .find(|&i| rows[i][k] != 0)
                .expect("the embeddings are distinct");
            rows.swap(k, pivot);
            let scale = modulus.inverse(rows[k][k]);
            let pivot_row: Vec<u64> = rows[k]
                .iter()
                .map(|&entry| modulus.mul(entry, scale))
                .collect();
            for row in &mut rows {
                let factor = row[k];
                for (entry, &above) in row.iter_mut().zip(&pivot_row) {
                    *entry = modulus.sub(*entry, modulus.mul(factor, above));
                }
            }
            rows[k] = pivot_row;
        }
        rows.into_iter().map(|row| row[degree..].to_vec()).collect()
    }

    /// Turns a vector's images under all embeddings into its coordinates, interleaved.
    pub fn coordinates(&self, mut images: Vec<Vec<u64>>) -> Vec<u64> {
        if self.degree == 1 {
            return images.swap_remove(0);
        }
        let weights = self.inverse_of_images();
        let mut coordinates = Vec::with_capacity(images[0].len() * self.degree);
        for at in 0..images[0].len() {
            for row in &weights {
                coordinates.push(
                    self.modulus.dot(
                        images
                            .iter()
                            .zip(row)
                            .map(|(image, &weight)| (image[at], weight)),
                    ),
                );
            }
        }
        coordinates
    }
}
