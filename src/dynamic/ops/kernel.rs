//! A basis of the kernel, over the fractions or as a module.

use super::shared::modules::{Named, OnModules, Scope, check_at_home, run_at_home};
use super::sparse::solve::KERNEL;
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::{Carrier, each};
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Kind, Modulo, Picture, Traits, check_in_field};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::matrix::Matrix;
use crate::ring::{Euclidean, Polynomial, Polynomials, RingMatrix};
use crate::verify::{self, require};
use crate::{forms, linear};

pub(crate) const DEFINITION: Definition = Definition {
    name: "kernel",
    about: "A basis of the kernel, as columns",
    example: "kernel a.txt --left",
    options: &[
        OptionInfo::flag("left", "The left kernel"),
        OptionInfo::flag(
            "minimal",
            "A basis as a module over Z or K[x], of least degree over K[x]",
        ),
    ],
    keys: &[
        Key::context("minimal", Kind::Flag),
        Key::context("left_kernel", Kind::Flag),
        Key::matrix("result"),
    ],
    run,
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(KERNEL),
        picture: Some(Picture::Patterns),
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        ..Traits::USUAL
    },
};

/// Records the options, and gives the matrix whose right kernel is wanted.
fn oriented_input(options: &Options, answer: &mut Answer) -> AnyMatrix {
    answer.mark("minimal", options.flag("minimal"));
    answer.mark("left_kernel", options.flag("left"));
    if options.flag("left") {
        answer.input.transpose()
    } else {
        answer.input.clone()
    }
}

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let input = oriented_input(options, answer);
    if options.flag("minimal") {
        return run_at_home::<Minimal>(&input, options, answer);
    }
    let basis = each!(input.dense(), a => Value::matrix(a.ring(), linear::kernel(a.ring(), a, &options.settings)?));
    answer.push("result", basis);
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let oriented = if result.has("left_kernel") {
        Matrix::transpose(a)
    } else {
        Matrix::clone(a)
    };
    verify::linear::kernel(
        a.ring(),
        &oriented,
        &result.part::<F>("result")?,
        result.settings,
    )?;
    if result.has("minimal") {
        return check_at_home::<Minimal>(result);
    }
    result.is_primitive(a.ring(), "result")
}

struct Minimal;

impl OnModules for Minimal {
    const SCOPE: Scope = Scope {
        instead: "the plain `kernel`",
        parameters: false,
        ..Scope::of_form("a minimal kernel")
    };
    const PARTS: &'static [&'static str] = &["result"];

    fn run<R: Euclidean>(
        ring: &R,
        inputs: &[Matrix<R::Elem>],
        options: &Options,
    ) -> Result<Named<R::Elem>> {
        Ok(vec![(
            "result",
            forms::hermite_kernel(ring, &inputs[0], &options.settings)?,
        )])
    }

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()> {
        let spans = verify::forms::is_saturated(ring, &matrices[1].transpose(), result.settings)?;
        require(spans, "the vectors do not span the kernel as a module")
    }

    fn run_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        inputs: &[Matrix<Polynomial<K::Elem>>],
        options: &Options,
    ) -> Result<Named<Polynomial<K::Elem>>> {
        Ok(vec![(
            "result",
            forms::popov_kernel(ring, &inputs[0], &options.settings)?,
        )])
    }

    fn check_on_polynomials<K: Carrier>(
        ring: &Polynomials<K>,
        matrices: &[Matrix<Polynomial<K::Elem>>],
        result: &Check<'_>,
    ) -> Result<()> {
        let is_reduced = verify::forms::is_popov(ring, &matrices[1].transpose(), &[]);
        require(is_reduced, "the basis is not of least degree")?;
        Self::check(ring, matrices, result)
    }
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let residues = Residues::of(answer, "kernel")?;
    let input = oriented_input(options, answer);
    let basis =
        forms::modulo::kernel(&residues.ring, &residues.entries(&input), &options.settings)?;
    residues.push(answer, "result", basis);
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let residues = Residues::of(result.answer, "kernel")?;
    let a = residues.entries(&result.input);
    let oriented = if result.has("left_kernel") {
        a.transpose()
    } else {
        a
    };
    residues.check_kernel(&oriented, result, "result")
}
