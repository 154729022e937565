//! Bytes to text, and positions in the text to messages.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_width::UnicodeWidthStr;

use crate::error::{Diagnostic, Error, Place};

/// A complaint about the text at a byte offset.
#[derive(Clone, Debug)]
pub(super) struct Fault {
    pub at: usize,
    pub message: String,
    pub hint: Option<String>,
    pub is_limit: bool,
}

pub(super) type Parsed<T> = Result<T, Box<Fault>>;

impl Fault {
    pub fn new(at: usize, message: impl Into<String>) -> Box<Self> {
        Box::new(Self { at, message: message.into(), hint: None, is_limit: false })
    }

    pub fn limit(at: usize, message: String) -> Box<Self> {
        Box::new(Self { at, message, hint: None, is_limit: true })
    }

    pub fn hint(mut self: Box<Self>, hint: impl Into<String>) -> Box<Self> {
        self.hint = Some(hint.into());
        self
    }

    pub fn in_text(self, text: &str) -> Error {
        let place = place_of(text, self.at);
        self.with_place(Some(place))
    }

    pub fn with_place(self, place: Option<Place>) -> Error {
        let diagnostic = Box::new(Diagnostic { message: self.message, hint: self.hint, place });
        if self.is_limit { Error::Limit(diagnostic) } else { Error::Syntax(diagnostic) }
    }
}

fn place_of(text: &str, at: usize) -> Place {
    const CONTEXT: usize = 50;
    let at = (0..=at.min(text.len())).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let (column, mut after) =
        (text[start..at].chars().count(), text[at..].chars().take_while(|&c| c != '\n').map(shown));
    let mut excerpt = String::from(if column > CONTEXT { "…" } else { "" });
    excerpt.extend(text[start..at].chars().skip(column.saturating_sub(CONTEXT)).map(shown));
    let indent = excerpt.width();
    excerpt.extend(after.by_ref().take(CONTEXT));
    excerpt.extend(after.next().map(|_| '…'));
    let line = 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count();
    Place { line, column: column + 1, excerpt: excerpt.trim_end().to_owned(), indent }
}

/// The text, if it has nothing but digits, `+ - , . /`, square brackets, spaces and `\n`.
pub(super) fn bare_numbers(bytes: &[u8]) -> Option<&str> {
    let is_bare =
        |byte: u8| (b'+'..=b'9').contains(&byte) | (byte == b' ') | (byte == b'\n') | (byte == b'[') | (byte == b']');
    let all = |bytes: &[u8]| bytes.chunks(4096).all(|chunk| chunk.iter().fold(true, |all, &byte| all & is_bare(byte)));
    let pieces: Vec<&[u8]> = bytes.chunks(1 << 20).collect();
    let bare = !crate::parallel::map(pieces.len(), true, &|k| all(pieces[k])).contains(&false);
    bare.then(|| std::str::from_utf8(bytes).ok())?
}

/// The text of a file in any of the encodings that editors and spreadsheets save.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let refuse =
        |what: &str, hint: &str| Err(Fault::new(0, format!("the input is {what}")).hint(hint).with_place(None));
    match bytes {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return refuse("compressed", "unpack it, or pipe it in with `-` as the file");
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse("a workbook or an archive", "save the sheet as CSV");
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return refuse("UTF-32", "save it as UTF-8"),
        _ => {}
    }
    let zeros = |parity: usize| {
        bytes.iter().take(512).skip(parity).step_by(2).filter(|&&byte| byte == 0).count() * 4 > bytes.len().min(512)
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match std::str::from_utf8(bytes) {
        _ if zeros(1) => (UTF_16LE, 0),
        _ if zeros(0) => (UTF_16BE, 0),
        Ok(_) => (encoding_rs::UTF_8, 0),
        // Valid sequences beside a bad byte mean damaged UTF-8, which another reading would garble.
        Err(_) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => (encoding_rs::UTF_8, 0),
        Err(_) => (WINDOWS_1252, 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged {
        return Err(Fault::new(text.find('\u{fffd}').unwrap_or(0), format!("this is not valid {}", encoding.name()))
            .in_text(&text));
    }
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return refuse("binary data, not text", "save the matrix as text or CSV");
    }
    Ok(text)
}

/// The text with every line end as `\n`.
pub(super) fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// Overwrites a range with spaces, keeping its line ends and so all positions.
pub(super) fn blank(text: &mut Cow<'_, str>, range: std::ops::Range<usize>) {
    let spaces: String = text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    text.to_mut().replace_range(range, &spaces);
}

/// A stretch of the text that knows where it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Span<'a> {
    /// The span of a part of this one's text.
    #[inline]
    pub fn of(self, part: &'a str) -> Self {
        Self { text: part, at: self.at + (part.as_ptr() as usize - self.text.as_ptr() as usize) }
    }

    #[inline]
    pub fn trim(self) -> Self {
        self.of(self.text.trim())
    }

    pub fn from(self, start: usize) -> Self {
        self.of(&self.text[start..])
    }

    pub fn to(self, end: usize) -> Self {
        self.of(&self.text[..end])
    }

    pub fn after(self, prefix: &str) -> Option<Self> {
        self.text.strip_prefix(prefix).map(|rest| self.of(rest).trim())
    }

    pub fn before(self, suffix: &str) -> Option<Self> {
        self.text.strip_suffix(suffix).map(|rest| self.of(rest).trim())
    }

    pub fn between(self, open: &str, close: &str) -> Option<Self> {
        self.after(open)?.before(close)
    }

    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// The lines that are not blank.
    pub fn lines(self) -> impl Iterator<Item = Self> {
        self.text.split('\n').filter(|line| !line.trim().is_empty()).map(move |line| self.of(line))
    }

    pub fn words(self) -> impl Iterator<Item = Self> {
        self.text.split_whitespace().map(move |word| self.of(word))
    }

    /// The first byte from `start` on that `stop` accepts outside brackets and quotes.
    #[inline]
    fn find_outside(self, start: usize, stop: impl Fn(u8) -> bool) -> Option<usize> {
        let (mut depth, mut quoted) = (0usize, false);
        let outside = |&byte: &u8| {
            if depth == 0 && !quoted && stop(byte) {
                return true;
            }
            match byte {
                b'"' => quoted = !quoted,
                b'(' | b'[' | b'{' if !quoted => depth += 1,
                b')' | b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
                _ => {}
            }
            false
        };
        self.text.as_bytes()[start..].iter().position(outside).map(|offset| start + offset)
    }

    /// The trimmed pieces between separators that are outside brackets and quotes.
    pub fn split(self, separators: &'static [u8]) -> impl Iterator<Item = Self> {
        let mut next = Some(0);
        std::iter::from_fn(move || {
            let (start, end) =
                next.map(|start| (start, self.find_outside(start, |byte| separators.contains(&byte))))?;
            next = end.map(|end| end + 1);
            Some(self.of(&self.text[start..end.unwrap_or(self.text.len())]).trim())
        })
    }

    pub fn has(self, separator: u8) -> bool {
        memchr::memchr(separator, self.text.as_bytes()).is_some()
            && self.find_outside(0, |byte| byte == separator).is_some()
    }

    /// What is inside the bracket that this starts with, and what follows its partner.
    pub fn bracket(self) -> Parsed<(Self, Self)> {
        let bytes = self.text.as_bytes();
        let (open, close) = match bytes.first() {
            Some(b'[') => (b'[', b']'),
            Some(b'{') => (b'{', b'}'),
            Some(b'<') => (b'<', b'>'),
            Some(b'(') => (b'(', b')'),
            _ => return Err(Fault::new(self.at, "a bracket should open here")),
        };
        let mut depth = 0;
        let end = memchr::memchr2_iter(open, close, bytes).find(|&at| {
            depth += if bytes[at] == open { 1 } else { -1 };
            depth == 0
        });
        let end = end.ok_or_else(|| {
            Fault::new(self.at, format!("this `{}` is never closed", open as char)).hint("the text may be cut off")
        })?;
        Ok((self.of(&self.text[1..end]), self.from(end + 1).trim()))
    }
}
