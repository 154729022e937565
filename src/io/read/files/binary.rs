//! Binary numbers as entries. A float is its shortest decimal, so the double nearest to 0.1 is 1/10.

use std::fmt::LowerExp;

use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::syntax::Parser;

pub fn damaged(kind: &str, cause: impl std::fmt::Display) -> Box<Fault> {
    Fault::new(
        At::default(),
        format!("this {kind} cannot be read: {cause}"),
    )
    .hint("it may be damaged or cut off")
}

pub fn float<'a, T: LowerExp + Into<f64> + Copy>(
    parser: &mut Parser<'a>,
    value: T,
) -> Option<Expr<'a>> {
    /// Below this, even a single holds every integer, so an integer is its own shortest decimal.
    const EXACT: f64 = (1 << 24) as f64;
    let wide: f64 = value.into();
    if wide.fract() == 0.0 && wide.abs() < EXACT {
        return Some(Expr::integer(wide as i64));
    }
    parser.shortest_decimal(&format!("{value:e}"))
}

/// `None` stands for `NaN` or an infinity in this place, which is counted from 0.
pub fn finite(value: Option<Expr<'_>>, row: usize, col: usize) -> Parsed<Expr<'_>> {
    value.ok_or_else(|| {
        Fault::new(
            At::default(),
            format!(
                "the entry in row {} and column {} is no finite number",
                row + 1,
                col + 1
            ),
        )
        .hint("replace each NaN and infinity by a number")
    })
}
