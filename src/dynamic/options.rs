//! The options of operations: how each is described, and the values that a request holds.

use std::collections::BTreeMap;
use std::str::FromStr;

use crate::base::error::{Error, Result, abridged};
use crate::base::settings::Settings;
use crate::birkhoff::Order;
use crate::wiener_hopf::{Contour, Radius};

/// What an option of an operation takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// `true` or `false`.
    Flag,
    /// An integer that is not negative.
    Count,
    /// Integers, with commas between them.
    Numbers,
    /// A name, a choice or a number, as text.
    Text,
}

/// An option of an [`Operation`](crate::Operation), for a program that offers it to people. See
/// [`Request::set`](crate::Request::set).
#[derive(Clone, Copy, Debug)]
pub struct OptionInfo {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
    pub(crate) kind: OptionKind,
    pub(crate) placeholder: &'static str,
    pub(crate) parse: fn(&str) -> Result<Setting>,
}

impl OptionInfo {
    /// The name, which is also that of the flag and of the argument in Python.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line for people; the wording may change.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// What it takes.
    pub fn kind(&self) -> OptionKind {
        self.kind
    }

    /// What stands for its value in a usage line, such as `N`; nothing for a flag.
    pub fn placeholder(&self) -> &'static str {
        self.placeholder
    }

    pub(crate) const fn flag(name: &'static str, help: &'static str) -> Self {
        let parse = |text: &str| Ok(Setting::Flag(parsed(text, "`true` or `false`")?));
        Self {
            name,
            help,
            kind: OptionKind::Flag,
            placeholder: "",
            parse,
        }
    }

    pub(crate) const fn count(name: &'static str, help: &'static str) -> Self {
        let parse = |text: &str| Ok(Setting::Count(parsed(text, "a count")?));
        Self {
            name,
            help,
            kind: OptionKind::Count,
            placeholder: "N",
            parse,
        }
    }

    pub(crate) const fn numbers(
        name: &'static str,
        placeholder: &'static str,
        help: &'static str,
    ) -> Self {
        let parse = |text: &str| {
            let numbers = text
                .split_terminator(',')
                .map(|number| parsed(number.trim(), "an integer"));
            Ok(Setting::Numbers(numbers.collect::<Result<_>>()?))
        };
        Self {
            name,
            help,
            kind: OptionKind::Numbers,
            placeholder,
            parse,
        }
    }

    /// The option `var`.
    pub(crate) const fn variable(help: &'static str) -> Self {
        let parse = |text: &str| Ok(Setting::Text(text.to_owned()));
        Self {
            name: "var",
            help,
            kind: OptionKind::Text,
            placeholder: "NAME",
            parse,
        }
    }
}

fn parsed<T: FromStr>(text: &str, expected: &str) -> Result<T> {
    text.parse()
        .map_err(|_| Error::Invalid(format!("`{}` is not {expected}", abridged(text))))
}

/// The value of an option.
#[derive(Clone, Debug)]
pub(crate) enum Setting {
    Flag(bool),
    Count(usize),
    Numbers(Vec<i64>),
    Text(String),
    Order(Order),
    Radius(Radius),
    Contour(Contour),
}

/// How an operation is to run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub settings: Settings,
    pub show: Option<String>,
    pub verify: bool,
    pub factor: bool,
    /// Whether `var` was named in the way that any operation accepts, and so may not be meant for this one.
    pub is_variable_general: bool,
    /// By the name of the option. One that is absent has its default.
    pub given: BTreeMap<&'static str, Setting>,
}

impl Options {
    pub fn flag(&self, name: &str) -> bool {
        matches!(self.given.get(name), Some(Setting::Flag(true)))
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        if let Some(Setting::Count(count)) = self.given.get(name) {
            Some(*count)
        } else {
            None
        }
    }

    pub fn numbers(&self, name: &str) -> &[i64] {
        if let Some(Setting::Numbers(numbers)) = self.given.get(name) {
            numbers
        } else {
            &[]
        }
    }

    pub fn text(&self, name: &str) -> Option<&String> {
        if let Some(Setting::Text(text)) = self.given.get(name) {
            Some(text)
        } else {
            None
        }
    }

    pub fn variable(&self) -> Option<&String> {
        self.text("var")
    }

    pub fn contour(&self) -> Contour {
        if let Some(Setting::Contour(contour)) = self.given.get("contour") {
            *contour
        } else {
            Contour::default()
        }
    }

    pub fn order(&self) -> Order {
        if let Some(Setting::Order(order)) = self.given.get("order") {
            *order
        } else {
            Order::default()
        }
    }

    pub fn radius(&self) -> Radius {
        if let Some(Setting::Radius(radius)) = self.given.get("radius") {
            radius.clone()
        } else {
            Radius::default()
        }
    }

    /// Whether this part alone was asked for.
    pub fn shows(&self, part: &str) -> bool {
        self.show.as_deref() == Some(part)
    }

    /// Whether any of these parts must be computed.
    pub fn needs(&self, parts: &[&str]) -> bool {
        self.verify
            || self
                .show
                .as_deref()
                .is_none_or(|part| parts.contains(&part))
    }
}
