//! The number fields and finite fields that a text declares.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::functions::declare_all;
use super::parser::Parser;
use super::rings::{self, integer_argument, not_supported, ring_value};
use super::state::Binding;
use super::tree::{Call, Extension, Node, Ring, Value};
use crate::base::integer::Integer;
use crate::factor::cyclotomic;
use crate::io::read::expr::{Expr, Operation};
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::grid::Grid;
use crate::io::read::ground::{Ground, RESIDUE_MARK, Shared, conway_relation, polynomial_text};
use crate::io::read::options::InputFormat;
use crate::io::read::substitution::substituted;
use crate::modular::long::{digits_in_base, is_probable_prime};

/// Stands for the generator in a relation, until it has its name.
const UNNAMED: &str = "\u{1}";

/// An expression in the plain syntax, with `name` for `variable`.
fn spelled(expr: &Expr<'_>, variable: &str, name: &str) -> String {
    let all = |parts: &[Expr<'_>], between: &str| {
        let texts: Vec<String> = parts
            .iter()
            .map(|part| spelled(part, variable, name))
            .collect();
        format!("({})", texts.join(between))
    };
    match expr {
        Expr::Sum(terms) => all(terms, " + "),
        Expr::Product(factors) => all(factors, "*"),
        Expr::Power(base, exponent, _) => {
            format!("({})^({exponent})", spelled(base, variable, name))
        }
        Expr::Packed(..) => spelled(&expr.clone().unpacked(), variable, name),
        Expr::Call(call) => {
            let argument = spelled(&call.argument, variable, name);
            match call.operation {
                Operation::Function(function) => format!("{}({argument})", function.name()),
                Operation::PowerOf(_) => format!("exp({argument})"),
                Operation::Root(order) => format!("{argument}^(1/{order})"),
            }
        }
        Expr::Monomial(term) => {
            let mut text = term.coefficient.numerator().to_string();
            text.extend(
                term.coefficient
                    .denominator()
                    .map(|denominator| format!("/{denominator}")),
            );
            if term.radicand != 1 {
                text += &format!("*sqrt({})", term.radicand);
            }
            for (own, power) in &term.powers {
                let shown = if own == variable {
                    name
                } else {
                    own.trim_end_matches(RESIDUE_MARK)
                };
                text += &format!("*{shown}^{power}");
            }
            text
        }
    }
}

/// The radicand, if the generator is named and defined as `I` or as our `sqrt_2` is.
fn as_square_root(name: &str, relation: &str) -> Option<i64> {
    let radicand = if name == "I" {
        -1
    } else {
        name.strip_prefix("sqrt_")?.parse::<i64>().ok()?
    };
    let equation = relation.split(" near ").next()?;
    (equation == format!("(1*{UNNAMED}^2 + {})", -radicand)).then_some(radicand)
}

impl Extension {
    fn named(self, name: &str) -> Ring {
        let mut ground = self.base.clone();
        if as_square_root(name, &self.relation).is_none() {
            let base = ground.as_deref().cloned().unwrap_or_default();
            ground = Some(Arc::new(
                base.with_relation(name, self.relation.replace(UNNAMED, name)),
            ));
        }
        Ring {
            ground,
            variables: vec![name.to_owned()],
            extension: Some(Box::new(self)),
            ..Ring::default()
        }
    }
}

/// The name of a generator among the arguments, or else `default`.
fn generator_name<'a>(call: &mut Call<'a>, default: &str) -> Parsed<String> {
    let given = call.take_if(|node| node.as_word().is_some());
    let Some(node) = given.or_else(|| {
        ["name", "names", "Variable"]
            .iter()
            .find_map(|key| call.option(key))
    }) else {
        return Ok(default.to_owned());
    };
    node.as_word()
        .map(str::to_owned)
        .ok_or_else(|| node.misplaced("a name"))
}

/// The prime and the exponent of the size of a finite field.
pub fn prime_power(order: &Integer, at: At) -> Parsed<(Integer, usize)> {
    if *order > Integer::ONE {
        let is_prime =
            |n: &Integer| is_probable_prime(n).map_err(|error| Fault::stopped(at, &error));
        for degree in 1..order.bits() {
            if let Some(root) = order.exact_root(degree)
                && is_prime(&root)?
            {
                return Ok((root, degree));
            }
        }
    }
    Err(Fault::new(
        at,
        format!("no field has {} elements", excerpt(&order.to_string())),
    )
    .settled())
}

/// GF(pᵏ) by a polynomial in [`UNNAMED`], or by Conway's.
fn galois_field(
    p: &Integer,
    degree: usize,
    polynomial: Option<String>,
    name: &str,
    at: At,
) -> Parsed<Ring> {
    let prime_field = rings::finite(p, true, at)?;
    if degree == 1 && polynomial.is_none() {
        return Ok(prime_field);
    }
    let Some(relation) = polynomial.or_else(|| conway_relation(p, degree, UNNAMED)) else {
        let fault = Fault::new(
            at,
            format!(
                "the polynomial that defines this GF({}^{degree}) is not known",
                excerpt(&p.to_string())
            ),
        );
        return Err(fault
            .hint("give it in the declaration, or leave that out and use `--mod` and `--where`")
            .settled());
    };
    Ok(Extension {
        base: prime_field.ground,
        relation,
        order: Some(p.pow(degree)),
    }
    .named(name))
}

/// GF(q) by the polynomial whose coefficients are the digits of `number` in base p, or by Conway's.
pub fn field_of_order(order: &Integer, number: Option<&Integer>, at: At) -> Parsed<Ring> {
    let (p, degree) = prime_power(order, at)?;
    let Some(number) = number else {
        return galois_field(&p, degree, None, "a", at);
    };
    if number < order || *number >= order * &p {
        return Err(Fault::new(
            at,
            format!("the polynomial of this field does not have degree {degree}"),
        )
        .settled());
    }
    galois_field(
        &p,
        degree,
        Some(polynomial_text(&digits_in_base(number, &p), UNNAMED)),
        "a",
        at,
    )
}

/// `GF(q)` or `GF(p, k)`, perhaps with the name and the polynomial of a generator.
pub fn finite_field<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    const MOST_DEGREE: usize = 1 << 16;
    let (p, exponent) = prime_power(&integer_argument(parser, call)?, call.at)?;
    let degree = call.take_size().unwrap_or(1).saturating_mul(exponent);
    if !(1..=MOST_DEGREE).contains(&degree) {
        return Err(Fault::limit(
            call.at,
            format!("the degree of a field lies between 1 and the limit of {MOST_DEGREE}"),
        ));
    }
    let default = match parser.dialect.format {
        InputFormat::Sage | InputFormat::Magma | InputFormat::Gap => format!("z{degree}"),
        InputFormat::Julia => "o".to_owned(),
        _ => "a".to_owned(),
    };
    let name = generator_name(call, &default)?;
    call.allow(&[
        "impl",
        "implementation",
        "proof",
        "cached",
        "compile",
        "repr",
        "verify",
        "primitive_element",
    ]);
    let mut polynomial = None;
    if let Some(node) = call
        .option("modulus")
        .or_else(|| call.option("irreducible_poly"))
        .filter(|node| node.as_word() != Some("conway"))
    {
        let at = node.at;
        let given = parser.scalar(node)?;
        if let (Some(number), InputFormat::Galois) = (given.as_integer(), parser.dialect.format) {
            return field_of_order(&p.pow(degree), Some(number), at).map(ring_value);
        }
        let mut highest = 0;
        given.visit(&mut |term| {
            highest = highest.max(term.powers.iter().map(|(_, power)| power).sum())
        });
        if highest != degree as i64 {
            return Err(Fault::new(
                at,
                format!("the polynomial of this field does not have degree {degree}"),
            )
            .settled());
        }
        polynomial = Some(parser.relation_of(&given, at)?.1);
    }
    galois_field(&p, degree, polynomial, &name, call.at).map(ring_value)
}

/// `NumberField(polynomial, name)`, or `field.extension(polynomial, name)`.
pub fn extension<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    if let Some(node) = call.take_if(|node| matches!(node.value, Value::Ring(_))) {
        parser.ring(node)?;
    }
    let polynomial = parser.scalar_argument(call)?;
    let mut relation = parser.relation_of(&polynomial, call.at)?.1;
    let name = generator_name(call, "a")?;
    if let Some(node) = call.option("embedding") {
        relation += &format!(
            " near {}",
            spelled(&parser.scalar(node)?, "", "").trim_matches(['(', ')'])
        );
    }
    call.allow(&["cached", "check"]);
    let base = parser.trace.ground.clone();
    Ok(ring_value(
        Extension {
            base,
            relation,
            order: None,
        }
        .named(&name),
    ))
}

/// Sage embeds these fields in the complex numbers.
fn embedded<'a>(
    parser: &Parser<'a>,
    mut relation: String,
    [real, imaginary]: [f64; 2],
    name: &str,
) -> Value<'a> {
    if parser.dialect.format == InputFormat::Sage {
        relation += &format!(" near {real:.12} + {imaginary:.12}*I");
    }
    ring_value(
        Extension {
            base: None,
            relation,
            order: None,
        }
        .named(name),
    )
}

pub fn quadratic_field<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let radicand = integer_argument(parser, call)?;
    let size = radicand.abs().sqrt().to_f64().max(1.0);
    if !size.is_finite() {
        return Err(Fault::limit(
            call.at,
            "this radicand is past the limit of 2^2000",
        ));
    }
    let root = if radicand.is_negative() {
        [0.0, size]
    } else {
        [size, 0.0]
    };
    Ok(embedded(
        parser,
        format!("(1*{UNNAMED}^2 + {})", -radicand),
        root,
        &generator_name(call, "a")?,
    ))
}

pub fn cyclotomic_field<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    const MOST_ORDER: usize = 10_000;
    let order = call.need_size()?;
    if !(1..=MOST_ORDER).contains(&order) {
        return Err(Fault::limit(
            call.at,
            format!("the order of a root of unity lies between 1 and the limit of {MOST_ORDER}"),
        ));
    }
    let (sine, cosine) = (TAU / order as f64).sin_cos();
    let name = generator_name(call, &format!("zeta{order}"))?;
    Ok(embedded(
        parser,
        polynomial_text(&cyclotomic(order).0, UNNAMED),
        [cosine, sine],
        &name,
    ))
}

/// PARI's `Mod(a, n)` or `Mod(a, polynomial)`.
pub fn residue<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("a value")?;
    let modulus = parser.scalar_argument(call)?;
    if let Some(modulus) = modulus.as_integer() {
        parser.enter(&rings::finite(modulus, false, call.at)?, call.at)?;
        return Ok(node.value);
    }
    let (variable, relation) = parser.relation_of(&modulus, call.at)?;
    let ground = Ground::default().with_relation(&variable, relation.replace(UNNAMED, &variable));
    parser.use_ground(&Some(Arc::new(ground)), call.at)?;
    let marked = vec![(
        variable.clone().into(),
        Expr::variable(format!("{variable}{RESIDUE_MARK}").into()),
    )];
    let limits = parser.limits();
    match node.value {
        Value::Matrix(grid) => grid
            .map_entries(|entry, at| substituted(entry, &marked, at, limits))
            .map(Value::Matrix),
        _ => substituted(parser.scalar(node)?, &marked, call.at, limits).map(Value::Scalar),
    }
}

impl<'a> Parser<'a> {
    /// The variable of a polynomial over the statement's field, and the polynomial with [`UNNAMED`] for it.
    fn relation_of(&self, polynomial: &Expr<'a>, at: At) -> Parsed<(String, String)> {
        let mut names = polynomial.names();
        names.retain(|name| !name.ends_with(RESIDUE_MARK));
        if let (Some(ground), true) = (&self.trace.ground, names.len() > 1) {
            names.retain(|name| !ground.names.contains(*name));
        }
        match names.first().filter(|_| names.len() == 1) {
            Some(variable) => Ok((variable.to_string(), spelled(polynomial, variable, UNNAMED))),
            None => Err(
                Fault::new(at, "a polynomial in one variable should define this field").settled(),
            ),
        }
    }

    /// The coefficients of the statement, with a generator that is a zero of `polynomial`.
    pub fn with_zero_of(&self, polynomial: &Expr<'a>, at: At) -> Parsed<Shared> {
        let (variable, relation) = self.relation_of(polynomial, at)?;
        Ok(Extension {
            base: self.trace.ground.clone(),
            relation,
            order: None,
        }
        .named(&variable)
        .ground)
    }

    /// The generator of a field that has one.
    pub fn generator(&mut self, ring: &Ring, at: At) -> Parsed<Expr<'a>> {
        let (Some(extension), [name]) = (&ring.extension, &ring.variables[..]) else {
            return Err(Fault::new(at, "this ring has no generator"));
        };
        self.enter(ring, at)?;
        match as_square_root(name, &extension.relation) {
            Some(radicand) => Expr::integer(radicand).sqrt(at),
            None => self.make_variable(name, ring, at),
        }
    }

    /// The ring `name` of `name.<generators> = node`, with its generators bound.
    pub fn ring_with_generators(
        &mut self,
        name: &str,
        node: Node<'a>,
        generators: &[&str],
    ) -> Parsed<Ring> {
        let at = node.at;
        if let (Value::Ring(ring), [generator]) = (&node.value, generators)
            && let Some(extension) = ring.extension.clone()
        {
            let ring = extension.named(generator);
            let node = Node::scalar(at, self.generator(&ring, at)?);
            let binding = Binding {
                node,
                ground: ring.ground.clone(),
                undefined_ring: None,
                is_assigned: false,
            };
            Arc::make_mut(&mut self.scope)
                .bindings
                .insert((*generator).to_owned(), binding);
            return Ok(ring);
        }
        let mut ring = self.ring(node)?;
        if !ring.is_free {
            return Err(not_supported(
                at,
                &format!("`{name}`, with these generators,"),
            ));
        }
        ring.variables = generators.iter().map(|&name| name.to_owned()).collect();
        declare_all(self, &ring.variables, &ring, at)?;
        Ok(ring)
    }

    /// The elements of a finite field that `galois` and MATLAB number by their coefficients, as digits in base p.
    pub fn numbered_elements(&mut self, ring: &Ring, grid: Grid<'a>, at: At) -> Parsed<Grid<'a>> {
        self.enter(ring, at)?;
        let order = ring
            .extension
            .as_ref()
            .and_then(|extension| extension.order.as_ref());
        let (Some(order), Some(p)) = (
            order,
            ring.ground
                .as_ref()
                .and_then(|ground| ground.modulus.as_ref()),
        ) else {
            return Ok(grid);
        };
        let generator = Expr::variable(ring.variables[0].clone().into());
        let limits = self.limits();
        Grid::tabulate(grid.shape(), at, limits, |i, j| {
            let entry = grid.entry(i, j, at);
            let Some(number) = entry
                .expr
                .as_integer()
                .filter(|number| !number.is_negative() && *number < order)
            else {
                return Err(Fault::new(
                    entry.at,
                    format!("an element of this field is a whole number from 0 to below {order}"),
                )
                .settled());
            };
            let mut terms = Vec::new();
            for (power, digit) in digits_in_base(number, p)
                .into_iter()
                .enumerate()
                .filter(|(_, digit)| !digit.is_zero())
            {
                terms.push(Expr::integer(digit).times(generator.clone().power(
                    power as i64,
                    at,
                    limits,
                )?));
            }
            Ok(Expr::sum(terms))
        })
    }
}
