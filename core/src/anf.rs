//! Boolean functions in algebraic normal form (ANF), as hypergraphs.
//!
//! The definitions are those of Riera, Danielsen and Parker, "On Pivot Orbits of Boolean Functions".

mod family;
mod means;
mod spectra;

pub use family::{Counterexample, Family, Search};
#[doc(hidden)]
pub use means::{Moments, moments_of_flat_spectra};
pub use spectra::Transforms;

use crate::Error;
use crate::gf2::bits::ones;
use crate::graph::Graph;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

/// The most products of two terms that one step may form.
const MAX_PRODUCTS: usize = 1 << 24;

/// A Boolean function of at most 64 variables. In a term, bit i is x_i.
///
/// ```
/// use orbitgen_core::anf::Anf;
///
/// let function: Anf = "x0x1 + x1x2x3".parse()?;
/// assert_eq!(function.pivot(0, 1)?.to_string(), "x0x1 + x0x2x3");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Anf {
    variables: usize,
    terms: BTreeSet<u64>,
}

impl Anf {
    /// The sum of the terms, in as many variables as they need. A repeated term cancels.
    pub fn from_terms(terms: impl IntoIterator<Item = u64>) -> Self {
        let mut function = Self { variables: 0, terms: BTreeSet::new() };
        for term in terms {
            function.variables = function.variables.max(64 - term.leading_zeros() as usize);
            if !function.terms.remove(&term) {
                function.terms.insert(term);
            }
        }
        function
    }

    /// The quadratic function with a term for each edge.
    pub fn from_graph(graph: &Graph) -> Self {
        Self { variables: graph.n(), terms: graph.edges().map(|(u, v)| 1 << u | 1 << v).collect() }
    }

    /// The same function of this many variables.
    pub fn with_variables(self, variables: usize) -> Result<Self, Error> {
        Error::check_limit(variables, "variables", Graph::MAX_VERTICES, "a function")?;
        match self.terms.last().and_then(|term| term.checked_ilog2()) {
            Some(highest) if highest as usize >= variables => Err(Error::NotAllowed(format!(
                "x{highest} occurs, so there are more than {variables} variables"
            ))),
            _ => Ok(Self { variables, ..self }),
        }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The terms.
    pub fn terms(&self) -> impl Iterator<Item = u64> + '_ {
        self.terms.iter().copied()
    }

    /// The size of the largest term.
    pub fn degree(&self) -> usize {
        self.terms().map(|term| term.count_ones() as usize).max().unwrap_or(0)
    }

    /// The graph of the quadratic terms, if the degree is at most 2.
    pub fn to_graph(&self) -> Option<Graph> {
        let edges = self.edges();
        (self.degree() <= 2).then(|| Graph::from_edges(self.variables, edges).ok()).flatten()
    }

    fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.terms()
            .filter(|term| term.count_ones() == 2)
            .map(|term| (term.trailing_zeros() as usize, term.ilog2() as usize))
    }

    /// The edges on which a pivot is allowed: the quadratic terms that divide no other.
    pub fn pivot_edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.edges().filter(|&(i, j)| self.blocking_term(1 << i | 1 << j).is_none())
    }

    fn blocking_term(&self, edge: u64) -> Option<u64> {
        self.terms().find(|&term| term & edge == edge && term != edge)
    }

    /// The terms of N, where the function is x_v N + R and x_v is in neither N nor R.
    fn neighbourhood(&self, v: usize) -> Result<Vec<u64>, Error> {
        if v >= self.variables {
            return Err(Error::NotAllowed(format!(
                "there is no x{v}: the function has {} variables, counted from 0",
                self.variables
            )));
        }
        Ok(self.terms().filter(|term| term >> v & 1 == 1).map(|term| term ^ 1 << v).collect())
    }

    /// The function whose sign vector is H_i H_j times this one's. It is an error, which names any
    /// blocking term, unless x_i x_j is a term and divides no other.
    pub fn pivot(&self, i: usize, j: usize) -> Result<Self, Error> {
        let (mut near_i, mut near_j) = (self.neighbourhood(i)?, self.neighbourhood(j)?);
        let edge = 1 << i | 1 << j;
        let refusal =
            |cause: String| Err(Error::NotAllowed(format!("cannot pivot on {i},{j}: {cause}")));
        if i == j || !self.terms.contains(&edge) {
            return refusal(format!("x{i}x{j} is not an edge of the function"));
        }
        if let Some(term) = self.blocking_term(edge) {
            return refusal(format!("the term {} contains {}", monomial(term), monomial(edge)));
        }
        near_i.retain(|term| term & edge == 0);
        near_j.retain(|term| term & edge == 0);
        let rest = self.terms().filter(|term| term & edge == 0);
        let exchanged =
            near_j.iter().map(|term| term | 1 << i).chain(near_i.iter().map(|term| term | 1 << j));
        let terms = rest.chain([edge]).chain(exchanged).chain(products(&near_i, &near_j)?);
        Self::from_terms(terms).with_variables(self.variables)
    }

    /// The functions that pivots reach, from this one outwards, if there are at most `limit`.
    /// Affine terms are kept: above degree 2 they change what later pivots give.
    pub fn pivot_orbit(&self, limit: usize) -> Result<Vec<Self>, Error> {
        let (mut members, mut seen) = (vec![self.clone()], HashSet::from([self.clone()]));
        let mut next = 0;
        while let Some(member) = members.get(next).cloned() {
            next += 1;
            for (i, j) in member.pivot_edges() {
                let pivoted = member.pivot(i, j)?;
                members.extend(seen.insert(pivoted.clone()).then_some(pivoted));
            }
            if members.len() > limit {
                return Err(Error::OrbitTooLarge(limit));
            }
        }
        Ok(members)
    }

    /// LC at `v`: the function f with i^f = N_v (−1)^p, up to a global phase and diag(1, i) at v
    /// and at each variable that shares a quadratic term with v.
    pub fn local_complement(&self, v: usize) -> Result<Z4Function, Error> {
        let near = self.neighbourhood(v)?;
        Error::check_limit(near.len().pow(2), "products of terms", MAX_PRODUCTS, "one step")?;
        let pairs =
            near.iter().enumerate().flat_map(|(index, a)| near[..index].iter().map(move |b| a | b));
        let doubled = self.terms().chain(pairs).map(|term| (term, 2));
        let mut coefficients = BTreeMap::new();
        for (term, value) in
            doubled.chain(near.iter().filter(|term| term.count_ones() > 1).map(|&term| (term, 3)))
        {
            coefficients.entry(term).and_modify(|sum| *sum = (*sum + value) % 4).or_insert(value);
        }
        coefficients.retain(|_, value| *value != 0);
        Ok(Z4Function { coefficients })
    }

    /// The function with this value at every point. The length must be a power of two.
    pub(crate) fn from_truth_table(mut table: Vec<bool>) -> Self {
        moebius(&mut table);
        let terms = (0..).zip(&table).filter(|&(_, &present)| present).map(|(term, _)| term);
        Self { variables: table.len().ilog2() as usize, terms: terms.collect() }
    }

    /// The value at every point. The caller must limit the number of variables.
    fn truth_table(&self) -> Vec<bool> {
        let mut table = vec![false; 1 << self.variables];
        self.terms().for_each(|term| table[term as usize] = true);
        moebius(&mut table);
        table
    }
}

/// The Möbius transform. It turns a function's coefficients into its values, and back.
fn moebius(table: &mut [bool]) {
    for stage in 0..table.len().ilog2() {
        for block in table.chunks_exact_mut(2 << stage) {
            let (without, with) = block.split_at_mut(1 << stage);
            with.iter_mut().zip(without).for_each(|(with, without)| *with ^= *without);
        }
    }
}

/// The terms of the product of two sums, before equal ones cancel.
pub(crate) fn products<'a>(
    one: &'a [u64],
    other: &'a [u64],
) -> Result<impl Iterator<Item = u64> + 'a, Error> {
    Error::check_limit(one.len() * other.len(), "products of terms", MAX_PRODUCTS, "one step")?;
    Ok(one.iter().flat_map(move |a| other.iter().map(move |b| a | b)))
}

/// A function from Boolean vectors to the integers modulo 4, as a polynomial.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Z4Function {
    coefficients: BTreeMap<u64, u8>,
}

impl Z4Function {
    /// The terms, each with its coefficient from 1 to 3.
    pub fn terms(&self) -> impl Iterator<Item = (u64, u8)> + '_ {
        self.coefficients.iter().map(|(&term, &value)| (term, value))
    }

    /// The Boolean function that this is twice, if there is one.
    pub fn halved(&self) -> Option<Anf> {
        self.terms()
            .map(|(term, value)| (value == 2).then_some(term))
            .collect::<Option<Vec<_>>>()
            .map(Anf::from_terms)
    }
}

fn monomial(term: u64) -> String {
    if term == 0 { "1".into() } else { ones(term).map(|v| format!("x{v}")).collect() }
}

/// Writes the terms in dictionary order, with the constant last.
fn write_sum(f: &mut fmt::Formatter<'_>, terms: impl Iterator<Item = (u64, u8)>) -> fmt::Result {
    let mut terms: Vec<_> = terms.collect();
    terms.sort_by_cached_key(|&(term, _)| (term == 0, ones(term).collect::<Vec<_>>()));
    let written = terms.into_iter().map(|(term, value)| match (term, value) {
        (0, _) => value.to_string(),
        (_, 1) => monomial(term),
        _ => format!("{value}{}", monomial(term)),
    });
    let sum = written.collect::<Vec<_>>().join(" + ");
    f.write_str(if sum.is_empty() { "0" } else { &sum })
}

impl fmt::Display for Anf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_sum(f, self.terms().map(|term| (term, 1)))
    }
}

impl fmt::Display for Z4Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_sum(f, self.terms())
    }
}
