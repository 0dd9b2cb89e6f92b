name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian with the oldest Rust that we support. The one-node Slurm of the tests needs root.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          # The API is checked against the releases, which are in the history.
          fetch-depth: 0
      - name: Prepare the container
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          rustup component add clippy rustfmt
          # The one-node Slurm starts only if the host's name is a loopback address. /etc/hosts is a mount, so it is rewritten in place.
          others=$(grep -vw "$(hostname)" /etc/hosts)
          printf '%s\n127.0.0.1 %s\n' "$others" "$(hostname)" > /etc/hosts
      # Ready-made, or `make lint` would build it from its source.
      - uses: taiki-e/install-action@v2
        with:
          tool: cargo-deny@0.19.0
      - run: .ci/run
        env:
          PIVOTLESS_REQUIRE_HISTORY: 1
