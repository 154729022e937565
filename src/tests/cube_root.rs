//! Z[∛2], as a field that the algorithms have never heard of: one file gives it the modular engine.

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use crate::base::integer::Integer;
use crate::base::settings::{Algorithm, Settings};
use crate::matrix::Matrix;
use crate::modular::engine::basis::{Basis, Extension};
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::terms::{BasisElement, Coefficients, Description, Structure, Term};
use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Domain, Ring};

/// Position k, and basis element k + 1, is the k-th power of ∛2.
#[derive(Clone, Debug)]
struct CubeRoot;

impl Description for CubeRoot {
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.is::<Self>()
    }

    fn name(&self, _: &BTreeSet<BasisElement>, _: bool) -> String {
        "Z[2^(1/3)]".to_owned()
    }

    fn basis(&self, _: &BTreeSet<BasisElement>) -> Option<Basis> {
        Some(Basis::of_extension(Self))
    }
}

impl Extension for CubeRoot {
    fn degree(&self) -> usize {
        3
    }

    fn element(&self, position: usize) -> BasisElement {
        BasisElement(position as i64 + 1)
    }

    fn position(&self, element: BasisElement) -> usize {
        element.0 as usize - 1
    }

    fn size(&self, position: usize) -> f64 {
        [1.0, 1.26, 1.59][position]
    }

    /// A coordinate is the mean of the embeddings times roots of unity, divided by a power of ∛2.
    fn spare_bits(&self) -> f64 {
        0.0
    }

    /// For p ≡ 7 mod 9, a cube root of a cube is its power (p + 2)/9.
    fn embeddings(&self, modulus: Modulus) -> Option<Vec<u64>> {
        let root = modulus.pow(2, (modulus.p + 2) / 9);
        if modulus.p % 9 != 7 || modulus.pow(root, 3) != 2 {
            return None;
        }
        let unity = (2..)
            .map(|x| modulus.pow(x, (modulus.p - 1) / 3))
            .find(|&x| x != 1)?;
        let conjugates = [0, 1, 2].map(|k| modulus.mul(root, modulus.pow(unity, k)));
        Some(
            conjugates
                .into_iter()
                .flat_map(|x| [1, x, modulus.mul(x, x)])
                .collect(),
        )
    }
}

impl Ring for CubeRoot {
    type Elem = [Integer; 3];

    fn zero(&self) -> Self::Elem {
        Default::default()
    }

    fn one(&self) -> Self::Elem {
        [1, 0, 0].map(Integer::from)
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.iter().all(Integer::is_zero)
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        [0, 1, 2].map(|k| &a[k] + &b[k])
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        [0, 1, 2].map(|k| -&a[k])
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let mut product = self.zero();
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                product[(i + j) % 3] += (x * y).shl((i + j) / 3);
            }
        }
        product
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl Domain for CubeRoot {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        let [x, y, z] = b;
        let conjugates = [
            x * x - (y * z).shl(1),
            (z * z).shl(1) - x * y,
            y * y - x * z,
        ];
        let [norm, ..] = self.mul(b, &conjugates);
        let [x, y, z] = self.mul(a, &conjugates).map(|part| part.div_exact(&norm));
        Some([x?, y?, z?])
    }
}

impl FastPaths<CubeRoot> for BuiltIn {
    fn structure(self, _: &CubeRoot) -> Option<Structure> {
        Some(Structure::of_constants(Coefficients::new(CubeRoot)))
    }

    fn terms(self, ring: &CubeRoot, a: &[Integer; 3], out: &mut Vec<Term>) -> Option<()> {
        for (position, part) in a.iter().enumerate() {
            if !part.is_zero() {
                out.push(Term {
                    element: ring.element(position),
                    ..Term::constant(part.clone())
                });
            }
        }
        Some(())
    }

    fn assemble(self, ring: &CubeRoot, terms: &mut [Term], _: usize) -> Option<[Integer; 3]> {
        let mut sum = ring.zero();
        for term in terms {
            sum[ring.position(term.element)] = term.numerator.div_exact(&term.denominator)?;
        }
        Some(sum)
    }
}

#[test]
fn the_engine_takes_a_new_number_field() {
    let mut random = Sequence(3);
    let a = Matrix::from_fn(7, 8, |_, _| {
        [(); 3].map(|()| Integer::from(random.below(1 << 40) as i64 - (1 << 39)))
    });
    let methods = Arc::new(Mutex::new(Vec::new()));
    let heard = Arc::clone(&methods);
    let engine = Settings::new()
        .algorithm(Algorithm::Modular)
        .on_method(move |name| heard.lock().unwrap().push(name.to_owned()));

    let found = engine.ldu(&CubeRoot, &a).unwrap();
    let expected = Settings::new()
        .algorithm(Algorithm::Bareiss)
        .ldu(&CubeRoot, &a)
        .unwrap();
    assert_eq!(*methods.lock().unwrap(), ["modular images"]);
    assert_eq!(
        (found.thin_lower(), found.thin_upper()),
        (expected.thin_lower(), expected.thin_upper())
    );
}
