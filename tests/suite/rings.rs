//! One suite of axioms, run on every ring.

use num_bigint::BigInt;
use proptest::prelude::*;
use ringmat::Integer;
use ringmat::ring::*;

use crate::fields::{BYTES, LARGE_GALOIS, LARGE_PRIME, Over, TOWER, WIDE_BINARY};
use crate::support::{Kind, LAURENT, LONG_INTEGERS, POLYNOMIALS, parse, seeded};

pub fn domain<R: Domain>(r: &R, [a, b, c]: [&R::Elem; 3]) {
    let same = |x: R::Elem, y: R::Elem, law: &str| {
        assert!(
            r.equal(&x, &y) && r.is_zero(&r.sub(&x, &y)),
            "{law}: {x:?}, {y:?}"
        )
    };
    same(r.add(a, b), r.add(b, a), "sums commute");
    same(r.mul(a, b), r.mul(b, a), "products commute");
    same(
        r.add(&r.add(a, b), c),
        r.add(a, &r.add(b, c)),
        "sums associate",
    );
    same(
        r.mul(&r.mul(a, b), c),
        r.mul(a, &r.mul(b, c)),
        "products associate",
    );
    same(
        r.mul(a, &r.add(b, c)),
        r.dot(&[(a, b), (c, a)]),
        "products distribute",
    );
    same(r.add(a, &r.neg(a)), r.zero(), "negatives cancel");
    same(
        r.mul(a, &r.one()),
        r.add(a, &r.zero()),
        "0 and 1 are neutral",
    );
    same(
        r.mul(a, &r.integer((-2).into())),
        r.neg(&r.add(a, a)),
        "integers embed",
    );
    same(
        r.conjugate(&r.mul(a, b)),
        r.mul(&r.conjugate(a), &r.conjugate(b)),
        "conjugation is a homomorphism",
    );
    assert_eq!(r.is_zero(&r.mul(a, b)), r.is_zero(a) || r.is_zero(b));
    match r.divider(b)(&r.mul(a, b)) {
        Some(quotient) => same(quotient, a.clone(), "division undoes a product"),
        None => assert!(r.is_zero(b)),
    }
    if let Some(quotient) = r.divide(a, b) {
        same(r.mul(&quotient, b), a.clone(), "a quotient is exact");
    }
    assert!(r.divide(a, &r.zero()).is_none());
}

fn gcd_domain<R: GcdDomain>(r: &R, [a, b, c]: [&R::Elem; 3]) {
    domain(r, [a, b, c]);
    let x = r.mul(a, c);
    let y = r.mul(b, c);
    let g = r.gcd(&x, &y);
    assert!(r.is_one(&r.unit_part(&g)) && r.divide(&r.one(), &r.unit_part(a)).is_some());
    if r.is_zero(&g) {
        return assert!(r.is_zero(&x) && r.is_zero(&y));
    }
    assert!(
        r.divide(&g, c).is_some(),
        "the planted factor divides the gcd"
    );
    assert!(r.is_one(&r.gcd(&r.divide(&x, &g).unwrap(), &r.divide(&y, &g).unwrap())));
}

fn euclidean<R: Euclidean>(r: &R, [a, b, c]: [&R::Elem; 3]) {
    gcd_domain(r, [a, b, c]);
    let (g, s, t) = r.extended_gcd(a, b);
    assert!(r.equal(&g, &r.gcd(a, b)) && r.equal(&g, &r.dot(&[(&s, a), (&t, b)])));
    let Some((quotient, remainder)) = r.div_rem(a, b) else {
        return assert!(r.is_zero(b));
    };
    assert!(r.equal(a, &r.add(&r.mul(&quotient, b), &remainder)));
    assert!(r.equal(
        &r.div_rem(&r.add(a, &r.mul(b, c)), b).unwrap().1,
        &remainder
    ));
}

macro_rules! axioms {
    ($($name:ident: $suite:ident, $ring:expr, $kind:expr;)*) => {proptest! {
        #![proptest_config(seeded(60))]
        $(#[test]
        fn $name(entries in $kind.matrix(1, 3)) {
            let entries = entries.to_ring(&$ring).unwrap();
            let ring = $ring;
            $suite(&ring, [0, 1, 2].map(|j| &entries[(0, j)]));
        })*
    }};
}

fn gf(p: u64) -> PrimeField {
    PrimeField::new(p).unwrap()
}

const LONG: &[&str] = &["(z + 2)^40", "(z^2 - 3)^15", "z^7"];
const SEVERAL: &[&str] = &["1", "x^2*y", "y*z", "x*z^3", "x"];

axioms! {
    integers: euclidean, ZZ, LONG_INTEGERS;
    big_ints: euclidean, BigInts, LONG_INTEGERS;
    rationals: gcd_domain, QQ, Kind(&["1/6", "3^50/35"], None);
    big_rationals: gcd_domain, BigRationals, Kind(&["1/6", "3^50/35"], None);
    two_elements: gcd_domain, gf(2), LONG_INTEGERS;
    largest_prime_field: gcd_domain, gf((1 << 63) - 25), LONG_INTEGERS;
    integers_with_roots: domain, Surds::new(ZZ), Kind(&["1", "I"], None);
    gaussian_integers: euclidean, GaussianIntegers, Kind(&["1", "I", "3^30*I"], None);
    square_roots: gcd_domain, Surds::new(QQ), Kind(&["1/2", "sqrt(6)", "sqrt(-10)", "sqrt(15)"], None);
    integer_polynomials: gcd_domain, Polynomials::new(ZZ, "z"), Kind(LONG, None);
    rational_polynomials: euclidean, Polynomials::new(QQ, "z"), POLYNOMIALS;
    residue_polynomials: euclidean, Polynomials::new(gf(65521), "z"), Kind(&["(z + 2)^600", "(z^2 - 3)^150", "1"], Some(65521));
    laurent_polynomials: gcd_domain, Laurent::new(QQ, "z"), LAURENT;
    several_variables: gcd_domain, Multivariate::new(ZZ, ["x", "y", "z"]), Kind(SEVERAL, None);
    several_variables_modulo_3: gcd_domain, Multivariate::new(gf(3), ["x", "y", "z"]), Kind(SEVERAL, Some(3));
    several_variables_with_roots: gcd_domain, Multivariate::new(Surds::new(QQ), ["x", "y"]), Kind(&["I", "x*y", "sqrt(2)*x", "y^2"], None);
    exponents_that_outgrow_their_fields: domain, Multivariate::new(ZZ, ["a", "b", "c", "d", "e", "f", "g", "h", "k"]), Kind(&["a^100*k", "k^127*c", "h^20000", "1"], None);
    rational_functions: gcd_domain, Fractions::new(Multivariate::new(ZZ, ["x", "y"])), Kind(&["x/(x + y)", "1/(x^2 - y^2)", "y/2"], None);
}

/// Rings whose entries need relations or a long modulus to be read.
macro_rules! axioms_over {
    ($($name:ident: $suite:ident, $ring:expr, $over:expr, $parts:expr;)*) => {proptest! {
        #![proptest_config(seeded(40))]
        $(#[test]
        fn $name(texts in Kind($parts, None).texts(1, 3)) {
            let ring = $ring;
            let entries = $over.read(&texts).to_ring(&ring).unwrap();
            $suite(&ring, [0, 1, 2].map(|j| &entries[(0, j)]));
        })*
    }};
}

fn galois(over: Over) -> GaloisField {
    GaloisField::new(over.modulus().unwrap(), over.1).unwrap()
}

axioms_over! {
    large_prime: gcd_domain, BigPrimeField::new(LARGE_PRIME.modulus().unwrap()).unwrap(), LARGE_PRIME, &["1", "3^170"];
    bytes: gcd_domain, galois(BYTES), BYTES, &["1", "a^77", "a^200"];
    wide_binary_field: gcd_domain, galois(WIDE_BINARY), WIDE_BINARY, &["1", "a^777", "a^2000"];
    large_galois_field: gcd_domain, galois(LARGE_GALOIS), LARGE_GALOIS, &["3^70", "a^77"];
    number_field: gcd_domain, NumberField::new(TOWER.1).unwrap(), TOWER, &["1/2", "a^2", "a*b"];
    polynomials_over_bytes: euclidean, Polynomials::new(galois(BYTES), "z"), BYTES, &["a", "a^9*z", "z^3"];
    polynomials_over_a_number_field: euclidean, Polynomials::new(NumberField::new(TOWER.1).unwrap(), "z"), TOWER, &["a", "b*z", "z^2"];
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn functions(texts in Kind(&["sin(x)", "tan(2*x)", "x*exp(y)", "sqrt(y + 1)"], None).texts(1, 3)) {
        let entries: ringmat::RingMatrix<FunctionField> = format!("[[{}, cos(x)]]", texts.entries().join(", ")).parse().unwrap();
        domain(entries.ring(), [0, 1, 2].map(|j| &entries[(0, j)]));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn integers_print_and_convert_as_num_bigint_does(seed: u64, bits in prop_oneof![0..800usize, 0..30_000usize], step in -1i8..=1, tens: bool) {
        let size = if tens { BigInt::from(10).pow(bits as u32 / 3) } else { BigInt::from(seed | 1).pow(bits as u32 / 64 + 1) >> (bits % 64) };
        let expected = (size + step) * if seed.is_multiple_of(2) { 1 } else { -1 };
        let value = Integer::from(&expected);
        let mut text = String::new();
        ZZ.write(&value, &mut text);
        prop_assert_eq!(&text, &expected.to_string());
        prop_assert_eq!(BigInt::from(&text.parse::<Integer>().unwrap()), expected);
        prop_assert_eq!(Integer::from_le_bytes(&value.to_le_bytes()), value);
    }
}

#[test]
fn hidden_zeros_are_zero() {
    let a = parse(
        "[[sqrt(2)*sqrt(3) - sqrt(6), sqrt(8) - 2*sqrt(2), (x^2 - y^2)/(x - y) - x - y, 1/(1 + sqrt(2)) - sqrt(2) + 1, I^2 + 1]]",
    );
    assert_eq!(a, parse("[[0, 0, 0, 0, 0]]"));
}
