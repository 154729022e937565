//! The characteristic polynomial of an image, from Krylov sequences.
//!
//! If the vectors `Aᵗ·v_j` with `t < d_j` are a basis, then each `A^(d_j)·v_j` is a combination of them. These m
//! relations are a matrix of polynomials in A, and its determinant is the characteristic polynomial (Kailath, *Linear
//! Systems*, section 6.4). With many vectors the sequences are matrix products. Where they do not span the space,
//! Hessenberg's method takes over.

use super::basis::Basis;
use super::flat::{Coordinates, FlatMatrix, Norms, Size};
use super::images;
use super::task::{Bounds, Group, Named, Task};
use super::tasks::LastMinor;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::complement;
use crate::modular::word::block::{Block, Rows, RowsMut, padded};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::product::Update;
use crate::modular::word::scalar::Sequence;
use crate::modular::word::simd::LANES;
use crate::modular::word::zech::Scalars;

/// The coefficients of `det(t·I − A)`, from the constant one up.
pub(crate) struct Charpoly {
    pub size: usize,
}

impl Task for Charpoly {
    fn named(&self) -> Named {
        Named::Charpoly { size: self.size }
    }

    fn has_pivots(&self) -> bool {
        false
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let n = self.size;
        let width = kernel.width;
        let a = image.work.all().part(0..n, 0..n * width);
        if width == 1 {
            out.extend(
                by_blocks(kernel, a).unwrap_or_else(|| by_hessenberg(kernel, image.work.all())),
            );
            return;
        }
        let found = in_lanes(kernel, a, out);
        for lane in (0..width).filter(|lane| found >> lane & 1 == 0) {
            let mut own = Block::zeros(n, n);
            for i in 0..n {
                for j in 0..n {
                    own.row_mut(i)[j] = a.row(i)[j * width + lane];
                }
            }
            for (t, value) in by_hessenberg(&kernel.of_lane(lane), own.all())
                .into_iter()
                .enumerate()
            {
                out[t * width + lane] = value;
            }
        }
    }

    /// A coefficient is a sum of fewer than 2ⁿ principal minors.
    fn bounds(&self, norms: &Norms, _: &[(usize, usize)]) -> Bounds {
        let size = norms.minors()[self.size].plus(Size {
            bits: self.size as f64,
            degree: 0,
        });
        Bounds {
            groups: vec![Group {
                count: self.size + 1,
                size,
            }],
            proof: size,
        }
    }
}

/// `[V, A·V, …, A^steps·V]`, eliminated, for a fixed V whose rows have `words` words.
fn krylov(kernel: &Kernel, a: Rows<'_>, words: usize, steps: usize) -> Elimination {
    let n = a.rows;
    let least = (0..LANES)
        .map(|lane| kernel.modulus(lane).p)
        .min()
        .unwrap_or(2);
    let mut random = Sequence(0);
    let mut current = Block::zeros(n, words);
    let mut next = Block::zeros(n, words);
    for i in 0..n {
        current.row_mut(i).fill_with(|| random.below(least));
    }
    let mut sequence = Elimination::default();
    sequence.work.reshape(n, (steps + 1) * words);
    for step in 0..=steps {
        if step > 0 {
            kernel.product(Update::Set, next.all_mut(), a, current.all());
            std::mem::swap(&mut current, &mut next);
        }
        for i in 0..n {
            sequence.work.row_mut(i)[step * words..][..words].copy_from_slice(current.row(i));
        }
    }
    sequence.run(kernel, (steps + 1) * words / kernel.width);
    sequence
}

/// Eight images, with one vector each. Returns the lanes whose coefficients are right.
fn in_lanes(kernel: &Kernel, a: Rows<'_>, out: &mut Vec<u64>) -> u8 {
    let n = a.rows;
    out.resize(n * LANES, 0);
    out.extend([1; LANES]);
    let sequence = krylov(kernel, a, LANES, n);
    if sequence.rank() < n {
        return 0;
    }
    let weights = sequence.combinations(kernel, &[n]);
    for t in 0..n {
        for lane in 0..LANES {
            out[t * LANES + lane] = kernel.modulus(lane).neg(weights.row(t)[lane]);
        }
    }
    sequence.alive
}

/// One large image over a prime field, if a block of vectors spans the space soon enough.
fn by_blocks(kernel: &Kernel, a: Rows<'_>) -> Option<Vec<u64>> {
    let n = a.rows;
    let Scalars::Prime(modulus) = kernel.scalars() else {
        return None;
    };
    if n < tuning().krylov_side {
        return None;
    }
    // The determinant of the relations costs n·m³, which stays a small part of n³.
    let m = (n.pow(2) as f64).cbrt() as usize / 2 / (2 * LANES) * (2 * LANES);
    // A field that lacks the points for it takes them from an extension, whose arithmetic is slow.
    let most = if modulus.p < 4 * n as u64 {
        4 * LANES
    } else {
        6 * LANES
    };
    let m = m.clamp(LANES, most);
    // In a small field a few vectors depend on earlier ones by chance.
    let steps = (n + 2 * LANES).div_ceil(m) + 1;
    let sequence = krylov(kernel, a, m, steps);
    let mut lengths = vec![0; m];
    for &(_, column) in &sequence.pivots {
        lengths[column % m] += 1;
    }
    if sequence.rank() < n || lengths.iter().any(|&length| length > steps) {
        return None;
    }

    // Column `t·m + j` is `Aᵗ·v_j`. Once that depends on earlier columns, so does each later power.
    let dependent: Vec<usize> = (0..m).map(|j| lengths[j] * m + j).collect();
    let weights = sequence.combinations(kernel, &dependent);
    let length = steps + 1;
    let mut relations = vec![0; m * m * length];
    for j in 0..m {
        let place = |column: usize| (j * m + column % m) * length + column / m;
        for (k, &(_, column)) in sequence.pivots.iter().enumerate() {
            relations[place(column)] = modulus.neg(weights.row(k)[j]) as i64;
        }
        relations[place(dependent[j])] = 1;
    }
    let relations = FlatMatrix {
        rows: m,
        cols: m,
        length,
        basis: Basis::of_residues(modulus),
        coefficients: Coordinates::Small(relations),
    };

    let minor = images::compute(
        &relations,
        &LastMinor {
            cols: m,
            wanted: true,
        },
        &Settings::new(),
    )
    .ok()??;
    let mut determinant: Vec<u64> = minor.runs[0]
        .coefficients
        .iter()
        .map(|c| c.residue(modulus.p))
        .collect();
    determinant.truncate(n + 1);
    let sign = determinant[n];
    kernel.scale(&mut determinant, &[sign; LANES]);
    Some(determinant)
}

/// Builds an echelon basis of Krylov vectors, in which A is a Hessenberg matrix, and the characteristic polynomials
/// of that matrix's leading blocks along with it.
fn by_hessenberg(kernel: &Kernel, a: Rows<'_>) -> Vec<u64> {
    let n = a.rows;
    let field = kernel.scalars();
    let words = padded(n);
    let mut basis = Block::zeros(n, n);
    let mut polynomials = Block::zeros(n + 1, n + 1);
    let mut pivots = Vec::new();
    let mut at_pivots = Vec::<Vec<u64>>::new();
    let mut next = vec![0; words];
    let mut subdiagonal = Vec::new();
    polynomials.row_mut(0)[0] = 1;
    for k in 0..n {
        // The next basis vector is what is left of the last image, or else a new unit vector.
        let pivot = next
            .iter()
            .position(|&word| word != 0)
            .unwrap_or_else(|| complement(n, &pivots)[0]);
        subdiagonal.push(next[pivot]);
        kernel.scale(&mut next, &[field.inverse(subdiagonal[k]); LANES]);
        next[pivot] = 1;
        basis.row_mut(k).copy_from_slice(&next);
        pivots.push(pivot);
        at_pivots.push((0..k).map(|t| basis.row(t)[pivot]).collect());

        // Its image, less the combination of the basis that clears the pivots. The weights are row k of H.
        let vector = Rows::single(&basis.row(k)[..n]);
        kernel.product(Update::Set, RowsMut::dense(&mut next, 1, words), vector, a);
        let mut weights: Vec<u64> = Vec::with_capacity(k + 1);
        for (&pivot, above) in pivots.iter().zip(&at_pivots) {
            let known =
                field.dot((0..weights.len().min(above.len())).map(|t| (weights[t], above[t])));
            weights.push(field.sub(next[pivot], known));
        }
        let spanned = basis.all().part(0..k + 1, 0..words);
        kernel.product(
            Update::Subtract,
            RowsMut::dense(&mut next, 1, words),
            Rows::single(&weights),
            spanned,
        );

        // Expansion of the leading block of `t·I − H` along that row.
        let mut chain = 1;
        for t in (0..=k).rev() {
            weights[t] = field.mul(weights[t], chain);
            chain = field.mul(chain, subdiagonal[t]);
        }
        let (mut known, mut new) = polynomials
            .all_mut()
            .part(0..k + 2, 0..padded(k + 2))
            .split(k + 1);
        new.row(0)[1..k + 2].copy_from_slice(&known.row(k)[..=k]);
        kernel.product(
            Update::Subtract,
            new,
            Rows::single(&weights),
            known.shared(),
        );
    }
    polynomials.row(n)[..=n].to_vec()
}
