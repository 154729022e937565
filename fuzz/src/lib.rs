//! What the fuzz targets share.

use ringmat::{AnyMatrix, ErrorKind, InputFormat, Reader};

/// Low limits, so that the time goes into new inputs and not into large ones.
pub fn limits() -> ringmat::Limits {
    let mut limits = ringmat::Limits::default();
    (limits.entries, limits.exponent, limits.entry_bytes) = (2000, 60, 4000);
    limits
}

/// Panics if the bytes are read as a matrix whose own text reads as another.
pub fn read_back(format: InputFormat, bytes: &[u8]) {
    let Ok((matrix, _)) = Reader::new().format(format).limits(limits()).read(bytes) else {
        return;
    };
    match matrix.to_string().parse::<AnyMatrix>() {
        Ok(again) => assert_eq!(again, matrix),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{matrix}: {error}"),
    }
}
