//! Typed matrices of different rings give the right answer or an error.

use ringmat::ring::{
    Domain, Fractions, Integers, Multivariate, Polynomials, PrimeField, QQ, Ring, Surds, ZZ,
};
use ringmat::{
    AnyMatrix, Error, Integer, Matrix, Operation, OptionKind, Order, Radius, Request, RingMatrix,
};

fn typed<R: Domain>(text: &str) -> RingMatrix<R> {
    text.parse().unwrap()
}

fn modulo(p: u64, rows: [[u64; 2]; 2]) -> RingMatrix<PrimeField> {
    RingMatrix::new(
        PrimeField::new(p).unwrap(),
        Matrix::from_rows(rows).unwrap(),
    )
}

#[test]
fn another_variable_is_refused() {
    let x = typed::<Polynomials<Integers>>("[[x]]");
    let y = typed("[[y]]");
    let message = x.mul(&y).unwrap_err().to_string();
    assert!(
        message.starts_with("a matrix in y cannot be used in a ring whose variables are x"),
        "{message}"
    );
    assert!(matches!(x.solve(&y), Err(Error::Invalid(_))));
    assert!(matches!(
        x.ldu().unwrap().solve(&y.transpose()),
        Err(Error::Invalid(_))
    ));
    assert!(matches!(&x + &y, Err(Error::Invalid(_))));
    assert!(matches!(ringmat::det(x.ring(), &y), Err(Error::Invalid(_))));
    assert_eq!(
        x.mul(&typed::<Polynomials<Integers>>("[[2]]")).unwrap(),
        typed("[[2*x]]")
    );
}

#[test]
fn variables_are_matched_by_name() {
    let both = typed::<Fractions<Multivariate<Integers>>>("[[x + y]]");
    let second = typed::<Fractions<Multivariate<Integers>>>("[[1/(y + 1)]]");
    assert_eq!((&both * &second).unwrap(), typed("[[(x + y)/(y + 1)]]"));
    assert!(matches!(&second * &both, Err(Error::Invalid(_))));
    let fewer = typed::<Multivariate<Integers>>("[[y]]").into_matrix();
    let unfit = RingMatrix::new(Multivariate::new(ZZ, ["x", "y"]), fewer);
    assert!(matches!(unfit.det(), Err(Error::Invalid(_))));
}

#[test]
fn another_modulus_is_refused() {
    let five = modulo(5, [[1, 2], [3, 4]]);
    let seven = modulo(7, [[1, 2], [3, 4]]);
    assert_eq!(
        five.mul(&seven).unwrap_err().to_string(),
        "a matrix over GF(7) cannot be used over GF(5)"
    );
    assert!(
        five.lstsq(&seven).is_err()
            && five.boolean_mul(&seven).is_err()
            && (&five - &seven).is_err()
    );
    assert_ne!(five, seven);
}

#[test]
fn residues_are_reduced() {
    let field = PrimeField::new(5).unwrap();
    let bare = Matrix::from_rows([[5, 10], [u64::MAX, 6]]).unwrap();
    assert_eq!(ringmat::rank(&field, &bare).unwrap(), 1);
    assert_eq!(
        RingMatrix::new(field.clone(), bare),
        modulo(5, [[0, 0], [0, 1]])
    );
    let ring = Polynomials::new(field, "x");
    let vanishing = Matrix::from_rows([[ring.polynomial(vec![10, 5])]]).unwrap();
    assert_eq!(ringmat::rank(&ring, &vanishing).unwrap(), 0);
    assert!(ringmat::is_smith(&ring, &vanishing));
}

#[test]
fn square_roots_of_any_size_do_not_panic() {
    let ring = Surds::new(QQ);
    let primes = [4_294_967_291i64, 4_294_967_279, 4_294_967_231].map(Integer::from);
    let roots = primes.clone().map(|p| ring.sqrt(&p).unwrap());
    let entry = |i: usize, j: usize| {
        if i <= j {
            roots[j].clone()
        } else {
            ring.zero()
        }
    };
    let a = RingMatrix::new(ring, Matrix::from_fn(3, 3, entry));
    let det = a.det().unwrap();
    assert_eq!(
        ring.mul(&det, &det),
        ring.integer(&primes[0] * &primes[1] * &primes[2])
    );
    assert_eq!(
        (&a * &a.inverse().unwrap()).unwrap(),
        RingMatrix::identity(ring, 3)
    );
    assert!(matches!(AnyMatrix::from_ring(&a), Err(Error::Limit(_))));

    let polynomials = Polynomials::new(ring, "z");
    let symbol =
        Matrix::from_rows([[polynomials.polynomial(vec![det, ring.one()]).into()]]).unwrap();
    let found = ringmat::wiener_hopf(
        &Fractions::new(polynomials),
        &symbol,
        &Radius::default(),
        Order::MinusPlus,
        10,
    );
    assert!(matches!(found, Err(Error::Limit(_))));
}

#[test]
fn operators() {
    let a = typed::<Integers>("[[1, 2], [3, 4]]");
    assert_eq!((&a + &a).unwrap(), typed("[[2, 4], [6, 8]]"));
    assert_eq!(
        (&(&a * &a).unwrap() - &-&a).unwrap(),
        typed("[[8, 12], [18, 26]]")
    );
    assert!(matches!(&a + &typed("[[1]]"), Err(Error::Shape(_))));
}

#[test]
fn options_are_set_by_name() {
    let request = Request::new(Operation::Popov).set("shift", "0, 5").unwrap();
    let a = "[[x, 1], [1, x]]".parse().unwrap();
    let expected = Request::new(Operation::Popov)
        .shift(vec![0, 5])
        .run(&a, None)
        .unwrap();
    assert_eq!(
        request.run(&a, None).unwrap().to_string(),
        expected.to_string()
    );
    assert_eq!(
        Request::new(Operation::Det)
            .set("thin", "true")
            .unwrap_err()
            .to_string(),
        "det has no option `thin`"
    );
    for &operation in Operation::all() {
        assert!(operation.example().starts_with(operation.name()));
        for option in operation
            .options()
            .iter()
            .filter(|option| option.kind() != OptionKind::Text)
        {
            assert!(
                Request::new(operation).set(option.name(), "?").is_err(),
                "{}",
                option.name()
            );
        }
    }
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_keeps_rows_and_columns() {
    let theirs = nalgebra::Matrix2x3::new(1, 2, 3, 4, 5, 6);
    let ours = Matrix::from(&theirs);
    assert_eq!(ours, Matrix::from_rows([[1, 2, 3], [4, 5, 6]]).unwrap());
    assert_eq!(nalgebra::DMatrix::from(&ours), theirs);
}

#[cfg(feature = "ndarray")]
#[test]
fn ndarray_keeps_rows_and_columns() {
    let theirs = ndarray::arr2(&[[1, 4], [2, 5], [3, 6]]);
    let ours = Matrix::from(&theirs.t());
    assert_eq!(ours, Matrix::from_rows([[1, 2, 3], [4, 5, 6]]).unwrap());
    assert_eq!(ndarray::Array2::from(&ours), theirs.t());
}

#[test]
fn erased_matrices_may_cross_a_caught_panic() {
    let a: AnyMatrix = "[[x]]".parse().unwrap();
    let value = ringmat::Value::Matrix(a.clone());
    let caught = std::panic::catch_unwind(|| (a.shape(), value.clone()));
    assert_eq!(caught.unwrap().0, (1, 1));
}
