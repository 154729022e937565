//! The characteristic polynomial over a finite field, on a basis in which the matrix has Hessenberg's form.
//!
//! Each basis vector is what is new in the last one times A. So `v_k·A = Σ h_t·v_t + s_k·v_(k+1)` over t ≤ k, and the
//! leading minors of `x·I − H` satisfy `P_(k+1) = x·P_k − Σ h_t·s_t⋯s_(k−1)·P_t`.

use super::lines::{Combining, all_positions, negated_rows, scale};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;

/// Vectors that are 1 at a place of their own, and 0 at those of the earlier ones.
struct Basis<R: Combining> {
    vectors: Vec<Vec<R::Elem>>,
    stored: R::Lines,
    places: Vec<usize>,
    vacant: Vec<usize>,
}

impl<R: Combining> Basis<R> {
    /// Takes the h out of `vector`, and leaves what is new in it.
    fn reduce(&self, field: &R, vector: &mut [R::Elem]) -> Vec<R::Elem> {
        let mut weights: Vec<R::Elem> = Vec::new();
        for &place in &self.places {
            let pairs: Vec<_> = weights
                .iter()
                .zip(&self.vectors)
                .map(|(weight, known)| (weight, &known[place]))
                .collect();
            let weight = field.sub(&vector[place], &field.dot(&pairs));
            weights.push(weight);
            vector[place] = field.zero();
        }
        let factors: Vec<&R::Elem> = weights.iter().collect();
        field.subtract(vector, &factors, &self.stored, &self.vacant);
        weights
    }

    /// Adds a reduced vector, or a unit vector if that is 0. Gives s.
    fn extend(&mut self, field: &R, mut vector: Vec<R::Elem>) -> R::Elem {
        let first_nonzero = self.vacant.iter().position(|&j| !field.is_zero(&vector[j]));
        let place = self.vacant.remove(first_nonzero.unwrap_or(0));
        let step = vector[place].clone();
        match field.reciprocal(&step) {
            Some(reciprocal) => scale(field, &mut vector, &reciprocal),
            None => vector[place] = field.one(),
        }
        field.push(&mut self.stored, &vector);
        self.vectors.push(vector);
        self.places.push(place);
        step
    }
}

/// The coefficients from the constant one up.
pub(super) fn charpoly<R: Combining>(
    field: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Vec<R::Elem>> {
    let size = a.rows();
    let times_a = negated_rows(field, a);
    let positions = all_positions(size + 1);
    let mut basis = Basis::<R> {
        vectors: Vec::new(),
        stored: field.lines(size, size),
        places: Vec::new(),
        vacant: all_positions(size),
    };
    let mut stored_minors = field.lines(size + 1, size);
    let mut minor = vec![field.zero(); size + 1];
    minor[0] = field.one();
    // For each t, the product s_t⋯s_(k−1).
    let mut steps = Vec::new();
    let mut new_part = vec![field.zero(); size];
    for k in 0..size {
        settings.report("characteristic polynomial", k, size)?;
        let step = basis.extend(field, new_part);
        scale(field, &mut steps, &step);
        steps.push(field.one());

        new_part = vec![field.zero(); size];
        let factors: Vec<&R::Elem> = basis.vectors[k].iter().collect();
        field.subtract(&mut new_part, &factors, &times_a, &positions[..size]);
        let weights = basis.reduce(field, &mut new_part);

        let weights: Vec<R::Elem> = weights
            .iter()
            .zip(&steps)
            .map(|(h, s)| field.mul(h, s))
            .collect();
        let factors: Vec<&R::Elem> = weights.iter().collect();
        field.push(&mut stored_minors, &minor);
        minor.rotate_right(1);
        field.subtract(&mut minor, &factors, &stored_minors, &positions[..=k]);
    }
    Ok(minor)
}
