//! The solutions of `A·X = B`.

use super::shared::main_variable::{ASSUMES, VARIABLE};
use super::shared::modules::{
    FORM_VARIABLE, Named, OnModules, Scope, check_at_home, restore_home, run_at_home, start_at_home,
};
use super::sparse::solve::SOLVE;
use crate::base::error::Result;
use crate::dynamic::OptionInfo;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::{Carrier, each};
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{Definition, Key, Kind, Modulo, Picture, Traits, check_in_field};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear::Solution;
use crate::matrix::Matrix;
use crate::ring::{Domain, Euclidean, Polynomial, Polynomials, RingMatrix};
use crate::verify::require;
use crate::{forms, linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "solve",
    about: "Solve A*X = B",
    example: "solve a.txt b.txt",
    options: &[
        OptionInfo::flag("in-ring", "Solve over Z or K[x] itself, with no fractions"),
        FORM_VARIABLE,
    ],
    keys: &[
        Key::context("in_ring", Kind::Flag),
        VARIABLE,
        ASSUMES,
        Key::matrix("result"),
        Key::matrix("kernel"),
    ],
    run,
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(SOLVE),
        picture: Some(Picture::Patterns),
        matrices: 2,
        meaning: |_| Some("A*result = B, A*kernel = 0"),
        hinges_on_cancellation: false,
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        restore: restore_home,
        ..Traits::USUAL
    },
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let input = answer.input.clone();
    if options.flag("in-ring") {
        answer.mark("in_ring", true);
        let options = &start_at_home(options, answer)?;
        run_at_home::<InRing>(&input, options, answer)?;
        return Assumptions::record(answer, &options.settings, &assume);
    }
    each!(input.dense(), a => over_fractions(a, options, answer))
}

fn over_fractions<F: Carrier>(
    a: &RingMatrix<F>,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let found = linear::solve(a.ring(), a, answer.second::<F>(), &options.settings)?;
    answer.push(
        "result",
        Value::matrix(a.ring(), found.particular.into_matrix()),
    );
    answer.push(
        "kernel",
        Value::matrix(a.ring(), found.kernel.into_matrix()),
    );
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let b = result.second::<F>()?;
    let x = result.part::<F>("result")?;
    let kernel = result.part::<F>("kernel")?;
    verify::linear::kernel(a.ring(), a, &kernel, result.settings)?;
    if result.has("in_ring") {
        let found = verify::times(a.ring(), a, &x, result.settings)?;
        verify::require_equal(a.ring(), &found, &b, "A*result is not B")?;
        check_at_home::<InRing>(result)?;
        return Assumptions::check(result, &assume);
    }
    let is_plain = ["variable", "assumes"]
        .iter()
        .all(|key| result.answer.get(key).is_none());
    require(is_plain, "only a solution in the ring has a main variable")?;
    verify::linear::solution(a.ring(), a, &b, &x, result.settings)?;
    result.is_primitive(a.ring(), "kernel")
}

struct InRing;

impl OnModules for InRing {
    const SCOPE: Scope = Scope {
        instead: "the plain `solve`",
        ..Scope::of_form("solving in the ring")
    };
    const PARTS: &'static [&'static str] = &["result", "kernel"];

    fn run<R: Euclidean>(
        ring: &R,
        inputs: &[Matrix<R::Elem>],
        options: &Options,
    ) -> Result<Named<R::Elem>> {
        forms::hermite_solve(ring, &inputs[0], &inputs[1], &options.settings).map(named)
    }

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()> {
        let basis = matrices[3].transpose();
        require(
            verify::forms::is_hermite(ring, &basis),
            "`kernel` is not in Hermite form",
        )?;
        let pivot = |row: &[R::Elem]| row.iter().position(|entry| !ring.is_zero(entry));
        check_reduced(ring, &matrices[2], &basis, &pivot, result)
    }

    fn run_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        inputs: &[Matrix<Polynomial<K::Elem>>],
        options: &Options,
    ) -> Result<Named<Polynomial<K::Elem>>> {
        forms::popov_solve(ring, &inputs[0], &inputs[1], &options.settings).map(named)
    }

    fn check_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        matrices: &[Matrix<Polynomial<K::Elem>>],
        result: &Check<'_>,
    ) -> Result<()> {
        let basis = matrices[3].transpose();
        require(
            verify::forms::is_popov(ring, &basis, &[]),
            "`kernel` is not in Popov form",
        )?;
        let pivot = |row: &[Polynomial<K::Elem>]| (0..row.len()).max_by_key(|&j| row[j].degree());
        check_reduced(ring, &matrices[2], &basis, &pivot, result)
    }
}

fn named<R: Domain>(found: Solution<R>) -> Named<R::Elem> {
    vec![
        ("result", found.particular.into_matrix()),
        ("kernel", found.kernel.into_matrix()),
    ]
}

/// The rows of `basis` span the kernel as a module, and their pivots leave the solution as it is.
fn check_reduced<R: Euclidean>(
    ring: &R,
    solution: &Matrix<R::Elem>,
    basis: &Matrix<R::Elem>,
    pivot: &dyn Fn(&[R::Elem]) -> Option<usize>,
    result: &Check<'_>,
) -> Result<()> {
    let spans = verify::forms::is_saturated(ring, basis, result.settings)?;
    require(spans, "the vectors do not span the kernel as a module")?;
    let mut pivots = Vec::new();
    for row in (0..basis.rows()).map(|i| basis.row(i)) {
        pivots.extend(pivot(row).map(|j| (j, &row[j])));
    }
    let is_reduced = verify::forms::are_reduced(ring, &solution.transpose(), &pivots);
    require(is_reduced, "`result` is not reduced by the kernel")
}

/// The kernel is the end of a transform to Popov form. It is all of it wherever that stays unimodular.
fn assume(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    assumptions.part(answer, "result")?;
    let a = assumptions.z.to_polynomials(&answer.input)?;
    let found = forms::popov(
        assumptions.z.polynomials(),
        &a.transpose(),
        &[],
        true,
        assumptions.settings,
    )?;
    let transform = found.transform.map(|entry| entry.clone().into());
    assumptions.keep_finite(&transform);
    assumptions.keep_invertible(&transform)
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    answer.mark("in_ring", options.flag("in-ring"));
    let residues = Residues::of(answer, "solve")?;
    let a = residues.entries(&answer.input);
    let b = residues.entries(answer.rhs.as_ref().ok_or_else(|| missing("rhs"))?);
    let [solution, kernel] = forms::modulo::solve(&residues.ring, &a, &b, &options.settings)?;
    residues.push(answer, "result", solution);
    residues.push(answer, "kernel", kernel);
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let residues = Residues::of(result.answer, "solve")?;
    let a = residues.entries(&result.input);
    let b = residues.entries(result.answer.rhs.as_ref().ok_or_else(|| missing("rhs"))?);
    residues.check_kernel(&a, result, "kernel")?;
    residues.verifier(result).solution(
        &a,
        &b,
        &residues.part(result, "result")?,
        &residues.part(result, "kernel")?,
    )
}
