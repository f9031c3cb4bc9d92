//! The mean number of flat spectra over many functions, as in Table 1 of the paper.

use super::{Anf, Transforms};
use crate::Error;
use rayon::prelude::*;

/// The first two moments of a count.
#[derive(Debug, Clone, Copy)]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The variance.
    pub variance: f64,
}

/// The moments of K_IH over the functions of `n` variables and at most this degree: over a seeded
/// sample if its size is given, and otherwise over all of them.
pub fn moments_of_flat_spectra(
    n: usize,
    degree: u32,
    samples: Option<u64>,
) -> Result<Moments, Error> {
    Error::check_limit(n, "variables", Transforms::Ih.max_variables(3), "a mean")?;
    // Affine terms only move a spectrum's entries and change their signs, so they are left out.
    let terms: Vec<u64> =
        (0..1u64 << n).filter(|term| (2..=degree).contains(&term.count_ones())).collect();
    let functions = match samples {
        Some(samples) => samples,
        None => {
            Error::check_limit(terms.len(), "terms", 32, "a mean").map(|()| 1 << terms.len())?
        }
    };
    let flat = |index: u64| {
        let mut random = fastrand::Rng::with_seed(index);
        let chosen = terms.iter().enumerate().filter(|&(bit, _)| {
            if samples.is_some() { random.bool() } else { index >> bit & 1 == 1 }
        });
        let count = Anf::from_terms(chosen.map(|(_, &term)| term))
            .with_variables(n)?
            .count_flat(Transforms::Ih, &|_, _| ())?;
        Ok((count, count * count))
    };
    let (sum, squares) = (0..functions)
        .into_par_iter()
        .map(flat)
        .try_reduce(|| (0, 0), |a, b| Ok::<_, Error>((a.0 + b.0, a.1 + b.1)))?;
    let mean = sum as f64 / functions as f64;
    Ok(Moments { mean, variance: squares as f64 / functions as f64 - mean * mean })
}
