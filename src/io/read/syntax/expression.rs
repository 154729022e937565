//! Sums, products and powers.

use super::parser::{Parser, Step};
use super::rules::{Juxtaposition, Operator, Spacing};
use super::terms::Spelling;
use super::tokens::{self, sign, taken};
use super::tree::{List, Node, Value};
use crate::base::integer::Integer;
use crate::dynamic::name::starts_word;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed, excerpt};

const OPERATORS: [(&str, Operator); 8] = [
    ("**", Operator::Power),
    ("*", Operator::Times),
    ("/", Operator::Over),
    ("^", Operator::Power),
    ("·", Operator::Times),
    ("⋅", Operator::Times),
    ("×", Operator::Times),
    ("÷", Operator::Over),
];

/// Words that join two operands in some language, and so are no factor between them.
const KEYWORDS: [&str; 12] = [
    "mod", "div", "rem", "and", "or", "not", "xor", "if", "else", "for", "in", "to",
];

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

fn is_wide(gap: &str) -> bool {
    gap.starts_with("  ") || gap.starts_with('\t')
}

/// Where the last factor of a product and its divisor start.
#[derive(Clone, Copy)]
struct Factors<'a> {
    first: &'a str,
    last: &'a str,
    divisor: Option<&'a str>,
}

impl<'a> Parser<'a> {
    /// What the operator at the start of `input` means here, and how it is spelled.
    #[inline]
    pub fn spelled_operator(&self, input: &str) -> Option<(&'static str, Operator)> {
        let first = *input.as_bytes().first()?;
        if first.is_ascii_alphanumeric()
            || matches!(first, b',' | b')' | b']' | b'}' | b'+' | b'-' | b'\n')
        {
            return None;
        }
        let is_here = |(spelling, _): &&(&str, Operator)| {
            spelling.as_bytes()[0] == first && input.starts_with(spelling)
        };
        self.dialect
            .operators
            .iter()
            .find(is_here)
            .or_else(|| OPERATORS.iter().find(is_here))
            .copied()
    }

    /// The operator after `operand_end`, if one goes on with the entry, and what follows it.
    #[inline]
    fn operator(
        &mut self,
        operand_end: &'a str,
        input: &'a str,
    ) -> Parsed<Option<(&'a str, Operator)>> {
        let Some((spelling, operator)) = self.spelled_operator(input) else {
            return Ok(None);
        };
        if self.in_block && (spelling.len() > 1 || !"*/^".contains(spelling)) {
            self.trace.spellings.operators.insert(spelling, operator);
        }
        let rest = &input[spelling.len()..];
        match operator {
            Operator::Ends => Ok(None),
            Operator::NativePower(_) if self.allows_native => Ok(Some((rest, Operator::Power))),
            Operator::NativePower(meaning) => {
                Err(Fault::new(input, format!("`{spelling}` is {meaning} here")))
            }
            Operator::Refused(meaning) => Err(Fault::new(
                input,
                format!("`{spelling}` is {meaning} here, which is not read"),
            )
            .hint("write `/` for a quotient, `*` for a product and `^` for a power")
            .settled()),
            _ => {
                self.check_column_of_its_own(operand_end, input, rest)?;
                Ok(Some((rest, operator)))
            }
        }
    }

    /// Tables have `*` or `-` for a value that is missing or too wide, which must not join its neighbours.
    #[inline]
    fn check_column_of_its_own(&self, before: &str, operator: &str, after: &str) -> Parsed<()> {
        if self.spacing == Spacing::Columns
            && is_wide(before)
            && (is_wide(after) || after.trim_start().is_empty())
        {
            let fault = Fault::two_readings(operator, "an operator", "the mark of a missing entry");
            return Err(
                fault.hint("write the entry out, or close up the spaces around the operator")
            );
        }
        Ok(())
    }

    /// Skips to the operand after an operator, which may stand on the next line.
    #[inline]
    fn operand_start(&mut self, input: &'a str) -> &'a str {
        if self.spacing == Spacing::Statement {
            self.blank_lines(input)
        } else {
            self.space(input)
        }
    }

    fn doubt(&mut self, at: &str, first: &str, second: &str, hint: &str) {
        self.mark_own();
        if self.spacing == Spacing::List && self.trace.doubt.is_none() {
            self.trace.doubt = Some(Fault::two_readings(at, first, second).hint(hint));
        }
    }

    pub fn expression(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let input = self.space(input);
        if self.dialect.ranges
            && let Some(found) = self.range(input)?
        {
            return Ok(found);
        }
        let (mut rest, first) = self.product(input)?;
        let Some(mut next) = self.next_term(rest)? else {
            return Ok((rest, first));
        };
        let mut terms = vec![self.operand(first)?];
        let mut trusted = None;
        loop {
            let (start, is_minus) = next;
            let (after, term) = self.term(start, &mut trusted)?;
            terms.push(if is_minus { term.negated() } else { term });
            rest = after;
            match self.next_term(rest)? {
                Some(found) => next = found,
                None => return Ok((rest, Node::scalar(input, Expr::sum(terms)))),
            }
        }
    }

    /// A later term of a sum. `trusted` is the spelling that the terms just before it have shown the meaning of.
    #[inline]
    fn term(&mut self, input: &'a str, trusted: &mut Option<Spelling<'a>>) -> Step<'a, Expr<'a>> {
        let plain = self.plain_term(input);
        if let Some(plain) = &plain
            && trusted.is_some_and(|trusted| trusted.covers(plain.spelling))
        {
            self.trace.reached = self.trace.reached.max(input.into());
            self.spend(3, input.into())?;
            return Ok((plain.rest, plain.value()));
        }
        let (rest, node) = self.product(input)?;
        let value = self.operand(node)?;
        *trusted = plain
            .filter(|plain| self.vouches(plain, &value, rest))
            .map(|plain| plain.spelling);
        Ok((rest, value))
    }

    /// Where the next term of a sum starts, and whether it is subtracted.
    #[inline]
    fn next_term(&mut self, input: &'a str) -> Parsed<Option<(&'a str, bool)>> {
        let next = self.space(input);
        let Some((rest, is_minus)) = sign(next) else {
            return Ok(None);
        };
        if rest.starts_with('>') {
            return Ok(None);
        }
        let is_lopsided = next.len() < input.len() && !rest.starts_with(char::is_whitespace);
        if is_lopsided && self.spacing == Spacing::Columns && !self.is_padded_imaginary_part(rest) {
            return Ok(None);
        }
        if is_lopsided {
            self.doubt(
                next,
                "one entry",
                "two",
                "put a comma between entries, or a space on both sides of the sign",
            );
        }
        self.check_column_of_its_own(input, next, rest)?;
        if rest.starts_with(['+', '-']) {
            self.mark_own();
        }
        Ok(Some((self.operand_start(rest), is_minus)))
    }

    /// NumPy pads the real part, as in `1. +2.j`.
    fn is_padded_imaginary_part(&self, input: &str) -> bool {
        let number_end = input.trim_start_matches(|c: char| c.is_ascii_digit() || ".e".contains(c));
        let has_point = taken(input, number_end).contains('.');
        let exponent_end = tokens::after(tokens::signed_digits, number_end)
            .filter(|_| taken(input, number_end).ends_with('e'));
        self.dialect.pads_complex
            && has_point
            && exponent_end.unwrap_or(number_end).starts_with('j')
    }

    /// A node as the operand of an operator.
    #[inline]
    fn operand(&mut self, node: Node<'a>) -> Parsed<Expr<'a>> {
        match node.value {
            Value::Scalar(expr) => Ok(expr),
            Value::Matrix(grid) if grid.shape() == (1, 1) => Ok(grid.get(0, 0)),
            Value::List(_) | Value::Matrix(_) => Err(Fault::new(
                node.at,
                "this operation on a matrix is not read",
            )
            .hint("a file holds one matrix; write out its entries")),
            _ => Err(node.misplaced("an entry")),
        }
    }

    fn product(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let (mut rest, mut product) = self.signed(input)?;
        let mut factors = Factors {
            first: input,
            last: input,
            divisor: None,
        };
        loop {
            let next = self.space(rest);
            let (after, factor) = match self.operator(rest, next)? {
                Some((after, Operator::Times)) => {
                    factors = Factors {
                        last: self.operand_start(after),
                        divisor: None,
                        ..factors
                    };
                    self.signed(factors.last)?
                }
                Some((_, Operator::Fraction)) if factors.divisor.is_some() => {
                    return Err(
                        Fault::two_readings(next, "(a/b)//c", "a/(b//c)").hint("add brackets")
                    );
                }
                Some((after, Operator::Over | Operator::Fraction)) => {
                    let start = self.operand_start(after);
                    factors = Factors {
                        last: start,
                        divisor: Some(start),
                        ..factors
                    };
                    let (after, divisor) = self.signed(start)?;
                    let inverse = self
                        .operand(divisor)?
                        .power(-1, next.into(), self.limits())?;
                    (after, Node::scalar(start, inverse))
                }
                None if self.is_juxtaposed(factors.last, rest, next)? => {
                    let found = self.juxtaposed(factors, rest, next)?;
                    factors.last = next;
                    found
                }
                _ => return Ok((rest, product)),
            };
            product = self.times(product, factor)?;
            rest = after;
        }
    }

    /// Whether a factor starts at `next`, after the one from `last` to `end`.
    #[inline]
    fn is_juxtaposed(&mut self, last: &'a str, end: &'a str, next: &'a str) -> Parsed<bool> {
        let Some(first) = next
            .chars()
            .next()
            .filter(|c| !matches!(c, ',' | ']' | ')' | '+' | '-'))
        else {
            return Ok(false);
        };
        let is_spaced = next.len() < end.len();
        if is_spaced && self.spacing == Spacing::Columns {
            return Ok(false);
        }
        let follows_number = || {
            taken(last, end)
                .trim_start_matches(['-', '+'])
                .starts_with(|c: char| c.is_ascii_digit() || c == '.')
        };
        let is_power_of_number = || {
            next.trim_start_matches(|c: char| c.is_ascii_digit())
                .trim_start()
                .starts_with('^')
        };
        let is_factor = starts_word(first) && !(first == '_' && follows_number())
            || "(√".contains(first)
            || next.starts_with("%i")
            || self.starts_tex_factor(next);
        let applies = match self.dialect.juxtaposition {
            Juxtaposition::Anywhere => {
                is_factor || taken(end, next).contains("\\,") && is_power_of_number()
            }
            Juxtaposition::AsProduct => is_factor || is_spaced && is_power_of_number(),
            _ if self.in_drawing => is_factor,
            _ if self.allows_native => {
                is_factor && (!is_spaced || follows_number() && self.spacing == Spacing::List)
            }
            Juxtaposition::AfterNumber => {
                is_factor
                    && !is_spaced
                    && (follows_number() || taken(last, end).ends_with(')') && first != '(')
            }
            Juxtaposition::Never => false,
        };
        if applies
            && is_spaced
            && let Some(keyword) = KEYWORDS
                .iter()
                .find(|word| tokens::keyword(next, word).is_some())
        {
            return Err(Fault::new(next, format!("`{keyword}` is not read here"))
                .hint("give a modulus with `--mod`; before a variable of this name, write `*`"));
        }
        Ok(applies)
    }

    fn juxtaposed(
        &mut self,
        factors: Factors<'a>,
        end: &'a str,
        next: &'a str,
    ) -> Step<'a, Node<'a>> {
        let is_spaced = next.len() < end.len();
        self.mark_own();
        if is_spaced {
            self.doubt(
                next,
                "a product",
                "two entries",
                "write `*` between factors, and a comma between entries",
            );
        }
        let (rest, factor) = self.power(next)?;
        let binds_tighter = self.dialect.juxtaposition == Juxtaposition::AfterNumber;
        if binds_tighter
            && taken(factors.last, end).contains('^')
            && !taken(factors.last, end).ends_with(')')
        {
            return Err(Fault::two_readings(
                next,
                "a factor of the exponent",
                "a factor of the power",
            )
            .hint("write `*`"));
        }
        let Some(divisor) = factors.divisor else {
            return Ok((rest, factor));
        };
        match self.dialect.juxtaposition {
            Juxtaposition::AsProduct if is_spaced || self.is_certain() => Ok((rest, factor)),
            Juxtaposition::AfterNumber if self.is_certain() => Ok((
                rest,
                Node::scalar(
                    next,
                    self.operand(factor)?
                        .power(-1, next.into(), self.limits())?,
                ),
            )),
            _ => {
                let quotient = excerpt(taken(factors.first, end));
                let top = excerpt(taken(factors.first, divisor));
                let bottom = excerpt(taken(divisor, end));
                let last = excerpt(taken(next, rest));
                let fault = Fault::two_readings(
                    next,
                    &format!("({quotient})*{last}"),
                    &format!("{top}({bottom}*{last})"),
                );
                Err(fault.hint("write one of them"))
            }
        }
    }

    #[inline]
    fn times(&mut self, left: Node<'a>, right: Node<'a>) -> Parsed<Node<'a>> {
        match (left.value, right.value) {
            (Value::Scalar(a), Value::Scalar(b)) => Ok(Node::scalar(left.at, a.times(b))),
            (Value::Scalar(factor), value) => self.scaled(Node::new(right.at, value), &factor),
            (Value::Matrix(grid), value @ Value::Matrix(_)) if grid.shape() == (1, 1) => {
                self.scaled(Node::new(right.at, value), &grid.get(0, 0))
            }
            (value, right_value) => {
                let factor = self.operand(Node::new(right.at, right_value))?;
                self.scaled(Node::new(left.at, value), &factor)
            }
        }
    }

    /// A matrix or a list times a scalar.
    fn scaled(&mut self, node: Node<'a>, factor: &Expr<'a>) -> Parsed<Node<'a>> {
        let at = node.at;
        self.mark_own();
        self.spend(node.weight(), at)?;
        let limits = self.limits();
        let value = match node.value {
            Value::Matrix(grid) => Value::Matrix(grid.scaled(factor, at, limits)?),
            Value::List(List::Rows(grid)) if self.dialect.scales_lists => {
                Value::List(List::Rows(grid.scaled(factor, at, limits)?))
            }
            Value::List(List::Scalars(grid)) if self.dialect.scales_lists => {
                Value::List(List::Scalars(grid.scaled(factor, at, limits)?))
            }
            _ => Value::Scalar(self.operand(node)?),
        };
        Ok(Node::new(at, value))
    }

    /// Any signs, and what `operand` reads after them.
    #[inline]
    fn with_signs(
        &mut self,
        input: &'a str,
        operand: impl Fn(&mut Self, &'a str) -> Step<'a, Node<'a>>,
    ) -> Step<'a, Node<'a>> {
        let mut rest = input;
        let mut is_negative = false;
        while let Some((after, is_minus)) = sign(rest) {
            if rest.len() < input.len() {
                self.mark_own();
            }
            if rest.len() == input.len() && self.spacing == Spacing::Columns && is_wide(after) {
                self.check_column_of_its_own(after, rest, after)?;
            }
            is_negative ^= is_minus;
            rest = self.space(after);
        }
        let (rest, node) = operand(self, rest)?;
        match node.value {
            Value::Scalar(expr) if is_negative => Ok((rest, Node::scalar(input, expr.negated()))),
            _ if is_negative => Ok((rest, self.scaled(node, &Expr::integer(-1))?)),
            _ => Ok((rest, node)),
        }
    }

    pub fn signed(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        self.with_signs(input, Self::power)
    }

    pub fn power(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let (mut rest, mut base) = self.postfixed(input)?;
        let mut count = 0;
        while let Some((after, exponent)) = self.exponent_of(&base, rest)? {
            count += 1;
            if count > self.limits().nesting {
                return Err(Fault::limit(
                    rest,
                    "this tower of powers is past the limit of the nesting",
                ));
            }
            self.trace.spellings.own_rule |= count > 1;
            let power = self
                .operand(base)?
                .raised(&exponent, rest.into(), self.limits())?;
            if let Some(number) = power.as_integer() {
                self.spend(number.bits() / 256, input.into())?;
            }
            base = Node::scalar(input, power);
            rest = after;
        }
        Ok((rest, base))
    }

    #[inline]
    fn exponent_of(
        &mut self,
        base: &Node<'a>,
        input: &'a str,
    ) -> Parsed<Option<(&'a str, Expr<'a>)>> {
        if input
            .as_bytes()
            .first()
            .is_some_and(|byte| !byte.is_ascii())
            && let Some((rest, digits)) = tokens::small_digits(
                input.strip_prefix(['⁻', '⁺']).unwrap_or(input),
                SUPERSCRIPTS,
            )
        {
            let exponent = Expr::integer(digits.parse::<Integer>().unwrap_or_default());
            return Ok(Some((
                rest,
                if input.starts_with('⁻') {
                    exponent.negated()
                } else {
                    exponent
                },
            )));
        }
        let next = self.space(input);
        if !matches!(
            self.spelled_operator(next),
            Some((_, Operator::Power | Operator::NativePower(_)))
        ) {
            return Ok(None);
        }
        let Some((after, _)) = self.operator(input, next)? else {
            return Ok(None);
        };
        if next.starts_with('^')
            && base
                .as_scalar()
                .is_some_and(|base| base.as_number().is_some())
        {
            self.trace.spellings.power_of_number = true;
            if self.dialect.caret_is_xor {
                let fault = Fault::new(next, "in Python, `^` between integers is the exclusive or");
                return Err(fault.hint("write `**` for a power").settled());
            }
        }
        let start = self.operand_start(after);
        // TeX raises one character.
        if self.is_latex()
            && start
                .as_bytes()
                .get(..2)
                .is_some_and(|two| two.iter().all(u8::is_ascii_digit))
        {
            let fault = Fault::two_readings(
                start,
                "an exponent of several digits",
                "one of the first digit, as TeX sets it",
            );
            return Err(fault.hint("put the exponent in braces"));
        }
        let (rest, exponent) =
            self.nested(self.spacing, start, |parser| parser.exponent_operand(start))?;
        Ok(Some((rest, self.operand(exponent)?)))
    }

    fn exponent_operand(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        if self.is_latex() && input.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok((&input[1..], Node::scalar(input, self.entry(&input[..1])?)));
        }
        let (rest, exponent) = self.with_signs(input, Self::postfixed)?;
        let next = self.space(rest);
        let is_tower = matches!(
            self.spelled_operator(next),
            Some((_, Operator::Power | Operator::NativePower(_)))
        );
        if !is_tower || self.dialect.powers_group_left {
            return Ok((rest, exponent));
        }
        self.mark_own();
        if sign(input).is_some() {
            let fault = Fault::two_readings(next, "(a^-b)^c", "a^(-(b^c))");
            return Err(fault.hint("add brackets"));
        }
        let Some((rest, upper)) = self.exponent_of(&exponent, rest)? else {
            return Ok((rest, exponent));
        };
        Ok((
            rest,
            Node::scalar(
                input,
                self.operand(exponent)?
                    .raised(&upper, next.into(), self.limits())?,
            ),
        ))
    }

    /// An atom with what follows it and changes it: a method, a transposition, a ring's variables.
    pub fn postfixed(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let (mut rest, mut node) = self.atom(input)?;
        let Some(postfix) = self.dialect.postfix else {
            return Ok((rest, node));
        };
        while let Some(after) = postfix(self, &mut node, rest)? {
            self.mark_own();
            self.spend(node.weight(), node.at)?;
            rest = after;
        }
        Ok((rest, node))
    }

    fn atom(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let at = At::from(input);
        self.trace.reached = self.trace.reached.max(at);
        self.spend(1, at)?;
        if let Some((rest, node)) = (self.dialect.atom)(self, input)? {
            // Lists and rows are marked by what they hold.
            self.trace.spellings.own_rule |= !node.has_entries();
            return Ok((rest, node));
        }
        let (rest, expr) = match input.chars().next() {
            Some('0'..='9' | '.') => self.number(input)?,
            Some(',') if self.decimal_comma => self.number(input)?,
            Some('(') => return self.parenthesized(input),
            Some('√') => {
                let start = self.space(&input['√'.len_utf8()..]);
                let (rest, radicand) =
                    self.nested(self.spacing, input, |parser| parser.power(start))?;
                (rest, self.operand(radicand)?.sqrt(at)?)
            }
            Some('%') if tokens::keyword(input, "%i").is_some() => {
                self.mark_own();
                (&input[2..], Expr::imaginary_unit())
            }
            Some('%') if input.starts_with("%e^") || tokens::keyword(input, "%pi").is_some() => {
                self.mark_own();
                let end = if input.starts_with("%e") { 2 } else { 3 };
                (&input[end..], Expr::variable(input[1..end].into()))
            }
            Some('{' | '\\') if self.starts_tex_factor(input) && !input.starts_with("\\[") => {
                return self.tex_atom(input);
            }
            Some(c) if self.dialect.quotes.contains(c) => {
                let (rest, text) = tokens::string(input, self.dialect.quotes)
                    .ok_or_else(|| Fault::unclosed(input))?;
                self.mark_own();
                return Ok((rest, Node::new(input, Value::Text(text))));
            }
            _ => return self.named(input),
        };
        Ok((rest, Node::scalar(input, expr)))
    }

    /// An expression in round brackets, or a tuple.
    fn parenthesized(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        self.nested(Spacing::Free, input, |parser| {
            if let Some(rest) = parser.symbol(&input[1..], ")") {
                return Ok((rest, Node::new(input, Value::List(List::Mixed(Vec::new())))));
            }
            let (rest, first) = parser.expression(&input[1..])?;
            match parser.symbol(rest, ",") {
                Some(rest) => parser.rest_of_tuple(input, first, rest),
                None => Ok((parser.close(rest, ")", input)?, first)),
            }
        })
    }

    pub fn scalar_at(&mut self, input: &'a str) -> Step<'a, Expr<'a>> {
        let (rest, node) = self.expression(input)?;
        Ok((rest, self.scalar(node)?))
    }

    /// All of `text` as one expression.
    pub fn whole(&mut self, text: &'a str) -> Parsed<Node<'a>> {
        self.nested(Spacing::Free, text, |parser| {
            if parser.space(text).is_empty() {
                return Err(Fault::new(text, "this entry is empty").hint("write 0 for a zero"));
            }
            let (rest, node) = parser.expression(text)?;
            match parser.space(rest) {
                "" => Ok(node),
                rest => Err(parser.stray(rest)),
            }
        })
    }

    /// All of `text` as one entry.
    pub fn entry(&mut self, text: &'a str) -> Parsed<Expr<'a>> {
        let node = self.whole(text)?;
        self.scalar(node)
    }
}
