//! How many primes and points each value needs, once a rank profile is assumed.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::flat::{FlatMatrix, Size};
use super::task::{Bounds, Pivots};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::modular::word::primes;
use crate::modular::word::simd::LANES;
use crate::modular::word::zech::Zech;

/// Consecutive values that are rebuilt from the same primes and points.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Stage {
    pub values: usize,
    pub primes: usize,
    pub points: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Schedule {
    pub pivots: Pivots,
    pub stages: Vec<Stage>,
    /// The primes and the points that prove the pivots. No stage needs more.
    pub primes: usize,
    pub points: usize,
    /// Where the points lie, if the prime field has too few. A worker builds the tables anew.
    #[serde(skip)]
    pub extension: Option<Arc<Zech>>,
    /// Words an entry: 8 for as many images at once, or else 1.
    pub width: usize,
    /// The multiplications in one image, roughly.
    pub image_work: usize,
}

impl Stage {
    fn for_size(a: &FlatMatrix, values: usize, size: Size) -> Self {
        let primes = if a.basis.modulus.is_some() {
            1
        } else {
            primes::count_for(size.bits + a.basis.spare_bits())
        };
        Self {
            values,
            primes,
            points: size.degree + 1,
        }
    }

    /// Whether `larger` needs so little more that the two should share their tables.
    fn is_near(self, larger: Self) -> bool {
        let is_near = |own: usize, other: usize| other <= own + own / tuning().stage_slack;
        is_near(self.primes, larger.primes) && is_near(self.points, larger.points)
    }
}

impl Schedule {
    pub fn new(
        a: &FlatMatrix,
        pivots: Pivots,
        bounds: &Bounds,
        extension: Option<Arc<Zech>>,
    ) -> Self {
        let mut stages: Vec<Stage> = Vec::new();
        let mut first_of_stage: Option<Stage> = None;
        for group in bounds.groups.iter().filter(|group| group.count > 0) {
            let own = Stage::for_size(a, group.count, group.size);
            match stages.last_mut() {
                Some(stage) if first_of_stage.is_some_and(|first| first.is_near(own)) => {
                    *stage = Stage {
                        values: stage.values + own.values,
                        ..own
                    };
                }
                _ => {
                    stages.push(own);
                    first_of_stage = Some(own);
                }
            }
        }
        let proof = Stage::for_size(a, 0, bounds.proof);
        Self {
            pivots,
            stages,
            primes: proof.primes,
            points: proof.points,
            width: if extension.is_some() {
                1
            } else {
                width(a, proof)
            },
            extension,
            image_work: image_work(a),
        }
    }

    /// For values without pivots, modulo so many primes, one image at a time.
    pub fn of_residues(a: &FlatMatrix, values: usize, primes: usize) -> Self {
        Self {
            pivots: Pivots::new(),
            stages: vec![Stage {
                values,
                primes,
                points: 1,
            }],
            primes,
            points: 1,
            extension: None,
            width: 1,
            image_work: image_work(a),
        }
    }

    pub fn wants_roots_of_unity(&self) -> bool {
        self.points >= tuning().fourier_points
    }

    /// Whether this many images are worth more than one thread.
    pub fn is_heavy(&self, images: usize) -> bool {
        self.image_work * images > tuning().threaded_image_work
    }

    /// Fails if the residues and the values of so many primes, and the images in work, would pass the memory limit.
    pub fn reserve(&self, a: &FlatMatrix, primes: usize, settings: &Settings) -> Result<()> {
        let mut value_bytes = 0.0;
        for stage in &self.stages {
            let coefficients = stage.values as f64 * stage.points as f64 * a.basis.degree() as f64;
            value_bytes += coefficients * (15.0 * stage.primes.min(primes) as f64 + 64.0);
        }
        let workers = parallel::threads().min(self.primes * self.points);
        let image_bytes =
            (a.rows * a.cols * 8 * workers) as f64 * (2 * self.width + a.stride()) as f64;
        settings.reserve(value_bytes + image_bytes, "the result")
    }
}

fn image_work(a: &FlatMatrix) -> usize {
    a.rows * a.cols * (a.rows.min(a.cols) + 32)
}

/// How a prime field can supply points.
pub(super) enum Supply {
    Enough,
    Extension(Arc<Zech>),
    TooFew,
}

impl Supply {
    /// A point is a zero of one of the `pivots` about `pivots/p` of the time.
    pub fn of(a: &FlatMatrix, points: usize, pivots: usize) -> Self {
        let is_enough = |size: u64| size >= (2 * points + 2 * pivots) as u64;
        let Some(prime) = a.basis.modulus.filter(|prime| !is_enough(prime.p)) else {
            return Self::Enough;
        };
        let mut degree = 2;
        while !is_enough(prime.p.saturating_pow(degree) / 4) {
            degree += 1;
        }
        // Evaluation in the extension is quadratic in the degree.
        let is_short = a.length <= tuning().extension_length * a.rows.min(a.cols);
        if is_short && prime.p.saturating_pow(degree) <= tuning().extension_size {
            Self::Extension(Arc::new(Zech::new(prime, degree as usize)))
        } else if prime.p > points as u64 {
            Self::Enough
        } else {
            Self::TooFew
        }
    }
}

/// Eight images at once, unless that would leave most lanes idle or the cache.
fn width(a: &FlatMatrix, proof: Stage) -> usize {
    let images = if a.stride() == 1 {
        proof.primes
    } else {
        proof.points
    };
    let has_long_integers = a.stride() == 1 && a.has_large_coefficients();
    let fits_cache = a.rows * a.cols <= tuning().lane_entries;
    if images >= tuning().lane_images && (fits_cache || has_long_integers) {
        LANES
    } else {
        1
    }
}
