//! Boolean functions.

use crate::fault::{Fault, Outcome};
use crate::reading::named;
use crate::threads::{Stop, compute};
use orbitgen_core::anf::{Anf, Transforms};
use orbitgen_core::interlace_polynomial;
use pyo3::prelude::*;

#[pyclass(frozen, module = "orbitgen._core")]
pub struct Function(pub Anf);

fn set_of(transforms: &str) -> Outcome<Transforms> {
    named("transforms", transforms, &Transforms::ALL.map(|set| (set.name(), set)))
}

#[pymethods]
impl Function {
    #[new]
    fn new(variables: usize, terms: Vec<u64>) -> Outcome<Self> {
        Ok(Self(Anf::from_terms(terms).with_variables(variables)?))
    }

    /// The arguments that make it.
    fn parts(&self) -> (usize, Vec<u64>) {
        (self.0.variables(), self.0.terms().collect())
    }

    fn formula(&self) -> String {
        self.0.to_string()
    }

    fn degree(&self) -> usize {
        self.0.degree()
    }

    fn graph(&self) -> Option<String> {
        self.0.to_graph().map(|graph| graph.to_string())
    }

    fn pivot(&self, i: usize, j: usize) -> Outcome<Self> {
        Ok(Self(self.0.pivot(i, j)?))
    }

    fn orbit(&self, py: Python, limit: usize) -> Outcome<Vec<Self>> {
        let function = self.0.clone();
        compute(py, move |_: &Stop| {
            Ok(function.pivot_orbit(limit)?.into_iter().map(Self).collect())
        })
    }

    fn count_flat(&self, py: Python, transforms: &str) -> Outcome<u64> {
        let (function, set) = (self.0.clone(), set_of(transforms)?);
        compute(py, move |stop: &Stop| Ok(function.count_flat(set, &|_, _| stop.check())?))
    }

    fn list_flat(&self, py: Python, transforms: &str) -> Outcome<Vec<String>> {
        let (function, set) = (self.0.clone(), set_of(transforms)?);
        compute(py, move |stop: &Stop| Ok(function.list_flat(set, &|_, _| stop.check())?))
    }

    fn interlace_polynomial(&self, py: Python) -> Outcome<Vec<u64>> {
        let graph = self
            .0
            .to_graph()
            .ok_or_else(|| Fault::input("the function must have degree at most 2"))?;
        compute(py, move |stop: &Stop| Ok(interlace_polynomial(&graph, &|_, _| stop.check())?))
    }
}
