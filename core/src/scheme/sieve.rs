//! The fast form of the score: all children of a parent at once.
//!
//! A child's words are the parent's words, with Z at the new vertex where e·x is odd, and one coset
//! of them. By the MacWilliams identity every score is then a Walsh–Hadamard transform, over the
//! parent's words x, read at e. Whether a word holds a given letter is a sum of characters of x, and
//! multiplying by a character shifts a transform by that letter's syndrome. So a few transforms
//! serve all letters: each letter's scores are shifted reads of them.

mod bipartite;
mod lc;
mod pivot;
mod race;

use crate::graph::{Components, Kind, SmallGraph};
use crate::scheme::pairs::Pairs;
use crate::simd::Backend;
use crate::stabiliser::letter::Letters;

/// A child in which Z at the new vertex has the top score.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Survivor {
    /// The neighbours of the new vertex.
    pub e: u32,
    /// The number of letters with that score, if they are known to be one orbit. Otherwise 0.
    pub orbit: u32,
}

impl Survivor {
    pub fn tied(e: u32) -> Self {
        Self { e, orbit: 0 }
    }
}

pub(crate) enum Sieve {
    Lc(Box<lc::Sieve>),
    Pivot(Box<pivot::Sieve>),
    Bipartite(Box<bipartite::Sieve>),
}

impl Sieve {
    /// A sieve for parents with `m` vertices, fewer than the kind's highest level.
    pub fn new(kind: Kind, m: usize) -> Self {
        match kind {
            Kind::Lc => Self::Lc(Box::new(lc::Sieve::new(m))),
            Kind::Pivot => Self::Pivot(Box::new(pivot::Sieve::new(m))),
            Kind::Bipartite => Self::Bipartite(Box::new(bipartite::Sieve::new(m))),
        }
    }

    /// Lists the survivors in ascending order. Entries for disconnected children mean nothing, and
    /// a child that cannot be the first of its orbit may be left out.
    pub fn run(
        &mut self,
        backend: Backend,
        parent: &SmallGraph,
        components: &Components,
        survivors: &mut Vec<Survivor>,
    ) {
        match self {
            Self::Lc(sieve) => sieve.run(backend, parent, survivors),
            Self::Pivot(sieve) => sieve.run(backend, parent, survivors),
            Self::Bipartite(sieve) => sieve.run(backend, parent, components, survivors),
        }
    }

    /// The letters with the top score in a tied survivor of the last run.
    #[inline(always)]
    pub fn top_letters(&mut self, parent: &SmallGraph, e: u32) -> Letters {
        match self {
            Self::Lc(sieve) => sieve.top_letters(e),
            Self::Pivot(sieve) => sieve.top_letters(parent, e),
            Self::Bipartite(sieve) => sieve.top_letters(parent, e),
        }
    }

    /// The fast form of the pair score, for the survivor that `top_letters` was last given.
    #[inline(always)]
    pub fn narrow(&mut self, parent: &SmallGraph, e: u32, top: Letters) -> Letters {
        match self {
            Self::Pivot(sieve) => sieve.narrow(parent, e, top),
            Self::Lc(_) | Self::Bipartite(_) => top,
        }
    }

    /// Passes on the sums over the pairs of that survivor, or with `e` = 0 of the parent. The `lc`
    /// transforms do not hold any.
    pub fn with_pairs(
        &mut self,
        parent: &SmallGraph,
        e: u32,
        work: impl FnOnce(Pairs) -> bool,
    ) -> bool {
        match self {
            Self::Lc(_) => false,
            Self::Pivot(sieve) => sieve.with_pairs(parent, e, work),
            Self::Bipartite(sieve) => sieve.with_pairs(parent, e, work),
        }
    }
}

/// Σ_i value(i) · [t^i] ∏ (1 + slope·t)^count: a sum of Krawtchouk polynomials.
fn krawtchouk_sum(factors: [(i64, usize); 2], value: impl Fn(usize) -> i32) -> i32 {
    let mut coefficients = vec![1i64];
    for slope in factors.into_iter().flat_map(|(slope, count)| std::iter::repeat_n(slope, count)) {
        coefficients.push(0);
        for i in (1..coefficients.len()).rev() {
            coefficients[i] += slope * coefficients[i - 1];
        }
    }
    coefficients.iter().enumerate().map(|(i, c)| c * i64::from(value(i))).sum::<i64>() as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;
    use crate::scheme::score::{narrow, scores, top_letters};
    use crate::stabiliser::letter::Z;

    #[test]
    fn sieves_match_the_plain_score() {
        let mut random = fastrand::Rng::with_seed(3);
        for kind in Kind::ALL {
            for m in (1..kind.max_level())
                .flat_map(|m| std::iter::repeat_n(m, if m < 10 { 12 } else { 2 }))
            {
                let parent =
                    SmallGraph::of(kind, &samples::random_graph(kind, m, &mut random)).unwrap();
                let mut sieve = Sieve::new(kind, m);
                let (mut survivors, mut portable) = (Vec::new(), Vec::new());
                let components = Components::of(&parent);
                sieve.run(Backend::PORTABLE, &parent, &components, &mut portable);
                for backend in Backend::available() {
                    sieve.run(backend, &parent, &components, &mut survivors);
                    assert_eq!(survivors, portable);
                }

                let mut children: Vec<u32> = survivors.iter().map(|survivor| survivor.e).collect();
                random.shuffle(&mut children);
                children.truncate(100);
                let side = |[near, far]: [u32; 2]| {
                    if (near | far).count_ones() > 2 && random.bool() { far } else { near }
                };
                let sides: u32 = parent.components().map(side).sum();
                let allowed = if kind == Kind::Bipartite { sides } else { parent.vertices() };
                children.extend((0..200).map(|_| random.u32(..) & allowed));
                for e in children {
                    let child = parent.child(e);
                    if child.components().count() > 1 {
                        continue;
                    }
                    let top = top_letters(m + 1, &scores(kind, &child));
                    let survivor = survivors.iter().find(|survivor| survivor.e == e);
                    assert_eq!(survivor.is_some(), top.contains(3 * m + Z), "{kind} {child:?}");
                    if let Some(survivor) = survivor {
                        assert!(
                            survivor.orbit == top.len() || survivor.orbit == 0 && top.len() > 1
                        );
                        assert_eq!(sieve.top_letters(&parent, e), top);
                        assert_eq!(sieve.narrow(&parent, e, top), narrow(kind, &child, top));
                    }
                }
            }
        }
    }
}
