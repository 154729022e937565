//! What is chosen for typical matrices, and that the choice always ends in a method that cannot decline.

use super::{Method, Profile, Work, choose};
use crate::base::settings::Algorithm;
use crate::base::tuning::Tuning;

const INTEGERS: Profile = Profile {
    has_cover: false,
    work: Work::Factors,
    algorithm: Algorithm::Auto,
    rows: 100,
    cols: 100,
    side: 100,
    has_images: true,
    is_rational: true,
    is_finite: false,
    is_fractions: false,
    has_denominators: false,
    variables: 0,
    weight: 4,
    heaviest: 4,
    zeros: 0,
    is_small: true,
};

fn chosen(profile: Profile) -> Vec<Method> {
    choose(&profile, &Tuning::MEASURED).to_vec()
}

fn of_side(side: usize, profile: Profile) -> Profile {
    Profile {
        rows: side,
        cols: side,
        side,
        ..profile
    }
}

#[test]
fn typical_matrices() {
    use Method as M;
    let symbolic = of_side(
        7,
        Profile {
            is_rational: false,
            variables: 8,
            weight: 12,
            zeros: 28,
            ..INTEGERS
        },
    );
    assert_eq!(chosen(INTEGERS), [M::SmallImages, M::Images, M::Bareiss]);
    assert_eq!(chosen(of_side(5, INTEGERS)), [M::Words, M::Bareiss]);
    assert_eq!(
        chosen(Profile {
            algorithm: Algorithm::Recursive,
            ..INTEGERS
        }),
        [M::Recursive]
    );
    assert_eq!(
        chosen(Profile {
            has_images: false,
            is_rational: false,
            ..INTEGERS
        }),
        [M::Bareiss]
    );
    assert_eq!(
        chosen(Profile {
            work: Work::Determinant,
            ..symbolic
        }),
        [M::SmallImages, M::Images, M::Expansion, M::Bareiss]
    );
    assert_eq!(
        chosen(Profile {
            work: Work::Rank,
            ..symbolic
        }),
        [M::OneImage, M::Images, M::Bareiss]
    );
    assert_eq!(
        chosen(Profile {
            work: Work::Adjugate,
            ..symbolic
        }),
        [M::Cofactors]
    );
    assert_eq!(
        chosen(Profile {
            is_fractions: true,
            has_denominators: true,
            ..symbolic
        }),
        [M::FieldElimination, M::ClearDenominators]
    );
    assert_eq!(
        chosen(symbolic),
        [M::SmallImages, M::Images, M::Expansion, M::Bareiss]
    );
    let high = Profile {
        work: Work::Loop { degree: 30_000 },
        variables: 1,
        ..INTEGERS
    };
    assert_eq!(chosen(high), [M::RowReduction]);
    assert_eq!(
        chosen(Profile {
            is_finite: true,
            ..high
        }),
        [M::ApproximantBases]
    );
}

#[test]
fn the_last_method_cannot_decline_and_a_named_elimination_stands_alone() {
    use Method as M;
    let sure = [
        M::Bareiss,
        M::Recursive,
        M::Berkowitz,
        M::RingProduct,
        M::ClearDenominators,
    ];
    for work in [
        Work::Factors,
        Work::Determinant,
        Work::Rank,
        Work::Reduction,
        Work::Charpoly,
        Work::Product,
    ] {
        for side in [0, 1, 5, 20, 500] {
            for variables in 0..3 {
                for is_fractions in [false, true] {
                    let profile = of_side(
                        side,
                        Profile {
                            work,
                            variables,
                            is_fractions,
                            ..INTEGERS
                        },
                    );
                    assert!(
                        chosen(profile)
                            .last()
                            .is_some_and(|last| sure.contains(last)),
                        "{profile:?}"
                    );
                    assert_eq!(
                        chosen(Profile {
                            algorithm: Algorithm::Bareiss,
                            ..profile
                        })
                        .len(),
                        1,
                        "{profile:?}"
                    );
                }
            }
        }
    }
}
