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
  linux:
    name: Linux
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      # This installs, lints, checks types and tests. The tests compare the public API with its snapshot.
      - run: .ci/run

  # The tests have not yet been run on these two systems, so a failure there does not fail the workflow.
  # Once a system passes, take `continue-on-error` off it and update "Limits" in the README.
  other-systems:
    name: ${{ matrix.name }} (not yet run)
    runs-on: ${{ matrix.os }}
    continue-on-error: true
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Windows, os: windows-latest }
          - { name: macOS, os: macos-latest }
    steps:
      # The tests make symbolic links and long paths in their repositories.
      - if: runner.os == 'Windows'
        run: |
          git config --global core.symlinks true
          git config --global core.longpaths true
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      # This installs and builds first. Lint and types do not depend on the system.
      - run: npm test
