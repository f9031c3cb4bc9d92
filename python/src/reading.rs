//! The readers of text.

use crate::codes::{BinaryCode, StabiliserCode};
use crate::fault::{Fault, Outcome};
use crate::functions::Function;
use crate::threads::{ITEMS_AHEAD, Stop, Stream};
use orbitgen_core::ParseError;
use orbitgen_core::input::{
    CodeFormat, CodeOptions, Entry, Format, FunctionFormat, Options, read_codes, read_function,
    read_graphs,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::io::{Cursor, Read};
use std::path::PathBuf;

const GRAPH_FORMATS: [(&str, Format); 9] = [
    ("graph6", Format::Graph6),
    ("sparse6", Format::Graph6),
    ("edges", Format::Edges),
    ("counted-edges", Format::CountedEdges),
    ("neighbours", Format::Neighbours),
    ("neighbors", Format::Neighbours),
    ("matrix", Format::Matrix),
    ("stabilisers", Format::Stabilisers),
    ("stabilizers", Format::Stabilisers),
];
const CODE_FORMATS: [(&str, CodeFormat); 3] =
    [("rows", CodeFormat::Rows), ("words", CodeFormat::Words), ("alist", CodeFormat::Alist)];
const FUNCTION_FORMATS: [(&str, FunctionFormat); 4] = [
    ("formula", FunctionFormat::Formula),
    ("terms", FunctionFormat::Terms),
    ("bits", FunctionFormat::Bits),
    ("hex", FunctionFormat::Hex),
];

/// The value that an argument names.
pub fn named<T: Copy>(argument: &str, name: &str, known: &[(&str, T)]) -> Outcome<T> {
    let found = known.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found.map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(known.iter().map(|(name, _)| *name)).join(", ");
        Fault::input(format!("{argument}={name:?} is none of: {names}"))
    })
}

#[derive(FromPyObject)]
enum Source {
    Bytes(PyBackedBytes),
    File(PathBuf),
}

/// A graph6, the generators of a state, the names of the vertices, the line, and the warnings.
type GraphItem = (String, Option<String>, Vec<String>, usize, Vec<String>);

/// Some text or a file, and how to read it. With `one`, each method gives a list of its first two
/// objects, so that a second can be refused. Otherwise it gives a stream of all.
#[pyclass(frozen, module = "orbitgen._core")]
pub struct Text {
    source: Source,
    format: Option<String>,
    several: bool,
    one: bool,
}

impl Text {
    fn open(&self) -> Outcome<Box<dyn Read + Send>> {
        Ok(match &self.source {
            Source::Bytes(bytes) => Box::new(Cursor::new(bytes.to_vec())),
            Source::File(path) => Box::new(std::fs::File::open(path).map_err(|error| {
                let cause = error.kind().to_string();
                PyOSError::new_err((error.raw_os_error(), cause, path.clone().into_os_string()))
            })?),
        })
    }

    fn format<T: Copy>(&self, known: &[(&str, T)]) -> Outcome<Option<T>> {
        self.format.as_ref().map(|name| named("format", name, known)).transpose()
    }

    fn options(
        &self,
        first_vertex: Option<usize>,
        vertices: Option<usize>,
        qubit_0: Option<&str>,
    ) -> Outcome<Options> {
        let mut options = Options::default();
        (options.format, options.several) = (self.format(&GRAPH_FORMATS)?, self.several);
        (options.first_vertex, options.vertices) = (first_vertex, vertices);
        let is_last = |end| named("qubit_0", end, &[("first", false), ("last", true)]);
        options.qubit_0_last = qubit_0.map(is_last).transpose()?;
        Ok(options)
    }

    fn items<T, I>(
        &self,
        py: Python,
        read: impl FnOnce(Box<dyn Read + Send>) -> I + Send + 'static,
    ) -> Outcome<Py<PyAny>>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
        I: Iterator<Item = Result<T, ParseError>>,
    {
        let reader = self.open()?;
        if self.one {
            let first: Result<Vec<T>, _> = py.detach(|| read(reader).take(2).collect());
            return Ok(first?.into_py_any(py)?);
        }
        let stream = Stream::new(Stop::default(), ITEMS_AHEAD, |outlet| {
            Ok(read(reader).try_for_each(|item| item.map(|item| outlet.send(item)))?)
        });
        Ok(stream?.into_py_any(py)?)
    }
}

#[pymethods]
impl Text {
    #[new]
    fn new(source: Source, format: Option<String>, several: bool, one: bool) -> Self {
        Self { source, format, several, one }
    }

    fn graphs(
        &self,
        py: Python,
        first_vertex: Option<usize>,
        vertices: Option<usize>,
        qubit_0: Option<&str>,
    ) -> Outcome<Py<PyAny>> {
        let options = self.options(first_vertex, vertices, qubit_0)?;
        let item = |entry: Entry| -> GraphItem {
            let state = entry.gates.is_some().then(|| entry.code().generators().join("\n"));
            let state = state.filter(|generators| !generators.is_empty());
            (entry.graph.to_string(), state, entry.names, entry.line, entry.warnings)
        };
        self.items(py, move |text| read_graphs(text, options).map(move |entry| entry.map(item)))
    }

    fn stabiliser_codes(
        &self,
        py: Python,
        first_vertex: Option<usize>,
        qubits: Option<usize>,
        qubit_0: Option<&str>,
    ) -> Outcome<Py<PyAny>> {
        let mut options = self.options(first_vertex, qubits, qubit_0)?;
        options.codes = true;
        let item =
            |entry: Entry| (StabiliserCode(entry.code()), entry.names, entry.line, entry.warnings);
        self.items(py, move |text| read_graphs(text, options).map(move |entry| entry.map(item)))
    }

    fn binary_codes(&self, py: Python, parity_check: bool) -> Outcome<Py<PyAny>> {
        let options = CodeOptions {
            format: self.format(&CODE_FORMATS)?,
            parity_check,
            several: self.several,
        };
        self.items(py, move |text| {
            read_codes(text, options).map(|entry| {
                entry.map(|entry| (BinaryCode(entry.code), entry.line, entry.warnings))
            })
        })
    }

    /// A text holds just one.
    fn function(&self, py: Python, first_vertex: usize) -> Outcome<(Function, Vec<String>)> {
        let (text, format) = (self.open()?, self.format(&FUNCTION_FORMATS)?);
        let entry = py.detach(|| read_function(text, format, first_vertex))?;
        Ok((Function(entry.function), entry.warnings))
    }
}
