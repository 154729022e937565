//! Every size at which one method gives way to another. They change the time, never the result.
//!
//! `benches/sweep.py` and `benches/kernels.rs` show where they fall.

/// Terms of a sum that one pass of the product kernel takes, for one image.
pub const SLAB_DEPTH: usize = 512;
/// Words of the right factor that stay in the second-level cache.
pub const SLAB_WORDS: usize = 48 << 10;
/// Rows of the left factor from which packing the right one into pairs pays.
pub const PACKED_ROWS: usize = 24;
/// Columns that Crout's method takes without recursion, for eight images.
pub const CROUT_COLUMNS: usize = 32;
/// The same for one image.
pub const PANEL_COLUMNS: usize = 32;
/// Terms of a sum from which the kernel multiplies them in pairs.
pub const PAIRED_DEPTH: usize = 40;
/// Rows of a triangular system that are solved one at a time.
pub const SUBSTITUTION_ROWS: usize = 8;

/// Entries up to which eight images share the vector lanes.
pub const LANE_ENTRIES: usize = 160 * 160;
/// Images from which they do.
pub const LANE_IMAGES: usize = 3;
/// Values share primes and points if their needs differ by at most one part in this many.
pub const STAGE_SLACK: usize = 12;
/// Primes that one table of Chinese remaindering covers.
pub const CRT_TABLE_PRIMES: usize = 384;
/// Residues that are recombined in one piece.
pub const CRT_CHUNK_WORDS: usize = 16 << 10;
/// Words up to which an integer is printed by long division.
pub const SHORT_WORDS: usize = 10;
/// Independent square roots up to which the engine visits every embedding.
pub const MODULAR_RADICALS: usize = 5;

/// Multiplications from which a product of residues is shared among threads.
pub const THREADED_KERNEL_WORK: usize = 1 << 20;
/// Multiplications from which images are.
pub const THREADED_IMAGE_WORK: usize = 1 << 18;
/// Multiplications from which a step of p-adic lifting is.
pub const THREADED_LIFTING_WORK: usize = 1 << 17;
/// Estimated word operations from which a loop over ring elements is.
pub const THREADED_RING_WORK: usize = 1 << 15;

/// The smaller side from which the engine beats elimination in GF(p).
pub const MODULAR_RESIDUE_SIDE: usize = 14;
/// The least for any ring.
pub const MODULAR_SIDE: usize = 4;
/// The same for numbers of the given weight in words.
pub fn modular_integer_side(weight: usize) -> usize {
    match weight {
        0..=3 => 16,
        4 => 13,
        5..=64 => 10,
        _ => 11,
    }
}
/// The same for polynomials.
pub fn modular_polynomial_side(weight: usize) -> usize {
    if weight < 30 { 7 } else { 5 }
}
/// The side up to which machine words beat the engine, where the minors fit in them.
pub const WORD_SIDE: usize = 32;
/// The words in a square block from which one image is the fastest way to the rank.
pub const RANK_IMAGE_WORDS: usize = 120;
/// Points that the engine may spend for each term that a minor can have.
pub const POINTS_PER_TERM: f64 = 12.0;
/// Points beyond which interpolation, being quadratic, loses to arithmetic in the ring.
pub fn modular_points(side: usize) -> f64 {
    18.0 * (side as f64).powi(3)
}
/// Points that the engine takes at most, on any matrix.
pub const MODULAR_POINTS: f64 = 70_000.0;
/// The size from which a determinant starts from a divisor.
pub const DIVISOR_SIDE: usize = 90;
/// Unknowns whose denominators make that divisor.
pub const DIVISOR_UNKNOWNS: usize = 8;
/// Lifting beats more primes when there are this many pivots for each right-hand side.
pub const LIFTING_RATIO: usize = 24;

/// The side of blocks that Malaschonok's recursion eliminates by Bareiss's steps.
pub const RECURSION_BASE: usize = 3;
/// The side from which the Strassen–Winograd product is used in a ring.
pub const STRASSEN_SIDE: usize = 32;
/// The length from which dense polynomials are multiplied by Karatsuba's method or as integers.
pub const FAST_CONVOLUTION: usize = 12;
/// The length up to which polynomials with word-size coefficients are multiplied in registers.
pub const WORD_CONVOLUTION: usize = 64;
/// Minors that expansion may hold at one time.
pub const EXPANSION_MINORS: usize = 20_000;
/// The length up to which polynomials over GF(p) are multiplied by the vector kernel alone.
pub const VECTOR_CONVOLUTION: usize = 512;
/// The side up to which expansion, which never divides, beats elimination on heavy entries.
pub const EXPANSION_SIDE: usize = 6;
/// The words from which an entry counts as heavy there.
pub const EXPANSION_WEIGHT: usize = 16;
/// Solutions from which the Hermite form is read before it falls back on elimination.
pub const PROJECTIONS: usize = 4;
/// Word operations that may go into proving unstable Wiener–Hopf indices.
pub const INDEX_PROOF_WORK: f64 = 4e9;
/// The degree from which a loop over GF(p) is factored by approximant bases.
pub const APPROXIMANT_DEGREE: usize = 20_000;
/// The order up to which such a basis is found one order at a time.
pub const APPROXIMANT_BASE: usize = 96;
/// The variables from which an inverse is taken from cofactors.
pub const COFACTOR_VARIABLES: usize = 6;
/// The side up to which it is.
pub const COFACTOR_SIDE: usize = 16;
