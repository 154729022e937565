//! Complaints about the input, and their places.

use unicode_width::UnicodeWidthStr;

use crate::base::error::{Diagnostic, Error, Place};

/// A place in the input. It is the address of a slice, so any part of the text knows where it stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct At(usize);

impl At {
    pub fn end_of(text: &str) -> Self {
        Self::from(&text[text.len()..])
    }

    /// The byte offset, if this place is in `text` or at its end.
    pub fn offset_in(self, text: &str) -> Option<usize> {
        self.0
            .checked_sub(text.as_ptr() as usize)
            .filter(|&offset| offset <= text.len())
    }
}

impl From<&str> for At {
    fn from(text: &str) -> Self {
        Self(text.as_ptr() as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// The text is not of this dialect, and may be of another.
    Foreign,
    /// The text is of this dialect, and at fault. No other dialect may read it in its place.
    Final,
    Limit,
    Cancelled,
}

#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub at: At,
    pub message: String,
    pub hint: Option<String>,
    pub kind: Kind,
}

pub(super) type Parsed<T> = Result<T, Box<Fault>>;

impl Fault {
    pub fn new(at: impl Into<At>, message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            at: at.into(),
            message: message.into(),
            hint: None,
            kind: Kind::Foreign,
        })
    }

    pub fn limit(at: impl Into<At>, message: impl Into<String>) -> Box<Self> {
        Box::new(Self {
            kind: Kind::Limit,
            ..*Self::new(at, message)
        })
    }

    /// What a check of the settings found.
    pub fn stopped(at: impl Into<At>, error: &Error) -> Box<Self> {
        let kind = if matches!(error, Error::Cancelled) {
            Kind::Cancelled
        } else {
            Kind::Limit
        };
        Box::new(Self {
            kind,
            ..*Self::new(at, error.to_string())
        })
    }

    pub fn two_readings(at: impl Into<At>, first: &str, second: &str) -> Box<Self> {
        Self::new(at, format!("this has two readings: {first}, or {second}")).settled()
    }

    /// Something else should stand at the start of `rest`.
    pub fn unexpected(rest: &str) -> Box<Self> {
        let message = match rest.chars().next() {
            None | Some('\n') => "the text ends too early".to_owned(),
            Some(c @ ('"' | '\'' | '\\')) => format!("`{c}` cannot stand here"),
            Some(c) => format!("`{}` cannot stand here", c.escape_debug()),
        };
        let fault = Self::new(rest, message);
        if is_ellipsis(rest) {
            return fault.hint(PRINTED_IN_PART);
        }
        fault.hint("entries are made of numbers, names, + - * / ^ and brackets")
    }

    pub fn unclosed(opening: &str) -> Box<Self> {
        let bracket = opening.chars().next().unwrap_or('(');
        Self::new(opening, format!("this `{bracket}` is never closed"))
            .hint("the text may be cut off")
    }

    pub fn hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }

    /// Whether it ends all reading, in any dialect.
    pub fn is_stop(&self) -> bool {
        matches!(self.kind, Kind::Limit | Kind::Cancelled)
    }

    /// Makes it [`Kind::Final`].
    pub fn settled(mut self: Box<Self>) -> Box<Self> {
        if self.kind == Kind::Foreign {
            self.kind = Kind::Final;
        }
        self
    }

    /// Makes it [`Kind::Foreign`].
    pub fn unsettled(mut self: Box<Self>) -> Box<Self> {
        if self.kind == Kind::Final {
            self.kind = Kind::Foreign;
        }
        self
    }

    pub fn in_text(self, text: &str) -> Error {
        let place = self.at.offset_in(text).map(|offset| place_of(text, offset));
        self.with_place(place)
    }

    /// For input that has no lines. `place` is such as "in cell B2".
    pub fn in_words(mut self, place: &str) -> Error {
        self.message = format!("{place}: {}", self.message);
        self.without_place()
    }

    pub fn without_place(self) -> Error {
        self.with_place(None)
    }

    fn with_place(self, place: Option<Place>) -> Error {
        let diagnostic = Box::new(Diagnostic {
            message: self.message,
            hint: self.hint,
            place,
        });
        match self.kind {
            Kind::Foreign | Kind::Final => Error::Syntax(diagnostic),
            Kind::Limit => Error::Limit(diagnostic),
            Kind::Cancelled => Error::Cancelled,
        }
    }
}

pub(super) const PRINTED_IN_PART: &str = "the matrix was printed in part; print or save all of it";

pub(super) fn is_ellipsis(text: &str) -> bool {
    [
        "...", "…", "⋮", "⋯", "⋱", "\\dots", "\\cdots", "\\vdots", "\\ldots", "\\ddots", "<<",
    ]
    .iter()
    .any(|dots| text.starts_with(dots))
}

/// The start of a piece of the input, for a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let text = text.trim();
    let line = text.lines().next().unwrap_or_default();
    let shown: String = line.chars().take(LONGEST).map(visible).collect();
    if line.len() < text.len() || line.chars().nth(LONGEST).is_some() {
        shown + " …"
    } else {
        shown
    }
}

fn visible(c: char) -> char {
    if c.is_control() { ' ' } else { c }
}

fn place_of(text: &str, offset: usize) -> Place {
    const CONTEXT: usize = 50;
    let offset = (0..=offset)
        .rev()
        .find(|&offset| text.is_char_boundary(offset))
        .unwrap_or(0);
    let line_start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let before = &text[line_start..offset];
    let column = before.chars().count();

    let mut excerpt = String::from(if column > CONTEXT { "…" } else { "" });
    excerpt.extend(
        before
            .chars()
            .skip(column.saturating_sub(CONTEXT))
            .map(visible),
    );
    let indent = excerpt.width();
    let mut after = text[offset..]
        .chars()
        .take_while(|&c| c != '\n')
        .map(visible);
    excerpt.extend(after.by_ref().take(CONTEXT));
    if after.next().is_some() {
        excerpt.push('…');
    }
    let line = 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..line_start]).count();
    Place {
        line,
        column: column + 1,
        excerpt: excerpt.trim_end().to_owned(),
        indent,
    }
}
