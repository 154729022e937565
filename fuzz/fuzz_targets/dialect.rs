//! The first byte names a dialect. The others are refused in it, or are a matrix whose text reads back equal.
#![no_main]

use ringmat::InputFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, text)) = bytes.split_first() else {
        return;
    };
    let names: Vec<&str> = InputFormat::names().collect();
    ringmat_fuzz::read_back(
        names[usize::from(first) % names.len()].parse().unwrap(),
        text,
    );
});
