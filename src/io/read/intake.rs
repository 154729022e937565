//! The way from a text, a binary file or a list of entries to a matrix.

use super::agree::Outcome;
use super::detect::Detector;
use super::evaluate::{Evaluator, common_ground};
use super::evaluation::Locate;
use super::fault::{At, Fault, Parsed};
use super::files::{market, octave, sms};
use super::grid::Grid;
use super::ground::Ground;
use super::integers::whole_integer;
use super::options::{InputFormat, Options};
use super::substitution::Substitutions;
use super::syntax::{Dialect, Parser};
use super::{decode, ring_line};
use crate::base::error::{Error, Result};
use crate::dynamic::AnyMatrix;
use crate::dynamic::declared::Declared;
use crate::dynamic::name::check_names;
use crate::ring::constants::modulo;

/// Reads one file format.
type Format = for<'a> fn(&mut Parser<'a>, &'a str) -> Parsed<Grid<'a>>;

/// What the caller asks for, and what the input has declared so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Intake {
    pub format: InputFormat,
    pub ground: Ground,
    pub substitutions: Vec<(String, String)>,
    pub options: Options,
}

impl Intake {
    /// This intake, for input that declares its ring.
    fn over(&self, ring: &Declared) -> Result<Self> {
        let mut intake = self.clone();
        let declared = Ground {
            modulus: ring.modulus.clone(),
            relations: ring.relations.clone(),
            ..Ground::default()
        };
        intake.ground = common_ground(&self.ground, &declared)?;
        modulo(intake.ground.modulus.as_ref())?;
        intake
            .options
            .symbols
            .extend(ring.variables.iter().cloned());
        check_names(&intake.options.symbols.iter().cloned().collect::<Vec<_>>())?;
        check_names(
            &self
                .substitutions
                .iter()
                .map(|pair| pair.0.clone())
                .collect::<Vec<_>>(),
        )?;
        Ok(intake)
    }

    fn entry_parser(&self) -> Parser<'_> {
        Parser::new(&Dialect::ENTRY, &self.options)
    }

    fn values(&self) -> Result<Substitutions<'_>> {
        let mut values = Vec::new();
        for (name, text) in &self.substitutions {
            let value = self.entry_parser().entry(text);
            values.push((
                name.as_str().into(),
                value.map_err(|fault| {
                    Error::Invalid(format!("in the value of {name}: {}", fault.message))
                })?,
            ));
        }
        Ok(values)
    }

    fn evaluator<'e, 'a: 'e>(
        &'a self,
        ring: &'a Declared,
        locate: Locate<'e>,
    ) -> Result<Evaluator<'e, 'a>> {
        let substitutions = self.values()?;
        let mut symbols = Vec::new();
        // After a substitution the functions have other arguments.
        for text in ring.symbols.iter().filter(|_| substitutions.is_empty()) {
            symbols.push(
                self.entry_parser()
                    .entry(text)
                    .map_err(|fault| fault.in_words("in the name of the ring"))?,
            );
        }
        Ok(Evaluator {
            symbols,
            options: &self.options,
            ground: &self.ground,
            substitutions,
            variables: &ring.variables,
            locate,
        })
    }

    /// The matrix of a file that has no statements, and whose entries `read` finds.
    fn file<'a>(
        &'a self,
        ring: &'a Declared,
        locate: Locate<'_>,
        read: impl FnOnce(&mut Parser<'a>) -> Parsed<Grid<'a>>,
    ) -> Result<Outcome> {
        let mut parser = self.entry_parser();
        let grid = read(&mut parser).map_err(locate)?;
        self.evaluator(ring, locate)?.outcome(parser.reading(grid))
    }

    /// The text of a file: `body` is the part of `whole` that is read, and `fence` names its language.
    pub fn text(&self, whole: &str, body: &str, fence: &str) -> Result<Outcome> {
        let locate = |fault: Box<Fault>| fault.in_text(whole);
        let ring = ring_line::declared_ring(body).map_err(locate)?;
        let intake = self.over(&ring)?;
        let is_automatic = matches!(self.format, InputFormat::Auto | InputFormat::Spreadsheet);
        let format: Option<Format> = match self.format {
            InputFormat::MatrixMarket => Some(market::read),
            InputFormat::Sms => Some(sms::read),
            _ if is_automatic && market::is_market(body) => Some(market::read),
            _ if is_automatic && sms::is_sms(body) => Some(sms::read),
            _ if self.format != InputFormat::Csv && octave::is_saved_by_octave(body) => {
                Some(octave::read)
            }
            _ => None,
        };
        if let Some(read) = format {
            return intake.file(&ring, &locate, |parser| read(parser, body));
        }
        let opinions = Detector::new(body, fence, &intake.options)
            .opinions(self.format)
            .map_err(locate)?;
        intake.evaluator(&ring, &locate)?.agreed(opinions)
    }

    /// A matrix from the text of each entry, row after row. `part` names it in messages.
    pub fn entries(
        &self,
        entries: &[&str],
        shape: (usize, usize),
        ring: &Declared,
        part: &str,
    ) -> Result<Outcome> {
        self.placed_entries(entries, shape, &|k| (k / shape.1, k % shape.1), ring, part)
    }

    /// The same from the entries at some positions. The others are 0.
    pub fn nonzero_entries(
        &self,
        entries: &[&str],
        positions: &[(usize, usize)],
        shape: (usize, usize),
        ring: &Declared,
        part: &str,
    ) -> Result<Outcome> {
        let mut outcome =
            self.placed_entries(entries, (1, entries.len()), &|k| positions[k], ring, part)?;
        let matrix = AnyMatrix::from_nonzero(shape, positions, &outcome.matrix).map_err(
            |error| match error {
                Error::Invalid(fault) => Error::Invalid(format!("in {part}: {fault}")),
                other => other,
            },
        )?;
        outcome.matrix = matrix.with_entry_limit(self.options.limits.entries);
        Ok(outcome)
    }

    /// `place` tells where an entry stands, for a message.
    fn placed_entries(
        &self,
        entries: &[&str],
        (rows, cols): (usize, usize),
        place: &(dyn Fn(usize) -> (usize, usize) + Sync),
        ring: &Declared,
        part: &str,
    ) -> Result<Outcome> {
        self.options
            .limits
            .check_shape(rows, cols, At::default())
            .map_err(|fault| fault.without_place())?;
        let locate = |fault: Box<Fault>| {
            let holds = |entry: &&str| {
                fault
                    .at
                    .offset_in(entry)
                    .is_some_and(|offset| offset < entry.len())
            };
            let position = entries.iter().position(holds).or_else(|| {
                entries
                    .iter()
                    .position(|entry| fault.at.offset_in(entry).is_some())
            });
            match position.map(place) {
                Some((i, j)) => {
                    fault.in_words(&format!("in row {} and column {} of {part}", i + 1, j + 1))
                }
                None => fault.in_words(&format!("in {part}")),
            }
        };
        let intake = self.over(ring)?;
        intake.file(ring, &locate, |parser| {
            let column = parser.gather(entries, &|parser, position, cells| {
                let text = entries[position];
                match whole_integer(text) {
                    Some(value) => cells.push_small(value),
                    None => cells.push(parser.entry(text)?, text.into()),
                }
                Ok(())
            })?;
            column.reshaped(rows, cols, At::default(), parser.limits())
        })
    }

    /// The matrix of a binary file, or `None` if it is of no format that is read.
    #[cfg(feature = "files")]
    pub fn binary(&self, bytes: &[u8]) -> Result<Option<Outcome>> {
        use super::files::{mat, npy, workbook};

        let no_ring = Declared::default();
        let nowhere = |fault: Box<Fault>| fault.without_place();
        if npy::is_npy(bytes) {
            return self
                .over(&no_ring)?
                .file(&no_ring, &nowhere, |parser| npy::read(parser, bytes))
                .map(Some);
        }
        if mat::is_mat(bytes) {
            return self
                .over(&no_ring)?
                .file(&no_ring, &nowhere, |parser| mat::read(parser, bytes))
                .map(Some);
        }
        if !workbook::is_archive(bytes) {
            return Ok(None);
        }
        if npy::is_archive(bytes) {
            return self
                .over(&no_ring)?
                .file(&no_ring, &nowhere, |parser| {
                    npy::read_archive(parser, bytes)
                })
                .map(Some);
        }
        let sheet = workbook::Worksheet::open(bytes, &self.options).map_err(nowhere)?;
        let locate = |fault: Box<Fault>| {
            let place = sheet.place(fault.at);
            fault.in_words(&place)
        };
        let ring = ring_line::declared_ring(&sheet.text).map_err(locate)?;
        self.over(&ring)?
            .file(&ring, &locate, |parser| sheet.read(parser))
            .map(Some)
    }

    #[cfg(not(feature = "files"))]
    pub fn binary(&self, _: &[u8]) -> Result<Option<Outcome>> {
        Ok(None)
    }

    /// The bytes of a file, unpacked if they are gzipped.
    pub fn unpacked<'b>(&self, bytes: &'b [u8]) -> Result<std::borrow::Cow<'b, [u8]>> {
        self.options.limits.check_input(bytes.len() as u64)?;
        #[cfg(feature = "files")]
        if super::files::gzip::is_gzip(bytes) {
            return super::files::gzip::read(bytes, &self.options.limits)
                .map(Into::into)
                .map_err(|fault| fault.without_place());
        }
        Ok(bytes.into())
    }

    /// Decodes a file and gives its text to `read`: all of it, the part inside any fence, and the fence's language.
    pub fn with_text<T>(
        bytes: &[u8],
        notes: &mut Vec<String>,
        read: impl FnOnce(&str, &str, &str) -> Result<T>,
    ) -> Result<T> {
        // Digits and punctuation alone need no decoding and no tidying, which saves passes over a large file.
        if let Some(text) = decode::bare_numbers(bytes) {
            return read(text, text, "");
        }
        let decoded = decode::decode(bytes)?;
        let text = decode::tidy(&decoded);
        let fenced = decode::unfence(&text, notes)?;
        read(&text, fenced.body, fenced.language)
    }

    /// An error of JSON's syntax at a line and a column of `body`, which is a part of `whole`.
    pub fn json_error(whole: &str, body: &str, error: &serde_json::Error) -> Error {
        let line_start: usize = body
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let offset = (line_start + error.column().saturating_sub(1)).min(body.len());
        let place = (0..=offset)
            .rev()
            .find_map(|offset| body.get(offset..))
            .unwrap_or(body);
        let message = error.to_string();
        let cause = message.split(" at line ").next().unwrap_or_default();
        Fault::new(place, format!("this is no ringmat JSON: {cause}")).in_text(whole)
    }
}
