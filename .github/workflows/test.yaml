name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The tests that train a network are skipped: PyPI's PyTorch brings several GB of CUDA.
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          # This image has Chromium and Node.js, which the editor's tests and its lint need.
          - {system: ubuntu-24.04, python: "3.11", targets: test docs}
          - {system: ubuntu-24.04, python: "3.11", targets: test-lowest}
          - {system: ubuntu-24.04-arm, python: "3.13", targets: test}
          - {system: macos-15, python: "3.13", targets: test}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: envs/*.txt
      - run: make ${{ matrix.targets }}

  # Windows has the library and the command. The workflow and cohorts need WSL.
  windows:
    runs-on: windows-2025
    timeout-minutes: 30
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install ".[workflow,peers,dev]"
      - run: pytest --ignore tests/studies --ignore tests/cohort
