//! Workers and checkpoints change where images are computed, and never the result.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use proptest::prelude::*;

use super::support::{TINY, outcome, seeded};
use super::thresholds::{FUNCTIONS, NUMBERS, POLYNOMIALS, invertible_loop, system};
use crate::base::parallel::lock;
use crate::internal::{Batch, Prepared, Workers};
use crate::{AnyMatrix, Error, Operation, Request, Result, Settings};

/// Workers that share nothing with the caller but bytes. They answer the last batch first.
#[derive(Default)]
struct Strangers {
    waiting: Mutex<Vec<Batch>>,
    answered: AtomicUsize,
    fate: Fate,
}

#[derive(Clone, Copy, Default)]
enum Fate {
    #[default]
    Healthy,
    ReturnEverySecond,
    FailAfter(usize),
    FlipABit,
}

impl Workers for Strangers {
    fn count(&self) -> usize {
        3
    }

    fn submit(&self, batch: Batch) -> Result<()> {
        lock(&self.waiting).push(batch);
        Ok(())
    }

    fn check(&self) -> Result<()> {
        let Some(batch) = lock(&self.waiting).pop() else {
            return Ok(());
        };
        let mut answer = Prepared::new(batch.input())?.answer(batch.order(), &Settings::new())?;
        let earlier = self.answered.fetch_add(1, Relaxed);
        match self.fate {
            Fate::FailAfter(count) if earlier >= count => return Err(Error::Cancelled),
            Fate::ReturnEverySecond if earlier % 2 == 1 => batch.finish(None),
            Fate::FlipABit => {
                answer[0] ^= 1;
                batch.finish(Some(answer));
            }
            _ => batch.finish(Some(answer)),
        }
        Ok(())
    }
}

fn strangers(fate: Fate) -> Arc<Strangers> {
    Arc::new(Strangers {
        fate,
        ..Strangers::default()
    })
}

fn under(settings: Settings, operation: Operation, a: &AnyMatrix, b: Option<&AnyMatrix>) -> String {
    TINY.install(|| outcome(&Request::new(operation).settings(settings), a, b))
}

/// Gives the number of batches that workers answered.
fn assert_same(operation: Operation, a: &AnyMatrix, b: Option<&AnyMatrix>) -> usize {
    let expected = outcome(&Request::new(operation), a, b);
    let workers = strangers(Fate::ReturnEverySecond);
    let shared = Settings::new().with_workers(workers.clone());
    assert_eq!(
        under(shared, operation, a, b),
        expected,
        "{operation} on workers"
    );

    let folder = tempfile::tempdir().unwrap();
    let kept = || Settings::new().checkpoint(folder.path());
    assert_eq!(
        under(kept(), operation, a, b),
        expected,
        "{operation} with a checkpoint"
    );
    let resumed = kept().with_workers(strangers(Fate::Healthy));
    assert_eq!(
        under(resumed, operation, a, b),
        expected,
        "{operation} resumed"
    );
    workers.answered.load(Relaxed)
}

fn assert_same_eliminations(a: &AnyMatrix, b: &AnyMatrix) {
    use Operation::*;
    for operation in [Det, Adjugate, Inverse, Charpoly, Ldu, Kernel] {
        assert_same(operation, a, None);
    }
    assert_same(Solve, a, Some(b));
    assert_same(Mul, a, Some(&a.transpose()));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn numbers((a, b) in system(&NUMBERS, 7)) {
        assert_same_eliminations(&a, &b);
    }

    #[test]
    fn polynomials((a, b) in system(&POLYNOMIALS, 4)) {
        assert_same_eliminations(&a, &b);
        assert_same(Operation::Popov, &a, None);
        assert_same(Operation::Hermite, &a, None);
    }

    #[test]
    fn functions((a, b) in system(&FUNCTIONS, 3)) {
        assert_same_eliminations(&a, &b);
    }

    #[test]
    fn loops(m in invertible_loop()) {
        assert_same(Operation::Birkhoff, &m, None);
    }
}

fn matrix(text: &str) -> AnyMatrix {
    text.parse().unwrap()
}

fn polynomials_with(corner: i32) -> AnyMatrix {
    matrix(&format!(
        "[[{corner} + 3^90*z, 2, z^2, 1], [z, 5^60 - z, 1, 7], [1, z^3, 7^50, z], [z + 1, 4, 2*z, 9]]"
    ))
}

#[test]
fn each_operation_reaches_the_workers() {
    use Operation::*;
    let a = polynomials_with(1);
    for operation in [Det, Adjugate, Inverse, Charpoly, Ldu, Solve, Mul] {
        let b = (operation.matrices() == 2).then_some(&a);
        assert!(assert_same(operation, &a, b) > 1, "{operation}");
    }
    assert!(assert_same(Birkhoff, &matrix("[[1 + z, z^-1 + 2], [z, 2]]"), None) > 1);
}

#[test]
fn sparse_integers_reach_the_workers() {
    let entry = |i: usize, j: usize| match (j + 9 - i) % 9 {
        0 => format!("3^200 + {i}"),
        1 => format!("5^150 - {j}"),
        _ => "0".to_owned(),
    };
    let a = super::support::read(&crate::Matrix::from_fn(9, 9, entry), None).without_zeros();
    for operation in [Operation::Det, Operation::Ldu] {
        assert!(assert_same(operation, &a, None) > 1, "{operation}");
    }
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for inner in fs::read_dir(folder).unwrap() {
        files.extend(
            fs::read_dir(inner.unwrap().path())
                .unwrap()
                .map(|file| file.unwrap().path()),
        );
    }
    files
}

/// The determinant with a checkpoint, the batches that it took, and its notes.
fn resumed(folder: &Path, a: &AnyMatrix, fate: Fate) -> (String, usize, Vec<String>) {
    let workers = strangers(fate);
    let notes = Arc::new(Mutex::new(Vec::new()));
    let heard = notes.clone();
    let settings = Settings::new()
        .checkpoint(folder)
        .with_workers(workers.clone())
        .on_note(move |note| lock(&heard).push(note.to_owned()));
    let result = under(settings, Operation::Det, a, None);
    let notes = lock(&notes).clone();
    (result, workers.answered.load(Relaxed), notes)
}

#[test]
fn a_run_resumes_with_what_it_had_finished() {
    let a = polynomials_with(1);
    let (expected, all, _) = resumed(tempfile::tempdir().unwrap().path(), &a, Fate::Healthy);
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        resumed(folder.path(), &a, Fate::FailAfter(2)).0,
        "cancelled"
    );
    assert_eq!(
        resumed(folder.path(), &a, Fate::Healthy),
        (expected.clone(), all - 2, Vec::new())
    );
    assert_eq!(
        resumed(folder.path(), &a, Fate::Healthy),
        (expected, 0, Vec::new())
    );
}

#[test]
fn damaged_and_foreign_images_are_never_used() {
    let folder = tempfile::tempdir().unwrap();
    let a = polynomials_with(1);
    let (expected, ..) = resumed(folder.path(), &a, Fate::Healthy);
    let files = files_in(folder.path());
    let whole = fs::read(&files[0]).unwrap();
    let mut forgeries = vec![
        Vec::new(),
        whole[..whole.len() - 1].to_vec(),
        fs::read(&files[1]).unwrap(),
    ];
    for at in (0..whole.len()).step_by(whole.len() / 7) {
        forgeries.push(whole.clone());
        forgeries.last_mut().unwrap()[at] ^= 4;
    }

    let other = polynomials_with(2);
    let (result, _, notes) = resumed(folder.path(), &other, Fate::Healthy);
    assert_eq!(result, outcome(&Request::new(Operation::Det), &other, None));
    assert!(notes[0].contains("of another input"), "{notes:?}");
    let is_twin = |file: &&PathBuf| **file != files[0] && file.file_name() == files[0].file_name();
    forgeries.push(fs::read(files_in(folder.path()).iter().find(is_twin).unwrap()).unwrap());

    for forgery in forgeries {
        fs::write(&files[0], forgery).unwrap();
        let (result, batches, notes) = resumed(folder.path(), &a, Fate::Healthy);
        assert_eq!((&result, batches), (&expected, 1));
        assert!(notes[0].contains("is damaged"), "{notes:?}");
        assert_eq!(fs::read(&files[0]).unwrap(), whole);
    }
}

#[test]
fn an_answer_that_was_damaged_on_its_way_is_refused() {
    let settings = Settings::new().with_workers(strangers(Fate::FlipABit));
    let result = under(settings, Operation::Det, &polynomials_with(1), None);
    assert_eq!(
        result,
        "a worker's answer is damaged, or belongs to another batch"
    );
}
