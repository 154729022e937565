//! What the fuzz targets share.

/// Low limits, so that the time goes into new inputs and not into large ones.
pub fn limits() -> ringmat::Limits {
    let mut limits = ringmat::Limits::default();
    (limits.entries, limits.exponent, limits.entry_bytes) = (2000, 60, 4000);
    limits
}
