# Builds the sdist, and one abi3 wheel a platform, which serves Python 3.10 and later. It publishes nothing.
name: wheels

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist
          manylinux: "2_28"
      - name: Run the command and the package from the wheel
        run: |
          pip install --no-index --find-links dist ringmat
          test "$(echo '[[x, 1], [1, x]]' | ringmat det -)" = "x^2 - 1"
          python -c "import ringmat; assert ringmat.ldu([[0, 2], [3, 1]]).minors == [3, 6]"
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.runner }}
          path: dist

  sdist:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          args: --out dist
      - name: Install it outside the checkout
        working-directory: ${{ runner.temp }}
        run: |
          pip install "$GITHUB_WORKSPACE"/dist/*.tar.gz
          test "$(echo '[[2]]' | ringmat det -)" = 2
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
