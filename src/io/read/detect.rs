//! Which dialects a text may be in. Each of them that reads it gives a reading, and these must agree.

use std::sync::Arc;

use super::dialects::{FOREIGN, flint, latex, native, singular};
use super::fault::{At, Fault, Kind, Parsed};
use super::files::table;
use super::options::{InputFormat, Options};
use super::syntax::tokens::{filled_lines, starts_with_any};
use super::syntax::{Blocks, Candidate, Certainty, Dialect, LARGE, Parser};

/// A text as one dialect reads it.
pub(super) struct Opinion<'a> {
    pub dialect: &'static Dialect,
    /// At least one. A session shows the same matrix twice, as typed and as printed.
    pub matrices: Vec<Candidate<'a>>,
}

/// Why a dialect does not read a text.
struct Objection {
    fault: Box<Fault>,
    /// How far it understood the text.
    reached: At,
}

pub(super) struct Detector<'a> {
    text: &'a str,
    /// The language of its Markdown fence.
    fence: &'a str,
    options: &'a Options,
    blocks: Option<Arc<Blocks<'a>>>,
    /// That of the dialect that came furthest.
    objection: Option<Objection>,
}

/// The lines at the start and the end of a text, where systems leave their marks.
fn sample(text: &str) -> Vec<&str> {
    const HEAD: usize = 8 << 10;
    const TAIL: usize = 2 << 10;
    let boundary = |at: usize| {
        (at..text.len())
            .find(|&at| text.is_char_boundary(at))
            .unwrap_or(text.len())
    };
    let head_end = boundary(HEAD);
    let tail_start = boundary(text.len().saturating_sub(TAIL).max(head_end));
    let lines = filled_lines(&text[..head_end])
        .chain(filled_lines(&text[tail_start..]))
        .map(str::trim);
    let is_comment = |line: &&str| {
        starts_with_any(
            line,
            &["#", "% ", "%%", "\"#", "\\\\ ", "(*", "//", "/*", "-- "],
        )
    };
    lines
        .filter(|line| !is_comment(line))
        .map(|line| line.split(" # ").next().unwrap_or(line))
        .collect()
}

/// Whether a text has nested brackets, which no table has.
fn looks_like_code(lines: &[&str]) -> bool {
    lines.iter().take(50).any(|line| {
        ["([", "[[", "{{", ", [", ",[", "({", ", {", "<<", "(<"]
            .iter()
            .any(|mark| line.contains(mark))
            && !line.contains('"')
    })
}

pub(super) fn dialect_of(format: InputFormat) -> Option<&'static Dialect> {
    FOREIGN
        .into_iter()
        .chain([&latex::DIALECT])
        .find(|dialect| dialect.format == format)
}

impl<'a> Detector<'a> {
    pub fn new(text: &'a str, fence: &'a str, options: &'a Options) -> Self {
        Self {
            text,
            fence,
            options,
            blocks: (text.len() >= LARGE).then(Arc::default),
            objection: None,
        }
    }

    fn parser(&self, dialect: &'static Dialect, certainty: Certainty) -> Parser<'a> {
        let mut parser = Parser::new(dialect, self.options);
        parser.certainty = certainty;
        parser.blocks.clone_from(&self.blocks);
        parser
    }

    /// Keeps the objection if it is the best so far. One that ends all reading is returned.
    fn object(&mut self, fault: Box<Fault>, reached: At) -> Parsed<()> {
        if fault.is_stop() {
            return Err(fault);
        }
        let reached = if reached.offset_in(self.text).is_some() {
            reached
        } else {
            self.text.into()
        };
        let rank = |fault: &Fault, reached: At| (reached, fault.kind == Kind::Final, fault.at);
        if self
            .objection
            .as_ref()
            .is_none_or(|best| rank(&best.fault, best.reached) < rank(&fault, reached))
        {
            self.objection = Some(Objection { fault, reached });
        }
        Ok(())
    }

    fn is_settled(&self) -> bool {
        self.objection
            .as_ref()
            .is_some_and(|objection| objection.fault.kind == Kind::Final)
    }

    fn attempt(&mut self, mut parser: Parser<'a>) -> Parsed<Option<Opinion<'a>>> {
        match parser.program(self.text) {
            Ok(matrices) => Ok(Some(Opinion {
                dialect: parser.dialect,
                matrices,
            })),
            Err(fault) => self.object(fault, parser.trace.reached).map(|()| None),
        }
    }

    fn as_table(&mut self, is_saved: bool) -> Parsed<Option<Opinion<'a>>> {
        let mut parser = self.parser(&native::DIALECT, Certainty::Guessed);
        match table::read(&mut parser, self.text, is_saved) {
            Ok(grid) => {
                let matrix = Candidate {
                    name: String::new(),
                    at: self.text.into(),
                    reading: parser.reading(grid),
                };
                Ok(Some(Opinion {
                    dialect: &native::DIALECT,
                    matrices: vec![matrix],
                }))
            }
            Err(fault) => {
                // Other dialects need brackets, so they cannot take a faulty table for something else.
                let reached = parser.trace.reached.max(fault.at);
                self.object(fault.unsettled(), reached).map(|()| None)
            }
        }
    }

    fn is_table(&self) -> bool {
        native::is_table(
            &mut self.parser(&native::DIALECT, Certainty::Guessed),
            self.text,
        )
    }

    fn as_native(&mut self, is_saved: bool) -> Parsed<Option<Opinion<'a>>> {
        if self.is_table() {
            self.as_table(is_saved)
        } else {
            self.attempt(self.parser(&native::DIALECT, Certainty::Guessed))
        }
    }

    /// The opinions of those `dialects` that read the text. If none does, people's own spellings such as `2z`
    /// are allowed in them.
    fn ask(
        &mut self,
        dialects: &[&'static Dialect],
        certainty: Certainty,
    ) -> Parsed<Vec<Opinion<'a>>> {
        let mut opinions = Vec::new();
        for allows_native in [false, true] {
            for dialect in dialects {
                let mut parser = self.parser(dialect, certainty);
                parser.allows_native = allows_native;
                opinions.extend(self.attempt(parser)?);
            }
            if !opinions.is_empty() || self.is_settled() {
                break;
            }
        }
        // A dialect that knows the ring's name has more claim to the text than one that does not.
        let knows_ring = |opinion: &Opinion<'_>| {
            opinion.matrices[0]
                .reading
                .findings
                .undefined_ring
                .is_none()
        };
        if opinions.iter().any(knows_ring) {
            opinions.retain(knows_ring);
        }
        Ok(opinions)
    }

    fn refusal(self) -> Box<Fault> {
        self.objection.map_or_else(
            || Fault::new(self.text, "there is no matrix here"),
            |objection| objection.fault,
        )
    }

    /// All readings of the text, of which there is at least one.
    pub fn opinions(mut self, format: InputFormat) -> Parsed<Vec<Opinion<'a>>> {
        let opinions = match dialect_of(format) {
            Some(dialect) => self.in_named(dialect)?,
            None if format == InputFormat::Csv => Vec::from_iter(self.as_table(true)?),
            None => self.by_evidence(format)?,
        };
        if opinions.is_empty() {
            Err(self.refusal())
        } else {
            Ok(opinions)
        }
    }

    /// Every system's users also have plain rows and native lists.
    fn in_named(&mut self, dialect: &'static Dialect) -> Parsed<Vec<Opinion<'a>>> {
        let opinions = self.ask(&[dialect], Certainty::Named)?;
        let lines = sample(self.text);
        let is_marked = FOREIGN
            .iter()
            .any(|dialect| lines.iter().any(|line| (dialect.is_mark)(line)));
        if !opinions.is_empty()
            || self.is_settled()
            || is_marked
            || dialect.format == InputFormat::Latex
        {
            return Ok(opinions);
        }
        Ok(Vec::from_iter(self.as_native(false)?))
    }

    fn by_evidence(&mut self, format: InputFormat) -> Parsed<Vec<Opinion<'a>>> {
        let lines = sample(self.text);
        let fence = self.fence;
        let is_marked = |dialect: &&Dialect| lines.iter().any(|line| (dialect.is_mark)(line));
        let is_saved = format == InputFormat::Spreadsheet;
        if format != InputFormat::Native
            && (is_marked(&&latex::DIALECT)
                || latex::DIALECT.fences.contains(&fence) && !self.text.contains("[["))
            && (!is_saved || self.text.contains("\\begin"))
        {
            return self.ask(&[&latex::DIALECT], Certainty::Marked);
        }
        let (mut marked, mut others): (Vec<_>, Vec<_>) = FOREIGN.into_iter().partition(is_marked);
        if marked.is_empty() {
            marked.extend(others.extract_if(.., |dialect| dialect.fences.contains(&fence)));
        }
        others.retain(|dialect| !dialect.needs_mark);

        let is_table = self.is_table();
        let is_code = is_table && looks_like_code(&lines);
        let native_comes_first =
            format == InputFormat::Native || marked.is_empty() || is_saved && is_table;
        let mut opinions = Vec::new();
        if format == InputFormat::Auto && singular::has_broken_rows(self.text) {
            opinions = self.ask(&[&singular::DIALECT], Certainty::Marked)?;
        }
        if native_comes_first
            && !is_code
            && let Some(native) = self.as_native(is_saved)?
        {
            opinions.insert(0, native);
            if format == InputFormat::Auto && flint::is_counted_line(self.text) {
                opinions.extend(self.ask(&[&flint::DIALECT], Certainty::Marked)?);
            }
        }
        if !opinions.is_empty() {
            return Ok(opinions);
        }
        let has_no_constructor = !lines
            .iter()
            .any(|line| line.contains(['[', '{', '<']) || line.to_lowercase().contains("mat"));
        let table_objection = self
            .objection
            .take_if(|_| is_table && has_no_constructor && (marked.is_empty() || is_saved));
        for (dialects, certainty) in [(&marked, Certainty::Marked), (&others, Certainty::Guessed)] {
            if self.is_settled() {
                break;
            }
            let opinions = self.ask(dialects, certainty)?;
            if !opinions.is_empty() {
                return Ok(opinions);
            }
        }
        if table_objection.is_some() {
            self.objection = table_objection;
            return Ok(Vec::new());
        }
        // Labels may hold any brackets, and a fence may name a language that the text is not in.
        let has_no_mark = !FOREIGN.iter().any(is_marked);
        if (is_code || !native_comes_first) && (has_no_mark || is_saved) && !self.is_settled() {
            return Ok(Vec::from_iter(self.as_native(is_saved)?));
        }
        Ok(Vec::new())
    }
}
