//! The kernels on every instruction set of this processor, against plain arithmetic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::engine::crt::Crt;
use super::word::block::{Block, RowsMut, padded};
use super::word::decimal::write_integer;
use super::word::kernel::Kernel;
use super::word::primes;
use super::word::product::{Update, exact_product};
use super::word::scalar::{Modulus, Sequence};
use super::word::simd::{Isa, LANES};
use crate::base::integer::Integer;

/// With `extreme`, every word is the largest, which is the worst case for delayed reduction.
fn block(rows: usize, words: usize, p: u64, extreme: bool) -> Block {
    let mut block = Block::zeros(rows, words);
    let mut random = Sequence((rows * words) as u64);
    for i in 0..rows {
        block.row_mut(i)[..words].fill_with(|| if extreme { p - 1 } else { random.below(p) });
    }
    block
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn products_of_any_shape(
        (rows, cols) in (0..40usize, 0..45usize),
        depth in prop_oneof![0..70usize, 500..1100usize],
        p in prop::sample::select(vec![2, 3, 65521, (1 << 31) - 1, primes::nth(0).p, (1 << 63) - 25]),
        (extreme, lanes, mixed) in any::<(bool, bool, bool)>(),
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
            Kernel::new(isa, moduli, width).product(if set { Update::Set } else { Update::Subtract }, c.all_mut(), left, b.all());
            prop_assert!((0..rows).all(|i| (0..cols * width).all(|word| c.row(i)[word] == expected(i, word))), "{isa:?}");
        }
    }

    #[test]
    fn exact_products(depth in 1..1100usize, cols in 1..30usize, extreme: bool) {
        let a = block(5, depth, 1 << 49, extreme);
        let b = block(depth, cols, 1 << 49, extreme);
        for isa in Isa::available() {
            let mut c = vec![0; 5 * padded(cols)];
            exact_product(isa, RowsMut::dense(&mut c, 5, padded(cols)), a.all().part(0..5, 0..depth), b.all());
            let expected = |i: usize, j: usize| (0..depth).map(|k| u128::from(a.row(i)[k]) * u128::from(b.row(k)[j])).sum::<u128>();
            prop_assert!(c.iter().enumerate().all(|(at, &sum)| sum == expected(at / padded(cols), at % padded(cols))), "{isa:?}");
        }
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
