//! A large text is read on all threads and shared among dialects. It must mean what its entries mean one by one.

use proptest::prelude::*;
use ringmat::{ErrorKind, Matrix, Reader};

use crate::support::{scrambled, seeded};

/// What stands before the first entry, between entries, between rows, and after the last entry.
const FRAMES: [[&str; 4]; 18] = [
    ["[[", ", ", "],\n [", "]]"],
    ["", ", ", "\n", "\n"],
    ["", "\t", "\n", ""],
    ["{{", ", ", "},\n{", "}}"],
    ["[", ", ", ";\n", "]"],
    ["A = [", " ", "\n", "];"],
    ["[", "  ", "]\n[", "]"],
    ["Matrix([[", ", ", "], [", "]])"],
    ["matrix(QQ, [[", ", ", "], # a row ], [\n[", "]])"],
    ["M: matrix([", ", ", "], [", "])$"],
    ["M := <<", " | ", ">, <", ">>;"],
    ["M := <", ", ", ";\n", ">;"],
    ["matrix([", ",", "],\n[", "])"],
    ["ring r = 0, x, dp; matrix m[90][90] = ", ",", ",\n", ";"],
    ["Mat([", ", ", "; ", "])"],
    ["matrix{{", ", ", "}, {", "}}"],
    ["rbind(c(", ", ", "), c(", "))"],
    ["\\begin{pmatrix} ", " & ", " \\\\\n", " \\end{pmatrix}"],
];
const SIDE: usize = 90;

fn framed(entries: &Matrix<String>, [open, between, next_row, close]: [&str; 4]) -> String {
    let rows: Vec<String> = (0..entries.rows())
        .map(|i| entries.row(i).join(between))
        .collect();
    [open, &rows.join(next_row), close].concat()
}

fn entries_with(special: &str, at: (usize, usize)) -> Matrix<String> {
    let numbers = scrambled(SIDE, SIDE, 5);
    Matrix::from_fn(SIDE, SIDE, |i, j| {
        if (i, j) == at {
            special.to_owned()
        } else {
            numbers[(i, j)].to_string()
        }
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_one_entry_is_read(
        frame in prop::sample::select(&FRAMES[..]),
        special in prop::sample::select(&["7", "123456789012345678901234567890", "-0.25", "x", "3*x-1", "(x+1)^2"][..]),
        at in (0..SIDE, 0..SIDE),
    ) {
        let entries = entries_with(special, at);
        let (found, _) = Reader::new().read(framed(&entries, frame).as_bytes())?;
        prop_assert_eq!(found, Reader::new().read_entries(&entries)?);
    }

    #[test]
    fn one_bad_entry_is_refused(
        frame in prop::sample::select(&FRAMES[..]),
        special in prop::sample::select(&["1?", "NaN", "1/0", "(2", "1.2.3"][..]),
        at in (0..SIDE, 0..SIDE),
    ) {
        let found = Reader::new().read(framed(&entries_with(special, at), frame).as_bytes());
        prop_assert_eq!(found.map(|(matrix, _)| matrix.shape()).map_err(|error| error.kind()), Err(ErrorKind::BadInput));
    }
}
