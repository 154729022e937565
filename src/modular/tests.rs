//! The kernels on every instruction set of this processor, against plain arithmetic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::engine::crt::Crt;
use super::long;
use super::word::block::{Block, RowsMut, padded};
use super::word::decimal::write_integer;
use super::word::kernel::{Kernel, Shifted};
use super::word::paired::exact_product;
use super::word::product::Update;
use super::word::scalar::{Modulus, Sequence};
use super::word::simd::{Isa, LANES};
use super::word::transform::Transform;
use super::word::zech::Zech;
use super::word::{convolution, polynomial, primes, wide};
use crate::base::integer::Integer;
use crate::base::tuning::Tuning;

/// With `extreme`, every word is the largest, which is the worst case for delayed reduction.
fn block(rows: usize, words: usize, p: u64, extreme: bool) -> Block {
    let mut block = Block::zeros(rows, words);
    let mut random = Sequence((rows * words) as u64);
    for i in 0..rows {
        block.row_mut(i)[..words].fill_with(|| if extreme { p - 1 } else { random.below(p) });
    }
    block
}

fn list(length: usize, p: u64, extreme: bool) -> Vec<u64> {
    block(1, length, p, extreme).row(0)[..length].to_vec()
}

/// With `extreme`, all its bits are 1.
fn integer(words: usize, negative: bool, extreme: bool) -> Integer {
    let words: Vec<u64> = list(words, u64::MAX, extreme)
        .iter()
        .map(|word| word + 1)
        .collect();
    Integer::from_words(negative, &words)
}

/// The ends of each kernel's range, and a prime with roots of unity.
fn prime() -> impl Strategy<Value = u64> {
    let largest_below = |bits: u32| (2..1 << bits).rev().find(|&p| primes::is_prime(p)).unwrap();
    let ends = [2, 8, 11, 12, 13, 16, 22, 23, 24, 31, 49, 50, 63].map(largest_below);
    prop::sample::select([&ends[..], &[2, 998_244_353]].concat())
}

fn tuned<T: Send>(tiny: bool, work: impl FnOnce() -> T + Send) -> T {
    if tiny {
        Tuning::TINY.threads(1).install(work)
    } else {
        work()
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 250, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn products_of_any_shape(
        (rows, cols) in (0..40usize, 0..45usize),
        depth in prop_oneof![0..70usize, 500..1100usize],
        p in prime(),
        (extreme, tiny) in any::<(bool, bool)>(),
        (lanes, mixed) in (prop::bool::weighted(0.2), prop::bool::weighted(0.2)),
        set: bool,
    ) {
        let moduli: [Modulus; LANES] = std::array::from_fn(|lane| if mixed { primes::nth(lane) } else { Modulus::new(p) });
        let p = p.min(moduli[LANES - 1].p);
        let (width, cols) = if lanes { (LANES, cols / 8) } else { (1, cols) };
        let a = block(rows, depth * width, p, extreme);
        let b = block(depth, cols * width, p, extreme);
        let start = block(rows, cols * width, p, false);
        let expected = |i: usize, word: usize| {
            let p = moduli[word % LANES].p;
            let term = |k: usize| u128::from(a.row(i)[k * width + word % width]) * u128::from(b.row(k)[word]) % u128::from(p);
            if set {
                return ((0..depth).map(term).sum::<u128>() % u128::from(p)) as u64;
            }
            ((u128::from(start.row(i)[word]) + (0..depth).map(|k| u128::from(p) - term(k)).sum::<u128>()) % u128::from(p)) as u64
        };
        for isa in Isa::available() {
            let mut c = block(rows, cols * width, p, false);
            let left = a.all().part(0..rows, 0..depth * width);
            let update = if set { Update::Set } else { Update::Subtract };
            tuned(tiny, || Kernel::new(isa, moduli, width).product(update, c.all_mut(), left, b.all()));
            prop_assert!((0..rows).all(|i| (0..cols * width).all(|word| c.row(i)[word] == expected(i, word))), "{isa:?}");
        }
    }

    /// Not every processor chooses this kernel.
    #[test]
    fn wide_products_in_halves(depth in 1..600usize, bits in 50..64u32, extreme: bool) {
        let modulus = Modulus::new((2..1 << bits).rev().find(|&p| primes::is_prime(p)).unwrap());
        let a = block(9, depth, modulus.p, extreme);
        let b = block(depth, 16, modulus.p, extreme);
        for isa in Isa::available() {
            let mut c = Block::zeros(9, 16);
            wide::product(isa, modulus, Update::Set, c.all_mut(), a.all().part(0..9, 0..depth), b.all());
            let expected = |i: usize, j: usize| modulus.dot((0..depth).map(|k| (a.row(i)[k], b.row(k)[j])));
            prop_assert!((0..9).all(|i| (0..16).all(|j| c.row(i)[j] == expected(i, j))), "{isa:?}");
        }
    }

    #[test]
    fn combinations_of_shifted_vectors(
        length in 0..150usize,
        spans in prop::collection::vec((0..100usize, 0..120usize), 0..40),
        p in prime(),
        extreme: bool,
    ) {
        let modulus = Modulus::new(p);
        let values = list(120, p, extreme);
        let term = |&(offset, count): &(usize, usize)| Shifted { factor: values[offset], offset, values: &values[..count] };
        let terms: Vec<_> = spans.iter().map(term).collect();
        let mut expected = list(length, p, false);
        for term in &terms {
            for (word, &value) in expected.iter_mut().skip(term.offset).zip(term.values) {
                *word = modulus.sub(*word, modulus.mul(term.factor, value));
            }
        }
        for isa in Isa::available() {
            let mut target = list(length, p, false);
            Kernel::new(isa, [modulus; LANES], 1).subtract_combination(&mut target, &terms);
            prop_assert_eq!(&target, &expected, "{:?}", isa);
        }
    }

    #[test]
    fn inverses_modulo_eight_primes(values in prop::array::uniform8(prop_oneof![-3..3i64, -(1i64 << 48)..1 << 48])) {
        let moduli: [Modulus; LANES] = std::array::from_fn(primes::nth);
        let residues: [u64; LANES] = std::array::from_fn(|lane| moduli[lane].reduce_signed(values[lane]));
        let expected: [u64; LANES] = std::array::from_fn(|lane| moduli[lane].inverse(residues[lane]));
        for isa in Isa::available() {
            prop_assert_eq!(Kernel::new(isa, moduli, LANES).invert(&residues), expected);
        }
    }

    #[test]
    fn long_quotients_are_exact_or_refused(words in (1..30usize, 1..30usize), signs: (bool, bool), extreme: bool) {
        let divisor = integer(words.0, signs.0, extreme) * Integer::from(2);
        let quotient = integer(words.1, signs.1, false);
        let multiple = &quotient * &divisor;
        let found = tuned(true, || [&multiple, &(&multiple + Integer::ONE)].map(long::divider(&divisor)));
        prop_assert_eq!(found, [Some(quotient), None]);
    }

    #[test]
    fn exact_products(rows in 1..60usize, depth in 1..1100usize, cols in 1..30usize, extreme: bool) {
        let a = block(rows, depth, 1 << 49, extreme);
        let b = block(depth, cols, 1 << 49, extreme);
        for isa in Isa::available() {
            let mut c = vec![0; rows * padded(cols)];
            exact_product(isa, RowsMut::dense(&mut c, rows, padded(cols)), a.all().part(0..rows, 0..depth), b.all());
            let expected = |i: usize, j: usize| (0..depth).map(|k| u128::from(a.row(i)[k]) * u128::from(b.row(k)[j])).sum::<u128>();
            prop_assert!(c.iter().enumerate().all(|(at, &sum)| sum == expected(at / padded(cols), at % padded(cols))), "{isa:?}");
        }
    }

    #[test]
    fn truncated_transforms_evaluate_and_interpolate(points in 1..700usize, extreme: bool) {
        for p in [12289, primes::fourier(0).p] {
            let modulus = Modulus::new(p);
            let transform = Transform::new(modulus, points).unwrap();
            let coefficients = list(points * LANES, p, extreme);
            let mut data = coefficients.clone();
            data.resize(points.next_power_of_two() * LANES, 0);
            transform.forward(&mut data, LANES, 0, points);
            let x = transform.point(points - 1);
            let horner = coefficients.chunks(LANES).rev().fold(0, |sum, row| modulus.add(modulus.mul(sum, x), row[3]));
            prop_assert_eq!(data[(points - 1) * LANES + 3], horner);
            data[points * LANES..].fill(0);
            transform.inverse(&mut data, LANES, 0, points);
            prop_assert_eq!(&data[..points * LANES], &coefficients);
        }
    }

    #[test]
    fn long_products_equal_those_term_by_term(lengths in prop::array::uniform3(1..900usize), p in prime(), extreme: bool) {
        let kernel = Kernel::single(Modulus::new(p));
        let [a, b, c] = lengths.map(|length| list(length, p, extreme));
        let pairs = [[&a[..], &b], [&b, &c]];
        let expected = kernel.sum_of_convolutions(&pairs, b.len() + a.len().max(c.len()) - 1);
        prop_assert_eq!(convolution::sum_of_products(&kernel, &pairs), expected);
    }

    /// Euclid's algorithm is run backwards from the gcd, with quotients of any degree.
    #[test]
    fn a_planted_gcd_is_found(
        length in 1..200usize,
        degrees in prop::collection::vec(prop_oneof![20 => 1..3usize, 1 => 1..150usize], 0..300),
        p in prime(),
        tiny: bool,
    ) {
        let modulus = Modulus::new(p);
        let kernel = Kernel::single(modulus);
        let monic = |length: usize| [list(length - 1, p, false), vec![1]].concat();
        let mut a = monic(length);
        let mut b = Vec::new();
        for degree in degrees {
            let mut next = convolution::product(&kernel, &a, &monic(degree + 1));
            for (sum, &term) in next.iter_mut().zip(&b) {
                *sum = modulus.add(*sum, term);
            }
            b = std::mem::replace(&mut a, next);
        }
        prop_assert_eq!(tuned(tiny, || polynomial::gcd(&kernel, b, a)), monic(length));
    }

    #[test]
    fn long_integers_multiply_and_divide_as_short_ones_do(words in prop::array::uniform2(1..700usize), (extreme, tiny) in any::<(bool, bool)>(), negative: bool) {
        let a = integer(words[0] + words[1], negative, extreme);
        let b = integer(words[1], false, extreme);
        prop_assert_eq!(tuned(tiny, || long::multiply(&a, &b)), &a * &b);
        prop_assert_eq!(tuned(tiny, || long::Divisor::new(&b).remainder(&a)), a.rem_euclid(&b));
    }

    #[test]
    fn a_planted_gcd_and_a_planted_fraction_of_integers_are_found(words in prop::array::uniform3(1..90usize), tiny: bool) {
        let [a, b, common] = words.map(|words| integer(words, false, false));
        let b = b + Integer::ONE;
        let own = a.gcd(&b);
        prop_assert_eq!(tuned(true, || long::gcd(&(&a * &common), &(&b * &common))), &own * &common);

        let modulus = Integer::from(primes::nth(0).p).pow((a.bits() + b.bits() + 2).div_ceil(48));
        let residue = -&a * b.extended_gcd(&modulus).1;
        let found = tuned(tiny, || long::rational(&residue, &modulus, a.bits()));
        prop_assert_eq!(found, (-a.div_euclid(&own), b.div_euclid(&own)));
    }

    #[test]
    fn extensions_are_fields((p, degree) in prop::sample::select(&[(2, 2), (2, 9), (3, 5), (7, 3), (101, 2)][..]), seed: u64) {
        let field = Zech::new(Modulus::new(p), degree);
        let mut random = Sequence(seed);
        let [a, b, c] = [(); 3].map(|()| random.below(field.units + 1));
        prop_assert_eq!(field.mul(a, field.add(b, c)), field.add(field.mul(a, b), field.mul(a, c)));
        prop_assert_eq!(field.add(a, field.add(b, c)), field.add(field.add(a, b), c));
        prop_assert_eq!(field.add(a, field.neg(a)), 0);
        prop_assert_eq!(field.mul(a, field.inverse(a)), a.min(1));
        let conjugates = std::iter::successors(Some(a), |&x| Some(field.conjugate(x))).take(degree);
        prop_assert_eq!(conjugates.fold(0, |sum, x| field.add(sum, x)), field.constant(field.trace(a)));
    }

    #[test]
    fn remainders_give_back_the_integer(count in prop_oneof![1..20usize, 380..800usize], base in -9i64..10) {
        let moduli: Vec<Modulus> = (0..count).map(primes::nth).collect();
        let value = Integer::from(base).pow(count * 14) - Integer::ONE;
        let residues: Vec<[u64; 1]> = moduli.iter().map(|modulus| [value.residue(modulus.p)]).collect();
        prop_assert_eq!(Crt::new(&moduli).combine(&residues.iter().map(|residue| &residue[..]).collect::<Vec<_>>()), [value]);
    }
}

/// The tests of unlucky primes in `tests/suite` rely on these.
#[test]
fn the_first_primes() {
    assert_eq!(
        [0, 1, 2].map(|k| (1 << 49) - primes::nth(k).p),
        [81, 111, 123]
    );
    assert!(!primes::is_prime(3_215_031_751) && !primes::is_prime(3_825_123_056_546_413_051));
}

#[test]
fn integers_of_every_length_print_their_digits() {
    for digits in [18, 19, 150, 200, 700, 3_000, 12_000, 50_000, 300_000] {
        let value = Integer::from(7) - Integer::from(10).pow(digits);
        let mut text = String::new();
        write_integer(&value, &mut text);
        assert!(text == format!("-{}3", "9".repeat(digits - 1)), "{digits}");
    }
}

#[test]
fn the_last_prime_with_roots_of_unity_is_large_enough() {
    assert!((primes::fourier(primes::FOURIER_COUNT).p as f64).log2() > 48.99);
}

/// Otherwise the tests above would pass without the kernel that ARM is meant to use.
#[cfg(target_arch = "aarch64")]
#[test]
fn neon_is_the_fastest_set() {
    assert_eq!(Isa::available()[0].name(), "neon");
}
