//! Any bytes, of text or of a binary file, are refused, or are a matrix whose text reads back equal.
#![no_main]

use ringmat::InputFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    ringmat_fuzz::read_back(InputFormat::Auto, bytes);
    ringmat_fuzz::read_back(InputFormat::Spreadsheet, bytes);
});
