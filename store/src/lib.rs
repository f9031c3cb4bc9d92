//! The RocksDB catalogue of classes.
