//! Binary codes and stabiliser codes.

use crate::fault::Outcome;
use crate::graphs::gate_list;
use crate::reading::named;
use crate::threads::{ITEMS_AHEAD, Stop, Stream, compute};
use num_bigint::BigUint;
use orbitgen_core::code::Code;
use orbitgen_core::{Gates, Isometry};
use pyo3::prelude::*;

/// Each qubit's gates, the permutation, and that of the letters.
pub type Way = (Vec<String>, Vec<usize>, Vec<usize>);

pub fn way(isometry: Isometry) -> Way {
    let letters = isometry.on_letters();
    (gate_list(&isometry.cliffords), isometry.permutation, letters)
}

#[pyfunction]
pub fn cycles(permutation: Vec<usize>) -> String {
    orbitgen_core::cycles(&permutation)
}

#[pyclass(frozen, module = "orbitgen._core")]
pub struct BinaryCode(pub Code);

#[pymethods]
impl BinaryCode {
    #[new]
    fn new(n: usize, rows: Vec<u64>) -> Outcome<Self> {
        Ok(Self(Code::new(n, rows)?))
    }

    #[staticmethod]
    fn of_graph(graph6: &str) -> Outcome<Self> {
        Ok(Self(Code::from_graph(&graph6.parse()?)?))
    }

    /// The arguments that make it.
    fn parts(&self) -> (usize, Vec<u64>) {
        (self.0.n(), self.0.rows().to_vec())
    }

    fn graph(&self) -> String {
        self.0.graph().to_string()
    }

    fn dual(&self) -> Self {
        Self(self.0.dual())
    }

    fn information_sets(&self) -> Outcome<Stream> {
        let sets = self.0.information_sets()?;
        Stream::new(Stop::default(), ITEMS_AHEAD, |outlet| {
            sets.for_each(|set| outlet.send(set));
            Ok(())
        })
    }

    fn weight_enumerator(&self, py: Python) -> Outcome<Vec<u64>> {
        let code = self.0.clone();
        compute(py, move |_: &Stop| Ok(code.weight_enumerator()?))
    }

    fn canon(&self, py: Python) -> Outcome<Self> {
        let code = self.0.clone();
        compute(py, move |_: &Stop| Ok(Self(code.class()?.representative)))
    }

    fn distance(&self, py: Python, budget: u64) -> Outcome<Option<usize>> {
        let code = self.0.clone();
        compute(py, move |stop: &Stop| {
            Ok(stop.within(budget, |budget| code.distance_within(budget))?)
        })
    }

    fn equivalent(&self, py: Python, other: &Self, budget: u64) -> Outcome<Option<Vec<usize>>> {
        let (code, other) = (self.0.clone(), other.0.clone());
        compute(py, move |stop: &Stop| {
            Ok(stop.within(budget, |budget| code.equivalent_within(&other, budget))?)
        })
    }

    fn automorphisms(&self, py: Python, budget: u64) -> Outcome<(BigUint, Vec<Vec<usize>>)> {
        let code = self.0.clone();
        let group = compute(py, move |stop: &Stop| {
            Ok(stop.within(budget, |budget| code.automorphisms(budget))?)
        })?;
        Ok((group.order, group.generators))
    }
}

#[pyclass(frozen, module = "orbitgen._core")]
pub struct StabiliserCode(pub orbitgen_core::StabiliserCode);

fn allowed(gates: &str) -> Outcome<Gates> {
    let known = [
        ("cliffords", Gates::Cliffords),
        ("hadamards", Gates::Hadamards),
        ("paulis", Gates::Paulis),
        ("none", Gates::None),
    ];
    named("gates", gates, &known)
}

#[pymethods]
impl StabiliserCode {
    /// The number of qubits, and the generators.
    fn parts(&self) -> (usize, Vec<String>) {
        (self.0.n(), self.0.generators())
    }

    fn components(&self) -> Vec<u64> {
        self.0.components()
    }

    fn distance(&self, py: Python, budget: u64) -> Outcome<Option<usize>> {
        let code = self.0.clone();
        compute(py, move |stop: &Stop| Ok(stop.within(budget, |budget| code.distance(budget))?))
    }

    fn equivalent(
        &self,
        py: Python,
        other: &Self,
        gates: &str,
        labelled: bool,
        budget: u64,
    ) -> Outcome<Option<Way>> {
        let (code, other, gates) = (self.0.clone(), other.0.clone(), allowed(gates)?);
        compute(py, move |stop: &Stop| {
            let found = if labelled {
                code.equivalent_labelled(&other, gates)
            } else {
                stop.within(budget, |budget| code.equivalent(&other, gates, budget))
            };
            Ok(found?.map(way))
        })
    }

    fn automorphisms(
        &self,
        py: Python,
        gates: &str,
        labelled: bool,
        budget: u64,
    ) -> Outcome<(BigUint, Vec<Way>)> {
        let (code, gates) = (self.0.clone(), allowed(gates)?);
        compute(py, move |stop: &Stop| {
            let group = if labelled {
                code.automorphisms_labelled(gates)
            } else {
                stop.within(budget, |budget| code.automorphisms(gates, budget))
            }?;
            Ok((group.order, group.generators.into_iter().map(way).collect()))
        })
    }
}
