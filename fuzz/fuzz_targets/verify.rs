//! No document makes reading, verifying or printing a result panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(report) = ringmat::Reader::new()
        .limits(ringmat_fuzz::limits())
        .read_report(bytes)
    {
        drop((report.verify(), report.to_string()));
    }
});
