//! Any bytes are refused, or are a matrix whose text reads back equal.
#![no_main]

use ringmat::{AnyMatrix, ErrorKind, InputFormat, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [InputFormat::Auto, InputFormat::Spreadsheet] {
        if let Ok((matrix, _)) = Reader::new().format(format).limits(ringmat_fuzz::limits()).read(bytes) {
            match matrix.to_string().parse::<AnyMatrix>() {
                Ok(again) => assert_eq!(again, matrix),
                Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{matrix}: {error}"),
            }
        }
    }
});
