//! The Jordan form and the eigenvalues.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::shared::main_variable::ASSUMES;
use super::shared::new_variable::{NEW_VARIABLE, new_variable, recorded_variable};
use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::{Carrier, each};
use crate::dynamic::check::{Check, inside, missing};
use crate::dynamic::definition::{Definition, Key, Kind, Picture, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::spectrum::Spectrum;
use crate::dynamic::univariate::read_in;
use crate::dynamic::value::{Part, Rounded, Value};
use crate::dynamic::{Label, OptionInfo};
use crate::forms::jordan::{Factor, form, jordan};
use crate::linear;
use crate::matrix::Matrix;
use crate::ring::RingMatrix;
use crate::ring::surds::square_roots::Generators;
use crate::ring::terms::BasisElement;
use crate::verify::{self, require, require_equal, times};

pub(crate) const DEFINITION: Definition = Definition {
    name: "jordan",
    about: "The Jordan form and the eigenvalues",
    example: "jordan a.txt --show eigenvalues --digits 50",
    options: &[
        OptionInfo::flag("split", "First adjoin the roots of quadratic factors"),
        OptionInfo::count("digits", "Digits of the eigenvalues [default: 30]"),
        NEW_VARIABLE,
    ],
    keys: &[
        Key::context("variable", Kind::Text),
        Key::context("split", Kind::Flag),
        Key::context("digits", Kind::Number),
        ASSUMES,
        Key::part("polynomials", Kind::Elements),
        Key::part("blocks", Kind::Lists),
        Key::part("eigenvalues", Kind::Elements),
        Key::matrix("form"),
        Key::matrix("transform"),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("A*transform = transform*form"),
        picture: Some(Picture::Eigenvalues),
        restore,
        ..Traits::USUAL
    },
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let variable = new_variable(options, answer)?;
    answer.label.rational = true;
    answer.mark("split", options.flag("split"));
    let input = answer.input.clone();
    if options.flag("split") {
        let roots = each!(input.dense(), a => splitting_roots(a, &variable, options, answer))?;
        answer.label.adjoin(roots)?;
    }
    let input = input.recast(&answer.label.structure)?;
    each!(input.dense(), a => decompose(a, &variable, options, answer))
}

fn stays_real<F: Carrier>(a: &RingMatrix<F>, answer: &Answer) -> bool {
    let field = a.ring();
    let structure = &answer.label.structure;
    let has_angles = !structure.functions.is_empty() && structure.require_conjugates().is_ok();
    has_angles
        && answer.flag("split").is_none()
        && a.entries()
            .iter()
            .all(|entry| field.equal(entry, &field.conjugate(entry)))
}

fn factors_of<F: Carrier>(a: &RingMatrix<F>, spectrum: &Spectrum<'_, F>) -> Result<Vec<Factor<F>>> {
    a.side("jordan")?;
    spectrum.factor(&linear::charpoly_by_blocks(a.ring(), a, spectrum.settings)?)
}

fn splitting_roots<F: Carrier>(
    a: &RingMatrix<F>,
    variable: &str,
    options: &Options,
    answer: &Answer,
) -> Result<BTreeSet<BasisElement>> {
    let spectrum = Spectrum {
        field: a.ring(),
        used: &answer.label.used,
        variable,
        is_real: false,
        settings: &options.settings,
    };
    spectrum.splitting_roots(&factors_of(a, &spectrum)?)
}

fn has_decimals(label: &Label) -> bool {
    label.structure.is_numbers() && label.structure.coefficients.is_complex()
}

fn decompose<F: Carrier>(
    a: &RingMatrix<F>,
    variable: &str,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let field = a.ring();
    let settings = &options.settings;
    let label = answer.label.clone();
    let spectrum = Spectrum {
        field,
        used: &label.used,
        variable,
        is_real: stays_real(a, answer),
        settings,
    };
    let factors = factors_of(a, &spectrum)?;
    answer.push("polynomials", Value::Elements(spectrum.written(&factors)?));

    // The assumptions on parameters come from the transform.
    let has_parameters = !label.structure.variables.is_empty();
    let with_transform = options.needs(&["transform"])
        || has_parameters && options.needs(&["blocks", "form", "assumes"]);
    let mut found = None;
    if with_transform || options.needs(&["blocks", "form"]) {
        let found = found.insert(jordan(field, a, &factors, with_transform, settings)?);
        let numbers = |lengths: &Vec<usize>| lengths.iter().map(|&length| length as i64).collect();
        answer.push(
            "blocks",
            Value::Lists(found.blocks.iter().map(numbers).collect()),
        );
    }

    if has_decimals(&label) && options.needs(&["eigenvalues"]) {
        let digits = options.count("digits").unwrap_or(30);
        let eigenvalues = Rounded(spectrum.eigenvalues(&factors, digits)?);
        answer
            .context
            .push(("digits", Value::Number(digits as i64)));
        answer
            .parts
            .push(("eigenvalues", Part::Elements(Arc::new(eigenvalues))));
    } else if options.shows("eigenvalues") {
        if label.structure.is_numbers() {
            label.structure.require_conjugates()?;
        }
        return Err(Error::Unsupported(format!(
            "eigenvalues over {label} are no decimals\nhint: they are the roots of the part `polynomials`"
        )));
    }

    let Some(found) = found else {
        return Ok(());
    };
    answer.push(
        "form",
        Value::matrix(field, form(field, a.rows(), &factors, &found.blocks)),
    );
    if let Some(transform) = found.transform {
        if has_parameters {
            let det = |a: &Matrix<F::Elem>| linear::det(field, a, &settings.inner());
            let assumed = spectrum.assumptions(a, &factors, &transform, &det)?;
            answer.context.push(("assumes", Value::Elements(assumed)));
        }
        answer.push("transform", Value::matrix(field, transform));
    }
    Ok(())
}

fn restore(answer: &mut Answer) -> Result<()> {
    // The name of a tower lists its roots.
    if answer.flag("split") == Some(true)
        && !answer.label.structure.coefficients.is_extension()
        && let Some(Value::Elements(polynomials)) = answer.get("polynomials")
    {
        answer.label.adjoin(polynomials.label().used)?;
    }
    for (name, part) in &mut answer.parts {
        if *name == "eigenvalues"
            && let [table] = part.tables_mut()
        {
            *table = Arc::new(Rounded(table.to_matrix()));
        }
    }
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    let input = result.answer.input.recast(&result.answer.label.structure)?;
    require(
        input.shape().0 == input.shape().1,
        "the matrix is not square",
    )?;
    each!(input.dense(), a => check_in(a, result))
}

fn check_in<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let field = a.ring();
    let Check {
        answer, settings, ..
    } = result;
    let variable = &recorded_variable(result)?;
    let spectrum = Spectrum {
        field,
        used: &answer.label.used,
        variable,
        is_real: stays_real(a, answer),
        settings,
    };
    let matrix = |name: &str| match answer.get(name) {
        Some(Value::Matrix(part)) => inside(part.to_ring(field)),
        _ => Err(missing(name)),
    };
    let factors = checked_factors(&spectrum, answer)?;
    let blocks = checked_blocks(&factors, a.rows(), answer)?;
    let expected = form(field, a.rows(), &factors, &blocks);
    require_equal(
        field,
        &*matrix("form")?,
        &expected,
        "`form` is not that of `polynomials` and `blocks`",
    )?;

    let transform = matrix("transform")?;
    let is_regular =
        transform.shape() == a.shape() && verify::rank(field, &transform, settings)? == a.rows();
    require(is_regular, "`transform` is not invertible")?;
    let left = times(field, a, &transform, settings)?;
    let right = times(field, &transform, &expected, settings)?;
    require_equal(field, &left, &right, "A*transform is not transform*form")?;

    if let Some(claimed) = answer.get("eigenvalues") {
        let Some(Value::Number(digits @ 1..=1_000_000)) = answer.get("digits") else {
            return Err(missing("digits"));
        };
        require(
            has_decimals(&answer.label),
            "only numbers have decimal eigenvalues",
        )?;
        let eigenvalues = spectrum.eigenvalues(&factors, digits as usize)?;
        require(
            claimed == Value::Elements(eigenvalues),
            "`eigenvalues` is wrong",
        )?;
    }
    if answer.label.structure.variables.is_empty() {
        return require(
            answer.get("assumes").is_none(),
            "there is nothing to assume",
        );
    }
    let claimed = answer.get("assumes").ok_or_else(|| missing("assumes"))?;
    let assumed = spectrum.assumptions(a, &factors, &transform, &|a| {
        verify::det(field, a, settings)
    })?;
    require(claimed == Value::Elements(assumed), "`assumes` is wrong")
}

/// The polynomials are distinct, monic, irreducible and in order if factoring gives them back.
fn checked_factors<F: Carrier>(
    spectrum: &Spectrum<'_, F>,
    answer: &Answer,
) -> Result<Vec<Factor<F>>> {
    let Some(Value::Elements(claimed)) = answer.get("polynomials") else {
        return Err(missing("polynomials"));
    };
    let complaint = "`polynomials` are not monic, irreducible and in order";
    let structure = answer
        .label
        .structure
        .clone()
        .with_variables([spectrum.variable]);
    let polynomials = inside(
        claimed
            .recast(&structure)
            .and_then(|list| read_in(spectrum.variable, spectrum.field, &list)),
    )?;
    let is_in_field = structure.coefficients.is_extension()
        || Generators::of(&claimed.label().used.union(spectrum.used).copied().collect()).0
            == Generators::of(spectrum.used).0;
    require(
        is_in_field,
        "`polynomials` are not over the field of the matrix",
    )?;
    let factors = spectrum.factor(&polynomials)?;
    require(spectrum.written(&factors)? == claimed, complaint)?;
    Ok(factors)
}

fn checked_blocks<F: Carrier>(
    factors: &[Factor<F>],
    size: usize,
    answer: &Answer,
) -> Result<Vec<Vec<usize>>> {
    let Some(Value::Lists(claimed)) = answer.get("blocks") else {
        return Err(missing("blocks"));
    };
    let complaint = "`blocks` are not descending sizes that fill the matrix";
    require(claimed.len() == factors.len(), complaint)?;
    let mut blocks = Vec::new();
    let mut filled = 0;
    for (factor, lengths) in factors.iter().zip(claimed) {
        let fit = lengths
            .iter()
            .all(|length| (1..=size as i64).contains(length));
        require(
            fit && !lengths.is_empty() && lengths.iter().rev().is_sorted(),
            complaint,
        )?;
        let lengths: Vec<usize> = lengths.iter().map(|&length| length as usize).collect();
        filled += factor.degree() * lengths.iter().sum::<usize>();
        blocks.push(lengths);
    }
    require(filled == size, complaint)?;
    Ok(blocks)
}
