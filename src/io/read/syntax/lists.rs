//! Lists, whose items commas part: `[[1, 2], [3, 4]]`, `{1, 2}`, `(2, 3)`, and tables of positions.

use nom::bytes::complete::tag;
use nom::character::complete::{char, multispace0};
use nom::sequence::{delimited, separated_pair};

use super::blocks::LARGE;
use super::parser::{Attempt, Parser, Step};
use super::rules::Spacing;
use super::state::Framing;
use super::tokens::{self, lex, size};
use super::tree::{List, Node, Value};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Cells, Grid, Rows};
use crate::io::read::integers::{integer_rows, leading_integer};

/// The items of a list so far, packed for as long as they are alike.
enum Items<'a> {
    Scalars(Cells<'a>),
    Rows(Rows<'a>),
    Mixed(Vec<Node<'a>>),
}

impl<'a> Items<'a> {
    fn finish(self) -> List<'a> {
        match self {
            Self::Scalars(cells) => List::Scalars(cells.into_row()),
            Self::Rows(rows) => List::Rows(rows.finish()),
            Self::Mixed(items) => List::Mixed(items),
        }
    }
}

/// The insides of the brackets that follow each other from `input` on with commas between, and the rest.
fn bracketed_rows(mut input: &str, open: u8, close: u8) -> (Vec<&str>, &str) {
    let mut rows = Vec::new();
    while let Some((row, rest)) = tokens::bracket(input.trim_start(), open, close) {
        rows.push(row);
        input = rest.trim_start();
        match input.strip_prefix(',') {
            Some(rest) => input = rest,
            None => break,
        }
    }
    (rows, input.trim_start())
}

impl<'a> Parser<'a> {
    /// The list in square brackets that `input` starts with.
    pub fn square_list(&mut self, input: &'a str) -> Attempt<'a, Node<'a>> {
        if !input.starts_with('[') {
            return Ok(None);
        }
        let (rest, node) = self.list(input, "]")?;
        self.check_doubt(&node)?;
        Ok(Some((rest, node)))
    }

    /// Refuses `[1 -2, 3]` and `[[2 z], [3 z]]`, where nothing shows that spaces do not part the entries.
    pub fn check_doubt(&mut self, node: &Node<'a>) -> Parsed<()> {
        let is_doubtful = match &node.value {
            Value::List(List::Scalars(_)) => self.depth == 0,
            Value::List(List::Rows(grid)) | Value::Matrix(grid) => grid.cols == 1,
            _ => false,
        };
        match self.trace.doubt.clone() {
            Some(doubt) if is_doubtful && !self.is_certain() => Err(doubt),
            _ => Ok(()),
        }
    }

    /// The list from the bracket at the start of `input` up to `close`. A comma may trail.
    pub fn list(&mut self, input: &'a str, close: &'static str) -> Step<'a, Node<'a>> {
        self.block(input, Framing::List, |parser| {
            parser.nested(Spacing::List, input, |parser| {
                let (rest, list) = match parser.large_list(
                    input,
                    [input.as_bytes()[0], close.as_bytes()[0]],
                    close,
                )? {
                    Some(found) => found,
                    None => parser.list_items(
                        input,
                        &input[1..],
                        close,
                        Items::Scalars(Cells::default()),
                    )?,
                };
                Ok((rest, Node::new(input, Value::List(list))))
            })
        })
    }

    /// The tuple at `opening`, from the item after its `first` on.
    pub fn rest_of_tuple(
        &mut self,
        opening: &'a str,
        first: Node<'a>,
        input: &'a str,
    ) -> Step<'a, Node<'a>> {
        self.mark_own();
        let items = self.with_item(Items::Scalars(Cells::default()), first, opening)?;
        let (rest, list) = self.list_items(opening, input, ")", items)?;
        Ok((rest, Node::new(opening, Value::List(list))))
    }

    fn list_items(
        &mut self,
        opening: &'a str,
        input: &'a str,
        close: &str,
        mut items: Items<'a>,
    ) -> Step<'a, List<'a>> {
        let mut rest = self.space(input);
        while !rest.starts_with(close) && !rest.is_empty() {
            if let Items::Scalars(cells) = &mut items
                && let Some(after) = self.integers_before_commas(rest, cells)?
            {
                rest = self.space(after);
                continue;
            }
            let (after, item) = self.item(rest)?;
            items = self.with_item(items, item, opening)?;
            rest = self.space(after);
            match rest.strip_prefix(',') {
                Some(after) => rest = self.space(after),
                None => break,
            }
        }
        Ok((self.close(rest, close, opening)?, items.finish()))
    }

    /// An expression where a list or a row needs one.
    #[inline]
    pub fn item(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        if input.starts_with(',') && !self.decimal_comma {
            return Err(Fault::new(input, "this entry is empty")
                .hint("write 0 for a zero")
                .settled());
        }
        self.expression(input)
    }

    /// Appends machine integers for as long as a comma follows each, if there is one.
    #[inline]
    pub fn integers_before_commas(
        &mut self,
        input: &'a str,
        cells: &mut Cells<'a>,
    ) -> Parsed<Option<&'a str>> {
        let before = cells.len();
        let mut rest = input;
        while let Some((value, length)) = leading_integer(rest.as_bytes())
            && rest.as_bytes().get(length) == Some(&b',')
            && cells.len() - before < LARGE
        {
            cells.push_small(value);
            rest = rest[length + 1..].trim_start_matches(' ');
        }
        if cells.len() == before {
            return Ok(None);
        }
        if cells.len() > LARGE {
            self.limits().check_shape(1, cells.len(), rest.into())?;
        }
        Ok(Some(rest))
    }

    fn with_item(
        &mut self,
        items: Items<'a>,
        item: Node<'a>,
        opening: &'a str,
    ) -> Parsed<Items<'a>> {
        Ok(match (items, item.value) {
            (Items::Scalars(mut cells), Value::Scalar(expr)) => {
                cells.push(expr, item.at);
                Items::Scalars(cells)
            }
            (Items::Scalars(cells), Value::List(List::Scalars(row))) if cells.len() == 0 => {
                let mut rows = Rows::default();
                rows.append(row, item.at, self.limits())?;
                Items::Rows(rows)
            }
            (Items::Rows(mut rows), Value::List(List::Scalars(row))) if row.cols == rows.cols => {
                rows.append(row, item.at, self.limits())?;
                Items::Rows(rows)
            }
            (items, value) => {
                // What a list of anything else means is up to each dialect.
                self.mark_own();
                self.spend(3, item.at)?;
                let mut nodes = self.items(Node::new(opening, Value::List(items.finish())))?;
                nodes.push(Node::new(item.at, value));
                Items::Mixed(nodes)
            }
        })
    }

    /// A long list of rows in `brackets`, read on all threads.
    pub fn large_list(
        &mut self,
        input: &'a str,
        brackets: [u8; 2],
        close: &'static str,
    ) -> Attempt<'a, List<'a>> {
        if input.len() < LARGE || self.depth > 4 {
            return Ok(None);
        }
        let (rows, rest) = bracketed_rows(&input[1..], brackets[0], brackets[1]);
        let Some(rest) = rest
            .strip_prefix(close)
            .filter(|rest| input.len() - rest.len() >= LARGE)
        else {
            return Ok(None);
        };
        let grid = match integer_rows(&rows, b',', self.limits()) {
            Some(grid) => Some(grid),
            None => self.shortcut(|parser| {
                parser.gather(&rows, &|parser, row, cells| {
                    parser.comma_row(rows[row], cells)
                })
            })?,
        };
        Ok(grid.map(|grid| (rest, List::Rows(grid))))
    }

    /// Appends all of `text`, as entries that commas part. A comma may trail.
    pub fn comma_row(&mut self, text: &'a str, cells: &mut Cells<'a>) -> Parsed<()> {
        self.trace.spellings.parted_by_commas = true;
        self.nested(Spacing::List, text, |parser| {
            let mut rest = parser.space(text);
            while !rest.is_empty() {
                if let Some(after) = parser.integers_before_commas(rest, cells)? {
                    rest = parser.space(after);
                    continue;
                }
                let (after, item) = parser.item(rest)?;
                let at = item.at;
                cells.push(parser.scalar(item)?, at);
                rest = match parser.space(after) {
                    "" => "",
                    next => match next.strip_prefix(',') {
                        Some(after) => parser.space(after),
                        None => return Err(parser.stray(next)),
                    },
                };
            }
            Ok(())
        })
    }

    /// A table such as `{(1, 2) = 5, …}`. `marks` are the two brackets of a position, and what follows them.
    pub fn positions(&mut self, input: &'a str, marks: [&'static str; 3]) -> Attempt<'a, Node<'a>> {
        let [open, close, arrow] = marks;
        let position = |input: &'a str| {
            let index = || delimited(multispace0, size, multispace0);
            let pair = delimited(
                tag(open),
                separated_pair(index(), char(','), index()),
                tag(close),
            );
            lex((pair, multispace0, tag(arrow)), input).map(|(rest, (pair, _, _))| (rest, pair))
        };
        if !input.starts_with('{') || position(self.blank_lines(&input[1..])).is_none() {
            return Ok(None);
        }
        self.nested(Spacing::Free, input, |parser| {
            let mut cells = Cells::default();
            let mut rest = parser.space(&input[1..]);
            while let Some((after, (row, col))) = position(rest) {
                let (after, value) = parser.scalar_at(after)?;
                for expr in [Expr::integer(row), Expr::integer(col), value] {
                    cells.push(expr, rest.into());
                }
                rest = parser.space(after);
                match rest.strip_prefix(',') {
                    Some(after) => rest = parser.space(after),
                    None => break,
                }
            }
            let count = cells.len() / 3;
            let table: Grid<'a> = cells.into_grid(count, 3);
            Ok(Some((
                parser.close(rest, "}", input)?,
                Node::new(input, Value::Positions(table)),
            )))
        })
    }
}
