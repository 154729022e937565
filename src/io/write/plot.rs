//! Pictures: the patterns of triangular factors, the zeros of a Wiener–Hopf problem, and eigenvalues.

use std::f64::consts::LOG2_10;
use std::fmt::Write;

use super::cells::cell;
use super::stream::Out;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::dynamic::definition::Picture;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{Operation, Report, Term, Value};
use crate::wiener_hopf::Radius;

const PANEL: f64 = 240.0;
const MARGIN: f64 = 30.0;
/// Squares along a side. A larger matrix shows one entry of each block.
const SQUARES: usize = 80;
const MARK: &str = "#d1495b";

pub(super) fn write(report: &Report, out: Out<'_>) -> Result<()> {
    let mut body = String::new();
    let (width, height, caption) = match report.operation.definition().traits.picture {
        Some(Picture::Factors | Picture::PermutedFactors) => factors(report, &mut body),
        Some(Picture::Zeros) => zeros(report, &mut body)?,
        Some(Picture::Eigenvalues) => eigenvalues(report, &mut body)?,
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

fn factors(report: &Report, svg: &mut String) -> (f64, f64, String) {
    let parts = report.answer.parts.iter().filter_map(|(name, part)| {
        if let Part::Table(table) = part {
            Some((*name, &**table))
        } else {
            None
        }
    });
    let tables: Vec<(&str, &dyn Table)> = [("A", &report.answer.input as &dyn Table)]
        .into_iter()
        .chain(parts)
        .collect();
    let step = tables
        .iter()
        .map(|(_, table)| table.shape().0.max(table.shape().1))
        .max()
        .unwrap_or(1)
        .div_ceil(SQUARES)
        .max(1);
    let samples = |table: &dyn Table| {
        let length = |i: usize, j: usize| {
            Some(cell(table, i * step, j * step, false))
                .filter(|text| text != "0")
                .map_or(0, |text| text.len())
        };
        crate::Matrix::from_fn(
            table.shape().0.div_ceil(step),
            table.shape().1.div_ceil(step),
            length,
        )
    };
    let lengths: Vec<_> = tables.iter().map(|(_, table)| samples(*table)).collect();
    let longest = lengths
        .iter()
        .flat_map(|lengths| lengths.entries())
        .copied()
        .max()
        .unwrap_or(0)
        .max(2);
    let side = PANEL
        / lengths
            .iter()
            .map(|lengths| lengths.rows().max(lengths.cols()))
            .max()
            .unwrap_or(1)
            .max(1) as f64;
    let pivots = if let Some(Value::Positions(pivots)) = report.get("pivots") {
        pivots
    } else {
        Vec::new()
    };
    let in_order = report.operation.definition().traits.picture == Some(Picture::PermutedFactors);
    let thin = report.answer.flag("thin").is_some();
    let mut left = MARGIN;
    for ((name, table), lengths) in tables.iter().zip(&lengths) {
        let (rows, cols) = table.shape();
        let top = MARGIN + 12.0;
        let _ = writeln!(
            svg,
            r#"<text x="{left:.1}" y="{MARGIN}"><tspan font-weight="bold">{name}</tspan> {rows}×{cols}</text><g transform="translate({left:.1} {top}) scale({side:.4})">"#
        );
        let _ = writeln!(
            svg,
            r##"<rect width="{}" height="{}" fill="#f4f4f4"/>"##,
            lengths.cols(),
            lengths.rows()
        );
        for (at, &length) in lengths
            .entries()
            .iter()
            .enumerate()
            .filter(|(_, length)| **length > 0)
        {
            let shade = (length as f64 / longest as f64).sqrt();
            let [r, g, b] = [(190.0, 8.0), (215.0, 48.0), (235.0, 107.0)]
                .map(|(light, dark)| (light + (dark - light) * shade) as u8);
            let _ = writeln!(
                svg,
                r##"<rect x="{}" y="{}" width="1" height="1" fill="#{r:02x}{g:02x}{b:02x}" shape-rendering="crispEdges"/>"##,
                at % lengths.cols(),
                at / lengths.cols()
            );
        }
        for (k, &(i, j)) in pivots.iter().enumerate() {
            let (i, j) = match *name {
                "P" | "Q" => continue,
                "A" => (i, j),
                _ if in_order => (k, k),
                "L" | "V" => (i, if thin { k } else { i }),
                "U" => (if thin { k } else { j }, j),
                _ if thin => (k, k),
                _ => (i, j),
            };
            let _ = writeln!(
                svg,
                r#"<circle cx="{}.5" cy="{}.5" r="{:.2}" fill="{MARK}"/>"#,
                j / step,
                i / step,
                (1.5 / side).max(0.2)
            );
        }
        svg.push_str("</g>\n");
        left += (lengths.cols() as f64 * side).max(80.0) + MARGIN;
    }
    (
        left.max(620.0).ceil(),
        PANEL + 3.0 * MARGIN,
        format!(
            "Darker entries are longer, up to {longest} characters. Grey is zero, and red dots mark the pivots."
        ),
    )
}

fn zeros(report: &Report, svg: &mut String) -> Result<(f64, f64, String)> {
    let Some(Radius::Finite(radius)) = report
        .answer
        .text("radius")
        .and_then(|text| text.parse().ok())
    else {
        return Err(Error::Unsupported(
            "the picture needs a circle of finite radius".into(),
        ));
    };
    let size = radius.numerator().to_f64() / radius.denominator().map_or(1.0, Integer::to_f64);
    let centre = PANEL + MARGIN;
    let ring = PANEL / 2.0;
    let _ = writeln!(
        svg,
        r##"<g transform="translate({centre} {centre})"><circle r="{ring}" fill="#eef4fa" stroke="#08306b"/><path d="M-{PANEL} 0H{PANEL}M0 -{PANEL}V{PANEL}" stroke="#bbb"/>"##
    );
    let _ = writeln!(
        svg,
        r##"<circle r="{PANEL}" fill="none" stroke="#bbb" stroke-dasharray="3 4"/><text x="{0}" y="-{0}">|z| = {radius}</text><text x="{1}" y="-{1}" fill="#888">∞</text>"##,
        ring * 0.74,
        PANEL * 0.73
    );
    for (points, is_pole) in report.answer.points.iter().zip([false, true]) {
        for [x, y] in points.iter().map(|point| point.map(|part| part / size)) {
            // The outside is folded into a ring, so that every point has a place.
            let modulus = x.hypot(y);
            let angle = y.atan2(x);
            let distance = ring
                * if modulus <= 1.0 {
                    modulus
                } else {
                    2.0 - 1.0 / modulus
                };
            let x = distance * angle.cos();
            let y = -distance * angle.sin();
            let colour = if modulus < 1.0 { MARK } else { "#08306b" };
            let _ = match is_pole {
                true => writeln!(
                    svg,
                    r#"<path d="M{x:.1} {y:.1}m-5 -5l10 10m0 -10l-10 10" stroke="{colour}" stroke-width="2"/>"#
                ),
                false => writeln!(
                    svg,
                    r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#
                ),
            };
        }
    }
    svg.push_str("</g>\n");
    Ok((
        2.0 * centre,
        2.0 * centre + 20.0,
        "Dots are zeros of det M, crosses poles. The outside is compressed.".into(),
    ))
}

fn eigenvalues(report: &Report, svg: &mut String) -> Result<(f64, f64, String)> {
    let Some(Value::Elements(list)) = report.get("eigenvalues") else {
        return Err(Error::Unsupported(
            "the picture needs the part `eigenvalues`, which only a matrix of real or complex numbers has".into(),
        ));
    };
    // Sizes are taken as logarithms, since an eigenvalue may be past the range of doubles.
    let entries = list.to_entries().into_entries();
    let log2 = |term: &Term| {
        term.coefficient.numerator().log2()
            - term.coefficient.denominator().map_or(0.0, Integer::log2)
    };
    let largest = entries
        .iter()
        .flat_map(|entry| &entry.numerator)
        .map(log2)
        .reduce(f64::max);
    let power_of_ten = (largest.unwrap_or(0.0) / LOG2_10 - 1e-9).ceil() - 1.0;
    let leading = (largest.unwrap_or(0.0) - power_of_ten * LOG2_10).exp2();
    let reach = (leading - 1e-9).ceil();
    let unit = 0.9 * PANEL / reach;

    let centre = PANEL + MARGIN;
    let tick = reach * unit;
    let label = if (0.0..4.0).contains(&power_of_ten) {
        (reach * 10f64.powf(power_of_ten)).to_string()
    } else {
        format!("{reach}e{power_of_ten}")
    };
    let _ = writeln!(
        svg,
        r##"<g transform="translate({centre} {centre})"><path d="M-{PANEL} 0H{PANEL}M0 -{PANEL}V{PANEL}M{tick:.1} -4v8M-4 -{tick:.1}h8" stroke="#bbb"/><text x="{tick:.1}" y="20" text-anchor="middle">{label}</text><text x="8" y="-{tick:.1}">{label}i</text>"##
    );
    for entry in entries {
        let mut point = [0.0; 2];
        for term in &entry.numerator {
            let size = (log2(term) - power_of_ten * LOG2_10).exp2() * unit;
            point[usize::from(term.radicand < 0)] = if term.coefficient.numerator().is_negative() {
                -size
            } else {
                size
            };
        }
        let _ = writeln!(
            svg,
            r#"<circle cx="{:.1}" cy="{:.1}" r="4" fill="{MARK}"/>"#,
            point[0], -point[1]
        );
    }
    svg.push_str("</g>\n");
    Ok((
        2.0 * centre,
        2.0 * centre + 20.0,
        "Dots are the distinct eigenvalues in the complex plane.".into(),
    ))
}
