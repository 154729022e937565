//! The solution of a system at points, modulo one prime: the recorded pivots are replayed at eight points at once.

use super::formulas::Formulas;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::linear::sparse::accumulator::Accumulator;
use crate::linear::sparse::system::Partial;
use crate::linear::sparse::vectors::{Guard, Vectors, lane_of};
use crate::matrix::sparse::{Line, entry_at};
use crate::matrix::{Joined, Joint, Matrix};
use crate::modular::residues;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::{LANES, Lanes};

pub(super) struct BlackBox<'a> {
    /// The square of a system, on top of its targets.
    formulas: Formulas,
    side: usize,
    sparse_pivots: usize,
    ring: Vectors,
    pub variables: usize,
    /// The target and the position of each entry of the solution that is not 0.
    pub unknowns: Vec<(usize, usize)>,
    settings: &'a Settings,
}

impl<'a> BlackBox<'a> {
    /// `None` if a pivot vanishes at all of a few random points.
    pub fn new(
        formulas: Formulas,
        [side, sparse_pivots, variables]: [usize; 3],
        modulus: Modulus,
        random: &mut Sequence,
        settings: &'a Settings,
    ) -> Result<Option<Self>> {
        let ring = Vectors::new([modulus; LANES]);
        let mut found = Self {
            formulas,
            side,
            sparse_pivots,
            ring,
            variables,
            unknowns: Vec::new(),
            settings,
        };
        let point: Vec<Lanes> = (0..variables)
            .map(|_| std::array::from_fn(|_| random.below(modulus.p)))
            .collect();
        let (solution, guard) = found.replay(&point)?;
        let sound: Vec<usize> = (0..LANES).filter(|&lane| guard.is_sound(lane)).collect();
        for (target, line) in solution.iter().enumerate() {
            for (position, values) in line {
                if sound.iter().any(|&lane| values[lane] != 0) {
                    found.unknowns.push((target, *position));
                }
            }
        }
        Ok((!sound.is_empty()).then_some(found))
    }

    pub fn modulus(&self) -> Modulus {
        self.ring.modulus(0)
    }

    /// The unknowns at each point, unless a pivot or a denominator vanishes there.
    pub fn values(&self, points: &[Vec<u64>]) -> Result<Vec<Option<Vec<u64>>>> {
        let batches: Vec<&[Vec<u64>]> = points.chunks(LANES).collect();
        let values = parallel::try_map(batches.len(), true, &|k| -> Result<
            Vec<Option<Vec<u64>>>,
        > {
            let batch = batches[k];
            let coordinate = |v: usize| std::array::from_fn(|lane| batch[lane % batch.len()][v]);
            let (solution, guard) =
                self.replay(&(0..self.variables).map(coordinate).collect::<Vec<Lanes>>())?;
            let in_lane = |lane: usize| {
                let value = |&(target, position): &(usize, usize)| {
                    entry_at(&solution[target], position).map_or(0, |values: &Lanes| values[lane])
                };
                guard
                    .is_sound(lane)
                    .then(|| self.unknowns.iter().map(value).collect())
            };
            Ok((0..batch.len()).map(in_lane).collect())
        })?;
        Ok(values.into_iter().flatten().collect())
    }

    fn replay(&self, point: &[Lanes]) -> Result<(Vec<Line<Lanes>>, Guard)> {
        let ring = &self.ring;
        let mut guard = Guard::new();
        let mut square = self.formulas.at(ring, point, &mut guard);
        let targets = square.rows.split_off(self.side);
        let Some(partial) = Partial::new(ring, &square, self.sparse_pivots, self.settings)? else {
            return Ok((Vec::new(), Guard([0; LANES])));
        };
        for pivot in &partial.triangle.diagonal {
            guard.include(ring, pivot);
        }

        // The engine takes the dense core, one point at a time, and solves for columns.
        let core = partial.core(self.settings)?.transpose();
        let sides = partial.on_core(&targets, self.settings)?.transpose();
        let mut on_core = Matrix::filled(targets.len(), core.rows(), [0; LANES]);
        for lane in 0..LANES {
            let joined = Joined {
                first: &lane_of(&core, lane),
                joint: Joint::Beside(&lane_of(&sides, lane)),
            };
            let reduced = residues::reduce(self.modulus(), &joined);
            if reduced.pivots.len() < core.rows() {
                guard.0[lane] = 0;
                continue;
            }
            for k in 0..core.rows() {
                for (t, &value) in reduced.free.row(k).iter().enumerate() {
                    on_core[(t, k)][lane] = value;
                }
            }
        }

        let mut sum = Accumulator::new(ring, self.side);
        let mut solution = Vec::with_capacity(targets.len());
        for (t, target) in targets.iter().enumerate() {
            self.settings.check_cancelled()?;
            solution.push(partial.complete(&mut sum, target, on_core.row(t).to_vec()));
        }
        Ok((solution, guard))
    }
}
