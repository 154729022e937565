//! Rational solutions by p-adic lifting (Dixon 1982), on the sparse factors modulo one prime.

use super::accumulator::Accumulator;
use super::effort::{Effort, Outcome};
use super::lines::Lines;
use super::residual::{Divider, Residual, Sums};
use super::system::{Solver, System};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::matrix::sparse::{Line, Sparse};
use crate::modular::engine::dixon::Digits;
use crate::modular::engine::solution::Sizes;
use crate::modular::word::scalar::Modulus;
use crate::plan::Method;
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, divide_all};
use crate::ring::{PrimeField, QQ, Rational, Ring};

struct Lifting<'a> {
    prime: Modulus,
    divider: Divider<'a>,
    solver: Solver<'a, PrimeField>,
    /// By how much a combination of the rows can be longer than its factors.
    growth_bits: usize,
}

struct Workspace {
    residues: Accumulator<u64>,
    sums: Sums,
}

/// Fractions at some positions, with one denominator.
struct Fractions {
    support: Vec<usize>,
    numerators: Vec<Integer>,
    denominator: Integer,
}

/// It is unlucky if the square is singular modulo the prime.
pub(super) fn lift(
    system: &System<Rational>,
    prime: Modulus,
    effort: Effort<'_>,
) -> Result<Outcome<Vec<Line<Rational>>>> {
    let settings = effort.settings;
    let side = system.square.cols;
    // Scaling a column of the square and of the targets changes no solution.
    let mut scales = vec![Integer::ONE; side];
    for (j, value) in system.square.rows.iter().flatten() {
        if let Some(denominator) = value.denominator() {
            scales[*j] = scales[*j].lcm(denominator);
        }
    }
    let scaled = |line: &Line<Rational>| -> Line<Rational> {
        line.iter()
            .map(|(j, value)| (*j, QQ.mul(value, &scales[*j].clone().into())))
            .collect()
    };
    let rows = system.square.rows.iter().map(scaled).collect();
    let square = Sparse { rows, cols: side }.map(|value| Some(value.numerator().clone()));
    let field = PrimeField::of(prime);
    let image = square.residues(prime);
    let Some(solver) = Solver::new(&field, &image, system.sparse_pivots, settings)? else {
        return Ok(Outcome::Unlucky);
    };
    let entry_bits = square.values().map(Integer::bits).max().unwrap_or(0);
    let growth_bits = entry_bits + side.max(1).ilog2() as usize + 1;
    let lifting = Lifting {
        prime,
        divider: Divider::new(&square, growth_bits, prime),
        solver,
        growth_bits,
    };

    let lines = Lines {
        count: system.targets.len(),
        stage: "p-adic lifting",
        purpose: "the result",
        workspace: &|| Workspace {
            residues: Accumulator::new(&field, side),
            sums: Sums::new(side),
        },
    };
    // A lone target reports its digits.
    let of_a_target = if lines.count == 1 {
        settings.clone()
    } else {
        settings.inner()
    };
    let solution = |workspace: &mut Workspace, t: usize| -> Result<Line<Rational>> {
        let target = scaled(&system.targets[t]);
        let (numerators, denominator) =
            clear_denominators(&QQ, target.iter().map(|entry| &entry.1));
        let cleared: Line<Integer> = target.iter().map(|entry| entry.0).zip(numerators).collect();
        let found = lifting.solve(workspace, &cleared, &of_a_target)?;
        let mut values: Vec<Rational> = found.numerators.into_iter().map(Rational::from).collect();
        divide_all(&QQ, &mut values, &(found.denominator * denominator).into());
        Ok(found
            .support
            .into_iter()
            .zip(values)
            .filter(|(_, value)| !QQ.is_zero(value))
            .collect())
    };
    // The engine lifts many long solutions together, which beats the sparse factors of a small square.
    if effort.may_decline && side <= tuning().side_for_many_targets && lines.count > side / 4 + 1 {
        let probe = solution(&mut (lines.workspace)(), lines.count / 2)?;
        if probe
            .iter()
            .any(|(_, value)| QQ.weight(value) > tuning().short_fraction_weight)
        {
            return Ok(Outcome::Declined);
        }
    }
    Method::Lifting.announce(settings);
    lines.compute(&QQ, settings, &solution).map(Outcome::Found)
}

impl Lifting<'_> {
    fn solve(
        &self,
        workspace: &mut Workspace,
        target: &Line<Integer>,
        settings: &Settings,
    ) -> Result<Fractions> {
        let mut support = Vec::new();
        loop {
            if let Some(found) = self.solve_on(workspace, target, &mut support, settings)? {
                return Ok(found);
            }
        }
    }

    /// The first digit nearly always shows which unknowns are not 0. `None` if a later one has widened the `support`.
    fn solve_on(
        &self,
        workspace: &mut Workspace,
        target: &Line<Integer>,
        support: &mut Vec<usize>,
        settings: &Settings,
    ) -> Result<Option<Fractions>> {
        // `numerators·square ≡ denominator·target` modulo a power of p. With these bits to spare, both sides are too
        // small to differ by a multiple of it.
        let target_bits = target.iter().map(|entry| entry.1.bits()).max().unwrap_or(0);
        let spare_bits = self.growth_bits.max(target_bits) + 2;

        let mut residual = self.divider.residual(target.clone());
        let mut digit = self.next_digit(workspace, &mut residual);
        widen(support, &digit);
        let mut digits = Digits::new(self.prime, (1, support.len()));
        let mut next_attempt = 1;
        loop {
            let mut spread = Matrix::filled(1, support.len(), 0);
            let mut slots = support.iter().zip(spread.entries_mut());
            for &(j, value) in &digit {
                if let Some((_, slot)) = slots.find(|slot| *slot.0 == j) {
                    *slot = value;
                }
            }
            digits.push(&spread);
            if digits.len() == next_attempt {
                /// Bits by which a fraction must fall short of the modulus, so that a false one is soon given up.
                const CONFIDENCE: usize = 6;
                let half = (digits.bits() / 2).saturating_sub(CONFIDENCE);
                let bits = half.min(digits.bits().saturating_sub(spare_bits));
                if bits > 0
                    && let Some(found) = digits.recover(Sizes::both(bits), Some(spare_bits))
                {
                    return Ok(Some(Fractions {
                        support: std::mem::take(support),
                        numerators: found.numerators.into_entries(),
                        denominator: found.denominator,
                    }));
                }
                next_attempt += next_attempt.div_ceil(4);
                let bytes = 3.0 * 8.0 * (next_attempt * support.len()) as f64;
                settings.reserve(
                    bytes,
                    &format!("a solution of more than {half} bits an entry"),
                )?;
            }
            settings.report("p-adic lifting", digits.len(), next_attempt)?;
            digit = self.next_digit(workspace, &mut residual);
            if widen(support, &digit) {
                return Ok(None);
            }
        }
    }

    /// `x = residual·square⁻¹ mod p`. The residual becomes `(residual − x·square)/p`.
    fn next_digit(&self, workspace: &mut Workspace, residual: &mut Residual) -> Line<u64> {
        let digit = self
            .solver
            .solve(&mut workspace.residues, &self.divider.residues(residual));
        *residual = self.divider.next(&mut workspace.sums, residual, &digit);
        digit
    }
}

/// Adds the positions of a digit, and says if one was new.
fn widen(support: &mut Vec<usize>, digit: &Line<u64>) -> bool {
    let mut known = support.iter();
    if digit
        .iter()
        .all(|(j, _)| known.any(|position| position == j))
    {
        return false;
    }
    support.extend(digit.iter().map(|entry| entry.0));
    support.sort_unstable();
    support.dedup();
    true
}
