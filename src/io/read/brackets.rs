//! Matrices in brackets: typed lists, constructor calls, and rows as systems print them.

use super::grid::{Grid, Text};
use super::source::{Fault, Parsed, Span};
use super::{Limits, sparse};

const CONSTRUCTORS: [&str; 16] = [
    "Matrix",
    "matrix",
    "Mat",
    "mat",
    "array",
    "Array",
    "asarray",
    "ImmutableMatrix",
    "ImmutableDenseMatrix",
    "MutableDenseMatrix",
    "DomainMatrix",
    "MatrixForm",
    "sym",
    "str2sym",
    "fmpz_mat",
    "fmpq_mat",
];

/// The matrix, or `None` if the text is not in brackets.
pub(super) fn read<'a>(span: Span<'a>, limits: &Limits) -> Parsed<Option<Grid<'a>>> {
    let name_length =
        span.text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '.').unwrap_or(span.text.len());
    let (name, rest) = (span.text[..name_length].rsplit('.').next().unwrap_or_default(), span.from(name_length).trim());
    let is_call = CONSTRUCTORS.contains(&name) && rest.text.starts_with(['(', '[', '{']);
    let is_typed_list = ["ZZ", "QQ", "Int", "Int64", "BigInt"].contains(&name) && rest.text.starts_with('[');
    if !(is_call || is_typed_list || name_length == 0 && rest.text.starts_with(['[', '{', '<'])) {
        return Ok(None);
    }
    let (inside, after) = rest.bracket()?;
    if name_length == 0 && rest.text.starts_with('[') && after.text.starts_with('[') {
        return printed_rows(rest, limits).map(Some);
    }
    let mut grid = if is_call && !rest.text.starts_with('{') {
        call(inside, limits)?
    } else {
        list(rest.to(inside.text.len() + 2), limits)?
    };
    match after.text.trim_end_matches([';', ':', '$', ',', ' ', '\n']) {
        "~" if grid.rows == 1 => grid = grid.transposed(),
        "" | "// MatrixForm" | "//MatrixForm" => {}
        _ => {
            return Err(Fault::new(after.at, "the matrix has ended, but the text goes on")
                .hint("a file holds one matrix, and no operation on it"));
        }
    }
    Ok(Some(grid))
}

/// The bracketed groups that make up `span`, and whether commas part them.
fn groups(mut span: Span<'_>) -> Parsed<(Vec<Span<'_>>, bool)> {
    let (mut groups, mut commas) = (Vec::new(), false);
    while !span.is_empty() {
        if !span.text.starts_with(['[', '{', '<', '(']) {
            return Err(Fault::new(span.at, "a row in brackets should start here")
                .hint(super::entry::hint_for(span.text).unwrap_or("rows look like [1, 2], [3, 4]")));
        }
        let (inside, after) = span.bracket()?;
        groups.push(inside);
        commas |= after.text.starts_with(',');
        span = after.after(",").unwrap_or(after);
    }
    Ok((groups, commas))
}

/// A list with its brackets.
fn list<'a>(whole: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let (inside, after) = whole.bracket()?;
    let inside = inside.trim();
    if !after.is_empty() {
        return Err(Fault::new(after.at, "the list has ended, but the text goes on"));
    }
    if whole.text.starts_with('<') {
        return angle_brackets(inside, limits);
    }
    if inside.text.starts_with(['[', '{']) {
        let (rows, commas) = groups(inside)?;
        let mut grid = from_rows(&rows, commas || whole.text.starts_with('{'), limits)?;
        grid.spaces_are_ambiguous = commas && grid.cols == 1 && whole.text.starts_with('[');
        return Ok(grid);
    }
    // MATLAB, Julia and PARI: a semicolon ends a row, and so does a line end that no comma precedes.
    let semicolons = inside.has(b';');
    let wrapped = inside.lines().any(|line| line.text.trim_end().ends_with([',', '+', '-', '*', '/']))
        || whole.text.starts_with('{');
    let rows: Vec<Span<'_>> = inside.split(if wrapped { b";" } else { b";\n" }).filter(|row| !row.is_empty()).collect();
    if wrapped && !semicolons && whole.text.starts_with('[') && inside.lines().filter(|line| line.has(b',')).count() > 1
    {
        return Err(Fault::new(whole.at, "this is one row in Python and several in MATLAB")
            .hint("end each row with `;`, or put it in brackets"));
    }
    let mut grid = from_rows(&rows, whole.text.starts_with('{'), limits)?;
    grid.spaces_are_ambiguous = whole.text.starts_with('[');
    Ok(grid)
}

/// Rows whose entries commas part if any row has one, and spaces otherwise.
fn from_rows<'a>(rows: &[Span<'a>], typed_with_commas: bool, limits: &Limits) -> Parsed<Grid<'a>> {
    let (mut grid, commas) = (Grid::default(), rows.iter().any(|row| row.has(b',')));
    if let Some(integers) = Grid::of_integers(rows, if commas { b',' } else { b' ' }, limits) {
        return Ok(integers);
    }
    for &row in rows {
        let known = grid.texts.len();
        if commas {
            grid.push_with_commas(row)
        } else {
            grid.push_with_spaces(row)
        }
        let ended = grid.end_row(row.at.saturating_sub(1), limits);
        // `[[2 z], [3 z]]` is a column in Mathematica's manner; only numbers side by side are a row.
        if !commas
            && typed_with_commas
            && !grid.texts[known..].iter().all(|text| super::table::is_number(text.real.text))
        {
            let mut column = Grid::default();
            for &row in rows {
                column.push_with_commas(row);
                column.end_row(row.at, limits)?;
            }
            return Ok(column);
        }
        ended?;
        if grid.rows == 1 {
            super::grid::check_shape(rows.len(), grid.cols, row.at, limits)?;
            grid.cells.reserve(grid.cols * (rows.len() - 1));
        }
    }
    Ok(grid)
}

/// Maple's `<1, 2; 3, 4>`, `<<1 | 2>, <3 | 4>>` and `<<1, 3> | <2, 4>>`.
fn angle_brackets<'a>(inside: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let (mut lines, mut rest) = (Vec::new(), inside);
    let mut by_columns = !inside.has(b';');
    while rest.text.starts_with('<') {
        let (line, after) = rest.bracket()?;
        by_columns &= !line.has(b'|') && !after.text.starts_with(',');
        lines.push(line);
        rest = after.after(",").or(after.after("|")).unwrap_or(after);
    }
    match (lines.is_empty(), rest.is_empty()) {
        (true, _) => lines.extend(inside.split(b";|")),
        (false, false) => return Err(Fault::new(rest.at, "a row or column in `<` `>` should start here")),
        _ => {}
    }
    let mut grid = Grid::default();
    for line in lines {
        line.split(b",|").for_each(|entry| grid.push(entry));
        grid.end_row(line.at, limits)?;
    }
    Ok(if by_columns { grid.transposed() } else { grid })
}

/// One row in brackets on each line, as Sage, PARI, Nemo, Maxima and SymPy print them.
fn printed_rows<'a>(span: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let (mut rows, _) = groups(span)?;
    // Sage rules lines between the blocks of a matrix.
    let is_rule = |row: &Span<'_>| row.text.starts_with('-') && row.text.bytes().all(|byte| b"-+".contains(&byte));
    if rows.first().is_some_and(|row| !is_rule(row)) {
        rows.retain(|row| !is_rule(row));
    }
    if rows.first().is_some_and(|row| row.has(b'|')) {
        let mut grid = Grid::default();
        for row in rows {
            row.split(b"|").for_each(|block| grid.push_with_spaces(block));
            grid.end_row(row.at, limits)?;
        }
        return Ok(grid);
    }
    // In a drawing, blank rows part the entries, and powers and fractions take lines of their own.
    let is_drawing = rows.iter().any(|row| row.trim().is_empty());
    let floats = |upper: &Span<'_>, lower: &Span<'_>| {
        let over_blank =
            |word: Span<'_>| lower.text.chars().nth(upper.text[..word.at - upper.at].chars().count()) == Some(' ');
        upper.text.ends_with(' ')
            && upper.text.chars().count() == lower.text.chars().count()
            && !upper.has(b',')
            && upper.words().all(over_blank)
    };
    let stacked = |pair: &&[Span<'_>]| {
        !pair[0].trim().is_empty() && !pair[1].trim().is_empty() && (is_drawing || floats(&pair[0], &pair[1]))
    };
    if let Some(pair) = rows.windows(2).find(stacked) {
        let hint = "print it on plain lines: `display2d: false` in Maxima, `print(M)` in SymPy";
        return Err(Fault::new(pair[0].at, "this entry is drawn on several lines").hint(hint));
    }
    if !is_drawing {
        return from_rows(&rows, false, limits);
    }
    let mut grid = Grid::default();
    for row in rows.into_iter().filter(|row| !row.trim().is_empty()) {
        row.text
            .split("  ")
            .map(|entry| row.of(entry).trim())
            .filter(|entry| !entry.is_empty())
            .for_each(|entry| grid.push(entry));
        grid.end_row(row.at, limits)?;
    }
    Ok(grid)
}

/// The arguments of a constructor: perhaps a ring and a shape, the entries, and options.
fn call<'a>(inside: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let (mut shape, mut lists, mut modulus) = (Vec::<usize>::new(), Vec::new(), None);
    for argument in inside.split(b",").filter(|argument| !argument.is_empty()) {
        let argument = argument.between("'", "'").or(argument.between("\"", "\"")).unwrap_or(argument);
        let unknown = || {
            let hint = inside.text.find("...").and_then(|at| super::entry::hint_for(&inside.text[at..]));
            Fault::new(argument.at, "this argument would change the matrix in a way that is not read")
                .hint(hint.unwrap_or("write out the entries"))
        };
        if argument.text.starts_with(['[', '{', '<']) {
            lists.push(argument);
        } else if let Ok(size) = argument.text.parse() {
            shape.push(size);
        } else if let Some(sizes) = argument.between("(", ")") {
            shape.extend(
                sizes
                    .split(b",")
                    .map(|size| size.text.parse::<usize>().map_err(|_| unknown()))
                    .collect::<Parsed<Vec<_>>>()?,
            );
        } else if let Some((key, _)) = argument.text.split_once('=') {
            if ["shape", "fill", "scan", "transpose", "nrows", "ncols", "ring", "base_ring", "entries"]
                .contains(&key.trim())
            {
                return Err(unknown());
            }
        } else if let Some(field) =
            ["GF(", "Zmod(", "Integers(", "FiniteField("].iter().find_map(|name| argument.after(name))
        {
            modulus = Some(field.text.split(')').next().and_then(|p| p.trim().parse().ok()).ok_or_else(unknown)?);
        } else if !lists.is_empty() && !["ZZ", "QQ"].contains(&argument.text)
            || !argument.text.starts_with(|c: char| c.is_ascii_uppercase())
        {
            return Err(unknown());
        }
    }
    let sides = match shape[..] {
        [] => None,
        [size] => Some((size, size)),
        [rows, cols] => Some((rows, cols)),
        _ => return Err(Fault::new(inside.at, "a matrix has two sizes, and these are more")),
    };
    let mut grid = match (&lists[..], sides) {
        ([], Some((rows, cols))) if shape.len() == 2 => Grid::zeros(rows, cols, inside.at, limits)?,
        ([], _) if inside.trim().is_empty() => Grid::default(),
        ([], _) => return Err(Fault::new(inside.at, "the entries are missing")),
        ([table], Some(sides)) if table.after("{").is_some_and(|rest| rest.text.starts_with(['(', '}'])) => {
            positions(*table, sides, limits)?
        }
        ([single], _) => list(*single, limits)?,
        (rows, _) => {
            from_rows(&rows.iter().map(|row| Ok(row.bracket()?.0)).collect::<Parsed<Vec<_>>>()?, true, limits)?
        }
    };
    grid.modulus = modulus;
    let Some((rows, cols)) = sides.filter(|&sides| sides != (grid.rows, grid.cols)) else { return Ok(grid) };
    if grid.rows > 1 || rows.checked_mul(cols) != Some(grid.cells.len()) {
        return Err(Fault::new(
            inside.at,
            format!("the shape says {rows}×{cols}, but the entries make {}×{}", grid.rows, grid.cols),
        ));
    }
    super::grid::check_shape(rows, cols, inside.at, limits)?;
    Ok(Grid { rows, cols, ..grid })
}

/// Maple's `{(i, j) = value}`, counted from 1, or Sage's `{(i, j): value}`, counted from 0.
fn positions<'a>(table: Span<'a>, (rows, cols): (usize, usize), limits: &Limits) -> Parsed<Grid<'a>> {
    let mut filler = sparse::Filler::new(Grid::zeros(rows, cols, table.at, limits)?);
    for item in table.bracket()?.0.split(b",").filter(|item| !item.is_empty()) {
        let (place, rest) = item.bracket()?;
        let value = rest.after("=").map(|value| (value, 1)).or(rest.after(":").map(|value| (value, 0)));
        let (Some((value, first)), [i, j]) = (value, &place.split(b",").collect::<Vec<_>>()[..]) else {
            return Err(Fault::new(item.at, "an entry should look like (i, j) = value"));
        };
        let place = filler.place([*i, *j], first)?;
        filler.set(place, Text::plain(value), item.at)?;
    }
    Ok(filler.grid)
}
