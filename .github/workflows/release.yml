# This has been linted, but has never run on GitHub. It leaves a draft, for a person to publish.
name: Release

on:
  push:
    tags: ['v*']

concurrency:
  group: release-${{ github.ref }}
  cancel-in-progress: false

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    uses: ./.github/workflows/ci.yml

  # Windows's packages are built on Debian too, and tested there under Wine.
  debian:
    needs: test
    strategy:
      matrix:
        include:
          - { system: linux, targets: dist }
          - { system: windows, targets: test-windows dist-windows }
    runs-on: ubuntu-24.04
    # The oldest system that the .deb is for, so that it needs no newer C library.
    container: debian:12
    timeout-minutes: 120
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: make ${{ matrix.targets }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.system }}
          path: target/dist
          if-no-files-found: error

  macos:
    needs: test
    runs-on: macos-15
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false
      - run: rustup update stable
      - run: npm ci && npm run build
      - run: cargo build --locked --release --workspace --bins --features tauri/custom-protocol
      - run: npx tauri bundle --ci --bundles dmg
      - run: scripts/dist.sh
      - uses: actions/upload-artifact@v4
        with:
          name: macos
          path: target/dist
          if-no-files-found: error

  draft:
    needs: [debian, macos]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          path: built
      - name: Check each system's files, and list them all in one SHA256SUMS
        run: |
          mkdir dist
          for folder in built/*; do
            (cd "$folder" && sha256sum --check SHA256SUMS)
            cat "$folder/SHA256SUMS" >>dist/SHA256SUMS
            rm "$folder/SHA256SUMS"
            mv "$folder"/* dist
          done
      - run: gh release create "$GITHUB_REF_NAME" dist/* --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
