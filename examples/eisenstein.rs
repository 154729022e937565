//! A ring of your own: the Eisenstein integers `a + b·ω`, where `ω² + ω + 1 = 0`.

use ringmat::ring::{Domain, Ring};
use ringmat::{Matrix, RingMatrix};

#[derive(Clone)]
struct Eisenstein;

impl Ring for Eisenstein {
    type Elem = (i128, i128);

    fn zero(&self) -> Self::Elem {
        (0, 0)
    }

    fn one(&self) -> Self::Elem {
        (1, 0)
    }

    fn is_zero(&self, x: &Self::Elem) -> bool {
        *x == (0, 0)
    }

    fn add(&self, (a, b): &Self::Elem, (c, d): &Self::Elem) -> Self::Elem {
        (a + c, b + d)
    }

    fn neg(&self, (a, b): &Self::Elem) -> Self::Elem {
        (-a, -b)
    }

    fn mul(&self, (a, b): &Self::Elem, (c, d): &Self::Elem) -> Self::Elem {
        (a * c - b * d, a * d + b * c - b * d)
    }

    fn conjugate(&self, &(a, b): &Self::Elem) -> Self::Elem {
        (a - b, -b)
    }

    fn write(&self, (a, b): &Self::Elem, out: &mut String) {
        out.push_str(&if *b == 0 {
            a.to_string()
        } else {
            format!("{a}{b:+}ω")
        });
    }
}

impl Domain for Eisenstein {
    fn divide(&self, x: &Self::Elem, y: &Self::Elem) -> Option<Self::Elem> {
        let (a, b) = self.mul(x, &self.conjugate(y));
        let (norm, _) = self.mul(y, &self.conjugate(y));
        (norm != 0 && a % norm == 0 && b % norm == 0).then(|| (a / norm, b / norm))
    }
}

fn main() -> ringmat::Result<()> {
    // The Fourier matrix of order 3.
    let powers = [(1, 0), (0, 1), (-1, -1)];
    let a = RingMatrix::new(Eisenstein, Matrix::from_fn(3, 3, |i, j| powers[i * j % 3]));
    let ldu = a.ldu()?;
    let bruhat = a.bruhat()?;
    let det = a.det()?;
    println!("L =\n{}\nU =\n{}", ldu.lower(), ldu.upper());
    println!(
        "V =\n{}\nw has its entries at {:?}",
        bruhat.left(),
        bruhat.pivots()
    );
    println!("det = {det:?}");
    assert_eq!(Eisenstein.mul(&det, &det), (-27, 0));
    Ok(())
}
