//! Times one library call under each algorithm. `sweep.py` drives it.
//!
//! Each line of standard input is an operation (`ldu`, `det`, `rank` or `inverse`), a modulus or 0,
//! and the file of a matrix of integers or of polynomials in one variable. The answer is a line with
//! the seconds of `auto`, `modular`, `recursive` and `bareiss`; `inf` stands for one that was far behind.

use std::hint::black_box;
use std::io::{IsTerminal, stdin};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use ringmat::ring::{Domain, Polynomials, PrimeField, QQ, ZZ};
use ringmat::{Algorithm, AnyMatrix, Cancel, Error, Reader, Result, Settings};

/// The best of the runs that fit in a tenth of a second, unless the first takes longer than `patience`.
fn seconds(
    algorithm: Algorithm,
    patience: Duration,
    work: &dyn Fn(&Settings) -> Result<()>,
) -> Result<f64> {
    let flag = Cancel::new();
    let (finished, wait) = mpsc::channel::<()>();
    let settings = Settings::new().algorithm(algorithm).cancel_with(&flag);
    std::thread::spawn(move || {
        (wait.recv_timeout(patience) == Err(mpsc::RecvTimeoutError::Timeout)).then(|| flag.cancel())
    });
    let start = Instant::now();
    let mut best = f64::INFINITY;
    while start.elapsed() < Duration::from_millis(100) {
        let run = Instant::now();
        match work(&settings) {
            Err(Error::Cancelled) => break,
            outcome => outcome.map(|()| best = best.min(run.elapsed().as_secs_f64()))?,
        }
    }
    drop(finished);
    Ok(best)
}

fn compare<R: Domain>(operation: &str, ring: &R, input: &AnyMatrix) -> Result<String> {
    let a = input.to_ring(ring)?;
    let work = |settings: &Settings| match operation {
        "ldu" => settings.ldu(ring, &a).map(|result| drop(black_box(result))),
        "det" => settings.det(ring, &a).map(|result| drop(black_box(result))),
        "rank" => settings.rank(ring, &a).map(|result| _ = black_box(result)),
        _ => settings
            .inverse(ring, &a)
            .map(|result| drop(black_box(result))),
    };
    let mut times = vec![seconds(Algorithm::Auto, Duration::from_secs(60), &work)?];
    for algorithm in [Algorithm::Modular, Algorithm::Recursive, Algorithm::Bareiss] {
        times.push(seconds(
            algorithm,
            Duration::from_secs_f64(times[0].min(60.0) + 0.01),
            &work,
        )?);
    }
    Ok(times
        .iter()
        .map(f64::to_string)
        .collect::<Vec<_>>()
        .join(" "))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if stdin().is_terminal() {
        println!("This benchmark is driven by benches/sweep.py.");
        return Ok(());
    }
    for line in stdin().lines() {
        let line = line?;
        let [operation, modulus, file] = line.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (input, _) = Reader::new().read(&std::fs::read(file)?)?;
        let times = match (modulus.parse()?, input.variables().first()) {
            (0, None) if operation == "inverse" => compare(operation, &QQ, &input),
            (0, None) => compare(operation, &ZZ, &input),
            (0, Some(x)) => compare(operation, &Polynomials::new(ZZ, x), &input),
            (p, _) => compare(operation, &PrimeField::new(p)?, &input),
        };
        println!("{}", times?);
    }
    Ok(())
}
