//! Z/N, against its definitions on all vectors.

use std::collections::BTreeSet;

use proptest::prelude::*;
use ringmat::{AnyMatrix, Matrix, Operation, Reader, Request};

use crate::support::{part, seeded, verified};

fn read(a: &Matrix<u64>, modulus: u64) -> AnyMatrix {
    Reader::new()
        .modulus(modulus)
        .read_entries(&a.map(u64::to_string))
        .unwrap()
}

fn numbers(a: &AnyMatrix) -> Matrix<u64> {
    Matrix::from_fn(a.shape().0, a.shape().1, |i, j| {
        a.entry_text(i, j).unwrap().parse().unwrap()
    })
}

/// All combinations of the rows from `first` on.
fn span(a: &Matrix<u64>, first: usize, modulus: u64) -> BTreeSet<Vec<u64>> {
    let mut vectors = BTreeSet::from([vec![0; a.cols()]]);
    for i in first..a.rows() {
        let plus = |vector: &Vec<u64>, times| {
            vector
                .iter()
                .zip(a.row(i))
                .map(|(x, y)| (x + times * y) % modulus)
                .collect()
        };
        vectors = vectors
            .iter()
            .flat_map(|vector| (0..modulus).map(move |times| plus(vector, times)))
            .collect();
    }
    vectors
}

fn matrices() -> impl Strategy<Value = (Matrix<u64>, u64)> {
    (
        prop::sample::select(&[4u64, 6, 8, 9, 12][..]),
        1..=3usize,
        1..=3usize,
    )
        .prop_flat_map(|(modulus, rows, cols)| {
            prop::collection::vec(0..modulus, rows * cols)
                .prop_map(move |entries| (Matrix::new(rows, cols, entries).unwrap(), modulus))
        })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_last_rows_of_the_howell_form_span_all_that_starts_with_zeros((a, modulus) in matrices()) {
        let form = numbers(&part(&verified(Request::new(Operation::Hermite), &read(&a, modulus)), "form"));
        for zeros in 0..=a.cols() {
            let starts_so = |vector: &[u64]| vector[..zeros].iter().all(|&entry| entry == 0);
            let first = (0..form.rows()).find(|&i| starts_so(form.row(i))).unwrap_or(form.rows());
            let mut expected = span(&a, 0, modulus);
            expected.retain(|vector| starts_so(vector));
            prop_assert_eq!(span(&form, first, modulus), expected);
        }
    }

    #[test]
    fn kernel_and_smith_count_the_image((a, modulus) in matrices()) {
        let image = span(&a.transpose(), 0, modulus).len() as u64;
        let kernel = numbers(&part(&verified(Request::new(Operation::Kernel), &read(&a, modulus)), "result"));
        prop_assert_eq!(span(&kernel.transpose(), 0, modulus).len() as u64 * image, modulus.pow(a.cols() as u32));
        let form = numbers(&part(&verified(Request::new(Operation::Smith), &read(&a, modulus)), "form"));
        prop_assert_eq!(span(&form, 0, modulus).len() as u64, image);
    }

    #[test]
    fn a_system_is_solved_just_if_its_right_side_is_in_the_image((a, modulus) in matrices(), seed in 0..1728u64) {
        let rhs = Matrix::from_fn(a.rows(), 1, |i, _| seed / 12u64.pow(i as u32) % modulus);
        let solved = Request::new(Operation::Solve).verify(true).run(&read(&a, modulus), Some(&read(&rhs, modulus)));
        prop_assert_eq!(solved.is_ok(), span(&a.transpose(), 0, modulus).contains(rhs.entries()));
    }
}

#[test]
fn what_needs_a_domain_says_that_the_modulus_is_not_prime() {
    for operation in [
        Operation::Ldu,
        Operation::Rank,
        Operation::Birkhoff,
        Operation::Echelon,
    ] {
        let error = Request::new(operation)
            .run(&read(&Matrix::from_fn(1, 1, |_, _| 2), 26), None)
            .unwrap_err();
        assert!(error.to_string().contains("26 is not prime"), "{error}");
    }
}
