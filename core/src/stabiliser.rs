//! A graph as a stabiliser state: its words, their letters, and the maps of letters.
//!
//! A graph with adjacency matrix A has 2^n *words* (x, Ax), which are its state's stabilisers. At
//! each vertex a word holds a *letter*: I = (0,0), X = (1,0), Z = (0,1) or Y = (1,1). Two graphs are
//! in one class just when a map of letters carries the words of one to those of the other.

pub(crate) mod clifford;
pub(crate) mod gates;
pub(crate) mod letter;
pub(crate) mod light_words;
pub(crate) mod linear;
pub(crate) mod local;
pub(crate) mod pauli;
pub(crate) mod span;
pub(crate) mod transversals;
pub(crate) mod words;
