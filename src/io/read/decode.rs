//! Bytes to text, without what a terminal, an editor or a Markdown page has put around it.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use nom::Parser as _;
use nom::bytes::complete::{tag, take_while};

use super::fault::{At, Fault, excerpt};
use crate::base::error::Error;
use crate::base::parallel;

/// The text, if it has nothing but digits, `+ - , . /`, square brackets, spaces and `\n`.
pub(super) fn bare_numbers(bytes: &[u8]) -> Option<&str> {
    let is_bare = |byte: u8| {
        (b'+'..=b'9').contains(&byte)
            | (byte == b' ')
            | (byte == b'\n')
            | (byte == b'[')
            | (byte == b']')
    };
    let all = |bytes: &[u8]| {
        bytes
            .chunks(4096)
            .all(|chunk| chunk.iter().fold(true, |all, &byte| all & is_bare(byte)))
    };
    let pieces: Vec<&[u8]> = bytes.chunks(1 << 20).collect();
    let bare = !parallel::map(pieces.len(), true, &|k| all(pieces[k])).contains(&false);
    bare.then(|| std::str::from_utf8(bytes).ok())?
}

/// The text of a file in any of the encodings that editors and spreadsheets save.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let refuse = |what: &str, hint: &str| {
        Err(Fault::new(At::default(), format!("the input is {what}"))
            .hint(hint)
            .without_place())
    };
    match bytes {
        [0x1f, 0x8b, ..]
        | [0xfd, b'7', b'z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', ..] => {
            return refuse(
                "compressed",
                "unpack it, or pipe it in with `-` as the file",
            );
        }
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return refuse(
                "a workbook or an archive",
                "save the sheet as .xlsx, .ods or CSV",
            );
        }
        [0x89, b'H', b'D', b'F', ..] => {
            return refuse("HDF5", "save the matrix with `save -v7` or as .npy");
        }
        [b'O', b'c', b't', b'a', b'v', b'e', b'-', b'1', b'-', ..] => {
            return refuse(
                "in Octave's binary format",
                "save the matrix with `save -text` or `save -v7`",
            );
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return refuse("UTF-32", "save it as UTF-8");
        }
        _ => {}
    }
    let zeros = |parity: usize| {
        bytes
            .iter()
            .take(512)
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            * 4
            > bytes.len().min(512)
    };
    let (encoding, mark) =
        Encoding::for_bom(bytes).unwrap_or_else(|| match std::str::from_utf8(bytes) {
            _ if zeros(1) => (UTF_16LE, 0),
            _ if zeros(0) => (UTF_16BE, 0),
            Ok(_) => (encoding_rs::UTF_8, 0),
            // Valid sequences beside a bad byte mean damaged UTF-8, which another reading would garble.
            Err(_) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
                (encoding_rs::UTF_8, 0)
            }
            Err(_) => (WINDOWS_1252, 0),
        });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if damaged {
        let first_bad = &text[text.find('\u{fffd}').unwrap_or(0)..];
        return Err(
            Fault::new(first_bad, format!("this is not valid {}", encoding.name())).in_text(&text),
        );
    }
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return refuse("binary data, not text", "save the matrix as text or CSV");
    }
    Ok(text)
}

/// The text with every line end as `\n`.
fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// The text without a terminal's colour codes, which PARI writes even to a pipe.
fn without_colours(text: Cow<'_, str>) -> Cow<'_, str> {
    if memchr::memchr(0x1b, text.as_bytes()).is_none() {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some(escape) = rest.find('\x1b') {
        plain.push_str(&rest[..escape]);
        let mut code = (
            tag::<_, _, ()>("\x1b["),
            take_while(|c: char| c.is_ascii_digit() || c == ';'),
            tag("m"),
        );
        match code.parse(&rest[escape..]) {
            Ok((after, _)) => rest = after,
            Err(_) => {
                plain.push('\x1b');
                rest = &rest[escape + 1..];
            }
        }
    }
    (plain + rest).into()
}

/// The text that places in messages refer to.
pub(super) fn tidy(decoded: &str) -> Cow<'_, str> {
    without_colours(with_plain_line_ends(decoded))
}

/// The text inside a Markdown fence, or all of it if there is none.
pub(super) struct Fenced<'a> {
    pub body: &'a str,
    /// The word after the opening fence.
    pub language: &'a str,
}

fn fence_lines(text: &str) -> Vec<Range<usize>> {
    let mut lines: Vec<Range<usize>> = Vec::new();
    for at in memchr::memmem::find_iter(text.as_bytes(), "```") {
        let is_new_line = lines.last().is_none_or(|line| line.end < at);
        let before = text[..at].trim_end_matches([' ', '\t']);
        if is_new_line && (before.is_empty() || before.ends_with('\n')) {
            lines.push(
                at..text[at..]
                    .find('\n')
                    .map_or(text.len(), |length| at + length),
            );
        }
    }
    lines
}

pub(super) fn unfence<'a>(text: &'a str, notes: &mut Vec<String>) -> Result<Fenced<'a>, Error> {
    let (opening, closing) = match &fence_lines(text)[..] {
        [] => {
            return Ok(Fenced {
                body: text,
                language: "",
            });
        }
        [opening] => (opening.clone(), text.len()..text.len()),
        [opening, closing] => (opening.clone(), closing.clone()),
        [_, _, third, ..] => {
            let fault = Fault::new(&text[third.start..], "a second block of code starts here");
            return Err(fault.hint("keep the one with the matrix").in_text(text));
        }
    };
    let language = text[opening.clone()].trim_start_matches('`').trim();
    let closer = text[closing.clone()].trim_start_matches('`').trim();
    if !closer.is_empty()
        || !language
            .chars()
            .all(|c| c.is_alphanumeric() || "-_+{}".contains(c))
    {
        let stray = if closer.is_empty() { language } else { closer };
        let fault = Fault::new(stray, "this stands on the line of a Markdown fence");
        return Err(fault.hint("give the fence a line of its own").in_text(text));
    }
    for prose in [&text[..opening.start], &text[closing.end..]] {
        if !prose.trim().is_empty() {
            notes.push(format!(
                "skipped the text outside the Markdown fence: `{}`",
                excerpt(prose)
            ));
        }
    }
    Ok(Fenced {
        body: &text[opening.end..closing.start],
        language,
    })
}
