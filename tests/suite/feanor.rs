//! The rings of `feanor-math`, with its own determinants as the reference.

use feanor_math::algorithms::linsolve::smith::determinant_using_pre_smith;
use feanor_math::homomorphism::Homomorphism;
use feanor_math::integer::BigIntRing;
use feanor_math::matrix::OwnedMatrix;
use feanor_math::pid::PrincipalIdealRing;
use feanor_math::ring::{El, RingStore};
use feanor_math::rings::extension::FreeAlgebraStore;
use feanor_math::rings::extension::galois_field::GaloisField;
use feanor_math::rings::extension::number_field::NumberField;
use feanor_math::rings::poly::PolyRingStore;
use feanor_math::rings::poly::dense_poly::DensePolyRing;
use feanor_math::rings::rational::RationalField;
use ringmat::ring::{Domain, Feanor, FeanorElement, Field, Laurent, Ring};
use ringmat::{Algorithm, Ldu, Matrix, RingMatrix, Settings};

use crate::support::scrambled;

/// Entries `a + b·generator` with small a and b.
fn random<R: Ring>(
    ring: &R,
    generator: &R::Elem,
    (rows, cols): (usize, usize),
    seed: u64,
) -> Matrix<R::Elem> {
    scrambled(rows, cols, seed).map(|n| {
        ring.add(
            &ring.integer((n % 3).into()),
            &ring.mul(generator, &ring.integer((n / 50).into())),
        )
    })
}

/// `L·D·U = A`, times the product of the denominators of D.
fn assert_factors<R: Domain>(f: &Ldu<R>, a: &Matrix<R::Elem>) {
    let ring = f.ring();
    let denominators = f.denominators();
    let common = denominators
        .iter()
        .fold(ring.one(), |product, d| ring.mul(&product, d));
    let scaled = Matrix::from_fn(a.rows(), f.rank(), |i, k| {
        ring.mul(
            &f.thin_lower()[(i, k)],
            &ring.divide(&common, &denominators[k]).unwrap(),
        )
    });
    assert_eq!(
        ringmat::mul(ring, &scaled, f.thin_upper()).unwrap(),
        RingMatrix::new(ring.clone(), a.map(|entry| ring.mul(entry, &common)))
    );
}

fn factors<R: Domain>(ring: &R, generator: &R::Elem) {
    crate::rings::domain(
        ring,
        [0, 1, 2]
            .map(|seed| random(ring, generator, (1, 1), seed)[(0, 0)].clone())
            .each_ref(),
    );
    let a = ringmat::mul(
        ring,
        &random(ring, generator, (6, 4), 1),
        &random(ring, generator, (4, 5), 2),
    )
    .unwrap();
    for settings in [Algorithm::Recursive, Algorithm::Bareiss]
        .map(|algorithm| Settings::new().algorithm(algorithm))
    {
        assert_factors(&settings.ldu(ring, &a).unwrap(), &a);
        assert_factors(
            settings.bruhat(ring, &a).unwrap().ldu(),
            &Matrix::from_fn(6, 5, |i, j| a[(5 - i, j)].clone()),
        );
        assert_eq!(settings.rank(ring, &a).unwrap(), 4);
    }
}

fn determinants<S: RingStore>(ring: &Feanor<S>, generator: &FeanorElement<S>)
where
    Feanor<S>: Domain<Elem = FeanorElement<S>>,
    S::Type: PrincipalIdealRing,
{
    factors(ring, generator);
    for size in 1..=4 {
        let a = random(ring, generator, (size, size), 3);
        let inner = ring.inner();
        let mut theirs = OwnedMatrix::from_fn(size, size, |i, j| inner.clone_el(a[(i, j)].get()));
        let expected: El<S> =
            determinant_using_pre_smith(inner, theirs.data_mut(), std::alloc::Global);
        assert!(inner.eq_el(ringmat::det(ring, &a).unwrap().get(), &expected));
    }
}

fn planted_loop<K: Field>(field: &K, generator: &K::Elem) {
    let ring = Laurent::new(field.clone(), "z");
    let c = random(field, generator, (3, 3), 4);
    let term = |i: usize, j: usize, power: i64| {
        ring.polynomial(power, vec![generator.clone(), c[(i, j)].clone()])
    };
    let triangle = |i: usize, j: usize, power: i64| {
        if i > j {
            term(i, j, power)
        } else {
            ring.integer(u8::from(i == j).into())
        }
    };
    let left = Matrix::from_fn(3, 3, |i, j| {
        ring.mul(
            &triangle(j, i, -2),
            &ring.polynomial([2, -1, 0][j], vec![field.one()]),
        )
    });
    let m = ringmat::mul(
        &ring,
        &left,
        &Matrix::from_fn(3, 3, |i, j| triangle(i, j, 0)),
    )
    .unwrap();
    let f = m.birkhoff().unwrap();
    assert_eq!(f.indices(), [2, 0, -1]);
    assert_eq!(
        f.minus().mul(&f.middle()).unwrap().mul(f.plus()).unwrap(),
        m
    );
}

#[test]
fn integers() {
    let ring = Feanor::new(BigIntRing::RING);
    determinants(&ring, &ring.wrap(ring.inner().int_hom().map(1 << 30)));
}

#[test]
fn polynomials() {
    let over_integers = Feanor::new(DensePolyRing::new(BigIntRing::RING, "x"));
    factors(
        &over_integers,
        &over_integers.wrap(over_integers.inner().indeterminate()),
    );
    let over_rationals = Feanor::new(DensePolyRing::new(
        RationalField::new(BigIntRing::RING),
        "x",
    ));
    determinants(
        &over_rationals,
        &over_rationals.wrap(over_rationals.inner().indeterminate()),
    );
}

#[test]
fn a_galois_field() {
    let field = Feanor::new(GaloisField::new(101, 3));
    let generator = field.wrap(field.inner().canonical_gen());
    determinants(&field, &generator);
    planted_loop(&field, &generator);
}

#[test]
fn a_number_field() {
    let polynomials = DensePolyRing::new(BigIntRing::RING, "x");
    let [cubic] = polynomials.with_wrapped_indeterminate(|x| [x.pow_ref(3) - 2]);
    let field = Feanor::new(NumberField::new(&polynomials, &cubic));
    let generator = field.wrap(field.inner().canonical_gen());
    determinants(&field, &generator);
    planted_loop(&field, &generator);
}
