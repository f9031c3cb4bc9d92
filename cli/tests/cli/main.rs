//! Tests of the `orbitgen` program as users run it. One binary, so that it links once.

mod batches;
mod blame;
mod cluster;
mod codes;
mod damage;
mod families;
mod formula;
mod frozen;
mod graphs;
mod harness;
mod inputs;
mod local;
mod searches;
mod service;
mod stores;
mod symmetry;
mod unstored;
mod waits;
