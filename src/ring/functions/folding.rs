//! From exponentials to sines, cosines and tangents.
//!
//! With ι = `I` for angles and 1 for real exponents, the exponential of θ is `c + ι·s`, where `c² = 1 + ι²·s²`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::calls::{Family, Frame, Function};
use super::symbols::{Quotient, Sum, Symbol, range_of};
use crate::base::integer::Integer;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::internals::Internals;
use crate::ring::traits::{Ring, power};

/// Past these, multiple angles are always shorter than powers.
const HIGHEST_POWER: i64 = 24;
const HIGHEST_TANGENT: i64 = 200;

/// One family of a ring.
pub(super) struct Folding<'a> {
    pub field: &'a Erased,
    pub family: &'a Family,
    /// Among the ring's variables, of its exponentials.
    pub positions: Vec<usize>,
    /// ι.
    pub unit: Boxed,
    /// Whether a multiple angle is written as a product, where that has no more terms.
    pub prefers_products: bool,
}

/// `coefficient·cos(multiple·θ)^cosines·sin(multiple·θ)^sines`.
struct Piece {
    multiple: i64,
    cosines: i64,
    sines: i64,
    coefficient: Boxed,
}

impl Folding<'_> {
    fn symbol(&self, circular: Function, multiples: Vec<i64>) -> Symbol {
        let hyperbolic = Function::ALL[circular as usize + 3];
        Symbol {
            family: usize::from(!self.family.is_angles),
            multiples: Reverse(multiples),
            function: if self.family.is_angles {
                circular
            } else {
                hyperbolic
            },
        }
    }

    /// The sums times one multiplier that leaves the exponents of the last `count` symmetric about 0, as those of a real
    /// function are. Where that would take half of an exponent, there are two ways round.
    pub fn centred(&self, sums: &[Sum], count: usize) -> Vec<Vec<Sum>> {
        let ranges = self
            .positions
            .iter()
            .map(|&variable| range_of(&sums[sums.len() - count..], variable));
        let doubled: Vec<i64> = ranges.map(|(low, high)| low + high).collect();
        let shifted = |sum: &Sum, round_up: i64| {
            sum.with_powers(|powers| {
                for (&variable, twice) in self.positions.iter().zip(&doubled) {
                    powers[variable] -= (twice + round_up).div_euclid(2);
                }
            })
        };
        if doubled.iter().all(|twice| twice % 2 == 0) {
            return vec![sums.iter().map(|sum| shifted(sum, 0)).collect()];
        }
        let with_sign = |sign: i64| {
            let times_binomial = |sum: &Sum| {
                let mut product = shifted(sum, 0);
                for (monomial, coefficient) in shifted(sum, 1).0 {
                    product.add(
                        self.field,
                        monomial,
                        self.field
                            .mul(&coefficient, &self.field.integer(sign.into())),
                    );
                }
                product
            };
            sums.iter().map(times_binomial).collect()
        };
        vec![with_sign(1), with_sign(-1)]
    }

    /// Each exponential as the cosine and the sine of its whole argument.
    pub fn by_whole_arguments(&self, sum: &Sum) -> Sum {
        let field = self.field;
        let mut folded = Sum::default();
        for (monomial, coefficient) in &sum.0 {
            let mut rest = monomial.clone();
            let mut multiples: Vec<i64> = self
                .positions
                .iter()
                .map(|&variable| std::mem::take(&mut rest.powers[variable]))
                .collect();
            let Some(&first) = multiples.iter().find(|&&multiple| multiple != 0) else {
                folded.add(field, rest, coefficient.clone());
                continue;
            };
            let mut of_sine = field.mul(coefficient, &self.unit);
            if first < 0 {
                multiples = multiples.iter().map(|multiple| -multiple).collect();
                of_sine = field.neg(&of_sine);
            }
            folded.add(
                field,
                rest.clone()
                    .times(self.symbol(Function::Cos, multiples.clone()), 1),
                coefficient.clone(),
            );
            folded.add(
                field,
                rest.times(self.symbol(Function::Sin, multiples), 1),
                of_sine,
            );
        }
        folded
    }

    /// As polynomials in the functions of each element of a frame. Without `tangents`, there are none of those.
    pub fn on_frame(&self, quotient: &Quotient, frame: &Frame, tangents: bool) -> Quotient {
        let mut folded = quotient.each_ref().map(|sum| {
            sum.with_powers(|powers| {
                let old: Vec<i64> = self
                    .positions
                    .iter()
                    .map(|&variable| powers[variable])
                    .collect();
                for (k, &variable) in self.positions.iter().enumerate() {
                    powers[variable] = old
                        .iter()
                        .zip(&frame.converse)
                        .map(|(power, row)| power * row[k])
                        .sum();
                }
            })
        });
        for (&variable, element) in self.positions.iter().zip(&frame.elements) {
            let as_tangents = (tangents && self.family.tangents.contains(element))
                .then(|| self.in_tangents(&folded, variable, element));
            folded = as_tangents.flatten().unwrap_or_else(|| {
                folded
                    .each_ref()
                    .map(|sum| self.in_sines(sum, variable, element))
            });
        }
        folded
    }

    /// Both sums divided by `c^d`, for the highest exponent d. `None` unless all exponents have its parity.
    fn in_tangents(
        &self,
        quotient: &Quotient,
        variable: usize,
        element: &[i64],
    ) -> Option<Quotient> {
        let field = self.field;
        let (low, high) = range_of(quotient, variable);
        let degree = high.max(-low);
        let mut monomials = quotient.iter().flat_map(|sum| sum.0.keys());
        if degree > HIGHEST_TANGENT
            || monomials.any(|monomial| (monomial.powers[variable] + degree) % 2 != 0)
        {
            return None;
        }
        let tangent = self.symbol(Function::Tan, element.to_vec());
        Some(quotient.each_ref().map(|sum| {
            let mut folded = Sum::default();
            for (monomial, coefficient) in &sum.0 {
                let mut rest = monomial.clone();
                let exponent = std::mem::take(&mut rest.powers[variable]);
                for (j, weight) in binomials((degree + exponent) / 2, (degree - exponent) / 2)
                    .into_iter()
                    .enumerate()
                {
                    let weight = field.mul(
                        &field.integer(weight),
                        &power(field, &self.unit, j as u64 % 4),
                    );
                    folded.add(
                        field,
                        rest.clone().times(tangent.clone(), j as i64),
                        field.mul(coefficient, &weight),
                    );
                }
            }
            folded
        }))
    }

    fn in_sines(&self, sum: &Sum, variable: usize, element: &[i64]) -> Sum {
        let mut folded = Sum::default();
        for (rest, coefficients) in sum.in_variable(variable) {
            for piece in self.pieces(&coefficients) {
                let multiples: Vec<i64> =
                    element.iter().map(|entry| entry * piece.multiple).collect();
                let with_sines = rest
                    .clone()
                    .times(self.symbol(Function::Sin, multiples.clone()), piece.sines);
                folded.add(
                    self.field,
                    with_sines.times(self.symbol(Function::Cos, multiples), piece.cosines),
                    piece.coefficient,
                );
            }
        }
        folded
    }

    /// A Laurent polynomial in one exponential, with few terms. Cosines and sines of even and of odd multiples are four
    /// classes, which each take the form that suits them.
    fn pieces(&self, coefficients: &BTreeMap<i64, Boxed>) -> Vec<Piece> {
        let field = self.field;
        let zero = field.zero();
        let mut classes: [Vec<Piece>; 4] = Default::default();
        for (&exponent, own) in coefficients {
            if exponent < 0 && coefficients.contains_key(&-exponent) {
                continue;
            }
            let multiple = exponent.abs();
            let [up, down] =
                [multiple, -multiple].map(|power| coefficients.get(&power).unwrap_or(&zero));
            let of_cosine = if multiple == 0 {
                own.clone()
            } else {
                field.add(up, down)
            };
            let of_sine = field.mul(&self.unit, &field.sub(up, down));
            for (sines, coefficient) in [(0, of_cosine), (1, of_sine)] {
                if !field.is_zero(&coefficient) {
                    let cosines = i64::from(sines == 0 && multiple > 0);
                    classes[(2 * sines + multiple % 2) as usize].push(Piece {
                        multiple,
                        cosines,
                        sines,
                        coefficient,
                    });
                }
            }
        }
        classes
            .into_iter()
            .flat_map(|class| self.shortest_of(class))
            .collect()
    }

    fn shortest_of(&self, multiple_angles: Vec<Piece>) -> Vec<Piece> {
        let field = self.field;
        let highest = multiple_angles
            .iter()
            .map(|piece| piece.multiple)
            .max()
            .unwrap_or(0);
        if !(2..=HIGHEST_POWER).contains(&highest) {
            return multiple_angles;
        }
        // The class is `s^sines·c^parity` times a polynomial in c².
        let sines = multiple_angles[0].sines;
        let parity = (highest - sines) % 2;
        let mut in_squares = vec![field.zero(); ((highest - sines) / 2 + 1) as usize];
        for piece in &multiple_angles {
            let weights = chebyshev(piece.multiple - sines, sines == 1);
            for (sum, weight) in in_squares
                .iter_mut()
                .zip(weights.into_iter().skip(parity as usize).step_by(2))
            {
                field.add_product(sum, &piece.coefficient, &field.integer(weight));
            }
        }
        let lowest = in_squares.iter().take_while(|c| field.is_zero(c)).count();
        let pieces =
            |coefficients: Vec<Boxed>, exponents: &dyn Fn(i64) -> (i64, i64)| -> Vec<Piece> {
                let nonzero = coefficients
                    .into_iter()
                    .zip(0..)
                    .filter(|(c, _)| !field.is_zero(c));
                nonzero
                    .map(|(coefficient, k)| Piece {
                        multiple: 1,
                        cosines: exponents(k).0,
                        sines: exponents(k).1,
                        coefficient,
                    })
                    .collect()
            };
        let of_sines = pieces(self.in_squared_sines(&in_squares[lowest..]), &|k| {
            (parity + 2 * lowest as i64, sines + 2 * k)
        });
        let of_cosines = pieces(in_squares, &|k| (parity + 2 * k, sines));
        let powers = if of_sines.len() < of_cosines.len() {
            of_sines
        } else {
            of_cosines
        };
        let is_shorter = powers.len() < multiple_angles.len() + usize::from(self.prefers_products);
        if is_shorter { powers } else { multiple_angles }
    }

    /// By Horner's rule, with `c² = 1 + ι²·s²`.
    fn in_squared_sines(&self, in_squared_cosines: &[Boxed]) -> Vec<Boxed> {
        let field = self.field;
        let square = field.mul(&self.unit, &self.unit);
        let mut sum = vec![field.zero(); in_squared_cosines.len()];
        for coefficient in in_squared_cosines.iter().rev() {
            for k in (1..sum.len()).rev() {
                sum[k] = field.add(&sum[k], &field.mul(&sum[k - 1], &square));
            }
            sum[0] = field.add(&sum[0], coefficient);
        }
        sum
    }
}

/// The coefficients of `cos(k·θ)` in `cos θ`; or, of the second kind, those of `sin((k + 1)·θ)/sin θ`.
fn chebyshev(k: i64, is_second_kind: bool) -> Vec<Integer> {
    let mut current = vec![Integer::ONE];
    let mut next = vec![Integer::ZERO, Integer::from(1 + u8::from(is_second_kind))];
    for _ in 0..k {
        let mut later = vec![Integer::ZERO];
        later.extend(next.iter().map(|c| c.shl(1)));
        for (c, earlier) in later.iter_mut().zip(&current) {
            *c -= earlier;
        }
        current = std::mem::replace(&mut next, later);
    }
    current
}

/// The coefficients of `(1 + x)^plus·(1 − x)^minus`.
fn binomials(plus: i64, minus: i64) -> Vec<Integer> {
    let mut product = vec![Integer::ZERO; (plus + minus + 1) as usize];
    product[0] = Integer::ONE;
    for factor in 0..plus + minus {
        for k in (1..product.len()).rev() {
            product[k] = if factor < plus {
                &product[k] + &product[k - 1]
            } else {
                &product[k] - &product[k - 1]
            };
        }
    }
    product
}
