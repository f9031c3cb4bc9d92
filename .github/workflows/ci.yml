name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
        with:
          # The check of the public API needs the released commit.
          fetch-depth: 0
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/orbitgen
            ~/.cargo/registry
          key: orbitgen-${{ hashFiles('Cargo.lock') }}
          restore-keys: orbitgen-
      - run: .ci/run
  other-platforms:
    strategy:
      matrix:
        os: [ubuntu-24.04-arm, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      # Clippy links nothing, and naming any folder here keeps the crate from compiling RocksDB.
      ROCKSDB_LIB_DIR: /nowhere
    steps:
      - uses: actions/checkout@v4
      - run: cargo clippy --locked --workspace --all-targets -- -D warnings
      - run: cargo test --release --locked --package orbitgen-core
