//! Flat spectra. They are computed in exact Gaussian integers, or for a quadratic function from the
//! principal minors of its graph.

use super::Anf;
use crate::Error;
use crate::stabiliser::transversals::{
    Choice, MAX_THREE_LETTERS, MAX_TWO_LETTERS, Progress, count_nonsingular,
};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A set of transforms: the tensor products of some of I, H = \[\[1,1\],\[1,−1\]\]/√2 and
/// N = \[\[1,i\],\[1,−i\]\]/√2.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Transforms {
    /// {I,H}^n.
    Ih,
    /// {H,N}^n.
    Hn,
    /// {I,H,N}^n.
    Ihn,
}

impl Transforms {
    /// Every set.
    pub const ALL: [Self; 3] = [Self::Ih, Self::Hn, Self::Ihn];

    /// The letters of its factors.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ih => "IH",
            Self::Hn => "HN",
            Self::Ihn => "IHN",
        }
    }

    /// The most variables for which the flat spectra of a function of this degree are counted.
    /// Listing them has the limit of degree 3.
    pub fn max_variables(self, degree: usize) -> usize {
        match (self, degree) {
            (Self::Ihn, ..=2) => MAX_THREE_LETTERS,
            (_, ..=2) => MAX_TWO_LETTERS,
            (Self::Ihn, _) => 12,
            _ => 16,
        }
    }
}

impl Anf {
    /// The number of transforms in the set that make every entry of the sign vector's image of
    /// modulus 1. `progress` gets the number of parts that are done, and of all parts.
    pub fn count_flat(
        &self,
        set: Transforms,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<u64, Error> {
        Error::check_limit(
            self.variables,
            "variables",
            set.max_variables(self.degree()),
            "counting flat spectra",
        )?;
        let choice = match set {
            Transforms::Ih => Choice::Xz,
            Transforms::Hn => Choice::Xy,
            Transforms::Ihn => Choice::Xyz,
        };
        match self.to_graph() {
            Some(graph) => count_nonsingular(&graph, choice, progress),
            None => Ok(self.list_flat(set, progress)?.len() as u64),
        }
    }

    /// Those transforms in dictionary order, each as its factors from x0 on, such as `HHI`.
    pub fn list_flat(
        &self,
        set: Transforms,
        progress: &(dyn Fn(usize, usize) + Sync),
    ) -> Result<Vec<String>, Error> {
        Error::check_limit(
            self.variables,
            "variables",
            set.max_variables(3),
            "listing flat spectra",
        )?;
        let signs =
            self.truth_table().into_iter().map(|value| [if value { -1 } else { 1 }, 0]).collect();
        let mut flat =
            search(Spectrum { factors: String::new(), entries: signs }, set.name(), progress);
        flat.sort_unstable();
        Ok(flat)
    }
}

/// The sign vector after the given factors have acted on the first variables. The entries are
/// Gaussian integers, because the divisions by √2 are left out.
#[derive(Clone)]
struct Spectrum {
    factors: String,
    entries: Vec<[i32; 2]>,
}

fn search(root: Spectrum, letters: &str, progress: Progress) -> Vec<String> {
    let n = root.entries.len().ilog2() as usize;
    let mut parts = vec![root];
    for _ in 0..n.saturating_sub(9).min(5) {
        parts =
            parts.iter().flat_map(|part| letters.chars().map(|letter| part.then(letter))).collect();
    }
    let flat_below = |part: &Spectrum| {
        let mut flat = Vec::new();
        descend(part, &mut vec![part.clone(); n - part.factors.len()], letters, &mut flat);
        flat
    };
    if let [only] = &parts[..] {
        return flat_below(only);
    }
    let done = AtomicUsize::new(0);
    parts
        .par_iter()
        .map(flat_below)
        .inspect(|_| progress(done.fetch_add(1, Relaxed) + 1, parts.len()))
        .flatten_iter()
        .collect()
}

/// `scratch` has a spectrum for each variable that is left.
fn descend(spectrum: &Spectrum, scratch: &mut [Spectrum], letters: &str, flat: &mut Vec<String>) {
    let Some((next, scratch)) = scratch.split_first_mut() else {
        let norm = 1i64 << spectrum.factors.matches(['H', 'N']).count();
        if spectrum
            .entries
            .iter()
            .all(|&[re, im]| i64::from(re).pow(2) + i64::from(im).pow(2) == norm)
        {
            flat.push(spectrum.factors.clone());
        }
        return;
    };
    for letter in letters.chars() {
        spectrum.write_next(letter, next);
        descend(next, scratch, letters, flat);
    }
}

impl Spectrum {
    fn then(&self, letter: char) -> Self {
        let mut next = self.clone();
        self.write_next(letter, &mut next);
        next
    }

    fn write_next(&self, letter: char, next: &mut Self) {
        next.factors.clone_from(&self.factors);
        next.factors.push(letter);
        if letter == 'I' {
            return next.entries.copy_from_slice(&self.entries);
        }
        let half = 1 << self.factors.len();
        for (from, to) in
            self.entries.chunks_exact(2 * half).zip(next.entries.chunks_exact_mut(2 * half))
        {
            let ((low, high), (sums, differences)) = (from.split_at(half), to.split_at_mut(half));
            for (((a, &[re, im]), sum), difference) in
                low.iter().zip(high).zip(sums).zip(differences)
            {
                let b = if letter == 'N' { [-im, re] } else { [re, im] };
                (*sum, *difference) = ([a[0] + b[0], a[1] + b[1]], [a[0] - b[0], a[1] - b[1]]);
            }
        }
    }
}
