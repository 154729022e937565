//! NumPy's `.npy` files, and `.npz` archives of them.

use std::io::Cursor;

use npyz::{DType, NpyFile, Order, TypeChar};
use num_complex::Complex;

use super::binary::{damaged, finite, float};
use super::gzip::unpack;
use crate::Integer;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::syntax::Parser;

const KIND: &str = ".npy file";

pub fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x93NUMPY")
}

/// The header is a short Python literal. One that is long or deep would only exhaust the parser of it.
fn check_header(bytes: &[u8]) -> Parsed<()> {
    const LONGEST: usize = 1024;
    let (length, start) = match bytes[6..] {
        [1, _, low, high, ..] => (u32::from_le_bytes([low, high, 0, 0]), 10),
        [2 | 3, _, a, b, c, d, ..] => (u32::from_le_bytes([a, b, c, d]), 12),
        _ => return Err(damaged(KIND, "its version is not known")),
    };
    let header = bytes
        .get(start..start + length as usize)
        .ok_or_else(|| damaged(KIND, "its header is cut off"))?;
    let brackets = header.iter().filter(|byte| b"([{".contains(byte)).count();
    let sides = header
        .split(|byte| !byte.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    let digits: usize = sides.map(<[u8]>::len).sum();
    if header.len() > LONGEST || brackets > 2 {
        return Err(Fault::new(
            At::default(),
            "this array holds records, and no plain numbers",
        ));
    }
    // The number of entries must fit in a word.
    if digits > 18 {
        return Err(Fault::limit(
            At::default(),
            "the shape of this array is past the limit of the entries",
        ));
    }
    Ok(())
}

fn entries<'a, T: npyz::Deserialize>(
    parser: &mut Parser<'a>,
    file: NpyFile<&[u8]>,
    (rows, cols): (usize, usize),
    convert: fn(&mut Parser<'a>, T) -> Option<Expr<'a>>,
) -> Parsed<Grid<'a>> {
    let by_columns = file.order() == Order::Fortran;
    let mut values = file.data::<T>().map_err(|error| damaged(KIND, error))?;
    let stored = if by_columns {
        (cols, rows)
    } else {
        (rows, cols)
    };
    let grid = Grid::tabulate(stored, At::default(), parser.limits(), |i, j| {
        let value = values
            .next()
            .and_then(Result::ok)
            .ok_or_else(|| damaged(KIND, "it ends before its last entry"))?;
        let (row, col) = if by_columns { (j, i) } else { (i, j) };
        finite(convert(parser, value), row, col)
    })?;
    Ok(if by_columns { grid.transposed() } else { grid })
}

fn integer<'a, T: Into<Integer>>(_: &mut Parser<'a>, value: T) -> Option<Expr<'a>> {
    Some(Expr::integer(value))
}

fn complex<'a, T: std::fmt::LowerExp + Into<f64> + Copy>(
    parser: &mut Parser<'a>,
    value: Complex<T>,
) -> Option<Expr<'a>> {
    Some(Expr::complex(
        float(parser, value.re)?,
        float(parser, value.im)?,
    ))
}

pub fn read<'a>(parser: &mut Parser<'a>, bytes: &[u8]) -> Parsed<Grid<'a>> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = npyz::NpyHeader::from_reader(&mut data).map_err(|error| damaged(KIND, error))?;
    let shape = match *header.shape() {
        [] => (1, 1),
        [cols] => (1, cols as usize),
        [rows, cols] => (rows as usize, cols as usize),
        ref sides => {
            return Err(Fault::new(
                At::default(),
                format!(
                    "a matrix has 2 dimensions, and this array has {}",
                    sides.len()
                ),
            ));
        }
    };
    let unsupported = |name: String| {
        Fault::new(
            At::default(),
            format!("entries of the type {name} are not read"),
        )
        .hint("save integers, `float64` or `complex128`, or text")
    };
    let DType::Plain(kind) = header.dtype() else {
        return Err(unsupported(header.dtype().descr()));
    };
    let length = (shape.0 * shape.1).checked_mul(kind.size_field() as usize);
    let is_number = matches!(
        kind.type_char(),
        TypeChar::Bool | TypeChar::Int | TypeChar::Uint | TypeChar::Float | TypeChar::Complex
    );
    if is_number && length != Some(data.len()) {
        return Err(damaged(KIND, "its length is not that of its one array"));
    }
    let file = NpyFile::with_header(header, data);
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Bool, 1) => entries(parser, file, shape, |_, value: bool| {
            Some(Expr::integer(u8::from(value)))
        }),
        (TypeChar::Int, 1) => entries(parser, file, shape, integer::<i8>),
        (TypeChar::Int, 2) => entries(parser, file, shape, integer::<i16>),
        (TypeChar::Int, 4) => entries(parser, file, shape, integer::<i32>),
        (TypeChar::Int, 8) => entries(parser, file, shape, integer::<i64>),
        (TypeChar::Uint, 1) => entries(parser, file, shape, integer::<u8>),
        (TypeChar::Uint, 2) => entries(parser, file, shape, integer::<u16>),
        (TypeChar::Uint, 4) => entries(parser, file, shape, integer::<u32>),
        (TypeChar::Uint, 8) => entries(parser, file, shape, integer::<u64>),
        (TypeChar::Float, 4) => entries(parser, file, shape, float::<f32>),
        (TypeChar::Float, 8) => entries(parser, file, shape, float::<f64>),
        (TypeChar::Complex, 8) => entries(parser, file, shape, complex::<f32>),
        (TypeChar::Complex, 16) => entries(parser, file, shape, complex::<f64>),
        _ => Err(unsupported(format!("`{kind}`"))),
    }
}

/// The names of the arrays in an archive, if it holds nothing else.
fn array_names(archive: &zip::ZipArchive<Cursor<&[u8]>>) -> Option<Vec<String>> {
    archive
        .file_names()
        .map(|name| Some(name.ok()?.strip_suffix(".npy")?.to_owned()))
        .collect()
}

pub fn is_archive(bytes: &[u8]) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| array_names(&archive).is_some())
}

pub fn read_archive<'a>(parser: &mut Parser<'a>, bytes: &[u8]) -> Parsed<Grid<'a>> {
    const ARCHIVE: &str = ".npz file";
    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(ARCHIVE, error))?;
    let names = array_names(&archive).unwrap_or_default();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    if names.contains(&"format") && names.contains(&"data") {
        let fault = Fault::new(
            At::default(),
            "this archive holds the parts of a sparse matrix",
        );
        return Err(fault.hint("save it with `scipy.io.mmwrite` or `scipy.io.savemat`"));
    }
    let chosen = names[parser.options.choose(&names, "arrays", At::default())?];
    let member = archive
        .by_name(&format!("{chosen}.npy"))
        .map_err(|error| damaged(ARCHIVE, error))?;
    let array = unpack(member, ARCHIVE, parser.limits())?;
    if !is_npy(&array) {
        return Err(damaged(ARCHIVE, format!("`{chosen}` is no array")));
    }
    read(parser, &array)
}
