//! A program written against release 1.0.0. It must compile and pass for ever, so it is never edited.

use std::panic::{RefUnwindSafe, UnwindSafe};

use ringmat::ring::{
    Domain, Fractions, Integers, Polynomials, PrimeField, QQ, Rationals, Ring, Surds, ZZ,
};
use ringmat::{
    Algorithm, AnyMatrix, Cancel, Entry, Error, ErrorKind, InputFormat, Integer, LaurentMatrix,
    Ldu, Matrix, Operation, Order, OutputFormat, Radius, Reader, Report, Request, Result,
    RingMatrix, Settings, Term, Value, Writer,
};

#[derive(Clone)]
struct Machine;

impl Ring for Machine {
    type Elem = i64;

    fn zero(&self) -> i64 {
        0
    }

    fn one(&self) -> i64 {
        1
    }

    fn is_zero(&self, a: &i64) -> bool {
        *a == 0
    }

    fn add(&self, a: &i64, b: &i64) -> i64 {
        a + b
    }

    fn neg(&self, a: &i64) -> i64 {
        -a
    }

    fn mul(&self, a: &i64, b: &i64) -> i64 {
        a * b
    }
}

impl Domain for Machine {
    fn divide(&self, a: &i64, b: &i64) -> Option<i64> {
        a.checked_div(*b).filter(|quotient| quotient * b == *a)
    }
}

#[test]
fn typed_matrices() -> Result<()> {
    fn travels<T: Clone + Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let plain = Matrix::from_rows([[0, 2], [3, 1]])?;
    assert_eq!(
        format!("{plain:?}"),
        "Matrix { rows: 2, cols: 2, entries: [0, 2, 3, 1] }"
    );
    assert_eq!(
        Settings::new()
            .algorithm(Algorithm::Recursive)
            .det(&Machine, &plain)?,
        -6
    );
    let a = RingMatrix::new(ZZ, plain.map(|&entry| Integer::from(entry)));
    travels(&a);
    assert_eq!(*a, plain.map(|&entry| Integer::from(entry)));
    assert_eq!(a.ldu()?.pivots(), [(1, 0), (0, 1)]);
    assert_eq!(a.etd()?.row_order(), [1, 0]);
    assert_eq!(a.bruhat()?.pivots(), [(1, 0), (0, 1)]);
    assert_eq!(a.mul(&a)?, ringmat::mul(&ZZ, &a, &a.clone().into_matrix())?);
    assert!(ringmat::is_smith(&ZZ, &*a.smith()?) && ringmat::is_hermite(&ZZ, &*a.hermite()?));
    assert_eq!(
        a.over_fractions().inverse()?.to_string(),
        "[[-1/6, 1/3],\n [ 1/2,   0]]"
    );

    let field = PrimeField::new(3)?;
    travels(&field);
    assert_eq!(AnyMatrix::from_ring(&a)?.to_ring(&field)?.rank()?, 1);
    let root = Surds::new(QQ).sqrt(&Integer::from(-8))?;
    assert_eq!(
        root.terms()
            .map(|(d, c)| (d, c.to_string()))
            .collect::<Vec<(i64, _)>>(),
        [(-2, "2".to_owned())]
    );

    let m: LaurentMatrix<Rationals> = "[[z, 1], [0, z^-1]]".parse()?;
    assert_eq!(m.birkhoff_with_order(Order::PlusMinus)?.indices(), [1, -1]);
    let symbol: RingMatrix<Fractions<Polynomials<Rationals>>> = "[[(2*z - 1)/(z - 3)]]".parse()?;
    assert_eq!(
        symbol
            .wiener_hopf(&Radius::default(), Order::MinusPlus, 20)?
            .indices(),
        [1]
    );
    Ok(())
}

#[test]
fn requests_and_reports() -> Result<()> {
    let (a, _) = Reader::new()
        .format(InputFormat::Auto)
        .substitute("c", "2")
        .read(b"[[0, c], [3, 1]]")?;
    let request = Request::new(Operation::Ldu)
        .thin(true)
        .verify(true)
        .settings(Settings::new().max_memory(1 << 30));
    let unused = request
        .order(Order::PlusMinus)
        .radius(Radius::Zero)
        .digits(5)
        .steps(true)
        .inverses(true);
    let report = unused
        .left(true)
        .minimal(true)
        .boolean(true)
        .shift(vec![1])
        .variable("t")
        .run(&a, None)?;
    assert_eq!(
        report.names(),
        ["thin", "rank", "pivots", "minors", "L", "D", "U"]
    );
    assert_eq!(report.get("rank"), Some(Value::Number(2)));
    let mut json = Vec::new();
    Writer::new(OutputFormat::Json).write(&report, &mut json)?;
    let saved: Report = Reader::new().read_report(&json)?;
    assert_eq!(
        Ldu::<Integers>::try_from(&saved)?.minors(),
        [3.into(), 6.into()]
    );

    assert_eq!(
        (Operation::Ldu as usize, Operation::Smith as usize),
        (0, 21)
    );
    assert_eq!(
        "wiener-hopf".parse::<Operation>()?.parts()[..6],
        [
            "indices",
            "total_index",
            "stable",
            "assumes",
            "zeros_inside",
            "zeros_outside"
        ]
    );
    let term = Term::new(Integer::from(3).into(), 8, vec![-1]);
    let entries = Matrix::from_rows([[Entry::new(vec![term], None)]])?;
    assert_eq!(
        AnyMatrix::from_entries(entries, &["z".to_owned()], None)?.ring_name(),
        "Z[sqrt(2)][z, z^-1]"
    );

    let singular = Request::new(Operation::Inverse).run(&"[[0]]".parse()?, None);
    assert_eq!(singular.unwrap_err().kind(), ErrorKind::NoResult);
    let flag = Cancel::new();
    flag.cancel();
    let stopped = Request::new(Operation::Det)
        .settings(Settings::new().cancel_with(&flag))
        .run(&a, None);
    assert!(matches!(stopped, Err(Error::Cancelled)));
    Ok(())
}
