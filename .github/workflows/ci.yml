name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          # test-compat needs the last release, and `cargo install --git` a whole history.
          fetch-depth: 0
      - run: rustup toolchain install 1.95 --profile default && rustup default 1.95
      # make test, test-outside, lint, test-compat, check, test-slurm, test-install, test-python and test-r
      - run: .ci/run
      - uses: actions/upload-artifact@v7
        with:
          name: kmodels
          path: dist/*.tar.gz
