# Builds wheels with the compiled kernel. This workflow has not been run yet.
name: Wheels
on:
  workflow_dispatch:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.12"}
      - run: python -m pip install cibuildwheel
      - run: python -m cibuildwheel --output-dir wheels
        env:
          CIBW_BUILD: cp311-* cp312-* cp313-* cp314-*
          CIBW_SKIP: "*-musllinux_*"
          CIBW_ARCHS: auto64
          # The kernel is optional at build time, so a wheel must prove that it has it.
          CIBW_TEST_COMMAND: >-
            python -c "from hiphops_py.logic.kernel import ENGINE; assert ENGINE == 'compiled'" &&
            hiphops test {project}/models
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: wheels/*.whl
