//! The patterns of matrices, and the sizes of their entries.

use std::collections::HashSet;
use std::fmt::Write;

use super::style::{Frame, MARGIN, MARK, PANEL};
use crate::dynamic::definition::Picture;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{Report, Value};
use crate::io::write::cells::cell;
use crate::matrix::Matrix;

/// Squares along a side. In a larger matrix each stands for a block.
const SQUARES: usize = 80;

/// The length of an entry for each block of `step` lines: the longest of a sparse matrix, and else the first.
fn lengths_of(table: &dyn Table, step: usize) -> Matrix<usize> {
    let (rows, cols) = table.shape();
    let length = |i: usize, j: usize| {
        Some(cell(table, i, j, false))
            .filter(|text| text != "0")
            .map_or(0, |text| text.len())
    };
    let mut lengths = Matrix::filled(rows.div_ceil(step), cols.div_ceil(step), 0);
    if !table.is_sparse() {
        return Matrix::from_fn(lengths.rows(), lengths.cols(), |i, j| {
            length(i * step, j * step)
        });
    }
    for &(i, j) in table.positions().iter() {
        let block = &mut lengths[(i / step, j / step)];
        *block = length(i, j).max(*block);
    }
    lengths
}

pub(super) fn draw(report: &Report, svg: &mut String) -> Frame {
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
    let lengths: Vec<_> = tables
        .iter()
        .map(|(_, table)| lengths_of(*table, step))
        .collect();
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
        let mut marked = HashSet::new();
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
            if !marked.insert((i / step, j / step)) {
                continue;
            }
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
    let marks = if report.get("pivots").is_some() {
        ", and red dots mark the pivots"
    } else {
        ""
    };
    (
        left.max(620.0).ceil(),
        PANEL + 3.0 * MARGIN,
        format!("Darker entries are longer, up to {longest} characters. Grey is zero{marks}."),
    )
}
