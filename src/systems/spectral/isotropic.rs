//! Isotropic vectors of a Hermitian form over `K[z]/f`, for an irreducible f that is its own reflection.

use crate::matrix::Matrix;
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::remainder;
use crate::ring::matrices::identity;
use crate::ring::terms::{Term, sum_of, terms_of};
use crate::ring::transfer::{Function, Functions, Poly, mirrored_in_circle};
use crate::ring::{Euclidean, Field, Ring};

type Vector<K> = Vec<Poly<K>>;

/// `h(x, y) = x·H·y~`, where `h(x, y)~ = ε·h(y, x)` for a fixed unit ε.
pub(super) struct Form<K: Field> {
    functions: Functions<K>,
    modulus: Poly<K>,
    gram: Matrix<Poly<K>>,
    /// Isotropic x and y with `h(y, x) = 1`. These planes and the lines are orthogonal to each other.
    planes: Vec<[Vector<K>; 2]>,
    /// What is left, in which no isotropic vector was found over K.
    lines: Vec<Vector<K>>,
}

impl<K: Field> Form<K> {
    /// For a matrix without poles at f, which is nonsingular there.
    pub fn new(functions: &Functions<K>, modulus: &Poly<K>, gram: &Matrix<Function<K>>) -> Self {
        let mut form = Self {
            functions: functions.clone(),
            modulus: modulus.clone(),
            gram: Matrix::from_vec(0, 0, Vec::new()),
            planes: Vec::new(),
            lines: Vec::new(),
        };
        form.gram = gram.map(|entry| form.residue(entry));
        form.orthogonalise();
        form.pair_lines();
        form
    }

    fn residue(&self, f: &Function<K>) -> Poly<K> {
        let one = self.functions.base().one();
        self.div(&f.numerator, f.denominator().unwrap_or(&one))
    }

    fn mul(&self, a: &Poly<K>, b: &Poly<K>) -> Poly<K> {
        let ring = self.functions.base();
        remainder(ring, &ring.mul(a, b), &self.modulus)
    }

    fn div(&self, a: &Poly<K>, b: &Poly<K>) -> Poly<K> {
        let (_, inverse, _) = self.functions.base().extended_gcd(b, &self.modulus);
        self.mul(a, &inverse)
    }

    fn mirrored(&self, a: &Poly<K>) -> Poly<K> {
        self.residue(&mirrored_in_circle(&self.functions, &a.clone().into()))
    }

    fn value(&self, x: &[Poly<K>], y: &[Poly<K>]) -> Poly<K> {
        let ring = self.functions.base();
        let mut sum = ring.zero();
        for (j, entry) in y.iter().enumerate() {
            let pairs: Vec<_> = (0..x.len()).map(|i| (&x[i], &self.gram[(i, j)])).collect();
            sum = ring.add(&sum, &self.mul(&ring.dot(&pairs), &self.mirrored(entry)));
        }
        sum
    }

    /// `x + factor·y`.
    fn combined(&self, x: &[Poly<K>], factor: &Poly<K>, y: &[Poly<K>]) -> Vector<K> {
        let ring = self.functions.base();
        let entry = |(a, b)| ring.add(a, &self.mul(factor, b));
        x.iter().zip(y).map(entry).collect()
    }

    fn scaled(&self, factor: &Poly<K>, x: &[Poly<K>]) -> Vector<K> {
        x.iter().map(|entry| self.mul(factor, entry)).collect()
    }

    /// v, less the multiple of `along` that makes it orthogonal to `to`.
    fn projected(&self, v: &[Poly<K>], along: &[Poly<K>], to: &[Poly<K>]) -> Vector<K> {
        let factor = self.div(&self.value(v, to), &self.value(along, to));
        self.combined(v, &self.functions.base().neg(&factor), along)
    }

    /// Gram and Schmidt's process, which takes isotropic vectors first.
    fn orthogonalise(&mut self) {
        let ring = &self.functions.base().clone();
        let unit_vectors = identity(ring, self.gram.rows());
        let mut open: Vec<Vector<K>> = (0..self.gram.rows())
            .map(|i| unit_vectors.row(i).to_vec())
            .collect();
        while !open.is_empty() {
            let Some(at) = open.iter().position(|x| ring.is_zero(&self.value(x, x))) else {
                let x = open.remove(0);
                for v in &mut open {
                    *v = self.projected(v, &x, &x);
                }
                self.lines.push(x);
                continue;
            };
            let x = open.remove(at);
            let partner = open.iter().position(|y| !ring.is_zero(&self.value(y, &x)));
            let y = open.remove(partner.expect("the form is nonsingular"));
            let [x, y] = self.plane(x, &y);
            for v in &mut open {
                *v = self.projected(&self.projected(v, &x, &y), &y, &x);
            }
            self.planes.push([x, y]);
        }
    }

    /// For an isotropic x, and a y that is not orthogonal to it.
    fn plane(&self, x: Vector<K>, y: &[Poly<K>]) -> [Vector<K>; 2] {
        let ring = self.functions.base();
        let twice = ring.mul(&ring.integer((-2).into()), &self.value(&x, y));
        let y = self.combined(y, &self.div(&self.value(y, y), &twice), &x);
        let y = self.scaled(&self.div(&ring.one(), &self.value(&y, &x)), &y);
        [x, y]
    }

    /// Two lines hold an isotropic vector if the ratio of their values is minus a norm. Only small norms are tried.
    fn pair_lines(&mut self) {
        let mut open = std::mem::take(&mut self.lines);
        while !open.is_empty() {
            let u = open.remove(0);
            let found = (0..open.len()).find_map(|at| Some((at, self.isotropic(&u, &open[at])?)));
            match found {
                Some((at, x)) => self.planes.push(self.plane(x, &open.remove(at))),
                None => self.lines.push(u),
            }
        }
    }

    fn isotropic(&self, u: &[Poly<K>], w: &[Poly<K>]) -> Option<Vector<K>> {
        let ring = self.functions.base();
        let ratio = ring.neg(&self.div(&self.value(u, u), &self.value(w, w)));
        let linear = [1, -1, 2, -2, 3, -3].map(|constant| self.linear(constant, 1));
        for a in [ring.one()].iter().chain(&linear) {
            let square = self.mul(&ratio, &self.mul(a, &self.mirrored(a)));
            if let Some(root) = self.rational_root(&square) {
                return Some(self.combined(&self.scaled(a, u), &root, w));
            }
        }
        None
    }

    fn linear(&self, constant: i64, slope: i64) -> Poly<K> {
        let ring = self.functions.base();
        let coefficients = [constant, slope].map(|c| ring.coefficient_ring().integer(c.into()));
        remainder(ring, &ring.polynomial(coefficients.to_vec()), &self.modulus)
    }

    fn rational_root(&self, square: &Poly<K>) -> Option<Poly<K>> {
        let ring = self.functions.base();
        let [term] = &terms_of(ring, square)?[..] else {
            return None;
        };
        if square.0.len() > 1 || !term.is_plain() || term.numerator.is_negative() {
            return None;
        }
        let root = Term {
            numerator: term.numerator.exact_root(2)?,
            denominator: term.denominator.exact_root(2)?,
            ..term.clone()
        };
        sum_of(ring, vec![root])
    }

    /// A vector for each plane, on whose span the form is 0. Past the two plainest, the choices are scattered.
    pub fn isotropic_vectors(&self, choice: usize) -> Vec<Vector<K>> {
        if choice < 2 {
            return self
                .planes
                .iter()
                .map(|plane| plane[choice].clone())
                .collect();
        }
        let ring = self.functions.base();
        let count = self.planes.len();
        let mut random = Sequence(choice as u64);
        let mut small = || random.below(7) as i64 - 3;
        let a = Matrix::from_fn(count, count, |_, _| self.linear(small(), small()));
        let mut vectors = Vec::new();
        for (i, [x, y]) in self.planes.iter().enumerate() {
            // `x_i + Σ c_ij·y_j` will do if `c = a − aᵀ~/ε`, and `1/ε` is `h(x, y)`.
            let twist = self.value(x, y);
            let mut vector = x.clone();
            for (j, [_, other]) in self.planes.iter().enumerate() {
                let factor = ring.sub(&a[(i, j)], &self.mul(&self.mirrored(&a[(j, i)]), &twist));
                vector = self.combined(&vector, &factor, other);
            }
            vectors.push(vector);
        }
        vectors
    }

    /// Each line, with its value over that of the first. These ratios are real on the circle.
    pub fn lines(&self) -> Vec<(&Vector<K>, Poly<K>)> {
        let ratio = |x: &[Poly<K>]| {
            self.div(
                &self.value(x, x),
                &self.value(&self.lines[0], &self.lines[0]),
            )
        };
        self.lines.iter().map(|x| (x, ratio(x))).collect()
    }
}
