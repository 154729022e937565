//! Every size at which one method gives way to another. They change the time, never the result.
//!
//! `benches/sweep.py` and `benches/kernels.rs` show where they fall.

#[derive(Clone, Debug)]
pub struct Tuning {
    // The product kernel
    /// Terms of a sum that one pass of the product kernel takes, for one image.
    pub slab_depth: usize,
    /// Words of the right factor that stay in the second-level cache.
    pub slab_words: usize,
    /// The rows and the terms from which a product packs its factors and pairs its terms. The reduction of AVX-512
    /// needs at least 32 terms.
    pub paired_shape: (usize, usize),
    /// The same where residues are multiplied as doubles.
    pub paired_shape_in_doubles: (usize, usize),
    /// The side of the blocks in which a prime of more than 49 bits is split into halves; whole vectors.
    pub wide_side: usize,
    /// Columns that Crout's method takes without recursion, for eight images.
    pub crout_columns: usize,
    /// The same for one image; at least one vector.
    pub panel_columns: usize,
    /// Rows of a triangular system that are solved one at a time; at least 4.
    pub substitution_rows: usize,
    /// Words up to which an integer is printed by long division.
    pub short_words: usize,

    // Long polynomials and integers
    /// The words from which integers are multiplied by transforms.
    pub transform_integer_words: usize,
    /// The bits of entries from which a product of matrices takes them as polynomials.
    pub digit_product_bits: usize,
    /// The bits that Euclid's algorithm takes off a word at a time.
    pub half_gcd_bits: usize,
    /// The bits from which a gcd of integers is taken by halves.
    pub long_gcd_bits: usize,
    /// Words that a transform finishes without leaving the first-level cache.
    pub transform_words: usize,
    /// The length of a divisor modulo a prime from which Newton's iteration finds the quotient.
    pub newton_length: usize,
    /// The fall in degree that the half-gcd takes step by step.
    pub half_gcd_degree: usize,

    // Batches
    /// Multiplications from which images go to workers or a checkpoint: a few round trips' worth.
    pub shared_work: f64,
    /// Multiplications that take as long as the coordinator spends on a batch.
    pub batch_cost: f64,
    /// The fewest and the most batches into which images are cut.
    pub batch_counts: (usize, usize),
    /// Primes below which they are cut by points, even if that leaves much interpolation to the caller.
    pub batch_primes: usize,

    // The engine
    /// Multiplications in an image for each prime of a modulus at which a small solution is looked for.
    pub work_per_early_prime: usize,
    /// Points from which they are roots of unity, if the prime has those.
    pub fourier_points: usize,
    /// The length of entries from which they are evaluated there by transforms.
    pub fourier_length: usize,
    /// Points up to which evaluation and interpolation are products with a Vandermonde matrix or its inverse.
    pub dense_points: usize,
    /// The elements of the largest extension that points come from.
    pub extension_size: u64,
    /// The length of entries, for each row, up to which points come from an extension.
    pub extension_length: usize,
    /// The side from which a characteristic polynomial comes from a block of vectors.
    pub krylov_side: usize,
    /// Entries up to which eight images share the vector lanes.
    pub lane_entries: usize,
    /// Images from which they do.
    pub lane_images: usize,
    /// Values share primes and points if their needs differ by at most one part in this many.
    pub stage_slack: usize,
    /// Primes that one table of Chinese remaindering covers.
    pub crt_table_primes: usize,
    /// Residues that are recombined in one piece.
    pub crt_chunk_words: usize,
    /// The degree of a field of coefficients up to which the engine visits every embedding.
    pub most_embeddings: usize,
    /// The primes that are tried for two that split a number field, before the engine goes round by its cover.
    pub split_prime_trials: usize,
    /// Unknowns whose denominators make a divisor of the determinant.
    pub divisor_unknowns: usize,

    // Threads
    /// Multiplications from which a product of residues is shared among threads.
    pub threaded_kernel_work: usize,
    /// Words from which the copying of a matrix is.
    pub threaded_copy_words: usize,
    /// Multiplications from which images are.
    pub threaded_image_work: usize,
    /// Multiplications from which a step of p-adic lifting is.
    pub threaded_lifting_work: usize,
    /// Estimated word operations from which a loop over ring elements is.
    pub threaded_ring_work: usize,
    /// Products of words from which a combination of lines over a finite ring is.
    pub threaded_line_work: usize,

    // Choosing a method
    /// The least side at which the engine is used, for any ring.
    pub modular_side: usize,
    /// The side from which it beats elimination in GF(p).
    pub modular_residue_side: usize,
    /// The side from which one image is the first try at the rank of integers.
    pub modular_rank_side: usize,
    /// The side from which it beats elimination on numbers, as pairs of a least weight in words and a side.
    pub modular_integer_sides: [(usize, usize); 4],
    /// The same for polynomials.
    pub modular_polynomial_sides: [(usize, usize); 4],
    /// The side up to which machine words beat the engine, where the minors fit in them.
    pub word_side: usize,
    /// The words in a square block from which one image is the fastest way to the rank.
    pub rank_image_words: usize,
    /// Points that the engine may spend for each term that a minor can have.
    pub points_per_term: f64,
    /// Points for each cube of the side beyond which, in several variables, interpolation loses to arithmetic in the ring.
    pub points_per_cubed_side: f64,
    /// Points that the engine takes at most, on any matrix.
    pub modular_points: f64,
    /// Points that it takes in several variables only because the caller asks for it. Most would go to monomials
    /// that no value has.
    pub insisted_points: f64,
    /// The size from which a determinant starts from a divisor, beyond the bits of its entries.
    pub divisor_side: usize,
    /// Lifting beats more primes when there are this many pivots for each right-hand side.
    pub lifting_ratio: usize,
    /// The side up to which expansion, which never divides, beats elimination on heavy entries.
    pub expansion_side: usize,
    /// The words from which an entry counts as heavy there.
    pub expansion_weight: usize,
    /// The variables from which the entries of an adjugate, or of L and U, are found as determinants.
    pub cofactor_variables: usize,
    /// The side up to which they are.
    pub cofactor_side: usize,
    /// The degree from which a loop over GF(p) is factored by approximant bases; for two rows, a third of it.
    pub approximant_degree: usize,
    /// The side from which checks on integers work modulo primes.
    pub modular_check_side: usize,

    // Arithmetic in the ring
    /// The side of blocks that Malaschonok's recursion eliminates by Bareiss's steps.
    pub recursion_base: usize,
    /// The side from which the Strassen–Winograd product is used.
    pub strassen_side: usize,
    /// The length from which dense polynomials are multiplied by Karatsuba's method or as integers.
    pub fast_convolution: usize,
    /// The length up to which polynomials with word-size coefficients are multiplied in registers.
    pub word_convolution: usize,
    /// The length up to which polynomials over GF(p) are multiplied term by term, for each transform that they would need.
    pub vector_convolution: usize,
    /// Minors that expansion may hold at one time.
    pub expansion_minors: usize,
    /// Solutions from which the Hermite form is read before it falls back on elimination.
    pub projections: usize,
    /// The order up to which an approximant basis is found one order at a time.
    pub approximant_base: usize,
    /// Word operations that may go into proving unstable Wiener–Hopf indices.
    pub index_proof_work: f64,

    // Sparse matrices
    /// The shorter side from which the sparse methods are tried over Z, Q and GF(p).
    pub sparse_side: usize,
    /// The same over the other rings, whose elements they take one at a time.
    pub sparse_side_of_other_rings: usize,
    /// The share of nonzero entries up to which a matrix is stored and treated as sparse.
    pub sparse_share: f64,
    /// Entries in a line up to which they are tried without a look at the pattern.
    pub entries_of_a_short_line: usize,
    /// The share from which what an elimination has left goes to the engine.
    pub dense_remainder_share: f64,
    /// The cost of structural pivots, for each entry of the matrix, from which others are tried; and from which those
    /// may cause fill.
    pub plan_costs: [f64; 2],
    /// Products for each entry that the pivot columns get before a better order is looked for.
    pub work_in_order: f64,
    /// Cells of the relations from which the pivot columns are read.
    pub dense_relation_cells: usize,
    /// The share of the dense products that elimination in the given order may take before it leaves the work to the engine.
    pub sparse_work_share: f64,
    /// The weight up to which the pivots of a sparse LDU over Z are found as fractions, not modulo primes.
    pub short_fraction_weight: usize,
    /// The side up to which a system with many long solutions is left to the engine.
    pub side_for_many_targets: usize,
    /// Relations that prove a rank one by one.
    pub lifted_relations: usize,
    /// The lines that a projection keeps beyond the rank.
    pub projection_slack: usize,
    /// The side from which a dense system in several variables is sampled for a small answer.
    pub sampled_side: usize,
    /// Samples on a line, for each degree of the determinant, up to which an answer counts as small.
    pub small_answer_share: f64,
    /// Cells up to which a sparse result is checked as a dense one.
    pub dense_check_cells: f64,
}

impl Tuning {
    pub const MEASURED: Self = Self {
        slab_depth: 256,
        slab_words: 32 << 10,
        paired_shape: (24, 40),
        paired_shape_in_doubles: (4, 8),
        wide_side: 160,
        crout_columns: 32,
        panel_columns: 32,
        substitution_rows: 8,
        short_words: 10,
        transform_words: 2048,
        newton_length: 96,
        half_gcd_degree: 96,
        lane_entries: 160 * 160,
        lane_images: 3,
        stage_slack: 12,
        krylov_side: 96,
        extension_length: 64,
        extension_size: 1 << 20,
        dense_points: 1024,
        fourier_length: 8,
        fourier_points: 48,
        work_per_early_prime: 32,
        long_gcd_bits: 200_000,
        half_gcd_bits: 1500,
        digit_product_bits: 4000,
        transform_integer_words: 250,
        crt_table_primes: 384,
        crt_chunk_words: 16 << 10,
        most_embeddings: 32,
        split_prime_trials: 2500,
        divisor_unknowns: 8,
        shared_work: 2e8,
        batch_cost: 1e7,
        batch_counts: (8, 8192),
        batch_primes: 4,
        threaded_kernel_work: 1 << 20,
        threaded_copy_words: 1 << 15,
        threaded_image_work: 1 << 18,
        threaded_lifting_work: 1 << 17,
        threaded_ring_work: 1 << 15,
        threaded_line_work: 1 << 15,
        modular_side: 3,
        modular_residue_side: 7,
        modular_rank_side: 6,
        modular_integer_sides: [(0, 16), (4, 13), (5, 9), (65, 11)],
        modular_polynomial_sides: [(0, 7), (30, 5), (300, 4), (2000, 3)],
        word_side: 32,
        rank_image_words: 120,
        points_per_term: 12.0,
        points_per_cubed_side: 18.0,
        modular_points: 1.6e7,
        insisted_points: 2_000.0,
        divisor_side: 90,
        lifting_ratio: 24,
        expansion_side: 6,
        expansion_weight: 16,
        cofactor_variables: 6,
        cofactor_side: 16,
        approximant_degree: 5_000,
        modular_check_side: 12,
        recursion_base: 3,
        strassen_side: 32,
        fast_convolution: 12,
        word_convolution: 64,
        vector_convolution: 128,
        expansion_minors: 20_000,
        projections: 4,
        approximant_base: 96,
        index_proof_work: 4e9,
        sparse_side: 128,
        sparse_side_of_other_rings: 1000,
        sparse_share: 1.0 / 24.0,
        entries_of_a_short_line: 6,
        dense_remainder_share: 1.0 / 8.0,
        plan_costs: [2.0, 128.0],
        work_in_order: 16.0,
        dense_relation_cells: 1 << 26,
        sparse_work_share: 0.01,
        short_fraction_weight: 32,
        side_for_many_targets: 800,
        lifted_relations: 64,
        projection_slack: 24,
        sampled_side: 12,
        small_answer_share: 0.5,
        dense_check_cells: 1e6,
    };

    /// Sizes at which small matrices reach every branch that large ones take.
    #[cfg(feature = "tuning")]
    pub const TINY: Self = Self {
        slab_words: 1024,
        paired_shape: (2, 32),
        paired_shape_in_doubles: (1, 1),
        wide_side: 8,
        crout_columns: 2,
        panel_columns: 8,
        substitution_rows: 4,
        short_words: 2,
        transform_words: 16,
        newton_length: 2,
        half_gcd_degree: 1,
        lane_entries: 20,
        lane_images: 2,
        krylov_side: 3,
        dense_points: 4,
        fourier_length: 2,
        fourier_points: 5,
        work_per_early_prime: 1,
        long_gcd_bits: 100,
        half_gcd_bits: 40,
        digit_product_bits: 100,
        transform_integer_words: 2,
        crt_table_primes: 2,
        crt_chunk_words: 16,
        most_embeddings: 4,
        split_prime_trials: 16,
        divisor_unknowns: 2,
        shared_work: 0.0,
        batch_cost: 1e2,
        batch_counts: (2, 6),
        batch_primes: 2,
        threaded_kernel_work: 0,
        threaded_copy_words: 0,
        threaded_image_work: 0,
        threaded_lifting_work: 0,
        threaded_ring_work: 0,
        threaded_line_work: 0,
        modular_side: 2,
        modular_residue_side: 2,
        modular_integer_sides: [(0, 2); 4],
        modular_polynomial_sides: [(0, 2); 4],
        word_side: 3,
        rank_image_words: 8,
        modular_points: 20.0,
        divisor_side: 0,
        lifting_ratio: 1,
        expansion_side: 4,
        expansion_weight: 8,
        cofactor_variables: 2,
        cofactor_side: 3,
        modular_check_side: 2,
        approximant_degree: 3,
        recursion_base: 1,
        strassen_side: 2,
        fast_convolution: 2,
        word_convolution: 2,
        vector_convolution: 2,
        expansion_minors: 4,
        projections: 1,
        approximant_base: 1,
        index_proof_work: 4e7,
        sparse_side: 2,
        sparse_side_of_other_rings: 2,
        sparse_share: 0.45,
        entries_of_a_short_line: 3,
        dense_remainder_share: 0.8,
        plan_costs: [0.1, 0.4],
        work_in_order: 0.5,
        dense_relation_cells: 24,
        sparse_work_share: 2.0,
        short_fraction_weight: 8,
        side_for_many_targets: 3,
        lifted_relations: 1,
        projection_slack: 1,
        sampled_side: 3,
        small_answer_share: 4.0,
        dense_check_cells: 0.0,
        ..Self::MEASURED
    };

    /// Threads on which this tuning holds.
    #[cfg(feature = "tuning")]
    pub fn threads(&'static self, count: usize) -> rayon::ThreadPool {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(count);
        builder
            .start_handler(move |_| CURRENT.set(self))
            .build()
            .expect("a test may start threads")
    }
}

#[cfg(feature = "tuning")]
thread_local!(static CURRENT: std::cell::Cell<&'static Tuning> = const { std::cell::Cell::new(&Tuning::MEASURED) });

/// The tuning in force. Outside the tests it is a constant, so reading a field costs nothing.
#[inline(always)]
pub fn tuning() -> &'static Tuning {
    #[cfg(feature = "tuning")]
    return CURRENT.get();
    #[cfg(not(feature = "tuning"))]
    &Tuning::MEASURED
}
