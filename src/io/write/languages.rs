//! LaTeX and the languages of other systems. An entry is translated token by token from the plain syntax.

use std::collections::HashMap;

use super::OutputFormat as F;
use super::cells::{as_quotient, cell, tokens};
use super::heading::heading;
use super::names::{Namer, ascii};
use super::stream::{Out, stream};
use super::sums::grouped;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::dynamic::name::is_word;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{Report, Value};
use crate::ring::surds::square_roots::Generators;

struct Language {
    format: F,
    variables: Vec<(String, String)>,
    renamed: HashMap<String, String>,
    /// Coprime radicands, whose roots PARI gets as algebraic numbers.
    generators: Vec<i64>,
    modulus: Option<u64>,
    decimals: bool,
}

/// Python refuses decimal literals of more than 4300 digits, but no hexadecimal ones.
fn python_integer(digits: &str) -> String {
    match digits.parse::<Integer>() {
        Ok(value) if digits.len() > 4000 => value
            .words()
            .iter()
            .rev()
            .fold("0x".to_owned(), |text, word| text + &format!("{word:016x}")),
        _ => digits.to_owned(),
    }
}

impl Language {
    fn token(&self, token: &str) -> String {
        let fraction = token.split_once('/').filter(|_| token.len() > 1);
        let root = token
            .strip_prefix("sqrt(")
            .and_then(|rest| rest.strip_suffix(')'));
        match (self.format, token.strip_prefix('^'), fraction, root) {
            (F::Latex, Some(power), ..) => format!("^{{{power}}}"),
            (F::Sympy | F::Sage, Some(power), ..) => format!("**{power}"),
            (_, Some(power), ..) if power.starts_with('-') => format!("^({power})"),
            (F::Latex, _, Some((top, bottom)), _) => format!("\\frac{{{top}}}{{{bottom}}}"),
            (F::Sympy, _, Some((top, bottom)), _) => {
                format!(
                    "Rational({}, {})",
                    python_integer(top),
                    python_integer(bottom)
                )
            }
            (F::Sage, _, Some((top, bottom)), _) => {
                format!(
                    "Integer({})/{}",
                    python_integer(top),
                    python_integer(bottom)
                )
            }
            (F::Latex, .., Some(d)) => format!("\\sqrt{{{d}}}"),
            (F::Mathematica, .., Some(d)) => format!("Sqrt[{d}]"),
            (F::Sage, .., Some(d)) => format!("QQbar({d}).sqrt()"),
            (F::Pari, .., Some(d)) => {
                let divides = |g: &&i64| d.parse::<i64>().is_ok_and(|d| d % **g == 0);
                format!(
                    "({})",
                    self.generators
                        .iter()
                        .filter(divides)
                        .map(|g| format!("sqrt_{g}"))
                        .collect::<Vec<_>>()
                        .join("*")
                )
            }
            (F::Latex, ..) if token == "*" => " ".into(),
            (F::Latex, ..) if token == "I" => "\\mathrm{i}".into(),
            (F::Matlab, ..) if token == "I" => "1i".into(),
            (F::Sage, ..) if token == "I" => "QQbar.gen()".into(),
            (F::Sympy | F::Sage, ..) if token.len() > 4000 => python_integer(token),
            // The quote gives the variable, whatever value an earlier file left in its name.
            (F::Pari, ..) if self.renamed.contains_key(token) => {
                format!("'{}", self.renamed[token])
            }
            _ => self
                .renamed
                .get(token)
                .map_or(token, String::as_str)
                .to_owned(),
        }
    }

    fn entry(&self, table: &dyn Table, i: usize, j: usize) -> String {
        let mut plain = cell(table, i, j, self.decimals);
        if matches!(self.format, F::Sympy | F::Sage | F::Pari) {
            plain = grouped(&plain);
        }
        let translate = |text: &str| {
            tokens(text)
                .map(|token| self.token(token))
                .collect::<String>()
        };
        if self.format == F::Latex
            && let Some([above, below]) = as_quotient(&plain)
        {
            return format!("\\frac{{{}}}{{{}}}", translate(above), translate(below));
        }
        translate(&plain)
    }

    /// What stands before the first row, between entries, between rows, and after the last row.
    fn frame(&self, (rows, cols): (usize, usize), symbolic: bool) -> [String; 4] {
        let scale = self
            .modulus
            .map_or_else(String::new, |p| format!("Mod(1, {p})*"));
        let owned = |parts: [&str; 4]| parts.map(str::to_owned);
        match (self.format, rows * cols == 0) {
            (F::Latex, _) if cols > 10 => owned([
                &format!("\\left(\\begin{{array}}{{{}}}\n", "c".repeat(cols)),
                " & ",
                " \\\\\n",
                "\n\\end{array}\\right)",
            ]),
            (F::Latex, _) => owned(["\\begin{pmatrix}\n", " & ", " \\\\\n", "\n\\end{pmatrix}"]),
            (F::Mathematica, true) => {
                owned([&format!("{{{}}}", vec!["{}"; rows].join(", ")), "", "", ""])
            }
            (F::Mathematica, _) => owned(["{{", ", ", "},\n {", "}}"]),
            (F::Maple | F::Sympy, true) => {
                owned([&format!("Matrix({rows}, {cols}, [])"), "", "", ""])
            }
            (F::Maple | F::Sympy, _) => owned(["Matrix([[", ", ", "],\n [", "]])"]),
            (F::Sage, true) => owned([&format!("matrix(R, {rows}, {cols}, [])"), "", "", ""]),
            (F::Sage, _) => owned(["matrix(R, [[", ", ", "],\n [", "]])"]),
            (F::Pari, true) => owned([&format!("matrix({rows}, {cols})"), "", "", ""]),
            (F::Pari, _) => owned([&format!("{scale}Mat(["), ", ", "; ", "])"]),
            (_, true) => owned([&format!("zeros({rows}, {cols})"), "", "", ""]),
            _ if symbolic => owned(["str2sym('[", ", ", "; ", "]')"]),
            _ => owned(["[", ", ", ";\n ", "]"]),
        }
    }

    fn matrix(&self, table: &dyn Table, out: Out<'_>) -> Result<()> {
        let (rows, cols) = table.shape();
        let is_exact_double = |at: usize| {
            cell(table, at / cols, at % cols, false)
                .parse::<i64>()
                .is_ok_and(|value| value.unsigned_abs() < 1 << 53)
        };
        let [open, entries, between, close] = self.frame(
            (rows, cols),
            self.format == F::Matlab && !(0..rows * cols).all(is_exact_double),
        );
        out.write_all(open.as_bytes())?;
        stream(out, if cols == 0 { 0 } else { rows }, &|i, text| {
            text.extend([
                if i == 0 { "" } else { &between },
                &(0..cols)
                    .map(|j| self.entry(table, i, j))
                    .collect::<Vec<_>>()
                    .join(&entries),
            ]);
        })?;
        Ok(out.write_all(close.as_bytes())?)
    }

    /// A part that is no matrix.
    fn line(&self, part: &Part) -> String {
        let ([open, close], first) = match self.format {
            F::Mathematica => (["{", "}"], 1),
            F::Latex => (["(", ")"], 1),
            F::Sympy | F::Sage => (["[", "]"], 0),
            _ => (["[", "]"], 1),
        };
        let list =
            |items: Vec<String>, separator: &str| [open, &items.join(separator), close].concat();
        let element = |table: &dyn Table, j: usize| match (
            self.format,
            self.entry(table, 0, j),
            self.modulus,
        ) {
            (F::Matlab, text, _) => format!("str2sym('{text}')"),
            (F::Sage, text, _) if !table.is_rounded() => format!("R({text})"),
            (F::Pari, text, Some(p)) => format!("Mod(1, {p})*({text})"),
            (_, text, _) => text,
        };
        let value = match part {
            Part::Table(a) | Part::Element(a) => return element(&**a, 0),
            Part::Elements(a) => {
                return list((0..a.shape().1).map(|j| element(&**a, j)).collect(), ", ");
            }
            Part::Plain(value) => value,
        };
        match value {
            Value::Matrix(_) | Value::Element(_) | Value::Elements(_) => {
                self.line(&value.clone().into())
            }
            Value::Lists(lists) => {
                let inner = |numbers: &Vec<i64>| self.line(&Value::Numbers(numbers.clone()).into());
                let items: Vec<String> = lists.iter().map(inner).collect();
                // MATLAB's square brackets would join the lists.
                if self.format == F::Matlab {
                    format!("{{{}}}", items.join(", "))
                } else {
                    list(items, ", ")
                }
            }
            Value::Number(number) => number.to_string(),
            Value::Numbers(numbers) => list(numbers.iter().map(i64::to_string).collect(), ", "),
            Value::Lines(lines) => list(
                lines
                    .iter()
                    .map(|line| (line + first).to_string())
                    .collect(),
                ", ",
            ),
            Value::Positions(all) => list(
                all.iter()
                    .map(|(i, j)| {
                        list(vec![(i + first).to_string(), (j + first).to_string()], ", ")
                    })
                    .collect(),
                if self.format == F::Matlab { "; " } else { ", " },
            ),
            Value::Flag(flag) => {
                let words = match self.format {
                    F::Mathematica => ["False", "True", "Indeterminate"],
                    F::Sympy | F::Sage => ["False", "True", "None"],
                    F::Pari => ["0", "1", "-1"],
                    F::Maple => ["false", "true", "FAIL"],
                    F::Matlab => ["false", "true", "NaN"],
                    _ => ["\\text{false}", "\\text{true}", "\\text{undecided}"],
                };
                words[flag.map_or(2, usize::from)].to_owned()
            }
            Value::Text(_) => String::new(),
        }
    }

    fn comment(&self, line: &str) -> String {
        match self.format {
            F::Mathematica => format!("(* {} *)", line.replace("*)", "* )")),
            F::Pari => format!("\\\\ {line}"),
            F::Latex | F::Matlab => format!("% {line}"),
            _ => format!("# {line}"),
        }
    }

    fn declarations(&self, has_radicals: bool) -> Vec<String> {
        let names = || self.variables.iter().map(|(_, name)| name.as_str());
        match self.format {
            F::Sympy => {
                let symbols = self
                    .variables
                    .iter()
                    .map(|(name, identifier)| format!("{identifier} = Symbol(\"{name}\")"));
                ["from sympy import I, Matrix, Rational, Symbol, sqrt".to_owned()]
                    .into_iter()
                    .chain(symbols)
                    .collect()
            }
            F::Sage => {
                let base = self.modulus.map_or_else(
                    || if has_radicals { "QQbar" } else { "QQ" }.to_owned(),
                    |p| format!("GF({p})"),
                );
                // A generator keeps its name where Sage takes it, unless another one goes by that.
                let is_free = |name: &str| {
                    name == ascii(name) && !name.starts_with('_') && names().all(|own| own != name)
                };
                let shown: Vec<String> = self
                    .variables
                    .iter()
                    .map(|(name, identifier)| {
                        format!("\"{}\"", if is_free(name) { name } else { identifier })
                    })
                    .collect();
                match shown.is_empty() {
                    true => vec![format!("R = PolynomialRing({base}, \"x\").base_ring()")],
                    false => vec![
                        format!(
                            "R = PolynomialRing({base}, [{}]).fraction_field()",
                            shown.join(", ")
                        ),
                        format!("{}, = R.gens()", names().collect::<Vec<_>>().join(", ")),
                    ],
                }
            }
            F::Pari => {
                // A root's own variable must rank below those of the matrix, whichever PARI has met first.
                let quoted: Vec<String> = names().map(|name| format!("'{name}")).collect();
                let lowest = match quoted.len() {
                    0 => "'y".to_owned(),
                    count => format!("variables([{}])[{count}]", quoted.join(", ")),
                };
                let root = |g| {
                    format!(
                        "sqrt_{g} = varlower(\"sqrt_{g}\", {lowest}); sqrt_{g} = Mod(sqrt_{g}, sqrt_{g}^2 - {g});"
                    )
                };
                self.generators.iter().map(root).collect()
            }
            _ => Vec::new(),
        }
    }
}

pub(super) fn write(report: &Report, format: F, out: Out<'_>) -> Result<()> {
    let label = &report.answer.label;
    let mut variables = report.answer.label.structure.variables.clone();
    variables.extend(
        report
            .answer
            .text("variable")
            .filter(|name| !label.structure.variables.contains(name)),
    );
    let parts: Vec<&(&str, Part)> = report
        .answer
        .parts
        .iter()
        .filter(|part| !matches!(part.1, Part::Plain(Value::Text(_))))
        .collect();
    let mut namer = Namer::new(format);
    let names = namer.variables(&variables);
    let mut part_names: Vec<String> = parts.iter().map(|part| namer.fresh(part.0)).collect();
    for (name, part) in part_names.iter_mut().zip(&parts).filter(|(_, part)| {
        part.0.len() > 1 && !variables.iter().any(|variable| variable == part.0)
    }) {
        match format {
            F::Latex => *name = format!("\\mathrm{{{}}}", part.0.replace('_', "\\ ")),
            F::Sympy | F::Sage => *name = part.0.to_owned(),
            _ => {}
        }
    }
    let variables: Vec<(String, String)> = variables.into_iter().zip(names).collect();
    let generators = Generators::of(&label.used)
        .0
        .into_iter()
        .filter(|&generator| generator > 0)
        .collect();
    // Decimals would be read as floating-point numbers, which only the eye should get.
    let decimals = report.answer.flag("exact") == Some(false) && format == F::Latex;
    let language = Language {
        format,
        renamed: variables.iter().cloned().collect(),
        variables,
        generators,
        modulus: label.modulus(),
        decimals,
    };
    let mut heading = heading(report);
    if label.modulus().is_some() && heading.is_empty() {
        heading.push(format!("ring: {label}"));
    }
    for (name, identifier) in &language.variables {
        if !is_word(name) && format != F::Sympy && is_word(identifier) {
            heading.push(format!("{identifier} stands for {name}"));
        }
    }
    heading
        .iter()
        .map(|line| language.comment(line))
        .chain(language.declarations(!label.used.is_empty()))
        .try_for_each(|line| writeln!(out, "{line}"))?;
    let named = parts.len() > 1 || matches!(format, F::Sympy | F::Sage);
    for (name, (_, part)) in part_names.iter().zip(parts) {
        let (open, close) = match format {
            _ if !named => (String::new(), ""),
            F::Latex => (format!("\\[ {name} = "), " \\]"),
            F::Maple => (format!("{name} := "), ":"),
            F::Sympy | F::Sage => (format!("{name} = "), ""),
            _ => (format!("{name} = "), ";"),
        };
        out.write_all(open.as_bytes())?;
        match part {
            Part::Table(table) => language.matrix(&**table, out)?,
            _ => out.write_all(language.line(part).as_bytes())?,
        }
        writeln!(out, "{close}")?;
    }
    Ok(())
}
