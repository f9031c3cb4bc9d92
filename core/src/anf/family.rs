//! The family F(n,t), its bounds, and the conjecture that pivots never leave the union over t.

use super::Anf;
use crate::Error;
use crate::gf2::bits::{first, ones};
use rayon::prelude::*;

const MAX_VARIABLES: usize = 28;
const MAX_SEARCH_VARIABLES: usize = 8;

/// Up to this t there are at most 2^15 functions h, not counting the constant.
const EXHAUSTIVE_T: usize = 4;
const SAMPLES: u64 = 1 << 13;

/// F(n,t): a clique on x_t, …, x_(n−1), joined to all of x_0, …, x_(t−1), plus any function h of
/// those, plus any affine function.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Family {
    n: usize,
    t: usize,
}

/// A pivot that leads out of every F(n,t), however the variables are renamed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Counterexample {
    /// A member of the family.
    pub member: Anf,
    /// The edge.
    pub edge: (usize, usize),
    /// The function after the pivot.
    pub result: Anf,
}

/// What a search of one family found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Search {
    /// Whether every member was covered, up to the constant and the order of the clique.
    pub exhaustive: bool,
    /// The number of members tried.
    pub members: u64,
    /// How many of them have a pivot that leaves the families.
    pub leaving: u64,
    /// How many have such a pivot on an edge that touches the clique.
    pub leaving_by_clique: u64,
    /// The one with the lowest degree, and then the fewest terms.
    pub simplest: Option<Counterexample>,
}

impl Family {
    /// For 0 ≤ t < n ≤ 28.
    pub fn new(n: usize, t: usize) -> Result<Self, Error> {
        Error::check_limit(n, "variables", MAX_VARIABLES, "the family")?;
        if t >= n {
            return Err(Error::NotAllowed(format!("F({n},{t}) does not exist: t must be below n")));
        }
        Ok(Self { n, t })
    }

    /// The member with these added terms: h, and any affine function.
    pub fn member(self, added: &Anf) -> Result<Anf, Error> {
        let Self { n, t } = self;
        if let Some(term) = added.terms().find(|&term| term >> t != 0 && term.count_ones() > 1) {
            let term = super::monomial(term);
            return Err(Error::NotAllowed(format!(
                "{term} is not affine, so it may use only the first {t} variables"
            )));
        }
        let joins = (t..n).flat_map(|v| (0..v).map(move |u| 1 << u | 1 << v));
        Anf::from_terms(joins.chain(added.terms())).with_variables(n)
    }

    /// The paper's lower bounds on K_IH and K_IHN.
    pub fn bounds(self) -> [u64; 2] {
        let ih = (self.t as u64 + 1) << (self.n - self.t - 1);
        [ih, (self.n as u64 + 1) * ih]
    }

    /// Tries every allowed pivot on every member, or from t = 5 on a seeded sample. For n ≤ 8.
    pub fn search(self) -> Result<Search, Error> {
        let Self { n, t } = self;
        Error::check_limit(n, "variables", MAX_SEARCH_VARIABLES, "the search")?;
        let exhaustive = t <= EXHAUSTIVE_T;
        let functions = if exhaustive { 1 << ((1 << t) - 1) } else { SAMPLES };
        let choices = (n - t + 1) as u64;
        let try_member = |index: u64| -> Result<Vec<Counterexample>, Error> {
            let (function, mut random) = (index / choices, fastrand::Rng::with_seed(index));
            // A random function of high degree allows no pivot, so the samples cap the degree.
            let degree = 2 + function as u32 % 3;
            let chosen = |&term: &u64| match exhaustive {
                true => function >> (term - 1) & 1 == 1,
                false => {
                    term.count_ones() <= degree && random.u8(..term.count_ones() as u8 * 2) == 0
                }
            };
            let linear = (t..t + (index % choices) as usize).map(|v| 1 << v);
            let member = self.member(&Anf::from_terms((1..1 << t).filter(chosen).chain(linear)))?;
            let pivoted = |edge: (usize, usize)| {
                Ok(Counterexample {
                    member: member.clone(),
                    edge,
                    result: member.pivot(edge.0, edge.1)?,
                })
            };
            let mut found: Vec<Counterexample> =
                member.pivot_edges().map(pivoted).collect::<Result<_, Error>>()?;
            found.retain(|pivot| !in_some_family(&pivot.result));
            Ok(found)
        };
        let summary = |index: u64| {
            try_member(index).map(|found| {
                (found.iter().any(|pivot| pivot.edge.1 >= t), found.into_iter().next())
            })
        };
        let found: Vec<_> =
            (0..functions * choices).into_par_iter().map(summary).collect::<Result<_, Error>>()?;
        let leaving = || found.iter().filter_map(|(_, pivot)| pivot.as_ref());
        Ok(Search {
            exhaustive,
            members: found.len() as u64,
            leaving: leaving().count() as u64,
            leaving_by_clique: found.iter().filter(|(by_clique, _)| *by_clique).count() as u64,
            simplest: leaving()
                .min_by_key(|pivot| (pivot.member.degree(), pivot.member.terms.len()))
                .cloned(),
        })
    }
}

/// Each F(n,t) lies in F(n,n−1), so up to renaming the union holds just the functions with a
/// variable that is joined to all others and is in no larger term.
fn in_some_family(function: &Anf) -> bool {
    let all = first(function.variables);
    let in_larger =
        function.terms().filter(|term| term.count_ones() > 2).fold(0, |set, term| set | term);
    ones(all & !in_larger)
        .any(|v| ones(all ^ 1 << v).all(|u| function.terms.contains(&(1 << u | 1 << v))))
}
