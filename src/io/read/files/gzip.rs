//! Decompression, within the limits.

use std::io::Read;

use super::binary::damaged;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::options::Limits;

pub fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0x1f, 0x8b])
}

/// All that `source` gives. It stops as soon as that passes the limit of a file, or of memory.
pub fn unpack(mut source: impl Read, kind: &str, limits: &Limits) -> Parsed<Vec<u8>> {
    const FIRST_STEP: usize = 1 << 16;
    let mut bytes = Vec::new();
    loop {
        let step = FIRST_STEP.max(bytes.len() / 2);
        limits.reserve((bytes.len() + step) as f64, At::default())?;
        let step = (step as u64).min(
            limits
                .input_bytes
                .saturating_sub(bytes.len() as u64)
                .saturating_add(1),
        );
        bytes.reserve_exact(step as usize);
        let count = source
            .by_ref()
            .take(step)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(kind, error))?;
        limits
            .check_input(bytes.len() as u64)
            .map_err(|error| Fault::stopped(At::default(), &error))?;
        if (count as u64) < step {
            return Ok(bytes);
        }
    }
}

pub fn read(bytes: &[u8], limits: &Limits) -> Parsed<Vec<u8>> {
    unpack(
        flate2::bufread::MultiGzDecoder::new(bytes),
        "gzip file",
        limits,
    )
}
