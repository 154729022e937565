//! MATLAB's `.mat` files of version 5, which `save -v6` and `save -v7` write.
//!
//! The `matfile` crate drops sparse matrices in silence and unpacks without a limit, so the container is read
//! here, after MathWorks' "MAT-File Format", chapter 1.

use std::io::Read;

use flate2::bufread::ZlibDecoder;
use nom::Parser as _;
use nom::bytes::complete::take;
use nom::number::{Endianness, complete as number};

use super::binary::{damaged, finite, float};
use super::gzip::unpack;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::filler::Filler;
use crate::io::read::grid::Grid;
use crate::io::read::syntax::Parser;

const KIND: &str = ".mat file";
const HEADER_BYTES: usize = 128;

// The types of data elements.
const SINGLE: u32 = 7;
const DOUBLE: u32 = 9;
const ARRAY: u32 = 14;
const COMPRESSED: u32 = 15;

// The classes of arrays.
const SPARSE_CLASS: u32 = 5;
const SINGLE_CLASS: u32 = 7;
const LAST_NUMERIC_CLASS: u32 = 15;
const OPAQUE_CLASS: u32 = 17;

const COMPLEX_FLAG: u32 = 0x800;

pub fn is_mat(bytes: &[u8]) -> bool {
    let is_cut_off = bytes.len() < HEADER_BYTES && bytes.starts_with(b"MATLAB 5.0 MAT");
    is_cut_off
        || bytes.starts_with(b"MATLAB ")
            && matches!(
                bytes.get(124..HEADER_BYTES),
                Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I'])
            )
}

fn cut_off() -> Box<Fault> {
    damaged(KIND, "a part of it is missing")
}

/// A tag and its data.
#[derive(Clone, Copy)]
struct Element<'b> {
    kind: u32,
    data: &'b [u8],
    order: Endianness,
}

/// The elements that have not been taken yet.
struct Elements<'b> {
    rest: &'b [u8],
    order: Endianness,
}

impl<'b> Elements<'b> {
    fn word(&mut self) -> Parsed<u32> {
        let (rest, word) = number::u32::<_, ()>(self.order)
            .parse(self.rest)
            .map_err(|_| cut_off())?;
        self.rest = rest;
        Ok(word)
    }

    fn next(&mut self) -> Parsed<Element<'b>> {
        let tag = self.word()?;
        // Up to four bytes share eight with their tag.
        let is_small = tag >> 16 != 0;
        let length = if is_small { tag >> 16 } else { self.word()? } as usize;
        let kind = tag & 0xffff;
        let (_, data) = take::<_, _, ()>(length)
            .parse(self.rest)
            .map_err(|_| cut_off())?;
        let padded = match kind {
            _ if is_small => 4,
            COMPRESSED => length,
            _ => length.next_multiple_of(8),
        };
        self.rest = self.rest.get(padded..).unwrap_or_default();
        Ok(Element {
            kind,
            data,
            order: self.order,
        })
    }
}

enum Stored {
    Integer(i128),
    Single(f32),
    Double(f64),
}

impl Element<'_> {
    fn width(&self) -> usize {
        match self.kind {
            1 | 2 => 1,
            3 | 4 => 2,
            5 | 6 | SINGLE => 4,
            _ => 8,
        }
    }

    fn len(&self) -> usize {
        self.data.len() / self.width()
    }

    fn get(&self, index: usize) -> Parsed<Stored> {
        let width = self.width();
        let stored = self
            .data
            .chunks_exact(width)
            .nth(index)
            .ok_or_else(cut_off)?;
        let mut bytes = [0; 8];
        bytes[..width].copy_from_slice(stored);
        if self.order == Endianness::Big {
            bytes[..width].reverse();
        }
        let bits = u64::from_le_bytes(bytes);
        let unused = 64 - 8 * width as u32;
        match self.kind {
            1 | 3 | 5 | 12 => Ok(Stored::Integer(((bits << unused) as i64 >> unused).into())),
            2 | 4 | 6 | 13 => Ok(Stored::Integer(bits.into())),
            SINGLE => Ok(Stored::Single(f32::from_bits(bits as u32))),
            DOUBLE => Ok(Stored::Double(f64::from_bits(bits))),
            _ => Err(damaged(KIND, "its numbers are of no known type")),
        }
    }

    fn index(&self, position: usize) -> Parsed<usize> {
        match self.get(position)? {
            Stored::Integer(value) => {
                usize::try_from(value).map_err(|_| damaged(KIND, "a size in it is negative"))
            }
            _ => Err(damaged(KIND, "a size in it is no integer")),
        }
    }
}

/// What an array says of itself before its numbers.
struct Head {
    name: String,
    flags: u32,
    sides: Vec<usize>,
}

impl Head {
    fn read(elements: &mut Elements<'_>) -> Parsed<Self> {
        let flags = elements.next()?.index(0)? as u32;
        let mut sides = Vec::new();
        if flags & 0xff != OPAQUE_CLASS {
            let element = elements.next()?;
            sides = (0..element.len())
                .map(|k| element.index(k))
                .collect::<Parsed<_>>()?;
        }
        let name = String::from_utf8_lossy(elements.next()?.data).into_owned();
        Ok(Self { name, flags, sides })
    }

    fn class(&self) -> u32 {
        self.flags & 0xff
    }

    fn is_numeric(&self) -> bool {
        (SPARSE_CLASS..=LAST_NUMERIC_CLASS).contains(&self.class())
    }

    fn is_scalar(&self) -> bool {
        self.sides == [1, 1]
    }
}

/// The elements inside an array, of which `bytes` may be only the start.
fn inside(bytes: &[u8], order: Endianness) -> Elements<'_> {
    Elements {
        rest: bytes.get(8..).unwrap_or_default(),
        order,
    }
}

fn head_of(variable: Element<'_>) -> Parsed<Head> {
    /// Enough for the flags, the sides and a name of the greatest length.
    const START: u64 = 4096;
    match variable.kind {
        ARRAY => Head::read(&mut Elements {
            rest: variable.data,
            order: variable.order,
        }),
        COMPRESSED => {
            let mut start = Vec::new();
            ZlibDecoder::new(variable.data)
                .take(START)
                .read_to_end(&mut start)
                .map_err(|error| damaged(KIND, error))?;
            Head::read(&mut inside(&start, variable.order))
        }
        _ => Err(damaged(KIND, "a part of it is no variable")),
    }
}

/// The real and perhaps the imaginary parts of an array.
struct Numbers<'b> {
    real: Element<'b>,
    imaginary: Option<Element<'b>>,
    is_single: bool,
}

impl<'b> Numbers<'b> {
    fn read(elements: &mut Elements<'b>, head: &Head) -> Parsed<Self> {
        let real = elements.next()?;
        let imaginary = if head.flags & COMPLEX_FLAG == 0 {
            None
        } else {
            Some(elements.next()?)
        };
        Ok(Self {
            real,
            imaginary,
            is_single: head.class() == SINGLE_CLASS,
        })
    }

    fn entry<'a>(
        &self,
        parser: &mut Parser<'a>,
        index: usize,
        row: usize,
        col: usize,
    ) -> Parsed<Expr<'a>> {
        let mut part = |element: &Element<'_>| {
            let value = match element.get(index)? {
                Stored::Integer(value) => Some(Expr::integer(value)),
                Stored::Single(value) if self.is_single => float(parser, value),
                Stored::Single(value) => float(parser, f64::from(value)),
                Stored::Double(value) => float(parser, value),
            };
            finite(value, row, col)
        };
        let real = part(&self.real)?;
        match &self.imaginary {
            Some(imaginary) => Ok(Expr::complex(real, part(imaginary)?)),
            None => Ok(real),
        }
    }
}

fn array<'a>(parser: &mut Parser<'a>, mut elements: Elements<'_>) -> Parsed<Grid<'a>> {
    let head = Head::read(&mut elements)?;
    let at = At::default();
    let [rows, cols] = head.sides[..] else {
        return Err(Fault::new(
            at,
            format!(
                "a matrix has 2 dimensions, and `{}` has {}",
                head.name,
                head.sides.len()
            ),
        ));
    };
    if head.class() != SPARSE_CLASS {
        let numbers = Numbers::read(&mut elements, &head)?;
        if rows.checked_mul(cols) != Some(numbers.real.len()) {
            return Err(cut_off());
        }
        let by_columns = Grid::tabulate((cols, rows), at, parser.limits(), |col, row| {
            numbers.entry(parser, col * rows + row, row, col)
        })?;
        return Ok(by_columns.transposed());
    }
    let mut filler = Filler::new(rows, cols, at, parser.limits())?;
    let row_indices = elements.next()?;
    let column_starts = elements.next()?;
    let mut numbers = Numbers::read(&mut elements, &head)?;
    // MATLAB tags the bytes of a logical sparse matrix as doubles.
    if numbers.real.kind == DOUBLE && numbers.real.data.len() == column_starts.index(cols)? {
        numbers.real.kind = 2;
    }
    for col in 0..cols {
        for index in column_starts.index(col)?..column_starts.index(col + 1)? {
            let place = filler.place(row_indices.index(index)?, col, 0, at)?;
            parser.spend(1, at)?;
            filler.set(place, numbers.entry(parser, index, place.0, col)?, at)?;
        }
    }
    filler.finish()
}

pub fn read<'a>(parser: &mut Parser<'a>, bytes: &[u8]) -> Parsed<Grid<'a>> {
    if bytes.len() < HEADER_BYTES {
        return Err(cut_off());
    }
    if bytes[124..126].contains(&2) {
        return Err(Fault::new(
            At::default(),
            "this .mat file is of version 7.3, which is HDF5",
        )
        .hint("save it with `save -v7`"));
    }
    let order = if bytes[126] == b'I' {
        Endianness::Little
    } else {
        Endianness::Big
    };
    let mut elements = Elements {
        rest: &bytes[HEADER_BYTES..],
        order,
    };
    let mut variables = Vec::new();
    while !elements.rest.is_empty() {
        parser.spend(3, At::default())?;
        let variable = elements.next()?;
        variables.push((head_of(variable)?, variable));
    }
    // A nameless array holds MATLAB's own data about objects.
    variables.retain(|(head, _)| !head.name.is_empty());
    let skips_scalars = parser.options.name.is_none()
        && variables
            .iter()
            .any(|(head, _)| head.is_numeric() && !head.is_scalar());
    let (matrices, others): (Vec<_>, Vec<_>) = variables
        .into_iter()
        .partition(|(head, _)| head.is_numeric() && !(skips_scalars && head.is_scalar()));
    let is_wanted = |(head, _): &&(Head, _)| {
        parser
            .options
            .name
            .as_ref()
            .map_or(matrices.is_empty(), |name| *name == head.name)
    };
    if let Some((head, _)) = others.iter().find(is_wanted) {
        let fault = Fault::new(
            At::default(),
            format!(
                "`{}` is no numeric matrix, but text, a cell array, a structure or an object",
                head.name
            ),
        );
        return Err(fault.hint(
            "save the matrix as a variable of its own; print a symbolic one with `char(A)`",
        ));
    }
    if parser.options.name.is_none() {
        for (head, _) in &others {
            parser.note(format!(
                "skipped the variable `{}`, which is no matrix",
                head.name
            ));
        }
    }
    let names: Vec<&str> = matrices
        .iter()
        .map(|(head, _)| head.name.as_str())
        .collect();
    let (_, variable) = matrices[parser.options.choose(&names, "matrices", At::default())?];
    if variable.kind == ARRAY {
        return array(
            parser,
            Elements {
                rest: variable.data,
                order,
            },
        );
    }
    let unpacked = unpack(ZlibDecoder::new(variable.data), KIND, parser.limits())?;
    array(parser, inside(&unpacked, order))
}
