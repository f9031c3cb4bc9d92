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
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cache/orbitgen
            ~/.cargo/registry
          key: orbitgen-${{ hashFiles('Cargo.lock') }}
          restore-keys: orbitgen-
      - run: .ci/run
