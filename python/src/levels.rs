//! Whole levels and families: listing them, and counting by formula.

use crate::classes::Order;
use crate::fault::{Fault, Outcome};
use crate::graphs::Given;
use crate::threads::{Outlet, Stop, Stream, compute, pool};
use num_bigint::BigUint;
use orbitgen_core::{Error, Restrictions, Selection, count_by_formula, engine, generate_lines};
use pyo3::prelude::*;

/// Some classes: their lines of graph6, and the orders of their groups.
pub type Run = (String, Vec<Order>);

/// A run may be megabytes long, so few are made ahead.
pub const RUNS_AHEAD: usize = 2;

#[pyclass(frozen, module = "orbitgen._core")]
pub struct Family(pub engine::Family);

#[pymethods]
impl Family {
    #[new]
    fn new(
        py: Python,
        kind: &str,
        min_distance: Option<usize>,
        type_ii: bool,
        avoid: Vec<Given>,
        max_rank_width: Option<usize>,
        max_linear_rank_width: Option<usize>,
    ) -> Outcome<Self> {
        let (kind, mut restrictions) = (kind.parse()?, Restrictions::default());
        (restrictions.min_distance, restrictions.type_ii) = (min_distance, type_ii);
        restrictions.max_rank_width = max_rank_width;
        restrictions.max_linear_rank_width = max_linear_rank_width;
        for minor in avoid {
            restrictions.avoid.push(minor.of_kind(kind)?.graph);
        }
        compute(py, move |_: &Stop| Ok(Self(engine::Family::new(kind, &restrictions)?)))
    }

    fn generate(
        &self,
        py: Python,
        n: usize,
        connected: bool,
        part: Option<(u64, u64)>,
        obstructions: bool,
    ) -> Outcome<Stream> {
        let (kind, mut selection, pool) = (self.0.kind, Selection::default(), pool(py)?);
        selection.restrictions = self.0.restrictions().clone();
        (selection.connected, selection.part, selection.obstructions) =
            (connected, part, obstructions);
        let (runs, stop) = compute(py, move |_: &Stop| {
            Ok(generate_lines(Some(pool), kind, n, &selection, true)?)
        })?;
        Stream::new(Stop(stop), RUNS_AHEAD, move |outlet: &Outlet<Run>| {
            for run in runs {
                let run = run?;
                let orders = run.aut_orders.into_iter().flatten().map(Order::from);
                outlet.send((String::from_utf8(run.text).map_err(Fault::other)?, orders.collect()));
            }
            Ok(())
        })
    }
}

/// All and the connected classes. For `bipartite`: all, the indecomposable and the isodual codes.
#[pyfunction]
pub fn count(
    py: Python,
    kind: &str,
    n: usize,
) -> Outcome<(BigUint, BigUint, Option<[BigUint; 3]>)> {
    let kind = kind.parse()?;
    compute(py, move |stop: &Stop| {
        let level =
            count_by_formula(kind, n, &|_, _| stop.check())?.pop().ok_or(Error::LevelZero)?;
        let codes = level.codes.map(|codes| [codes.all, codes.indecomposable, codes.isodual]);
        Ok((level.total, level.connected, codes))
    })
}
