name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  # Warnings fail the lint, and each new Rust brings new ones.
  RUSTUP_TOOLCHAIN: 1.95.0

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt --no-self-update
      - run: bash .ci/run
      - run: npm run lint:targets

  # The oldest Rust and Node that Cargo.toml and package.json allow.
  oldest:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
      - id: oldest
        run: |
          echo "rust=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)" >> "$GITHUB_OUTPUT"
          echo "node=$(jq -r '.engines.node | ltrimstr(">=")' package.json)" >> "$GITHUB_OUTPUT"
      - uses: actions/setup-node@v6
        with:
          node-version: ${{ steps.oldest.outputs.node }}
      - run: npm ci --ignore-scripts
      - env:
          RUSTUP_TOOLCHAIN: ${{ steps.oldest.outputs.rust }}
        run: |
          rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
          cargo check --locked --all-targets
          npm run build -- --profile quick
      - run: node --test __test__/platform.test.js

  binary:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64-gnu, runner: ubuntu-24.04 }
          - { platform: linux-x64-musl, runner: ubuntu-24.04, image: "node:24-alpine" }
          - { platform: linux-arm64-gnu, runner: ubuntu-24.04-arm }
          - { platform: linux-arm64-musl, runner: ubuntu-24.04-arm, image: "node:24-alpine" }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
          - { platform: win32-x64, runner: windows-2025 }
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      PLATFORM: ${{ matrix.platform }}
      IMAGE: ${{ matrix.image }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - if: runner.os == 'Linux'
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install ziglang==0.15.2 cargo-zigbuild==0.24.1
          echo "$RUNNER_TEMP/zig/bin" >> "$GITHUB_PATH"
      - run: npm ci --ignore-scripts
      - run: node scripts/release.js --build-only "$PLATFORM"
      - if: ${{ !matrix.image }}
        run: cargo test --locked
      - name: Put the release's binaries where the tests look
        run: |
          mkdir -p native
          cp "dist/binaries/$PLATFORM.node" "native/doku.$(node -p 'process.platform + "-" + process.arch').node"
          cp "dist/binaries/$PLATFORM.executable" "$(node -p 'require("./scripts/build.js").EXECUTABLE')"
      - name: Install and load the addon
        run: |
          command=(node --test __test__/loader.test.js __test__/install-registry.test.js)
          if [ -n "$IMAGE" ]; then
            docker run --rm -v "$PWD:/doku" -w /doku "$IMAGE" "${command[@]}"
          else
            "${command[@]}"
          fi
      # The tests' pty library has no build for musl. On Windows its threads would keep Node running.
      - name: Drive the addon in a terminal
        if: ${{ !matrix.image }}
        run: node --test --test-force-exit __test__/platform.test.js
      - name: Drive the executable in a terminal
        env:
          DOKU_COMMAND: executable
        run: node --test --test-force-exit __test__/platform.test.js
      - uses: actions/upload-artifact@v6
        with:
          name: binary-${{ matrix.platform }}
          path: dist/binaries/*
          if-no-files-found: error
          overwrite: true

  pack:
    needs: [test, oldest, binary]
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/download-artifact@v7
        with:
          pattern: binary-*
          merge-multiple: true
          path: dist/binaries
      - run: node scripts/release.js --pack-only
      - uses: actions/upload-artifact@v6
        with:
          name: packages
          path: |
            dist/*.tgz
            dist/*.tar.gz
          overwrite: true

  # Every step here can be run again.
  publish:
    if: github.ref_type == 'tag'
    needs: pack
    runs-on: ubuntu-24.04
    permissions:
      contents: write # the release and its archives
      id-token: write # npm's trusted publishing
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24 # Its npm is new enough for trusted publishing.
          package-manager-cache: false
      - uses: actions/download-artifact@v7
        with:
          pattern: binary-*
          merge-multiple: true
          path: dist/binaries
      - name: Check the tag
        run: |
          version=$(node -p 'require("./package.json").version')
          if [ "$GITHUB_REF_NAME" != "v$version" ]; then
            echo "The tag is $GITHUB_REF_NAME, but package.json has version $version." >&2
            exit 1
          fi
      - name: Name this repository, as provenance demands
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: node scripts/release.js --pack-only --publish
      - name: Attach the archives to the tag's release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          flags=(--verify-tag --generate-notes)
          if [[ $GITHUB_REF_NAME == *-* ]]; then flags+=(--prerelease); fi
          gh release view "$GITHUB_REF_NAME" > /dev/null || gh release create "$GITHUB_REF_NAME" "${flags[@]}"
          gh release upload "$GITHUB_REF_NAME" dist/*.tar.gz --clobber
