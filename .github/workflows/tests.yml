name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
        include:
          - { os: ubuntu-24.04-arm, python: "3.12" }
          - { os: macos-latest, python: "3.13" }
          - { os: ubuntu-latest, python: "3.15" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    env:
      # The import then fails if the kernels did not build.
      CLUSTSCORE_KERNELS: compiled
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: HDF5, in case h5py has no wheel for this Python
        if: matrix.python == '3.15'
        run: sudo apt-get update && sudo apt-get install -y libhdf5-dev
      - run: python -m pip install "pip>=25.1"
      - run: python -m pip install ".[all]" --group test
      - run: python -m pytest -q -n auto tests

  # Also lint, docs, packages, sanitizers, the NumPy kernels and the peers.
  everything:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
