//! The one syntax tree. Each grammar folds what it reads into these nodes; entries are [`Expr`].

use crate::base::integer::Integer;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::ground::Shared;

#[derive(Clone)]
pub struct Node<'a> {
    pub at: At,
    pub value: Value<'a>,
}

#[derive(Clone)]
pub enum Value<'a> {
    Scalar(Expr<'a>),
    List(List<'a>),
    Matrix(Grid<'a>),
    /// A sparse matrix: one row for each entry, with its row, its column and its value.
    Positions(Grid<'a>),
    /// A string, without its quotes.
    Text(&'a str),
    Ring(Box<Ring>),
    /// A word for what is no number, such as `NaN`.
    NoNumber(&'a str),
    /// What a declaration gives.
    Nothing,
}

/// A list or a tuple. The two common kinds are packed.
#[derive(Clone)]
pub enum List<'a> {
    /// Scalars, as one row.
    Scalars(Grid<'a>),
    /// Lists of equally many scalars.
    Rows(Grid<'a>),
    Mixed(Vec<Node<'a>>),
}

/// A ring that a text declares, or a space of matrices over one.
#[derive(Clone, Default)]
pub struct Ring {
    pub ground: Shared,
    /// The generators that were adjoined last.
    pub variables: Vec<String>,
    /// Whether it is one of polynomials, so that its generators are variables whatever they are called.
    pub is_free: bool,
    pub has_fractions: bool,
    pub shape: Option<(usize, usize)>,
    /// The name of the base ring, if the text does not define it.
    pub undefined: Option<String>,
    /// Of a field that one generator was adjoined to. Its name is the one among `variables`.
    pub extension: Option<Box<Extension>>,
}

/// A generator whose name may be given later, as in `K.<a> = GF(4)`.
#[derive(Clone)]
pub struct Extension {
    pub base: Shared,
    /// With a placeholder for the name.
    pub relation: String,
    /// The size of a finite field.
    pub order: Option<Integer>,
}

impl<'a> Node<'a> {
    pub fn new(at: impl Into<At>, value: Value<'a>) -> Self {
        Self {
            at: at.into(),
            value,
        }
    }

    pub fn scalar(at: impl Into<At>, expr: Expr<'a>) -> Self {
        Self::new(at, Value::Scalar(expr))
    }

    pub fn matrix(at: impl Into<At>, grid: Grid<'a>) -> Self {
        Self::new(at, Value::Matrix(grid))
    }

    pub fn as_scalar(&self) -> Option<&Expr<'a>> {
        if let Value::Scalar(expr) = &self.value {
            Some(expr)
        } else {
            None
        }
    }

    pub fn as_size(&self) -> Option<usize> {
        let size = self
            .as_scalar()?
            .as_integer()
            .filter(|size| !size.is_negative())?;
        Some(size.to_i64().map_or(usize::MAX, |size| size as usize))
    }

    /// A bare name, or a string.
    pub fn as_word(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(expr) => expr.as_name().map(|name| &**name),
            Value::Text(text) | Value::NoNumber(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self.value, Value::List(_))
    }

    /// Whether it is a list or a matrix.
    pub fn has_entries(&self) -> bool {
        matches!(self.value, Value::List(_) | Value::Matrix(_))
    }

    /// Whether it is a matrix or a list of rows.
    pub fn has_rows(&self) -> bool {
        match &self.value {
            Value::Matrix(_) | Value::List(List::Rows(_)) => true,
            Value::List(List::Mixed(items)) => items.first().is_some_and(Self::has_entries),
            _ => false,
        }
    }

    /// Its size in nodes, were it copied.
    pub fn weight(&self) -> usize {
        match &self.value {
            Value::Scalar(expr) => expr.weight(),
            Value::List(List::Mixed(items)) => 1 + items.iter().map(Self::weight).sum::<usize>(),
            Value::List(List::Scalars(grid) | List::Rows(grid))
            | Value::Matrix(grid)
            | Value::Positions(grid) => {
                1 + grid.cells().len() / 4
                    + grid
                        .entries()
                        .iter()
                        .map(|entry| entry.expr.weight())
                        .sum::<usize>()
            }
            _ => 1,
        }
    }

    pub fn depth(&self) -> usize {
        match &self.value {
            Value::Scalar(expr) => expr.depth(),
            Value::List(List::Mixed(items)) => 1 + items.iter().map(Self::depth).max().unwrap_or(0),
            Value::List(List::Scalars(grid) | List::Rows(grid))
            | Value::Matrix(grid)
            | Value::Positions(grid) => grid
                .entries()
                .iter()
                .map(|entry| entry.expr.depth())
                .max()
                .unwrap_or(0),
            _ => 0,
        }
    }

    /// The fault of standing where `wanted` should.
    pub fn misplaced(&self, wanted: &str) -> Box<Fault> {
        let found = match &self.value {
            Value::NoNumber(word) => return no_number(self.at, word),
            Value::Scalar(_) => "a single entry",
            Value::List(_) => "a list",
            Value::Matrix(_) => "a matrix",
            Value::Positions(_) => "a table of positions",
            Value::Text(_) => "a string",
            Value::Ring(_) => "a ring",
            Value::Nothing => "a declaration",
        };
        Fault::new(
            self.at,
            format!("{wanted} should stand here, and this is {found}"),
        )
    }
}

pub fn no_number(at: At, word: &str) -> Box<Fault> {
    Fault::new(at, format!("`{word}` is no number and no variable")).hint(format!(
        "if it is a variable, list it among the symbols: `--symbols {word}`"
    ))
}

/// The arguments of a function. Its rule takes those that it understands, and any that are left are refused.
pub struct Call<'a> {
    pub name: &'a str,
    pub at: At,
    /// The positional arguments that are left, the last one first.
    arguments: Vec<Node<'a>>,
    options: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Call<'a> {
    pub fn new(
        name: &'a str,
        mut arguments: Vec<Node<'a>>,
        options: Vec<(&'a str, Node<'a>)>,
    ) -> Self {
        arguments.reverse();
        Self {
            name,
            at: name.into(),
            arguments,
            options,
        }
    }

    /// How many positional arguments are left.
    pub fn remaining(&self) -> usize {
        self.arguments.len()
    }

    /// Makes `node` the next argument, as the receiver of a method is.
    pub fn put_back(&mut self, node: Node<'a>) {
        self.arguments.push(node);
    }

    pub fn take(&mut self) -> Option<Node<'a>> {
        self.arguments.pop()
    }

    pub fn take_if(&mut self, fits: impl FnOnce(&Node<'a>) -> bool) -> Option<Node<'a>> {
        self.arguments.pop_if(|node| fits(node))
    }

    pub fn take_size(&mut self) -> Option<usize> {
        self.take_if(|node| node.as_size().is_some())?.as_size()
    }

    pub fn take_all(&mut self) -> Vec<Node<'a>> {
        self.arguments.drain(..).rev().collect()
    }

    pub fn need(&mut self, what: &str) -> Parsed<Node<'a>> {
        self.take()
            .ok_or_else(|| Fault::new(self.at, format!("`{}` lacks {what}", self.name)))
    }

    pub fn need_size(&mut self) -> Parsed<usize> {
        let node = self.need("a size")?;
        node.as_size()
            .ok_or_else(|| Fault::new(node.at, "a size should stand here"))
    }

    pub fn option(&mut self, name: &str) -> Option<Node<'a>> {
        let position = self.options.iter().position(|option| option.0 == name)?;
        Some(self.options.remove(position).1)
    }

    pub fn size_option(&mut self, name: &str) -> Parsed<Option<usize>> {
        let Some(node) = self.option(name) else {
            return Ok(None);
        };
        node.as_size()
            .map(Some)
            .ok_or_else(|| Fault::new(node.at, format!("`{name}` should be a whole number")))
    }

    pub fn take_options(&mut self) -> Vec<(&'a str, Node<'a>)> {
        std::mem::take(&mut self.options)
    }

    /// Takes the options that say how a matrix is stored, and nothing about its entries.
    pub fn allow(&mut self, names: &[&str]) {
        self.options.retain(|option| !names.contains(&option.0));
    }

    pub fn finish(self) -> Parsed<()> {
        let at = match (self.arguments.last(), self.options.first()) {
            (Some(argument), _) => argument.at,
            (None, Some(option)) => option.0.into(),
            (None, None) => return Ok(()),
        };
        Err(unread_argument(at))
    }
}

pub fn unread_argument(at: At) -> Box<Fault> {
    Fault::new(
        at,
        "this argument would change the matrix in a way that is not read",
    )
    .hint("write out the entries")
}
