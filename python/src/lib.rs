//! `orbitgen._core`, the native part of the Python package.
//!
//! It takes and gives plain values, such as graph6 and vertex numbers. The package's Python files add
//! labels, conversions and documentation. `_core.pyi` has these signatures.

mod classes;
mod client;
mod codes;
mod fault;
mod functions;
mod graphs;
mod levels;
mod reading;
mod states;
mod threads;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::classes::{automorphisms, canon, equivalent, info, orbit};
    #[pymodule_export]
    use super::client::Client;
    #[pymodule_export]
    use super::codes::{BinaryCode, StabiliserCode, cycles};
    #[pymodule_export]
    use super::functions::Function;
    #[pymodule_export]
    use super::graphs::{after, components, edges, from_edges, gates, svg};
    #[pymodule_export]
    use super::levels::{Family, count};
    #[pymodule_export]
    use super::reading::Text;
    #[pymodule_export]
    use super::states::{cut_rank, fewest_edges, minor, widths};
    #[pymodule_export]
    use super::threads::Stream;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const DEFAULT_BUDGET: u64 = orbitgen_core::Budget::DEFAULT_STEPS;
}
