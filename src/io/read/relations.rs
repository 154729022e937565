//! Relations such as `a^3 = 2 near 1.26`, and the field that they define.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::census::Census;
use super::evaluation::Context;
use super::expr::Expr;
use super::fault::{At, Fault, Parsed, excerpt};
use super::grid::Grid;
use super::options::Options;
use super::substitution::{Substitutions, substituted};
use super::syntax::{Dialect, Parser};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::fields::{Point, adjoin_name, coefficients_of, is_near_name};
use crate::ring::algebraic::Tower;
use crate::ring::terms::{Structure, Term};
use crate::ring::{QQ, Ring};

pub(super) struct Relation<'a> {
    pub text: String,
    /// One entry: the left side less the right.
    pub difference: Grid<'a>,
    near: Option<Point>,
}

fn in_relation(text: &str, fault: Fault) -> Error {
    fault.in_words(&format!("in the relation `{}`", excerpt(text.trim())))
}

impl<'a> Relation<'a> {
    pub fn parse(text: &str, values: &Substitutions<'a>, options: &Options) -> Result<Self> {
        let entry = |part: &str| {
            Parser::new(&Dialect::ENTRY, options)
                .entry(part)
                .map(|expr| expr.owned())
        };
        let read = || {
            let (equation, near) = match text.split_once(" near ") {
                Some((equation, near)) => (equation, Some(point_of(&entry(near)?, near.into())?)),
                None => (text, None),
            };
            let difference = match equation
                .split_once("==")
                .or_else(|| equation.split_once('='))
            {
                Some((left, right)) => Expr::sum(vec![entry(left)?, entry(right)?.negated()]),
                None => entry(equation)?,
            };
            let difference = substituted(difference, values, text.into(), &options.limits)?;
            Ok(Self {
                text: text.to_owned(),
                difference: Grid::single(difference, text.into()),
                near,
            })
        };
        read().map_err(|fault: Box<Fault>| in_relation(text, *fault))
    }

    pub fn names(&self) -> BTreeSet<&str> {
        let mut census = Census::default();
        for entry in self.difference.entries() {
            census.count(&entry.expr);
        }
        census.names
    }

    fn new_names(&self, tower: &Tower) -> Vec<&str> {
        self.names()
            .into_iter()
            .filter(|name| !tower.has_name(name))
            .collect()
    }

    fn invalid(&self, cause: &str) -> Error {
        Error::Invalid(format!(
            "the relation `{}` {cause}",
            excerpt(self.text.trim())
        ))
    }

    /// Its terms over `tower` in the name that it brings in, highest first.
    fn polynomial(
        &self,
        tower: &Arc<Tower>,
        name: Option<&str>,
        context: Context<'_>,
    ) -> Result<Vec<Term>> {
        let structure = Structure::of_constants(coefficients_of(tower)?).with_variables(name);
        let locate = &|fault: Box<Fault>| in_relation(&self.text, *fault);
        let context = Context {
            tower: Some(tower),
            locate,
            ..context
        };
        let terms = context.terms(&self.difference, &structure)?.swap_remove(0);
        let mut terms =
            terms.ok_or_else(|| self.invalid("is no polynomial\nhint: clear its denominator"))?;
        let lowest = terms
            .iter()
            .flat_map(|term| term.powers.first())
            .fold(0, |lowest, &power| power.min(lowest));
        for power in terms.iter_mut().flat_map(|term| term.powers.first_mut()) {
            *power -= lowest;
        }
        Ok(terms)
    }

    /// For one that brings in no name.
    fn check(&self, tower: &Arc<Tower>, context: Context<'_>) -> Result<()> {
        if !self.polynomial(tower, None, context)?.is_empty() {
            return Err(self.invalid("brings in no new name, and does not follow from the others"));
        }
        let Some(point) = &self.near else {
            return Ok(());
        };
        let names = self.names();
        let own = tower
            .generators()
            .into_iter()
            .rfind(|name| names.contains(name.as_str()));
        if own.map_or(Ok(true), |name| {
            is_near_name(tower, &name, point, &context.limits.settings)
        })? {
            return Ok(());
        }
        Err(self.invalid("chooses another root than the input does"))
    }
}

/// A number such as `1.26` or `-0.63 + 1.09*I`.
fn point_of(expr: &Expr<'_>, at: At) -> Parsed<Point> {
    let terms = if let Expr::Sum(terms) = expr {
        terms
    } else {
        std::slice::from_ref(expr)
    };
    let mut parts = [QQ.zero(), QQ.zero()];
    for term in terms {
        let (part, coefficient) = match term {
            Expr::Monomial(term) if term.powers.is_empty() && term.radicand.abs() == 1 => {
                (usize::from(term.radicand < 0), &term.coefficient)
            }
            _ => {
                return Err(Fault::new(
                    at,
                    "`near` takes a number such as `1.26` or `-0.63 + 1.09*I`",
                ));
            }
        };
        parts[part] = QQ.add(&parts[part], coefficient);
    }
    let [real, imaginary] = parts
        .each_ref()
        .map(|part| part.denominator().cloned().unwrap_or(Integer::ONE));
    Ok(Point {
        numerators: [
            parts[0].numerator() * &imaginary,
            parts[1].numerator() * &real,
        ],
        denominator: real * imaginary,
    })
}

/// The relations may come in any order in which each brings in one name.
pub(super) fn adjoined(
    mut tower: Arc<Tower>,
    relations: &[Relation<'_>],
    context: Context<'_>,
) -> Result<Arc<Tower>> {
    let mut pending: Vec<&Relation<'_>> = relations.iter().collect();
    while let Some(first) = pending.first() {
        let Some(ready) = pending
            .iter()
            .position(|relation| relation.new_names(&tower).len() <= 1)
        else {
            let names = first.new_names(&tower).join("`, `");
            return Err(first.invalid(&format!("has the new names `{names}`, and may bring in only one\nhint: give each its own relation; the imaginary unit is `I`")));
        };
        // Of two for one name, that which chooses a root says more.
        let new_names = pending[ready].new_names(&tower);
        let choosing = pending
            .iter()
            .position(|other| other.near.is_some() && other.new_names(&tower) == new_names);
        let relation = pending.remove(choosing.unwrap_or(ready));
        let Some(name) = new_names.first() else {
            relation.check(&tower, context)?;
            continue;
        };
        let terms = relation.polynomial(&tower, Some(name), context)?;
        tower = adjoin_name(
            &tower,
            name,
            &terms,
            relation.near.as_ref(),
            &context.limits.settings,
        )?;
    }
    Ok(tower)
}
