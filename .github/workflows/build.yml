name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  CARGO_INCREMENTAL: 0
  MACOSX_DEPLOYMENT_TARGET: "11.0"
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test-and-pack:
    strategy:
      fail-fast: false
      matrix:
        # An old Ubuntu, so that the archive runs on old C libraries too.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - name: Add both kinds of Mac
        if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - name: Install system packages
        if: runner.os == 'Linux'
        run: |
          cargo build --locked --package xtask
          sudo target/debug/xtask packages
      - name: Test
        run: cargo xtask test
      - name: Pack
        run: cargo xtask dist
      - name: Check that the Mac bundles are universal and signed
        if: runner.os == 'macOS'
        run: |
          for bundle in target/bundled/*; do
            codesign --verify --strict "$bundle"
            lipo "$bundle"/Contents/MacOS/* -verify_arch arm64 x86_64
          done
      - uses: actions/upload-artifact@v4
        with:
          name: fundament-${{ runner.os }}
          path: target/dist/fundament-*
          if-no-files-found: error
