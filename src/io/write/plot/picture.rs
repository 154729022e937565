//! The picture of a result, as SVG.

use super::style::MARGIN;
use super::{patterns, plane};
use crate::base::error::{Error, Result};
use crate::dynamic::definition::Picture;
use crate::dynamic::{Operation, Report, points};
use crate::io::write::stream::Out;

pub(in crate::io::write) fn write(report: &Report, out: Out<'_>) -> Result<()> {
    let mut body = String::new();
    let (width, height, caption) = match report.operation.definition().traits.picture {
        Some(Picture::Patterns | Picture::Factors | Picture::PermutedFactors) => {
            patterns::draw(report, &mut body)
        }
        Some(Picture::Zeros) => plane::of_factorization(report, &report.answer.points, &mut body)?,
        Some(Picture::Spectrum) => {
            plane::of_factorization(report, &points::of_spectrum(&report.answer)?, &mut body)?
        }
        Some(Picture::PolesAndZeros) => {
            plane::of_system(report, &points::of_parts(&report.answer)?, &mut body)
        }
        Some(Picture::Eigenvalues) => plane::eigenvalues(report, &mut body)?,
        None => {
            let mut drawn: Vec<&str> = Operation::all()
                .iter()
                .filter(|other| other.picture().is_some())
                .map(|other| other.name())
                .collect();
            let last = drawn.pop().unwrap_or_default();
            return Err(Error::Unsupported(format!(
                "{} has no picture; {} and {last} have",
                report.operation,
                drawn.join(", ")
            )));
        }
    };
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="sans-serif" font-size="13">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    Ok(writeln!(
        out,
        r##"{body}<text x="{MARGIN}" y="{}" fill="#444">{caption}</text></svg>"##,
        height - 14.0
    )?)
}
