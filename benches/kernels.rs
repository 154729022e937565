//! The inner loops: the modular product beside the processor's peak, elimination, printing and parsing.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ringmat::ring::{Ring, ZZ};
use ringmat::{AnyMatrix, Integer};
use ringmat_kernels::block::Block;
use ringmat_kernels::eliminate::Elimination;
use ringmat_kernels::kernel::Kernel;
use ringmat_kernels::primes::is_prime;
use ringmat_kernels::product::Update;
use ringmat_kernels::scalar::{Modulus, Sequence};
use ringmat_kernels::simd::{Isa, LANES, Loop, MAX_DEPTH, Simd, TILE_ROWS};

fn random_block(side: usize, p: u64) -> Block {
    let mut block = Block::zeros(side, side);
    let mut random = Sequence(1);
    for i in 0..side {
        block.row_mut(i)[..side].fill_with(|| random.below(p));
    }
    block
}

/// Multiply-adds on registers alone, in as many independent sums as the kernel's tile has.
struct Peak<'a> {
    count: &'a mut u64,
}

impl Loop for Peak<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let a = black_box([simd.splat(3); ROWS]);
        let b = black_box([simd.splat(5); COLS]);
        let mut sums = black_box([[simd.zero(); COLS]; ROWS]);
        for _ in 0..black_box(MAX_DEPTH) {
            for r in 0..ROWS {
                for c in 0..COLS {
                    sums[r][c] = simd.mul_add(sums[r][c], a[r], b[c]);
                }
            }
        }
        black_box(sums);
        *self.count = (MAX_DEPTH * ROWS * COLS * LANES) as u64;
    }
}

/// Fused multiply-adds of doubles that never leave the first-level cache.
struct PeakOfDoubles;

impl PeakOfDoubles {
    const DEPTH: usize = 256;
    const ROUNDS: usize = 64;
}

impl Loop for PeakOfDoubles {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let row = [3.0; Self::DEPTH];
        let strip = [[5.0; LANES]; Self::DEPTH];
        for _ in 0..Self::ROUNDS {
            black_box(simd.tile_of_doubles(black_box([&row[..]; TILE_ROWS]), black_box(&strip)));
        }
    }
}

/// Throughput counts multiply-adds of residues.
fn product(criterion: &mut Criterion) {
    const SIDE: usize = 960;
    let mut group = criterion.benchmark_group("product");
    let mut c = Block::zeros(SIDE, SIDE);
    for isa in Isa::available() {
        let name = isa.name();
        if name == "avx512" {
            let mut count = 0;
            isa.run(Peak { count: &mut count });
            group.throughput(Throughput::Elements(count));
            group.bench_function("avx512 peak", |bencher| {
                bencher.iter(|| isa.run(Peak { count: &mut count }))
            });
        } else if isa.has_doubles() {
            let count = PeakOfDoubles::ROUNDS * PeakOfDoubles::DEPTH * TILE_ROWS * LANES;
            group.throughput(Throughput::Elements(count as u64));
            group.bench_function(format!("{name} peak"), |bencher| {
                bencher.iter(|| isa.run(PeakOfDoubles))
            });
        }
        group.throughput(Throughput::Elements(SIDE.pow(3) as u64));
        for (bits, threaded) in [
            (8, false),
            (22, false),
            (49, false),
            (49, true),
            (61, false),
        ] {
            let p = (2..1 << bits).rev().find(|&p| is_prime(p)).unwrap();
            let a = random_block(SIDE, p);
            let kernel = Kernel::new(isa, [Modulus::new(p); LANES], 1).threaded(threaded);
            let threads = if threaded {
                "all threads"
            } else {
                "one thread"
            };
            group.bench_function(format!("{name}, {bits} bits, {threads}"), |bencher| {
                bencher.iter(|| kernel.product(Update::Set, c.all_mut(), a.all(), a.all()))
            });
        }
    }
}

fn elimination(criterion: &mut Criterion) {
    let modulus = ringmat_kernels::primes::nth(0);
    let mut group = criterion.benchmark_group("elimination");
    for side in [100, 300, 1000] {
        let a = random_block(side, modulus.p);
        let kernel = Kernel::single(modulus);
        let mut image = Elimination::default();
        group.throughput(Throughput::Elements(side.pow(3) as u64 / 3));
        group.bench_function(side.to_string(), |bencher| {
            bencher.iter(|| {
                image.work.reshape(side, side);
                for i in 0..side {
                    image.work.row_mut(i).copy_from_slice(a.row(i));
                }
                image.run(&kernel, side);
            });
        });
    }
}

fn text(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("text");
    let mut random = Sequence(2);
    let mut out = String::new();
    for digits in [100, 1000, 10_000] {
        let value = Integer::from(7).pow(digits * 1183 / 1000);
        group.throughput(Throughput::Bytes(digits as u64));
        group.bench_function(format!("print {digits} digits"), |bencher| {
            bencher.iter(|| {
                out.clear();
                ZZ.write(&value, &mut out);
            });
        });
    }
    for bits in [8, 30] {
        let mut row = |_| {
            (0..1000)
                .map(|_| (random.below(2 << bits) as i64 - (1 << bits)).to_string())
                .collect::<Vec<_>>()
                .join(", ")
        };
        let file = format!(
            "[[{}]]",
            (0..1000).map(&mut row).collect::<Vec<_>>().join("],\n [")
        );
        group.throughput(Throughput::Bytes(file.len() as u64));
        group.bench_function(format!("parse {bits}-bit integers"), |bencher| {
            bencher.iter_with_large_drop(|| file.parse::<AnyMatrix>())
        });
    }
}

criterion_group! {
    name = kernels;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = product, elimination, text
}
criterion_main!(kernels);
