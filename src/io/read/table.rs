//! One row a line: plain text, and CSV and TSV as spreadsheets save them.

use super::Limits;
use super::grid::Grid;
use super::source::{Fault, Parsed, Span};
use crate::dynamic::entry::is_name;

pub(super) fn is_number(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']);
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && digits.bytes().all(|byte| b"0123456789.,/eE+-".contains(&byte))
}

/// Words, as opposed to a number or a formula in brackets.
fn is_label(cell: &Span<'_>) -> bool {
    !is_number(cell.text) && !cell.text.starts_with(['(', '-'])
}

/// `saved` tells a spreadsheet's file from typed rows; `headers` allows skipping its labels.
pub(super) fn read<'a>(mut span: Span<'a>, saved: bool, headers: bool, limits: &Limits) -> Parsed<Grid<'a>> {
    let declared = span.text.trim_start().strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    if declared.is_some() {
        span = span.from(span.text.find('\n').unwrap_or(span.text.len()));
    }
    let lines: Vec<Span<'a>> = span.lines().collect();
    // With one separator throughout, and nothing but integers, there is nothing to tell apart.
    if let Some(grid) = [b',', b' ', b'\t']
        .into_iter()
        .filter(|&separator| declared.is_none() && (separator != b'\t' || !saved))
        .find_map(|separator| Grid::of_integers(&lines, separator, limits))
    {
        return Ok(grid);
    }
    let inner = |line: &Span<'a>| line.trim().before(";").unwrap_or(line.trim());
    let any = |separator: u8| {
        declared.map_or_else(|| lines.iter().any(|line| inner(line).has(separator)), |declared| declared == separator)
    };
    let tight_commas =
        || span.text.as_bytes().windows(3).all(|w| w[1] != b',' || w[0].is_ascii_digit() && w[2].is_ascii_digit());
    let separator: &[u8] = match (any(b';'), any(b'\t'), any(b',')) {
        (true, _, commas) if !saved && declared.is_none() && (lines.len() == 1 || commas && !tight_commas()) => {
            return rows_with_semicolons(span, commas && tight_commas(), limits);
        }
        (true, ..) => b";",
        (_, true, commas) if !commas || tight_commas() => b"\t",
        (.., true) => b",",
        _ if any(b'|') => b"|",
        _ if saved && !span.text.trim().contains(' ') => b",",
        _ => b"",
    };
    let is_sheet = saved || declared.is_some() || separator == b";" || span.text.contains('"');
    if separator.is_empty() || separator == b"," && !is_sheet {
        let mut grid = Grid::default();
        for line in &lines {
            if separator.is_empty() {
                grid.push_with_spaces(inner(line))
            } else {
                grid.push_with_commas(inner(line))
            }
            grid.end_row(line.at, limits)?;
        }
        note_possible_header(&mut grid);
        return Ok(grid);
    }
    sheet(&lines, separator, is_sheet, headers, limits)
}

/// `1, 2; 3, 4`, as in MATLAB without the brackets.
fn rows_with_semicolons<'a>(span: Span<'a>, could_be_decimals: bool, limits: &Limits) -> Parsed<Grid<'a>> {
    if could_be_decimals {
        return Err(Fault::new(span.at, "this is either rows parted by `;`, or one row with decimal commas")
            .hint("put rows in brackets, or name the format `csv`"));
    }
    let (mut grid, commas) = (Grid { spaces_are_ambiguous: true, ..Grid::default() }, span.has(b','));
    for row in span.split(b";\n").filter(|row| !row.is_empty()) {
        if commas {
            grid.push_with_commas(row)
        } else {
            grid.push_with_spaces(row)
        }
        grid.end_row(row.at, limits)?;
    }
    Ok(grid)
}

fn note_possible_header(grid: &mut Grid<'_>) {
    let is_variable = |at: usize| grid.cells[at].get().is_err_and(|text| is_name(grid.texts[text].real.text));
    let is_numeric =
        |at: usize| grid.cells[at].get().map_or_else(|text| is_number(grid.texts[text].real.text), |_| true);
    if grid.rows > 2
        && grid.cols > 1
        && (0..grid.cols).all(is_variable)
        && (grid.cols..grid.cells.len()).all(is_numeric)
    {
        grid.notes.push("the names in the first row are read as variables; `--from csv` skips them as a header".into());
    }
}

fn sheet<'a>(
    lines: &[Span<'a>],
    separator: &'static [u8],
    is_sheet: bool,
    headers: bool,
    limits: &Limits,
) -> Parsed<Grid<'a>> {
    let cells = |line: &Span<'a>| {
        line.split(separator)
            .map(|cell| cell.between("\"", "\"").unwrap_or(cell))
            .filter(move |cell| is_sheet || !cell.is_empty())
    };
    let filled = |line: &Span<'a>| {
        cells(line)
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .map(|(at, _)| at)
            .fold(None, |span, at| Some((span.map_or(at, |(first, _)| first), at + 1)))
    };
    let mut rows: Vec<(Span<'a>, (usize, usize))> =
        lines.iter().filter_map(|line| Some((*line, filled(line)?))).collect();
    let (mut grid, skip_labels) = (Grid::default(), is_sheet && headers);
    let (mut first, end) =
        (rows.iter().map(|row| row.1.0).min().unwrap_or(0), rows.iter().map(|row| row.1.1).max().unwrap_or(0));
    let numeric_from = |rows: &[(Span<'a>, _)], first: usize| {
        !rows.is_empty()
            && rows
                .iter()
                .all(|row| cells(&row.0).take(end).skip(first).all(|cell| cell.is_empty() || is_number(cell.text)))
    };
    let is_title = |row: &(Span<'a>, (usize, usize))| {
        row.1.1 <= first + 1 && cells(&row.0).nth(first).is_some_and(|cell| is_label(&cell))
    };
    let titles = if skip_labels && end > first + 1 { rows.iter().take_while(|row| is_title(row)).count() } else { 0 };
    grid.notes.extend(rows.drain(..titles).map(|row| {
        format!("skipped the title `{}`", crate::error::abridged(row.0.text.trim_end_matches([',', ';', '\t'])))
    }));
    if skip_labels && rows.len() > 1 {
        let (top, body) = (cells(&rows[0].0).take(end).skip(first).collect::<Vec<_>>(), &rows[1..]);
        let corner = top.len() > 1 && top[0].is_empty() && top[1..].iter().all(|cell| !cell.is_empty());
        let labelled = end > first + 1
            && body.iter().all(|row| cells(&row.0).nth(first).is_some_and(|cell| is_label(&cell)))
            && numeric_from(body, first + 1);
        let header = corner || top.iter().all(is_label) && (labelled || numeric_from(body, first));
        let labels = corner || labelled && (header || is_label(&top[0]) && numeric_from(&rows[..1], first + 1));
        let is_numeric_column =
            |j: usize| body.iter().all(|row| cells(&row.0).nth(j).is_some_and(|cell| is_number(cell.text)));
        if !header
            && top.iter().all(is_label)
            && top.iter().all(|cell| !cell.text.contains(['+', '*', '^']))
            && body.len() > 1
            && (first..end).any(is_numeric_column)
        {
            let word = body
                .iter()
                .flat_map(|row| cells(&row.0).skip(first))
                .find(|cell| !cell.is_empty() && !is_number(cell.text));
            let fault = Fault::new(
                word.map_or(0, |cell| cell.at),
                "the first row looks like a header, but this cell below it is no number",
            );
            return Err(fault.hint("remove the text or the header; `--no-header` reads them all as entries"));
        }
        if header {
            grid.notes.push(format!(
                "skipped the header row `{}`; `--no-header` reads it as entries",
                crate::error::abridged(rows.remove(0).0.text.trim())
            ));
        }
        if labels {
            grid.notes.push("skipped the first column, as labels; `--no-header` reads it as entries".into());
            first += 1;
        }
    }
    if skip_labels
        && rows.first().is_some_and(|row| {
            grid.notes.is_empty() && cells(&row.0).take(end).skip(first).all(|cell| is_name(cell.text))
        })
    {
        grid.notes
            .push("the names in the first row are read as variables, since no plain numbers stand below them".into());
    }
    let is_missing = |cell: &Span<'_>| skip_labels && cell.text.eq_ignore_ascii_case("n/a");
    if let Some(cell) = rows.iter().flat_map(|row| cells(&row.0).skip(first)).find(is_missing) {
        return Err(Fault::new(cell.at, "this value is missing").hint("put it in brackets if it is a quotient"));
    }
    for (line, _) in &rows {
        cells(line).take(end).skip(first).for_each(|cell| grid.push(cell));
        grid.end_row(line.at, limits)?;
    }
    grid.decimal_comma = has_decimal_commas(&grid)?;
    if !is_sheet {
        note_possible_header(&mut grid);
    }
    Ok(grid)
}

/// Whether the commas left inside numbers are decimal points. They could also group thousands.
fn has_decimal_commas(grid: &Grid<'_>) -> Parsed<bool> {
    let numbers = || grid.texts.iter().map(|text| text.real).filter(|cell| is_number(cell.text));
    let Some(first) = numbers().find(|cell| cell.text.contains(',')) else { return Ok(false) };
    let could_group = |cell: Span<'_>| {
        let mut groups = cell.text.trim_start_matches(['-', '+']).split(',');
        groups.next().is_some_and(|lead| lead.len() <= 3 && !lead.starts_with('0'))
            && groups.all(|group| group.len() == 3)
    };
    let hint = "save the numbers without separators between thousands, and with one kind of decimal mark";
    match numbers().find(|cell| cell.text.contains('.') || cell.text.matches(',').count() > 1) {
        Some(cell) => Err(Fault::new(cell.at, "the numbers mix commas and points, or group their digits").hint(hint)),
        None if numbers().filter(|cell| cell.text.contains(',')).all(could_group) => Err(Fault::new(
            first.at,
            format!("`{}` is either {} or {}", first.text, first.text.replace(',', "."), first.text.replace(',', "")),
        )
        .hint(hint)),
        None => Ok(true),
    }
}
