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
  RUSTUP_TOOLCHAIN: "1.95"
  CLAP_VALIDATOR: "0.4.1"
  PLUGINVAL: v1.0.4

defaults:
  run:
    shell: bash

jobs:
  test-and-pack:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, bundles: target/x86_64-unknown-linux-gnu/bundled, pluginval: xvfb-run -a pluginval/pluginval }
          - { os: windows-2025, bundles: target/bundled, pluginval: pluginval/pluginval.exe }
          - { os: macos-15, bundles: target/bundled, pluginval: pluginval/pluginval.app/Contents/MacOS/pluginval }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      CAN_SIGN: ${{ secrets.APPLE_CERTIFICATES != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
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
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
      - name: Test
        run: cargo xtask test

      - name: Take the certificates into a keychain
        if: runner.os == 'macOS' && env.CAN_SIGN == 'true'
        env:
          CERTIFICATES: ${{ secrets.APPLE_CERTIFICATES }}
          CERTIFICATES_PASSWORD: ${{ secrets.APPLE_CERTIFICATES_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
          TEAM: ${{ secrets.APPLE_TEAM_ID }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db" password=$(uuidgen)
          security create-keychain -p "$password" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security unlock-keychain -p "$password" "$keychain"
          security list-keychains -d user -s "$keychain" login.keychain-db
          base64 --decode <<< "$CERTIFICATES" > "$RUNNER_TEMP/certificates.p12"
          security import "$RUNNER_TEMP/certificates.p12" -k "$keychain" -P "$CERTIFICATES_PASSWORD" -A
          security set-key-partition-list -S apple-tool:,apple: -k "$password" "$keychain"
          echo "FUNDAMENT_APPLICATION_IDENTITY=Developer ID Application" >> "$GITHUB_ENV"
          echo "FUNDAMENT_INSTALLER_IDENTITY=Developer ID Installer" >> "$GITHUB_ENV"
          if [ -n "$APPLE_ID" ]; then
            xcrun notarytool store-credentials fundament --apple-id "$APPLE_ID" --password "$APPLE_PASSWORD" --team-id "$TEAM"
            echo "FUNDAMENT_NOTARY_PROFILE=fundament" >> "$GITHUB_ENV"
          fi
      - name: Pack
        run: cargo xtask dist

      - name: Run clap-validator
        run: |
          cargo install --locked --git https://github.com/free-audio/clap-validator --tag "$CLAP_VALIDATOR"
          clap-validator validate ${{ matrix.bundles }}/*.clap
      - name: Run pluginval
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh release download "$PLUGINVAL" --repo Tracktion/pluginval --pattern "pluginval_$RUNNER_OS.zip" --output pluginval.zip
          unzip -q pluginval.zip -d pluginval
          for bundle in "$PWD"/${{ matrix.bundles }}/*.vst3; do
            ${{ matrix.pluginval }} --strictness-level 8 --validate "$bundle"
          done
      - name: Check the Mac bundles and the installer, and install them
        if: runner.os == 'macOS'
        run: |
          for bundle in target/bundled/*; do
            codesign --verify --strict "$bundle"
            lipo "$bundle"/Contents/MacOS/* -verify_arch arm64 x86_64
          done
          pkgutil --expand target/dist/*.pkg "$RUNNER_TEMP/package"
          grep 'os-version min=' "$RUNNER_TEMP/package/Distribution"
          sudo installer -pkg target/dist/*.pkg -target /
      - uses: actions/upload-artifact@v6
        with:
          name: fundament-${{ runner.os }}
          path: target/dist/fundament*
          if-no-files-found: error

  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test-and-pack
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Attach the installers and the archives
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          gh release view "$GITHUB_REF_NAME" > /dev/null || gh release create "$GITHUB_REF_NAME" --generate-notes
          gh release upload "$GITHUB_REF_NAME" dist/* --clobber
