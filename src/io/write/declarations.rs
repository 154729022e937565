//! The lines that define a ring and its names in another language.

use super::OutputFormat as F;
use super::cells::tokens;
use super::names::{Namer, ascii};
use super::vocabulary::{Roots, Vocabulary, python_integer};
use crate::base::integer::Integer;
use crate::dynamic::Label;
use crate::dynamic::name::{continues_word, is_word};
use crate::ring::algebraic::{Atom, Tower};
use crate::ring::surds::square_roots::Generators;

/// A name, and its identifier.
type Named = (String, String);

pub(super) struct Declarations<'a> {
    format: F,
    label: &'a Label,
    variables: Vec<Named>,
    /// The algebraic names, each with the polynomial that it is a zero of.
    generators: Vec<(Named, &'a str)>,
    /// Coprime, and −1 for `I`.
    radicands: Vec<i64>,
    /// Whether there are functions, or constants other than square roots and names.
    is_symbolic: bool,
    /// A free identifier.
    unknown: String,
}

impl<'a> Declarations<'a> {
    pub fn new(label: &'a Label, mut variables: Vec<String>, format: F, namer: &mut Namer) -> Self {
        let tower = label.structure.coefficients.get::<Tower>();
        let mut radicands = if tower.is_some() {
            Vec::new()
        } else {
            Generators::of(&label.used).0
        };
        let mut is_symbolic = !label.structure.functions.is_empty();
        let count = variables.len();
        for level in tower.iter().flat_map(|tower| &tower.levels) {
            match &level.atom {
                Atom::Root(radicand) => radicands.push(*radicand),
                Atom::Named(name) => variables.push(name.clone()),
                _ => is_symbolic = true,
            }
        }
        let identifiers = namer.variables(&variables);
        let mut variables: Vec<Named> = variables.into_iter().zip(identifiers).collect();
        let relations = tower.iter().flat_map(|tower| &tower.relations);
        let polynomials =
            relations.map(|relation| relation.split(" = 0").next().unwrap_or(relation));
        let generators: Vec<_> = variables
            .split_off(count)
            .into_iter()
            .zip(polynomials)
            .collect();
        let unknown = if format == F::Sage && !generators.is_empty() {
            namer.fresh("unknown")
        } else {
            String::new()
        };
        Self {
            format,
            label,
            variables,
            generators,
            radicands,
            is_symbolic,
            unknown,
        }
    }

    pub fn modulus(&self) -> Option<Integer> {
        Some(self.label.structure.coefficients.characteristic())
            .filter(|modulus| !modulus.is_zero())
    }

    fn all_names(&self) -> impl Iterator<Item = &Named> {
        self.variables
            .iter()
            .chain(self.generators.iter().map(|(named, _)| named))
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.all_names().any(|own| own.0 == name)
    }

    pub fn vocabulary(&self) -> Vocabulary {
        let generators = || {
            Roots::Generators(
                self.radicands
                    .iter()
                    .copied()
                    .filter(|&radicand| radicand > 0)
                    .collect(),
            )
        };
        let roots = match self.format {
            F::Pari | F::Sage if self.is_symbolic => Roots::Plain,
            F::Sage if self.generators.is_empty() => Roots::Algebraic,
            F::Pari | F::Sage => generators(),
            _ => Roots::Plain,
        };
        let mut renamed: std::collections::HashMap<_, _> = self.all_names().cloned().collect();
        // The quote gives the variable, whatever value an earlier file left in its name.
        for (name, identifier) in self.variables.iter().filter(|_| self.format == F::Pari) {
            renamed.insert(name.clone(), format!("'{identifier}"));
        }
        Vocabulary {
            format: self.format,
            renamed,
            roots,
        }
    }

    /// The name of the ring, with the algebraic names and the arguments of functions as the text below is read back.
    pub fn ring_name(&self) -> String {
        let name = self.label.to_string();
        if matches!(self.format, F::Latex | F::Sympy)
            || self.generators.is_empty() && !self.is_symbolic
        {
            return name;
        }
        self.as_read_back(&name)
    }

    fn as_read_back(&self, text: &str) -> String {
        let mut renamed = String::new();
        for token in tokens(text) {
            let own = self
                .all_names()
                .find(|own| own.0 == token)
                .map(|own| own.1.replace('$', "_"));
            match (
                own.filter(|identifier| identifier.chars().all(continues_word)),
                token.split_once('('),
            ) {
                (Some(identifier), _) => renamed += &identifier,
                (None, Some((head, inside))) if !head.is_empty() => {
                    renamed += &format!("{head}({}", self.as_read_back(inside))
                }
                _ => renamed += token,
            }
        }
        renamed
    }

    /// What the reader of the text must be told.
    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        for (name, identifier) in self.all_names() {
            if !is_word(name) && self.format != F::Sympy && is_word(identifier) {
                remarks.push(format!("{identifier} stands for {name}"));
            }
        }
        if self.is_symbolic && self.format == F::Pari {
            remarks.push(
                "PARI takes these functions and roots as series and floating-point numbers.".into(),
            );
        }
        remarks
    }

    pub fn lines(&self, vocabulary: &Vocabulary) -> Vec<String> {
        match self.format {
            F::Sympy => self.sympy(),
            F::Sage if self.is_symbolic => self.symbolic_sage(),
            F::Sage => self.sage(vocabulary),
            F::Pari => self.pari(vocabulary),
            _ => Vec::new(),
        }
    }

    fn sympy(&self) -> Vec<String> {
        let mut lines = vec!["from sympy import I, Matrix, Rational, Symbol, sqrt".to_owned()];
        if self.is_symbolic {
            lines
                .push("from sympy import Integer, cos, cosh, exp, pi, sin, sinh, tan, tanh".into());
            lines.extend(self.has_name("pi").then(|| "import sympy".to_owned()));
        }
        lines.extend(
            self.all_names()
                .map(|(name, identifier)| format!("{identifier} = Symbol(\"{name}\")")),
        );
        lines
    }

    fn symbolic_sage(&self) -> Vec<String> {
        let variables = self
            .all_names()
            .map(|(_, identifier)| format!("{identifier} = var(\"{identifier}\")"));
        ["R = SR".to_owned()].into_iter().chain(variables).collect()
    }

    fn sage(&self, vocabulary: &Vocabulary) -> Vec<String> {
        let is_domain = self.label.structure.coefficients.is_domain();
        let mut base = match self.modulus() {
            Some(n) => format!(
                "{}({})",
                if is_domain { "GF" } else { "Integers" },
                python_integer(&n.to_string())
            ),
            None if self.label.used.is_empty() || !self.generators.is_empty() => "QQ".to_owned(),
            None => "QQbar".to_owned(),
        };
        let mut lines = Vec::new();
        if !self.generators.is_empty() {
            lines = self.sage_extensions(&base, vocabulary);
            base = "R".to_owned();
        }
        // A generator keeps its name where Sage takes it, unless another one goes by that.
        let is_free = |name: &str| {
            let is_plain = name == ascii(name) && !name.starts_with('_');
            is_plain && self.generators.is_empty() && self.all_names().all(|own| own.1 != name)
        };
        let shown: Vec<String> = self
            .variables
            .iter()
            .map(|(name, identifier)| {
                format!("\"{}\"", if is_free(name) { name } else { identifier })
            })
            .collect();
        let shown = shown.join(", ");
        let identifiers: Vec<&str> = self.variables.iter().map(|own| own.1.as_str()).collect();
        match (identifiers.is_empty(), is_domain) {
            (true, _) if !self.generators.is_empty() => {}
            (true, _) => lines.push(format!("R = PolynomialRing({base}, \"x\").base_ring()")),
            (false, true) => lines.push(format!(
                "R = PolynomialRing({base}, [{shown}]).fraction_field()"
            )),
            (false, false) => lines.push(format!("R = LaurentPolynomialRing({base}, [{shown}])")),
        }
        if !identifiers.is_empty() {
            lines.push(format!("{}, = R.gens()", identifiers.join(", ")));
        }
        lines
    }

    fn sage_extensions(&self, base: &str, vocabulary: &Vocabulary) -> Vec<String> {
        let unknown = &self.unknown;
        let mut levels = Vec::new();
        for &radicand in &self.radicands {
            levels.push(match radicand {
                -1 => ("I".to_owned(), format!("{unknown}**2 + 1")),
                _ => (
                    format!("sqrt_{radicand}"),
                    format!("{unknown}**2 - {radicand}"),
                ),
            });
        }
        for ((name, identifier), polynomial) in &self.generators {
            let word = |token| {
                if token == name {
                    unknown.clone()
                } else {
                    vocabulary.translate(token)
                }
            };
            levels.push((identifier.clone(), tokens(polynomial).map(word).collect()));
        }
        let mut lines = vec![format!("R = {base}")];
        for (identifier, polynomial) in levels {
            lines.push(format!("{unknown} = polygen(R, \"{unknown}\")"));
            lines.push(format!("R = R.extension({polynomial}, \"{identifier}\")"));
            lines.push(format!("{identifier} = R.gen()"));
        }
        lines
    }

    /// A generator's own variable must rank below those of the matrix and of later generators, whichever PARI has met first.
    fn pari(&self, vocabulary: &Vocabulary) -> Vec<String> {
        let quoted: Vec<String> = self
            .variables
            .iter()
            .map(|(_, identifier)| format!("'{identifier}"))
            .collect();
        let mut lowest = match quoted.len() {
            0 => "'y".to_owned(),
            count => format!("variables([{}])[{count}]", quoted.join(", ")),
        };
        let mut lines = Vec::new();
        for ((_, identifier), _) in self.generators.iter().rev() {
            lines.push(format!(
                "{identifier} = varlower(\"{identifier}\", {lowest});"
            ));
            lowest.clone_from(identifier);
        }
        if let Roots::Generators(radicands) = &vocabulary.roots {
            for g in radicands {
                lines.push(format!("sqrt_{g} = varlower(\"sqrt_{g}\", {lowest}); sqrt_{g} = Mod(sqrt_{g}, sqrt_{g}^2 - {g});"));
            }
        }
        for ((_, identifier), polynomial) in &self.generators {
            let polynomial = vocabulary.translate(polynomial);
            lines.push(match self.modulus() {
                Some(p) => format!(
                    "{identifier} = Mod(Mod(1, {p})*{identifier}, Mod(1, {p})*({polynomial}));"
                ),
                None => format!("{identifier} = Mod({identifier}, {polynomial});"),
            });
        }
        lines
    }
}
