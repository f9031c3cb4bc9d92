//! Leases shards, computes them and reports them.
