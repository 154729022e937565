//! The library with rings that are known when you compile.

use num_rational::BigRational;
use ringmat::ring::{BigRationals, Integers, Rationals};
use ringmat::{LaurentMatrix, Matrix, RingMatrix};

fn main() -> ringmat::Result<()> {
    // One factorization answers many questions.
    let a: RingMatrix<Integers> = include_str!("integers.txt").parse()?;
    let f = a.ldu()?;
    println!(
        "rank {}, pivots {:?}\nU =\n{}\nkernel =\n{}",
        f.rank(),
        f.pivots(),
        f.upper(),
        f.kernel()
    );

    let m: LaurentMatrix<Rationals> = include_str!("loop.txt").parse()?;
    let f = m.birkhoff()?;
    println!("indices {:?}\nplus =\n{}", f.indices(), f.plus());

    // Your own `BigRational`s go in and come out.
    let hilbert = Matrix::from_fn(4, 4, |i, j| BigRational::new(1.into(), (i + j + 1).into()));
    let det: BigRational = ringmat::det(&BigRationals, &hilbert)?;
    println!("det = {det}");
    Ok(())
}
