name: Release

# Builds and tries the wheels and the archives of a tag. It publishes nothing: they are the artifacts of the workflow's run.
on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Check that the tag names this version
        if: github.ref_type == 'tag'
        run: grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - if: runner.os == 'macOS'
        run: brew install tmux
      - run: make dist wheel
      - if: matrix.runner == 'ubuntu-24.04'
        run: make sdist
      - run: scripts/check-install wheel archive
      - uses: actions/upload-artifact@v4
        with:
          name: pivotless-${{ runner.os }}-${{ runner.arch }}
          path: dist/
          if-no-files-found: error
