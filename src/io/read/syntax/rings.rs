//! The rings that a text declares.

use std::sync::Arc;

use super::functions::{listed_names, make_variables};
use super::parser::Parser;
use super::tokens::sign;
use super::tree::{Call, Node, Ring, Value};
use crate::base::integer::Integer;
use crate::dynamic::name::is_word;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::ground::Ground;
use crate::modular::long::is_probable_prime;

pub fn not_supported(at: At, ring: &str) -> Box<Fault> {
    Fault::new(at, format!("the ring {ring} is not supported"))
        .hint("write the entries alone, and give a modulus with `--mod` and the relations of generators with `--where`")
        .settled()
}

/// Z/N. With `is_field` it is called GF(N), which says too little unless N is prime.
pub fn finite(order: &Integer, is_field: bool, at: At) -> Parsed<Ring> {
    let is_prime = || is_probable_prime(order).map_err(|error| Fault::stopped(at, &error));
    if *order > Integer::ONE && (!is_field || is_prime()?) {
        return Ok(Ring {
            ground: Some(Arc::new(Ground::modulo(order.clone()))),
            ..Ring::default()
        });
    }
    let order = if order.bits() > 1000 {
        "…".to_owned()
    } else {
        excerpt(&order.to_string())
    };
    Err(not_supported(
        at,
        &if is_field {
            format!("GF({order})")
        } else {
            format!("Z/{order}")
        },
    ))
}

pub fn integer_argument<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Integer> {
    match parser.scalar_argument(call)?.as_integer() {
        Some(value) => Ok(value.clone()),
        None => Err(Fault::new(
            call.at,
            format!("the order of this `{}` is not given as a number", call.name),
        )
        .hint("write the number, or define it above")
        .settled()),
    }
}

pub fn ring_value<'a>(ring: Ring) -> Value<'a> {
    Value::Ring(Box::new(ring))
}

/// `Integers(n)`, or `Integers()`.
pub fn residues<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.take_ring_value(call);
    call.allow(&["symmetric", "cached"]);
    if call.remaining() == 0 {
        return Ok(ring_value(Ring::default()));
    }
    finite(&integer_argument(parser, call)?, false, call.at).map(ring_value)
}

/// `Rationals()`, or `RealField(100)`, whose decimals are exact here.
pub fn numbers<'a>(_: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    call.take_size();
    Ok(ring_value(Ring::default()))
}

/// A constructor of rings that are not read.
pub fn unsupported<'a>(_: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    Err(not_supported(call.at, &format!("`{}`", call.name)))
}

/// `Mod(a, p)`.
pub fn residue<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let value = call.need("a value")?.value;
    let Some(modulus) = parser.scalar_argument(call)?.as_integer().cloned() else {
        return Err(not_supported(call.at, "of residues modulo a polynomial"));
    };
    parser.enter(&finite(&modulus, false, call.at)?, call.at)?;
    Ok(value)
}

pub fn adjoin(base: &Ring, variables: Vec<String>) -> Ring {
    Ring {
        variables,
        is_free: true,
        has_fractions: false,
        shape: None,
        extension: None,
        ..base.clone()
    }
}

/// `PolynomialRing(base, names)`. The names may be left to the assignment, or be a count and a stem.
pub fn polynomials<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let base = parser.need_ring(call)?;
    let mut names = Vec::new();
    let mut count = None;
    for node in call.take_all().into_iter().chain(call.option("names")) {
        match node.as_size() {
            Some(size) => count = Some(size),
            None => names.extend(listed_names(parser, node)?),
        }
    }
    if let (Some(count @ 2..), [stem]) = (count, &names[..]) {
        parser.limits().check_shape(count, 4, call.at)?;
        names = (0..count).map(|k| format!("{stem}{k}")).collect();
    }
    call.allow(&[
        "order",
        "sparse",
        "implementation",
        "cached",
        "internal_ordering",
    ]);
    let ring = adjoin(&base, names);
    make_variables(parser, &ring.variables, &ring, call.at)?;
    Ok(ring_value(ring))
}

pub fn fractions<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    Ok(ring_value(Ring {
        has_fractions: true,
        ..parser.need_ring(call)?
    }))
}

/// `MatrixSpace(ring, rows, cols)`.
pub fn matrix_space<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let ring = parser.need_ring(call)?;
    let rows = call.need_size()?;
    let cols = call.take_size().unwrap_or(rows);
    call.allow(&["sparse"]);
    Ok(ring_value(Ring {
        shape: Some((rows, cols)),
        is_free: false,
        ..ring
    }))
}

impl<'a> Parser<'a> {
    /// Records that the statement's value is over `ring`.
    pub fn enter(&mut self, ring: &Ring, at: At) -> Parsed<()> {
        if ring.undefined.is_some() {
            self.trace.undefined_ring.clone_from(&ring.undefined);
        }
        self.use_ground(&ring.ground, at)
    }

    /// A ring, or a bare name in the place of one.
    pub fn ring(&mut self, node: Node<'a>) -> Parsed<Ring> {
        let ring = match (&node.value, node.as_scalar().and_then(Expr::as_name)) {
            (Value::Ring(ring), _) => (**ring).clone(),
            (_, Some(name)) if is_word(name) && !self.is_declared(name) => Ring {
                undefined: Some(name.to_string()),
                ..Ring::default()
            },
            _ => return Err(node.misplaced("a ring")),
        };
        self.enter(&ring, node.at)?;
        Ok(ring)
    }

    pub fn need_ring(&mut self, call: &mut Call<'a>) -> Parsed<Ring> {
        let node = call.need("a ring")?;
        self.ring(node)
    }

    fn take_ring_value(&mut self, call: &mut Call<'a>) {
        call.take_if(|node| matches!(&node.value, Value::Ring(ring) if ring.ground.is_none() && !ring.is_free));
    }

    /// The first argument, if it is a ring or a name that can only be one.
    pub fn take_ring(&mut self, call: &mut Call<'a>) -> Parsed<Option<Ring>> {
        let has_more = call.remaining() > 1;
        // A small letter is more likely a size that is not defined.
        let is_ring_name = |name: &str| {
            has_more
                && (name.starts_with(char::is_uppercase) || !["m", "n", "r", "c"].contains(&name))
        };
        let is_ring = |node: &Node<'a>| match &node.value {
            Value::Ring(_) => true,
            Value::Scalar(expr) => expr.as_name().is_some_and(|name| is_ring_name(name)),
            _ => false,
        };
        call.take_if(is_ring)
            .map(|node| self.ring(node))
            .transpose()
    }

    /// `node` as an element of `ring`, or as a matrix of that space.
    pub fn convert(&mut self, ring: &Ring, node: Node<'a>) -> Parsed<Value<'a>> {
        let at = node.at;
        self.enter(ring, at)?;
        match (ring.shape, &node.value) {
            (Some(shape), Value::Scalar(value)) => {
                super::functions::scalar_matrix(self, shape, value, at).map(Value::Matrix)
            }
            (Some((rows, cols)), _) => self.shaped(node, rows, cols).map(Value::Matrix),
            (None, Value::Scalar(_) | Value::Text(_)) => self.scalar(node).map(Value::Scalar),
            (None, _) => Err(node.misplaced("an entry")),
        }
    }

    /// `ZZ/7` or `ZZ/(7)`, where `input` follows the ring.
    pub fn quotient_ring(
        &mut self,
        ring: &Ring,
        input: &'a str,
    ) -> Parsed<Option<(&'a str, Ring)>> {
        let slash = self.space(input);
        let Some(after) = slash.strip_prefix('/') else {
            return Ok(None);
        };
        let start = self.space(after);
        let is_integers = ring.ground.is_none() && !ring.is_free && ring.undefined.is_none();
        if is_integers
            && sign(start).is_none()
            && start.starts_with(|c: char| c.is_ascii_digit() || c == '(')
        {
            let (rest, modulus) = self.power(start)?;
            if let Some(order) = modulus.as_scalar().and_then(Expr::as_integer) {
                return Ok(Some((rest, finite(order, false, start.into())?)));
            }
        }
        if let Some((rest, name)) = super::tokens::lex(super::tokens::word, start)
            && let Some(order) = self
                .scope
                .bindings
                .get(name)
                .and_then(|bound| bound.node.as_scalar()?.as_integer().cloned())
            && is_integers
        {
            return Ok(Some((rest, finite(&order, false, start.into())?)));
        }
        Err(not_supported(slash.into(), "of residues modulo an ideal"))
    }
}
