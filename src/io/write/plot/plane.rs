//! Zeros, poles and eigenvalues in the complex plane.

use std::f64::consts::LOG2_10;
use std::fmt::Write;

use super::style::{Frame, MARGIN, MARK, PANEL};
use crate::base::error::{Error, Result};
use crate::dynamic::points::Points;
use crate::dynamic::{Report, Term, Value};
use crate::ring::Rational;
use crate::wiener_hopf::{Contour, Radius};

const CENTRE: f64 = PANEL + MARGIN;
const DARK: &str = "#08306b";
const SHADE: &str = "#eef4fa";

fn framed(svg: &mut String, caption: &str) -> Frame {
    svg.push_str("</g>\n");
    (2.0 * CENTRE, 2.0 * CENTRE + 20.0, caption.into())
}

/// A dot, or a cross for a pole.
fn mark(svg: &mut String, [x, y]: [f64; 2], colour: &str, is_pole: bool) {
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

/// Starts a picture with axes that hold points up to 2 to this power. Gives the power of 10 that numbers are divided by,
/// and the length of 1 after that.
fn axes(svg: &mut String, largest: f64) -> (f64, f64) {
    let power_of_ten = (largest / LOG2_10 - 1e-9).ceil() - 1.0;
    let leading = (largest - power_of_ten * LOG2_10).exp2();
    let reach = (leading - 1e-9).ceil();
    let unit = 0.9 * PANEL / reach;
    let tick = reach * unit;
    let label = if (0.0..4.0).contains(&power_of_ten) {
        (reach * 10f64.powf(power_of_ten)).to_string()
    } else {
        format!("{reach}e{power_of_ten}")
    };
    let _ = writeln!(
        svg,
        r##"<g transform="translate({CENTRE} {CENTRE})"><path d="M-{PANEL} 0H{PANEL}M0 -{PANEL}V{PANEL}M{tick:.1} -4v8M-4 -{tick:.1}h8" stroke="#bbb"/><text x="{tick:.1}" y="20" text-anchor="middle">{label}</text><text x="8" y="-{tick:.1}">{label}i</text>"##
    );
    (power_of_ten, unit)
}

/// The zeros of the determinant and the poles, beside the contour.
pub(super) fn of_factorization(
    report: &Report,
    points: &Points,
    svg: &mut String,
) -> Result<Frame> {
    let contour = report.answer.contour()?;
    if contour != Contour::Circle {
        to_scale(points, contour, svg);
        let caption = format!(
            "Dots are zeros of the determinant, crosses poles. The contour is {}.",
            contour.description()
        );
        return Ok(framed(svg, &caption));
    }
    let radius = report
        .answer
        .text("radius")
        .map_or(Ok(Radius::default()), |text| text.parse());
    let Ok(Radius::Finite(radius)) = radius else {
        return Err(Error::Unsupported(
            "the picture needs a circle of finite radius".into(),
        ));
    };
    around_circle(points, &radius, svg);
    Ok(framed(
        svg,
        "Dots are zeros of det M, crosses poles. The outside is compressed.",
    ))
}

/// A system in z is taken to be in discrete time.
pub(super) fn of_system(report: &Report, points: &Points, svg: &mut String) -> Frame {
    let is_discrete = report
        .answer
        .text("variable")
        .is_some_and(|name| name == "z");
    to_scale(
        points,
        if is_discrete {
            Contour::Circle
        } else {
            Contour::Axis
        },
        svg,
    );
    framed(
        svg,
        "Dots are the distinct finite zeros, crosses the poles.",
    )
}

fn to_scale(points: &Points, contour: Contour, svg: &mut String) {
    let least = if contour == Contour::Circle { 1.0 } else { 0.0 };
    let sizes = points.iter().flatten().flatten().map(|part| part.abs());
    let largest = sizes.filter(|size| size.is_finite()).fold(least, f64::max);
    // The last bits of a computed zero must not push the axes to the next number.
    let (power_of_ten, unit) = axes(
        svg,
        if largest > 0.0 {
            largest.log2() - 1e-6
        } else {
            0.0
        },
    );
    let one = unit / 10f64.powf(power_of_ten);
    let _ = match contour {
        Contour::Circle => writeln!(svg, r#"<circle r="{one:.1}" fill="none" stroke="{DARK}"/>"#),
        Contour::Axis => writeln!(svg, r#"<path d="M0 -{PANEL}V{PANEL}" stroke="{DARK}"/>"#),
        Contour::Line => writeln!(svg, r#"<path d="M-{PANEL} 0H{PANEL}" stroke="{DARK}"/>"#),
    };
    for (points, is_pole) in points.iter().zip([false, true]) {
        for [x, y] in points
            .iter()
            .filter(|point| point.iter().all(|part| part.is_finite()))
        {
            mark(
                svg,
                [x * one, -y * one],
                if is_pole { DARK } else { MARK },
                is_pole,
            );
        }
    }
}

fn around_circle(points: &Points, radius: &Rational, svg: &mut String) {
    let size = radius.log2().exp2();
    let ring = PANEL / 2.0;
    let _ = writeln!(
        svg,
        r##"<g transform="translate({CENTRE} {CENTRE})"><circle r="{ring}" fill="{SHADE}" stroke="{DARK}"/><path d="M-{PANEL} 0H{PANEL}M0 -{PANEL}V{PANEL}" stroke="#bbb"/>"##
    );
    let _ = writeln!(
        svg,
        r##"<circle r="{PANEL}" fill="none" stroke="#bbb" stroke-dasharray="3 4"/><text x="{0}" y="-{0}">|z| = {radius}</text><text x="{1}" y="-{1}" fill="#888">∞</text>"##,
        ring * 0.74,
        PANEL * 0.73
    );
    for (points, is_pole) in points.iter().zip([false, true]) {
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
            let colour = if modulus < 1.0 + 1e-9 { MARK } else { DARK };
            mark(
                svg,
                [distance * angle.cos(), -distance * angle.sin()],
                colour,
                is_pole,
            );
        }
    }
}

pub(super) fn eigenvalues(report: &Report, svg: &mut String) -> Result<Frame> {
    let Some(Value::Elements(list)) = report.get("eigenvalues") else {
        return Err(Error::Unsupported(
            "the picture needs the part `eigenvalues`, which only a matrix of real or complex numbers has".into(),
        ));
    };
    // Sizes are taken as logarithms, since an eigenvalue may be past the range of doubles.
    let entries = list.to_entries().into_entries();
    let log2 = |term: &Term| term.coefficient.log2();
    let largest = entries
        .iter()
        .flat_map(|entry| &entry.numerator)
        .map(log2)
        .reduce(f64::max);
    let (power_of_ten, unit) = axes(svg, largest.unwrap_or(0.0));
    for entry in entries {
        let mut point = [0.0; 2];
        for term in &entry.numerator {
            let size = (log2(term) - power_of_ten * LOG2_10).exp2() * unit;
            let is_negative = term.coefficient.numerator().is_negative();
            point[usize::from(term.radicand < 0)] = if is_negative { -size } else { size };
        }
        mark(svg, [point[0], -point[1]], MARK, false);
    }
    Ok(framed(
        svg,
        "Dots are the distinct eigenvalues in the complex plane.",
    ))
}
