//! Workbooks: `.xlsx` and `.ods`.

use std::io::{Cursor, Read};
use std::ops::Range;

use calamine::{Data, Ods, Reader, SheetType, Xlsx};

use super::binary::damaged;
use super::sheet::{Line, Sheet};
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::{Limits, Options};
use crate::io::read::syntax::Parser;

const KIND: &str = "workbook";

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The cells of one sheet as text, so that they are read as those of a CSV file are.
pub struct Worksheet {
    name: String,
    /// The cells with `, ` between them, and a row on each line.
    pub text: String,
    rows: Vec<Row>,
    /// The column of each row's first cell, counted from 0.
    first_column: usize,
    has_formulas: bool,
}

struct Row {
    number: usize,
    cells: Vec<Range<usize>>,
}

/// The archive's sizes could lie, so its members are unpacked once to count their bytes.
fn check_unpacked_size(bytes: &[u8], limits: &Limits) -> Parsed<bool> {
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(KIND, error))?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut member = archive
            .by_index(index)
            .map_err(|error| damaged(KIND, error))?;
        loop {
            const STEP: u64 = 1 << 20;
            let count = std::io::copy(&mut member.by_ref().take(STEP), &mut std::io::sink())
                .map_err(|error| damaged(KIND, error))?;
            total += count;
            limits.reserve(total as f64, At::default())?;
            limits
                .check_input(total)
                .map_err(|error| Fault::stopped(At::default(), &error))?;
            if count < STEP {
                break;
            }
        }
    }
    match (
        archive.index_for_name("content.xml"),
        archive.index_for_name("[Content_Types].xml"),
    ) {
        (Some(_), _) => Ok(true),
        (None, Some(_)) => Ok(false),
        (None, None) => Err(Fault::new(
            At::default(),
            "the input is an archive, but no .xlsx, .ods or .npz file",
        )
        .hint("unpack it")),
    }
}

/// A float has no decimal mark here, since the text in other cells may have either.
fn cell_text(cell: &Data) -> String {
    match cell {
        Data::Float(value) if value.fract() != 0.0 && value.is_finite() => {
            let shortest = format!("{value:e}");
            let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
            let places = mantissa
                .split_once('.')
                .map_or(0, |(_, places)| places.len() as i64);
            format!(
                "{}e{}",
                mantissa.replace('.', ""),
                exponent.parse::<i64>().unwrap_or(0) - places
            )
        }
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        Data::DurationIso(duration) => format!("the time {duration}"),
        Data::String(text) => text.trim().replace('\n', " "),
        other => other.to_string(),
    }
}

/// Libraries such as `openpyxl` save a formula without its value, which must not pass for an empty cell.
fn check_formulas(
    sheet: &str,
    cells: &calamine::Range<Data>,
    formulas: &calamine::Range<String>,
) -> Parsed<()> {
    let (first_row, first_column) = formulas.start().unwrap_or_default();
    for (row, column, _) in formulas.used_cells() {
        let place = (first_row + row as u32, first_column + column as u32);
        if cells
            .get_value(place)
            .is_none_or(|value| *value == Data::Empty)
        {
            let cell = format!("{}{}", column_letters(place.1 as usize), place.0 + 1);
            let fault = Fault::new(
                At::default(),
                format!("the formula in cell {cell} of `{sheet}` has no saved value"),
            );
            return Err(fault.hint("open the workbook in a spreadsheet, and save it again"));
        }
    }
    Ok(())
}

impl Worksheet {
    pub fn open(bytes: &[u8], options: &Options) -> Parsed<Self> {
        if check_unpacked_size(bytes, &options.limits)? {
            Self::choose(
                Ods::new(Cursor::new(bytes)).map_err(|error| damaged(KIND, error))?,
                options,
            )
        } else {
            Self::choose(
                Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(KIND, error))?,
                options,
            )
        }
    }

    /// The sheet that the options name, or the only one that is not empty.
    fn choose<'b, W: Reader<Cursor<&'b [u8]>>>(mut workbook: W, options: &Options) -> Parsed<Self>
    where
        W::Error: std::fmt::Display,
    {
        let sheets = workbook
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let all: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
        let mut names = Vec::new();
        let mut found = None;
        for name in &all {
            if options.name.as_ref().is_some_and(|wanted| wanted != name) {
                names.push(name.as_str());
                continue;
            }
            let cells = workbook
                .worksheet_range(name)
                .map_err(|error| damaged(KIND, error))?;
            let formulas = workbook
                .worksheet_formula(name)
                .map_err(|error| damaged(KIND, error))?;
            if cells.used_cells().next().is_some() || formulas.used_cells().next().is_some() {
                names.push(name);
                found = Some((cells, formulas));
            }
        }
        let name = names[options.choose(&names, "sheets", At::default())?];
        let (cells, formulas) = found.unwrap_or_default();
        check_formulas(name, &cells, &formulas)?;
        options
            .limits
            .check_shape(cells.height(), cells.width(), At::default())?;
        Ok(Self {
            has_formulas: formulas.used_cells().next().is_some(),
            ..Self::of(name, &cells)
        })
    }

    fn of(name: &str, cells: &calamine::Range<Data>) -> Self {
        let (first_row, first_column) = cells.start().unwrap_or_default();
        let mut text = String::new();
        let mut rows = Vec::new();
        for (position, row) in cells.rows().enumerate() {
            let width = row
                .iter()
                .rposition(|cell| *cell != Data::Empty)
                .map_or(0, |last| last + 1);
            let is_comment =
                width == 1 && matches!(&row[0], Data::String(text) if text.starts_with("# "));
            let mut ranges = Vec::new();
            for cell in &row[..if width == 0 || is_comment {
                width
            } else {
                row.len()
            }] {
                text.push_str(if ranges.is_empty() { "" } else { ", " });
                let start = text.len();
                text.push_str(&cell_text(cell));
                ranges.push(start..text.len());
            }
            if width == 0 {
                ranges = vec![text.len()..text.len(); 2];
            }
            text.push('\n');
            if !is_comment {
                rows.push(Row {
                    number: first_row as usize + position + 1,
                    cells: ranges,
                });
            }
        }
        Self {
            name: name.to_owned(),
            text,
            rows,
            first_column: first_column as usize,
            has_formulas: false,
        }
    }

    pub fn read<'a>(&'a self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        if self.has_formulas {
            parser.note("formulas are read as the values that were saved with them");
        }
        let line = |row: &Row| {
            let whole = row.cells[0].start..row.cells[row.cells.len() - 1].end;
            Line {
                text: &self.text[whole],
                cells: row
                    .cells
                    .iter()
                    .map(|cell| &self.text[cell.clone()])
                    .collect(),
            }
        };
        Sheet {
            lines: self.rows.iter().map(line).collect(),
            is_saved: true,
            points_may_group: false,
        }
        .read(parser)
    }

    /// Such as "in cell B2 of `Sheet1`".
    pub fn place(&self, at: At) -> String {
        let cell = at.offset_in(&self.text).and_then(|offset| {
            let row = self
                .rows
                .iter()
                .rev()
                .find(|row| row.cells[0].start <= offset)?;
            Some((
                row.number,
                row.cells.iter().rposition(|cell| cell.start <= offset)?,
            ))
        });
        match cell {
            Some((row, column)) => {
                format!(
                    "in cell {}{row} of `{}`",
                    column_letters(self.first_column + column),
                    self.name
                )
            }
            None => format!("in the sheet `{}`", self.name),
        }
    }
}

fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.to_string()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}
