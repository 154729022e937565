//! Finds the parts of a report, and hands them to the definition of its operation.

use super::assumptions::assumptions;
use super::carrier::{Carrier, each};
use super::normal_forms::{Home, home, with_a_variable};
use super::univariate::{Variable, in_variable};
use super::{AnyMatrix, Operation as O, Report, Value};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::birkhoff::{Order, are_stable};
use crate::matrix::{Matrix, completed, inverted};
use crate::ring::internals::Internals;
use crate::ring::matrices::{diagonal, sub};
use crate::ring::terms::{Structure, sum_of, terms_of};
use crate::ring::{Euclidean, Polynomial, QQ, RingMatrix, ZZ, power, product};
use crate::verify::loops::{Claim, Region};
use crate::verify::{self, forms, linear, require, require_equal, times};
use crate::wiener_hopf::Radius;

/// A report whose matrices come over one carrier.
struct Check<'a> {
    report: &'a Report,
    settings: &'a Settings,
    structure: Structure,
    input: AnyMatrix,
}

impl Report {
    /// Checks the result against its definition, exactly, by code that shares no elimination with
    /// what produced it. Of approximate factors it checks the form, the zeros and the residual.
    ///
    /// # Errors
    /// [`Error::Wrong`] if it fails, and [`Error::Invalid`] if a part is missing.
    pub fn verify(&self) -> Result<()> {
        self.verify_with(&Settings::new())
    }

    /// As [`Report::verify`], with settings that can cancel it.
    ///
    /// # Errors
    /// Those of [`Report::verify`], and [`Error::Cancelled`].
    pub fn verify_with(&self, settings: &Settings) -> Result<()> {
        let (variable, own) = (self.text("variable"), self.input.structure());
        let structure = own.clone().with_variables(variable.as_deref());
        let check = Check { report: self, settings, input: self.input.recast(&structure)?, structure };
        match self.operation {
            O::Birkhoff | O::WienerHopf => {
                let name = variable.ok_or_else(|| missing("variable"))?;
                in_variable!(check.input, &name, z => check.loops(z))
            }
            O::Hermite | O::Popov | O::Smith => check.forms(),
            O::Charpoly if variable.as_ref().is_none_or(|name| own.variables.contains(name)) => {
                require(false, "the variable is not a new one")
            }
            _ => each!(&*check.input.0, a => check.linear(a)),
        }
    }
}

fn missing(name: &str) -> Error {
    Error::Invalid(format!("the result has no `{name}`, so it cannot be checked; save it whole, without `show`"))
}

/// A part that lies outside the ring is a wrong result, not bad input.
fn inside<T>(converted: Result<T>) -> Result<T> {
    converted.map_err(|error| Error::Wrong(error.to_string()))
}

impl Check<'_> {
    fn any(&self, name: &str) -> Result<AnyMatrix> {
        match (name, self.report.get(name)) {
            ("rhs", _) => self.report.rhs().ok_or_else(|| missing(name))?.recast(&self.structure),
            (_, Some(Value::Matrix(a) | Value::Element(a) | Value::Elements(a))) => inside(a.recast(&self.structure)),
            _ => Err(missing(name)),
        }
    }

    fn part<F: Carrier>(&self, name: &str) -> Result<Matrix<F::Elem>> {
        Ok(Matrix::clone(self.any(name)?.typed::<F>()))
    }

    /// Requires that a part, if present, has this value.
    fn agrees(&self, name: &str, expected: &Value) -> Result<()> {
        require(self.report.get(name).is_none_or(|value| value == *expected), &format!("`{name}` is wrong"))
    }

    fn linear<F: Carrier>(&self, a: &RingMatrix<F>) -> Result<()> {
        let (field, part, flag) = (a.ring(), |name| self.part::<F>(name), |name| self.report.flag(name) == Some(true));
        let is = |name, value: F::Elem| {
            require_equal(field, &part(name)?, &Matrix::filled(1, 1, value), &format!("`{name}` is wrong"))
        };
        match self.report.operation {
            O::Ldu | O::Etd | O::Bruhat => self.factors(a),
            O::Det => is("value", verify::det(field, a, self.settings)?),
            O::Rank => {
                let (pivots, minor) = verify::profile(field, a, self.settings)?;
                self.agrees("value", &Value::Number(pivots.len() as i64))?;
                if self.report.get("minor").is_some() {
                    is("minor", minor)
                } else {
                    self.report.get("value").map(|_| ()).ok_or_else(|| missing("value"))
                }
            }
            O::Charpoly => {
                let t = Variable::with_parameters(field, &self.report.text("variable").unwrap_or_default())
                    .raise(1, &[field.one()]);
                is(
                    "value",
                    verify::det(
                        field,
                        &sub(field, diagonal(field, a.shape(), &vec![t; a.rows()]).view(), a.view()),
                        self.settings,
                    )?,
                )
            }
            O::Adjugate => linear::adjugate(field, a, &part("result")?, self.settings),
            O::Inverse => linear::inverse(field, a, &part("result")?, self.settings),
            O::Echelon => linear::echelon(field, a, &part("form")?, &part("transform")?, self.settings),
            O::Kernel => {
                linear::kernel(
                    field,
                    &if flag("left_kernel") { Matrix::transpose(a) } else { Matrix::clone(a) },
                    &part("result")?,
                    self.settings,
                )?;
                if flag("minimal") { self.forms() } else { Ok(()) }
            }
            O::Solve => linear::solution(field, a, &part("rhs")?, &part("result")?, self.settings).and(linear::kernel(
                field,
                a,
                &part("kernel")?,
                self.settings,
            )),
            O::Lup => linear::lup(field, a, [&part("P")?, &part("L")?, &part("U")?], self.settings),
            O::Ldlt => {
                linear::ldlt(field, a, [&part("L")?, &part("D")?], self.report.flag("positive_definite"), self.settings)
            }
            O::Pinv => linear::pinv(field, a, &part("result")?, self.settings),
            O::Lstsq => linear::lstsq(field, a, &part("rhs")?, &part("result")?, self.settings),
            O::Mul if flag("boolean") => linear::boolean_product(field, a, &part("rhs")?, &part("result")?),
            O::Mul => require_equal(
                field,
                &part("result")?,
                &times(field, a, &part("rhs")?, self.settings)?,
                "the product is wrong",
            ),
            _ => require_equal(field, &part("result")?, a, "the result is not the input"),
        }
    }

    /// Undoes the permutations of ETD and Bruhat, and checks the LDU that is left.
    fn factors<F: Carrier>(&self, a: &RingMatrix<F>) -> Result<()> {
        let (field, (m, n), operation, thin) =
            (a.ring(), a.shape(), self.report.operation, self.report.flag("thin") == Some(true));
        let Some(Value::Positions(mut pivots)) = self.report.get("pivots") else { return Err(missing("pivots")) };
        let [l, d, u] =
            if operation == O::Bruhat { ["V", "w", "U"] } else { ["L", "D", "U"] }.map(|name| self.part::<F>(name));
        let (l, d, u, minors) = (l?, d?, u?, self.part::<F>("minors")?);
        self.agrees("rank", &Value::Number(pivots.len() as i64))?;
        pivots
            .iter_mut()
            .filter(|_| operation == O::Bruhat)
            .for_each(|pivot| pivot.0 = m.wrapping_sub(1).wrapping_sub(pivot.0));
        let profile = verify::ldu::Profile { pivots: &pivots, minors: minors.entries() };
        let (pivot_rows, pivot_cols) = profile.lines((m, n))?;
        let (rows, cols): (Vec<usize>, Vec<usize>) = match operation {
            O::Etd => (completed(m, &pivot_rows), completed(n, &pivot_cols)),
            O::Bruhat => ((0..m).rev().collect(), (0..n).collect()),
            _ => ((0..m).collect(), (0..n).collect()),
        };
        self.agrees("row_order", &Value::Lines(rows.clone()))
            .and(self.agrees("column_order", &Value::Lines(cols.clone())))?;
        let (rows, cols) = (inverted(&rows), inverted(&cols));
        if operation == O::Etd && !thin {
            let [p, q] = ["P", "Q"].map(|name| verify::permutation(field, &self.part::<F>(name)?));
            require(p? == rows && inverted(&q?) == cols, "P or Q does not follow the pivots")?;
        }
        let a = if operation == O::Bruhat { a.select_rows(&rows) } else { Matrix::clone(a) };
        require(
            l.rows() == m && u.cols() == n && (thin || [l.cols(), d.rows(), d.cols(), u.rows()] == [m, m, n, n]),
            "a factor has the wrong shape",
        )?;
        match thin {
            true => verify::ldu::thin(
                field,
                &a,
                &profile,
                [&l.select_rows(&rows), &d, &u.select_cols(&cols)],
                self.settings,
            ),
            false => verify::ldu::full(
                field,
                &a,
                &profile,
                [&l.select(&rows, &rows), &d.select(&rows, &cols), &u.select(&cols, &cols)],
                self.settings,
            ),
        }
    }

    fn loops<F: Carrier, K: Carrier>(&self, z: &Variable<'_, F, K>) -> Result<()> {
        let (report, field) = (self.report, z.field());
        let Some(Value::Numbers(indices)) = report.get("indices") else { return Err(missing("indices")) };
        let order = match report.text("order").as_deref() {
            Some("minus-plus") => Order::MinusPlus,
            Some("plus-minus") => Order::PlusMinus,
            _ => return Err(missing("order")),
        };
        let radius = (report.operation == O::WienerHopf)
            .then(|| report.text("radius").ok_or_else(|| missing("radius"))?.parse())
            .transpose()?;
        let regions = match radius {
            None => [Region::AtZero, Region::Nowhere],
            Some(Radius::Zero) => [Region::AtZero, Region::AwayFromZero],
            Some(Radius::Infinite) => [Region::Anywhere, Region::Nowhere],
            Some(Radius::Finite(radius)) => {
                let plain = field.structure().is_some_and(|structure| structure.is_numbers());
                let radius = terms_of(&QQ, &radius).filter(|_| plain).and_then(|terms| sum_of(field, terms));
                let radius = radius
                    .ok_or_else(|| Error::Wrong("a finite radius needs complex numbers as coefficients".into()))?;
                [Region::Inside(radius.clone()), Region::Outside(radius)]
            }
        };
        let residual = (report.flag("exact") == Some(false)).then(|| {
            let exponent: i32 = report
                .text("residual")?
                .strip_prefix("1e")?
                .parse()
                .ok()
                .filter(|e: &i32| e.unsigned_abs() < 10_000_000)?;
            let size = power(field, &field.integer(Integer::from(10)), exponent.unsigned_abs().into());
            if exponent < 0 { field.divide(&field.one(), &size) } else { Some(size) }
        });
        let (minus, plus, functions) =
            (self.any("minus")?, self.any("plus")?, |a: &AnyMatrix| order.orient(z.to_functions(a)));
        let residual = residual.map(|bound| bound.ok_or_else(|| missing("residual"))).transpose()?;
        verify::loops::factorization(
            &z.functions(),
            &functions(&self.input),
            &Claim { indices: &indices, minus: functions(&minus), plus: functions(&plus), regions, residual },
            self.settings,
        )?;

        let powers: Vec<F::Elem> = indices.iter().map(|&k| z.raise(k, &[field.one()])).collect();
        self.agrees("middle", &Value::Matrix(AnyMatrix::over(z.carrier, diagonal(z.carrier, minus.shape(), &powers))))?;
        self.agrees("total_index", &Value::Number(indices.iter().sum()))
            .and(self.agrees("stable", &Value::Flag(Some(are_stable(&indices)))))?;
        self.zero_counts(z, &plus, indices.iter().sum())?;
        if self.structure.variables.len() > 1 {
            let (listed, needed) = (
                self.part::<F>("assumes")?,
                assumptions(z, [&self.input, &minus, &plus], &|a| verify::det(&z.functions(), a, self.settings))?,
            );
            let is_polynomial = |value: F::Elem| {
                terms_of(z.carrier, &value)
                    .is_some_and(|terms| terms.iter().flat_map(|term| &term.powers).all(|&power| power >= 0))
            };
            let is_listed = |factor: &F::Elem| {
                z.carrier.divide(&product(z.carrier, listed.entries()), factor).is_some_and(is_polynomial)
            };
            require(needed.iter().all(is_listed), "the factors need an assumption that `assumes` lacks")?;
        }
        let inverses = [("minus_inverse", minus), ("plus_inverse", plus)]
            .into_iter()
            .filter(|(name, _)| report.get(name).is_some());
        inverses.into_iter().try_for_each(|(name, factor)| {
            linear::inverse(z.carrier, factor.typed::<F>(), &self.part::<F>(name)?, self.settings)
        })
    }

    /// An exact M₊ has the zeros outside. Otherwise the total index counts those inside, less the poles
    /// there, which are known if all lie at 0.
    fn zero_counts<F: Carrier, K: Carrier>(&self, z: &Variable<'_, F, K>, plus: &AnyMatrix, total: i64) -> Result<()> {
        let Some(Value::Number(claimed)) = self.report.get("zeros_outside") else { return Ok(()) };
        let (det, degree) = (
            |a| verify::det(&z.functions(), &z.to_functions(a), self.settings),
            |f: &Polynomial<_>| f.0.len() as i64 - 1,
        );
        let whole = det(&self.input)?;
        let outside = match whole.denominator() {
            _ if self.report.flag("exact") != Some(false) => degree(&det(plus)?.numerator),
            Some(poles) if poles.0.iter().rev().skip(1).any(|c| !z.field().is_zero(c)) => claimed,
            poles => degree(&whole.numerator) - total - poles.map_or(0, degree),
        };
        require(claimed == outside, "`zeros_outside` is wrong")?;
        self.agrees("zeros_inside", &Value::Number(degree(&whole.numerator).saturating_sub(outside)))
    }

    fn forms(&self) -> Result<()> {
        let home = home(self.report.operation, &self.input.label())?;
        let names = self.report.operation.parts().iter().map(|name| self.any(name));
        let matrices: Vec<AnyMatrix> = std::iter::once(Ok(self.input.clone())).chain(names).collect::<Result<_>>()?;
        if let Home::Integers = home {
            let integers = matrices.iter().map(|a| a.to_ring(&ZZ).map(RingMatrix::into_matrix));
            return self.euclidean(&ZZ, &inside(integers.collect::<Result<Vec<_>>>())?);
        }
        let matrices: Vec<AnyMatrix> = matrices.iter().map(with_a_variable).collect::<Result<_>>()?;
        in_variable!(matrices[0], z => self.polynomial(z, &matrices, &home))
    }

    /// `matrices` holds the input, and then the parts in their order.
    fn euclidean<R: Euclidean>(&self, ring: &R, matrices: &[Matrix<R::Elem>]) -> Result<()> {
        let in_form = match self.report.operation {
            O::Kernel => {
                return require(
                    forms::is_saturated(ring, &matrices[1].transpose(), self.settings)?,
                    "the vectors do not span the kernel as a module",
                );
            }
            O::Hermite => forms::is_hermite(ring, &matrices[1]),
            O::Smith => forms::is_smith(ring, &matrices[1]),
            _ => true,
        };
        require(in_form, "the form is not in normal form").and(forms::equivalent(
            ring,
            &matrices[0],
            &matrices[1],
            &matrices[2],
            matrices.get(3),
            self.settings,
        ))
    }

    fn polynomial<F: Carrier, K: Carrier>(
        &self,
        z: &Variable<'_, F, K>,
        matrices: &[AnyMatrix],
        home: &Home,
    ) -> Result<()> {
        if let Home::Laurent = home {
            let m = inside(matrices.iter().map(|a| z.to_laurent(a, "the ring")).collect::<Result<Vec<_>>>())?;
            return require(forms::is_smith(&z.laurent, &m[1]), "the form is not in normal form")
                .and(forms::equivalent(&z.laurent, &m[0], &m[1], &m[2], m.get(3), self.settings));
        }
        let m = inside(matrices.iter().map(|a| z.to_polynomials(a)).collect::<Result<Vec<_>>>())?;
        let shift = if let Some(Value::Numbers(shift)) = self.report.get("shift") { shift } else { Vec::new() };
        match self.report.operation {
            O::Popov => require(forms::is_popov(z.polynomials(), &m[1], &shift), "the form is not in normal form")?,
            O::Kernel => {
                require(forms::is_popov(z.polynomials(), &m[1].transpose(), &[]), "the basis is not of least degree")?
            }
            _ => {}
        }
        self.euclidean(z.polynomials(), &m)
    }
}
