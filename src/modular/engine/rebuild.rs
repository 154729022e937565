//! From residues to the exact values, by Chinese remaindering.

use std::sync::Mutex;

use super::crt::Crt;
use super::flat::FlatMatrix;
use super::sampler::Residues;
use super::schedule::{Schedule, Stage};
use super::task::Run;
use crate::base::error::Result;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::modular::word::scalar::Modulus;

/// Works stage by stage, and frees the residues of each when it is done.
pub(super) fn rebuild(
    a: &FlatMatrix,
    schedule: &Schedule,
    mut by_prime: Vec<(Modulus, Residues)>,
    settings: &Settings,
) -> Result<Vec<Run>> {
    let moduli: Vec<Modulus> = by_prime.iter().map(|(modulus, _)| *modulus).collect();
    let mut by_stage = Vec::new();
    for stage in 0..schedule.stages.len() {
        let residues: Vec<Vec<u64>> = by_prime
            .iter_mut()
            .map(|(_, own)| std::mem::take(&mut own[stage]))
            .collect();
        by_stage.push(Mutex::new(residues));
    }
    let wide = schedule.is_heavy(schedule.primes * schedule.points);
    let runs = parallel::try_map(by_stage.len(), wide, &|index| -> Result<Vec<Run>> {
        settings.report("reconstruction", index, by_stage.len())?;
        let stage = schedule.stages[index];
        let residues = std::mem::take(&mut *lock(&by_stage[index]));
        Ok(rebuild_stage(
            a,
            stage,
            &moduli[..stage.primes],
            &residues[..stage.primes],
            wide,
        ))
    })?;
    Ok(runs.into_iter().flatten().collect())
}

fn rebuild_stage(
    a: &FlatMatrix,
    stage: Stage,
    moduli: &[Modulus],
    residues: &[Vec<u64>],
    wide: bool,
) -> Vec<Run> {
    let length = stage.points * a.basis.degree();
    let count = residues[0].len();
    // Over GF(p) the residues are the values.
    let crt = if a.basis.modulus.is_none() {
        Some(Crt::new(moduli))
    } else {
        None
    };
    let chunk = (tuning().crt_chunk_words / stage.primes)
        .max(16)
        .next_multiple_of(length);
    parallel::map(count.div_ceil(chunk), wide, &|k| {
        let span = k * chunk..count.min((k + 1) * chunk);
        let parts: Vec<&[u64]> = residues.iter().map(|all| &all[span.clone()]).collect();
        let coefficients = match &crt {
            Some(crt) => crt.combine(&parts),
            None => parts[0].iter().map(|&word| word.into()).collect(),
        };
        Run {
            length,
            coefficients,
        }
    })
}
