//! LaTeX and the languages of other systems. An entry is translated token by token from the plain syntax.

use std::sync::Arc;

use super::OutputFormat as F;
use super::cells::{as_quotient, cell};
use super::declarations::Declarations;
use super::heading::heading;
use super::listing::{in_language, is_exact_double, is_listed, require_in_language};
use super::names::Namer;
use super::stream::{Out, stream};
use super::sums::grouped;
use super::vocabulary::Vocabulary;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{Report, Value};

struct Language {
    format: F,
    vocabulary: Vocabulary,
    modulus: Option<Integer>,
    decimals: bool,
    sparse: bool,
}

impl Language {
    fn entry(&self, table: &dyn Table, i: usize, j: usize) -> String {
        let mut plain = cell(table, i, j, self.decimals);
        if matches!(self.format, F::Sympy | F::Sage | F::Pari) {
            plain = grouped(&plain);
        }
        let translate = |text: &str| self.vocabulary.translate(text);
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
            .as_ref()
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
        if is_listed(table, self.sparse) {
            return in_language(table, self.format, &|(i, j)| self.entry(table, i, j), out);
        }
        let (rows, cols) = table.shape();
        let is_exact_double =
            |at: usize| is_exact_double(&cell(table, at / cols, at % cols, false));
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

    /// LaTeX sets them side by side, as their product.
    fn matrices(&self, tables: &[Arc<dyn Table>], out: Out<'_>) -> Result<()> {
        let [open, between, close] = match self.format {
            F::Latex => ["", "\n", ""],
            F::Mathematica => ["{", ",\n ", "}"],
            F::Matlab => ["{", ", ...\n ", "}"],
            F::Pari => ["[", ", ", "]"],
            _ => ["[", ",\n ", "]"],
        };
        out.write_all(open.as_bytes())?;
        for (k, table) in tables.iter().enumerate() {
            out.write_all(if k == 0 { "" } else { between }.as_bytes())?;
            self.matrix(&**table, out)?;
        }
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
            &self.modulus,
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
            Part::Counted(a, counts) => {
                let pairs = counts
                    .iter()
                    .enumerate()
                    .map(|(j, count)| format!("{}, {count}", element(&**a, j)));
                return match self.format {
                    F::Matlab => format!("{{{}}}", pairs.collect::<Vec<_>>().join("; ")),
                    _ => list(pairs.map(|pair| list(vec![pair], "")).collect(), ", "),
                };
            }
            Part::Tables(_) => unreachable!("matrices are written as such"),
            Part::Plain(value) => value,
        };
        match value {
            Value::Matrix(_)
            | Value::Matrices(_)
            | Value::Element(_)
            | Value::Elements(_)
            | Value::Counted(..) => self.line(&value.clone().into()),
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
}

pub(super) fn write(report: &Report, format: F, sparse: bool, out: Out<'_>) -> Result<()> {
    let mut has_listed = false;
    for table in report
        .answer
        .parts
        .iter()
        .flat_map(|(_, part)| part.matrices())
    {
        require_in_language(&**table, sparse, format)?;
        has_listed |= is_listed(&**table, sparse);
    }
    let label = &report.answer.label;
    let mut variables = label.structure.plain_variables();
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
    let declarations = Declarations::new(label, variables, format, &mut namer);
    let mut part_names: Vec<String> = parts.iter().map(|part| namer.fresh(part.0)).collect();
    for (name, part) in part_names
        .iter_mut()
        .zip(&parts)
        .filter(|(_, part)| part.0.len() > 1 && !declarations.has_name(part.0))
    {
        match format {
            F::Latex => *name = format!("\\mathrm{{{}}}", part.0.replace('_', "\\ ")),
            F::Sympy | F::Sage => *name = part.0.to_owned(),
            _ => {}
        }
    }
    // Decimals would be read as floating-point numbers, which only the eye should get.
    let decimals = report.answer.flag("exact") == Some(false) && format == F::Latex;
    let language = Language {
        format,
        vocabulary: declarations.vocabulary(),
        modulus: declarations.modulus(),
        decimals,
        sparse,
    };
    let mut heading = heading(report);
    let coefficients = &label.structure.coefficients;
    if (coefficients.is_finite() || !coefficients.conditions().is_empty()) && heading.is_empty() {
        heading.push(format!("ring: {label}"));
    }
    if let Some(first) = heading.first_mut() {
        *first = first.replacen(&label.to_string(), &declarations.ring_name(), 1);
    }
    heading.extend(declarations.remarks());
    heading
        .iter()
        .map(|line| language.comment(line))
        .chain(
            (has_listed && format == F::Sympy).then(|| "from sympy import SparseMatrix".to_owned()),
        )
        .chain(declarations.lines(&language.vocabulary))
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
            Part::Tables(tables) => language.matrices(tables, out)?,
            _ => out.write_all(language.line(part).as_bytes())?,
        }
        writeln!(out, "{close}")?;
    }
    Ok(())
}
