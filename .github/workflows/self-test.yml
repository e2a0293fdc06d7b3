name: Self-test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  action:
    name: The Action passes and fails the example
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, ubuntu-latest, macos-latest, windows-latest]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false

      - name: Check under the example's own policy
        id: lenient
        uses: $/
        with:
          paths: examples/webshop
          only-new: false
          offline: true

      - name: Check under its strict policy
        id: strict
        continue-on-error: true
        uses: $/
        with:
          paths: examples/webshop
          policy: examples/webshop/strict.toml
          only-new: false
          offline: true

      - name: Compare the results
        env:
          RESULTS: ${{ steps.lenient.outputs.verdict }} ${{ steps.strict.outputs.verdict }} ${{ steps.strict.outcome }}
          REPORT: ${{ steps.strict.outputs.report }}
        run: |
          test "$RESULTS" = "review denied failure"
          test -s "$REPORT"
