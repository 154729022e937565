//! Many polynomials from their values, one variable at a time (Zippel 1979). The cost follows their terms.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::base::parallel;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::multivariate::sampling::{Lagrange, Terms};
use crate::ring::word_field::WordField;

/// The values of all polynomials at a point, unless it is an unlucky one.
type Values<'a> = &'a (dyn Fn(&[u64]) -> Result<Option<Vec<u64>>> + Sync);

/// The polynomials that have the same monomials so far.
type Groups = BTreeMap<Vec<Vec<u64>>, Vec<usize>>;

pub(super) struct Zippel<'a> {
    pub field: &'a WordField,
    pub values: Values<'a>,
    pub highest_degree: usize,
}

impl Zippel<'_> {
    /// They are right with high probability. `None` means unlucky points.
    pub fn polynomials(
        &self,
        variables: usize,
        random: &mut Sequence,
    ) -> Result<Option<Vec<Terms>>> {
        let anchor: Vec<u64> = (0..variables)
            .map(|_| self.field.random_unit(random))
            .collect();
        let Some(constants) = (self.values)(&anchor)? else {
            return Ok(None);
        };
        let constant =
            |value: u64| Terms::from_iter((value != 0).then(|| (vec![0; variables], value)));
        let mut polynomials: Vec<Terms> = constants.into_iter().map(constant).collect();
        for variable in 0..variables {
            match self.with_variable(&polynomials, variable, &anchor, random)? {
                Some(wider) => polynomials = wider,
                None => return Ok(None),
            }
        }
        Ok(Some(polynomials))
    }

    /// From polynomials in the earlier variables, with this one and the later ones at the anchor.
    fn with_variable(
        &self,
        known: &[Terms],
        variable: usize,
        anchor: &[u64],
        random: &mut Sequence,
    ) -> Result<Option<Vec<Terms>>> {
        let field = self.field;
        let mut groups = Groups::new();
        for (index, terms) in known
            .iter()
            .enumerate()
            .filter(|(_, terms)| !terms.is_empty())
        {
            groups
                .entry(terms.iter().map(|term| term.0.clone()).collect())
                .or_default()
                .push(index);
        }
        // For each polynomial and each of its terms, the coefficient at every node.
        let mut lists: Vec<Vec<Vec<u64>>> = known
            .iter()
            .map(|terms| terms.iter().map(|term| vec![term.1]).collect())
            .collect();
        let mut newton = Newton::new(field.prime, field.random_unit(random));
        newton.take(anchor[variable], lists.iter().flatten().map(|list| list[0]));
        let mut point = anchor.to_vec();
        while newton.nodes.len() <= self.highest_degree {
            point[variable] = field.prime.add(point[variable], 1);
            let Some(found) = self.coefficients(&groups, known.len(), &point, variable, random)?
            else {
                return Ok(None);
            };
            if !newton.take(point[variable], found.iter().flatten().copied()) {
                break;
            }
            for (list, value) in lists.iter_mut().flatten().zip(found.into_iter().flatten()) {
                list.push(value);
            }
        }

        let all_lists: Vec<Vec<u64>> = lists.into_iter().flatten().collect();
        let Some(interpolated) = Lagrange::new(field, &newton.nodes).interpolate(&all_lists) else {
            return Ok(None);
        };
        let mut interpolated = interpolated.into_iter();
        let mut wider = vec![Terms::new(); known.len()];
        for (terms, own) in known.iter().zip(&mut wider) {
            for ((exponents, _), coefficients) in terms.iter().zip(&mut interpolated) {
                for (degree, coefficient) in (0..).zip(coefficients).filter(|term| term.1 != 0) {
                    let mut exponents = exponents.clone();
                    exponents[variable] = degree;
                    own.push((exponents, coefficient));
                }
            }
        }
        Ok(Some(wider))
    }

    /// Of the known monomials in the first `free` variables, with the others as in `point`.
    fn coefficients(
        &self,
        groups: &Groups,
        count: usize,
        point: &[u64],
        free: usize,
        random: &mut Sequence,
    ) -> Result<Option<Vec<Vec<u64>>>> {
        let field = self.field;
        let modulus = field.prime;
        let ratios: Vec<u64> = (0..free).map(|_| field.random_unit(random)).collect();
        let longest = groups.keys().map(Vec::len).max().unwrap_or(0);
        let samples = parallel::try_map(longest, true, &|k| {
            let mut point = point.to_vec();
            for (coordinate, &ratio) in point.iter_mut().zip(&ratios) {
                *coordinate = modulus.pow(ratio, k as u64 + 1);
            }
            (self.values)(&point)
        })?;
        let Some(samples) = samples.into_iter().collect::<Option<Vec<Vec<u64>>>>() else {
            return Ok(None);
        };
        let mut coefficients = vec![Vec::new(); count];
        for (monomials, members) in groups {
            let at_ratios = |exponents: &Vec<u64>| {
                let powers = ratios
                    .iter()
                    .zip(exponents)
                    .map(|(&ratio, &exponent)| modulus.pow(ratio, exponent));
                powers.fold(1, |product, power| modulus.mul(product, power))
            };
            let nodes: Vec<u64> = monomials.iter().map(at_ratios).collect();
            let of_member = |&index: &usize| {
                samples[..nodes.len()]
                    .iter()
                    .map(|sample| sample[index])
                    .collect()
            };
            let lists: Vec<Vec<u64>> = members.iter().map(of_member).collect();
            let Some(weights) = Lagrange::new(field, &nodes).weights(&lists) else {
                return Ok(None);
            };
            for (&index, own) in members.iter().zip(weights) {
                coefficients[index] = own;
            }
        }
        Ok(Some(coefficients))
    }
}

/// Newton's interpolation of one random combination of many values. It shows when a node brings nothing new.
struct Newton {
    modulus: Modulus,
    mixer: u64,
    nodes: Vec<u64>,
    differences: Vec<u64>,
}

impl Newton {
    fn new(modulus: Modulus, mixer: u64) -> Self {
        Self {
            modulus,
            mixer,
            nodes: Vec::new(),
            differences: Vec::new(),
        }
    }

    /// Keeps the node and says so, unless the earlier ones have foretold its values.
    fn take(&mut self, node: u64, values: impl Iterator<Item = u64>) -> bool {
        let modulus = self.modulus;
        let mut difference = values.fold(0, |sum, value| {
            modulus.add(modulus.mul(sum, self.mixer), value)
        });
        for (&earlier_node, &earlier) in self.nodes.iter().zip(&self.differences) {
            let step = modulus.inverse(modulus.sub(node, earlier_node));
            difference = modulus.mul(modulus.sub(difference, earlier), step);
        }
        let is_new = difference != 0 || self.nodes.is_empty();
        if is_new {
            self.nodes.push(node);
            self.differences.push(difference);
        }
        is_new
    }
}
