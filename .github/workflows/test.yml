# The README's commands on Linux, macOS and Windows. This workflow has not been run yet.
name: test

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11" }
          - { os: ubuntu-latest, python: "3.14" }
          - { os: macos-latest, python: "3.13" }
          - { os: windows-latest, python: "3.12" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}

      - if: runner.os != 'Windows'
        run: make test
      - if: runner.os != 'Windows'
        run: make figures

      - if: runner.os == 'Windows'
        run: python -m pip install -c constraints.txt -e ".[dask,lab,report,site,test]"
      - if: runner.os == 'Windows'
        run: python tools/check.py
      - if: runner.os == 'Windows'
        run: python -m tyclv_support figures

      - name: The checkout is still clean
        run: git diff --exit-code --stat
