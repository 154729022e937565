//! One function of one argument: what it needs of a ring, and its value there.

use super::constants::Constants;
use super::needs::Needs;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::ring::algebraic::Turn;
use crate::ring::dense::exact;
use crate::ring::functions::{Call, Calls, Formula, Function, Key};
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::{past_the_limit, split_square};
use crate::ring::terms::{Powers, Structure, Term, sum_of};
use crate::ring::{Domain, QQ, Rational, Ring};

#[derive(Clone, PartialEq)]
pub(crate) enum Application {
    /// The exponent of the call, plus `I` times the turn.
    Exponential { call: Call, turn: Turn },
    /// `factor·√radicand·√rest`, where the rest is 1 or a polynomial whose coefficients share no factor.
    Root {
        factor: Rational,
        radicand: i64,
        rest: Option<Formula>,
    },
    /// The positive root of an integer above 1.
    Radical { radicand: Integer, order: u64 },
}

impl Application {
    pub fn new(function: Function, mut argument: Formula) -> Result<Self> {
        if function == Function::Sqrt {
            return root_of(&argument);
        }
        let written = Call {
            function,
            argument: argument.clone(),
        };
        let half_turn = Key {
            powers: vec![("pi".to_owned(), 1)],
            radicand: if function.is_circular() { 1 } else { -1 },
        };
        let turn = turn_of(&argument.0.remove(&half_turn).unwrap_or_else(|| QQ.zero()))?;
        if !argument.is_zero() && argument.0.keys().all(Key::is_constant) {
            return Err(Error::Unsupported(format!(
                "`{}` has a constant argument, and identities between such numbers cannot be decided\n\
                 hint: give the argument or the value a name, or write the angle as a multiple of `pi`",
                abridged(&written.to_string())
            )));
        }
        Ok(Self::Exponential {
            call: Call { function, argument },
            turn,
        })
    }

    /// What the name of a ring lists for it, unless it is a constant.
    pub fn call(&self) -> Option<Call> {
        match self {
            Self::Exponential { call, .. } if call.argument.is_zero() => None,
            Self::Exponential { call, .. } if call.argument.is_negative() => Some(Call {
                argument: call.argument.negated(),
                ..*call
            }),
            Self::Exponential { call, .. } => Some(call.clone()),
            Self::Root { rest, .. } => rest.clone().map(|argument| Call {
                function: Function::Sqrt,
                argument,
            }),
            Self::Radical { .. } => None,
        }
    }

    pub fn add_to(&self, needs: &mut Needs) {
        match self {
            Self::Radical { radicand, order } => needs.add_radical(radicand, *order),
            Self::Root { radicand, rest, .. } => {
                needs.add_root(*radicand);
                for key in rest.iter().flat_map(|rest| rest.0.keys()) {
                    needs.add_root(key.radicand);
                }
            }
            Self::Exponential { call, turn } => {
                let is_constant = call.argument.is_zero();
                match call.function {
                    Function::Exp => needs.add_unity(*turn),
                    Function::Cos | Function::Cosh if is_constant => needs.add_cosine(*turn),
                    _ => {
                        needs.add_cosine(*turn);
                        needs.add_sine(*turn);
                    }
                }
                let has_angle = !call.exponent()[0].is_zero();
                let has_complex_turn = call.function != Function::Exp && turn.order > 2;
                let is_real_constant =
                    is_constant && (call.function.is_circular() || call.function == Function::Cosh);
                if !is_real_constant
                    && (has_angle || has_complex_turn || call.function.is_circular())
                {
                    needs.add_root(-1);
                }
            }
        }
    }

    /// In a field that was built for it. `None` at a pole.
    pub fn value<F: Domain>(&self, constants: &Constants<'_, F>) -> Option<F::Elem> {
        let field = constants.ring;
        let structure = field.structure().unwrap_or_default();
        match self {
            Self::Radical { radicand, order } => Some(constants.radical(radicand, *order)),
            Self::Root {
                factor,
                radicand,
                rest,
            } => {
                let numerator = field.mul(
                    &field.integer(factor.numerator().clone()),
                    &constants.root(*radicand),
                );
                let constant = field.divide(
                    &numerator,
                    &field.integer(factor.denominator().cloned().unwrap_or(Integer::ONE)),
                )?;
                let root = match rest {
                    Some(rest) => monomial(field, powers_of_root(&structure, rest)?),
                    None => field.one(),
                };
                Some(field.mul(&constant, &root))
            }
            Self::Exponential { call, turn } if call.argument.is_zero() => {
                at_a_turn(call.function, *turn, constants)
            }
            Self::Exponential { call, turn } => of_exponential(
                call.function,
                powers_of_exponential(&structure, call)?,
                *turn,
                constants,
            ),
        }
    }
}

/// Of the angle `π·half_turns`.
fn turn_of(half_turns: &Rational) -> Result<Turn> {
    let order = half_turns.denominator().unwrap_or(&Integer::ONE).shl(1);
    let steps = half_turns.numerator().rem_euclid(&order);
    match (
        steps.to_i64(),
        order.to_i64().filter(|order| order >> 32 == 0),
    ) {
        (Some(steps), Some(order)) => Ok(Turn::new(steps as u64, order as u64)),
        _ => Err(Error::limit(
            "the denominator of this multiple of `pi` is past the limit of 2^31",
        )),
    }
}

/// A positive constant comes out of a root, whatever the branch.
fn root_of(argument: &Formula) -> Result<Application> {
    let mut content = [Integer::ZERO, Integer::ONE];
    for coefficient in argument.0.values() {
        content = [
            content[0].gcd(coefficient.numerator()),
            content[1].lcm(coefficient.denominator().unwrap_or(&Integer::ONE)),
        ];
    }
    let [numerator, denominator] = content;
    let Some(reciprocal) = QQ.fraction(&denominator, &numerator) else {
        return Ok(Application::Root {
            factor: QQ.zero(),
            radicand: 1,
            rest: None,
        });
    };
    let (root, radicand) = split_square(&(numerator * &denominator)).ok_or_else(past_the_limit)?;
    let factor = exact(&QQ, &root.into(), &denominator.into());
    let rest = argument.scaled(&reciprocal);
    if !rest.variables().is_empty() {
        return Ok(Application::Root {
            factor,
            radicand,
            rest: Some(rest),
        });
    }
    if rest.0.keys().any(|key| key.radicand != 1) {
        return Err(Error::Unsupported(format!(
            "a root of the irrational number {} needs a name\nhint: give it one with `--where`, as in `--where 'r^2 = 1 + sqrt(2) near 1.55'`",
            abridged(&argument.to_string())
        )));
    }
    Ok(Application::Root {
        factor,
        radicand: if rest.is_negative() {
            -radicand
        } else {
            radicand
        },
        rest: None,
    })
}

fn monomial<R: Ring>(ring: &R, powers: Powers) -> R::Elem {
    sum_of(
        ring,
        vec![Term {
            powers,
            ..Term::constant(Integer::ONE)
        }],
    )
    .expect("a field holds every monomial")
}

fn add_power(powers: &mut Powers, structure: &Structure, name: &str, power: i64) -> Option<()> {
    powers[structure.variables.iter().position(|own| own == name)?] += power;
    Some(())
}

fn powers_of_root(structure: &Structure, radicand: &Formula) -> Option<Powers> {
    let calls = structure.functions.shared::<Calls>()?;
    let root = calls.root(radicand)?;
    let mut powers = Powers::from_elem(0, structure.variables.len());
    add_power(&mut powers, structure, &root.name, 1)?;
    for (name, power) in &root.monomial {
        add_power(&mut powers, structure, name, -power)?;
    }
    Some(powers)
}

/// Of the exponential that a call is made of, if the structure has it.
pub(super) fn powers_of_exponential(structure: &Structure, call: &Call) -> Option<Powers> {
    let calls = structure.functions.shared::<Calls>()?;
    let mut powers = Powers::from_elem(0, structure.variables.len());
    for (family, part) in calls.families.iter().zip(call.exponent()) {
        for (name, power) in family.names.iter().zip(family.exponents(&part)?) {
            add_power(&mut powers, structure, name, power)?;
        }
    }
    Some(powers)
}

/// At the angle itself for a circular function, and at `I` times it for any other.
fn at_a_turn<F: Domain>(
    function: Function,
    turn: Turn,
    constants: &Constants<'_, F>,
) -> Option<F::Elem> {
    let field = constants.ring;
    let sine = || match function.is_circular() || turn.order <= 2 {
        true => constants.sine(turn),
        false => field.mul(&constants.root(-1), &constants.sine(turn)),
    };
    match function {
        Function::Cos | Function::Cosh => Some(constants.cosine(turn)),
        Function::Sin | Function::Sinh => Some(sine()),
        Function::Tan | Function::Tanh => field.divide(&sine(), &constants.cosine(turn)),
        Function::Exp | Function::Sqrt => Some(constants.unity(turn)),
    }
}

/// With w for the exponential, `2·cosh = w + 1/w` and `2·sinh = w − 1/w`. The circular functions of x are these of `I·x`.
fn of_exponential<F: Domain>(
    function: Function,
    powers: Powers,
    turn: Turn,
    constants: &Constants<'_, F>,
) -> Option<F::Elem> {
    let field = constants.ring;
    let down = monomial(field, powers.iter().map(|power| -power).collect());
    let up = monomial(field, powers);
    if function == Function::Exp {
        return Some(field.mul(&up, &constants.unity(turn)));
    }
    let cosine = constants.cosine(turn);
    let imaginary = at_a_turn(Function::Sinh, turn, constants)?;
    let up = field.mul(&up, &field.add(&cosine, &imaginary));
    let down = field.mul(&down, &field.sub(&cosine, &imaginary));
    let sum = field.add(&up, &down);
    let mut difference = field.sub(&up, &down);
    if function.is_circular() {
        difference = field.neg(&field.mul(&difference, &constants.root(-1)));
    }
    match function {
        Function::Cos | Function::Cosh => field.divide(&sum, &field.integer(2.into())),
        Function::Tan | Function::Tanh => field.divide(&difference, &sum),
        _ => field.divide(&difference, &field.integer(2.into())),
    }
}
