//! Tests of the `orbitgen` program as users run it. One binary, so that it links once.

mod cluster;
mod codes;
mod frozen;
mod graphs;
mod harness;
mod local;
mod service;
mod stores;
