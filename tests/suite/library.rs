//! What a program that embeds ringmat relies on.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use ringmat::ring::{BigInts, BigRationals, Integers, Rationals, ZZ};
use ringmat::*;

use crate::support::{any_matrix, integers, parse, scrambled, seeded, verified};

const _: () = {
    const fn is_shared<T: Send + Sync>() {}
    is_shared::<(
        AnyMatrix,
        Report,
        Request,
        Reader,
        Writer,
        Settings,
        Error,
        Ldu<Integers>,
        Birkhoff<Rationals>,
        WienerHopf<Rationals>,
    )>();
};

/// Settings that count the reports of the modular engine.
fn watching_the_engine() -> (Settings, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&count);
    (
        Settings::new().on_progress(move |progress| {
            _ = seen.fetch_add(usize::from(progress.stage.contains("modular")), Relaxed)
        }),
        count,
    )
}

#[test]
fn matrices_of_the_num_crates_take_the_fast_path() {
    let (settings, count) = watching_the_engine();
    let hilbert = Matrix::from_fn(20, 20, |i, j| {
        BigRational::new(1.into(), (i + j + 1).into())
    });
    let inverse = settings.inverse(&BigRationals, &hilbert).unwrap();
    assert_eq!(
        inverse.entries().iter().sum::<BigRational>(),
        BigInt::from(400).into()
    );
    assert!(count.swap(0, Relaxed) > 0);
    let vandermonde = Matrix::from_fn(20, 20, |i, j| BigInt::from(i).pow(j as u32));
    let factorials = (1..20).map(|n| (1..=n).map(BigInt::from).product::<BigInt>());
    assert_eq!(
        settings.det(&BigInts, &vandermonde).unwrap(),
        factorials.product()
    );
    assert!(count.load(Relaxed) > 0);
}

#[test]
fn long_calls_stop_when_cancelled() {
    let numbers = integers(&scrambled(120, 120, 1));
    let symbols = integers(&scrambled(8, 8, 1).map(|entry| format!("x{} + y", entry.abs() % 30)));
    let cases = [
        (Operation::Ldu, &numbers),
        (Operation::Det, &numbers),
        (Operation::Hermite, &numbers),
        (Operation::Ldu, &symbols),
        (Operation::Det, &symbols),
    ];
    for (operation, a) in cases {
        let flag = Cancel::new();
        let observer = Settings::new();
        let settings = observer
            .cancel_with(&flag)
            .on_progress(move |_| flag.cancel());
        assert!(
            matches!(
                Request::new(operation).settings(settings).run(a, None),
                Err(Error::Cancelled)
            ),
            "{operation}"
        );
    }
}

#[test]
fn checking_and_reading_stop_when_cancelled() {
    let flag = Cancel::new();
    flag.cancel();
    let settings = Settings::new().cancel_with(&flag);
    let a = parse("[[1 + z, z^2 + 2], [z, 2]]");
    for operation in [
        Operation::Ldu,
        Operation::Det,
        Operation::Inverse,
        Operation::Smith,
        Operation::WienerHopf,
    ] {
        let report = Request::new(operation).run(&a, None).unwrap();
        assert!(
            matches!(report.verify_with(&settings), Err(Error::Cancelled)),
            "{operation}"
        );
    }
    let mut limits = ringmat::Limits::default();
    limits.settings = settings;
    assert!(matches!(
        ringmat::Reader::new().limits(limits).read(b"[[x]]"),
        Err(Error::Cancelled)
    ));
}

#[test]
fn work_past_the_memory_limit_is_refused() {
    let generic = integers(&Matrix::from_fn(10, 10, |i, j| format!("x{i}_{j}")));
    for (operation, a) in [
        (Operation::Ldu, integers(&scrambled(200, 200, 1))),
        (Operation::Det, generic.clone()),
        (Operation::Ldu, generic),
    ] {
        let error = Request::new(operation)
            .settings(Settings::new().max_memory(4 << 20))
            .run(&a, None)
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn a_result_outside_the_ring_is_an_error_and_no_wrong_answer() {
    let a: RingMatrix<Integers> = "[[2, 1], [0, 1]]".parse().unwrap();
    assert!(matches!(a.inverse(), Err(Error::NotInRing)));
    assert_eq!(
        a.over_fractions().inverse().unwrap().to_string(),
        "[[1/2, -1/2],\n [  0,    1]]"
    );
    assert!(
        parse("[[1/2]]").to_ring(&ZZ).is_err() && "[[x]]".parse::<RingMatrix<Integers>>().is_err()
    );
}

#[test]
fn typed_matrices_and_factorizations_pass_through_serde() {
    let m: LaurentMatrix<Rationals> = "[[1 + z, z^-1 + 2], [z, 2]]".parse().unwrap();
    assert_eq!(
        serde_json::from_str::<LaurentMatrix<Rationals>>(&serde_json::to_string(&m).unwrap())
            .unwrap(),
        m
    );
    let saved = serde_json::to_string(&verified(
        Request::new(Operation::Birkhoff),
        &AnyMatrix::from_ring(&m).unwrap(),
    ))
    .unwrap();
    let loaded =
        Birkhoff::<Rationals>::try_from(&serde_json::from_str::<Report>(&saved).unwrap()).unwrap();
    assert_eq!(loaded.plus(), m.birkhoff().unwrap().plus());
    assert!(serde_json::from_str::<Report>(&saved.replace("z + 1/2", "z + 1/3")).is_err());
    let ldu = Ldu::<Integers>::try_from(&verified(
        Request::new(Operation::Ldu),
        &parse("[0 2; 3 1]"),
    ))
    .unwrap();
    assert_eq!(ldu.det().unwrap(), Integer::from(-6));
    for broken in [
        r#"{"shape": [1, 2], "entries": [["1"]]}"#,
        r#"{"ring": "GF(4)", "shape": [1, 1], "entries": [["1"]]}"#,
        r#"{"shape": [1, 1], "entries": [["1/0"]]}"#,
    ] {
        assert!(
            serde_json::from_str::<AnyMatrix>(broken).is_err(),
            "{broken}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn matrices_pass_through_serde_and_terms(a in any_matrix(3)) {
        prop_assert_eq!(&serde_json::from_str::<AnyMatrix>(&serde_json::to_string(&a)?)?, &a);
        prop_assert_eq!(AnyMatrix::from_entries(a.to_entries(), &a.variables(), a.modulus())?, a);
    }
}

#[test]
fn the_highest_exponent_works_or_is_refused_before_the_work() {
    let a = parse("[[z^1000000 + 1, z], [z + 1, z^999999 - 2]]");
    for operation in [
        Operation::Det,
        Operation::Ldu,
        Operation::Rank,
        Operation::Charpoly,
    ] {
        drop(verified(Request::new(operation), &a));
    }
    for operation in [
        Operation::Smith,
        Operation::Popov,
        Operation::Birkhoff,
        Operation::WienerHopf,
    ] {
        assert_eq!(
            Request::new(operation).run(&a, None).unwrap_err().kind(),
            ErrorKind::Limit
        );
    }
    // Gcds in one variable have no limit but the caller's. Those in several have.
    let inverse = Request::new(Operation::Inverse);
    let sparse = parse("[[z^1000000 + 1, z], [0, z]]");
    assert_eq!(
        inverse.run(&sparse, None).unwrap().to_string(),
        "[[1/(z^1000000 + 1), -1/(z^1000000 + 1)],\n [                0,               z^-1]]\n"
    );
    let limited = inverse.clone().settings(Settings::new().max_degree(10));
    let in_two = parse("[[y*z^1000000]]");
    for refused in [limited.run(&sparse, None), inverse.run(&in_two, None)] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(
        inverse
            .settings(Settings::new().max_degree(1 << 20))
            .run(&in_two, None)
            .is_ok()
    );
}
