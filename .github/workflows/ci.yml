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

jobs:
  test:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: bash .ci/run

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
    env:
      PLATFORM: ${{ matrix.platform }}
      IMAGE: ${{ matrix.image }}
      TESTS: __test__/loader.test.js __test__/install-registry.test.js
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - if: runner.os == 'Linux'
        run: |
          python3 -m venv "$RUNNER_TEMP/zig"
          "$RUNNER_TEMP/zig/bin/pip" install ziglang==0.15.2 cargo-zigbuild==0.24.1
          echo "$RUNNER_TEMP/zig/bin" >> "$GITHUB_PATH"
      - run: npm ci --ignore-scripts
      - run: node scripts/release.js --build-only "$PLATFORM"
      - if: ${{ !matrix.image }}
        run: cargo test --locked
      - name: Install and run the binary that will be published
        run: |
          mkdir -p native
          cp "dist/binaries/$PLATFORM.node" "native/doku.$(node -p 'process.platform + "-" + process.arch').node"
          read -ra tests <<< "$TESTS"
          if [ -n "$IMAGE" ]; then
            docker run --rm -v "$PWD:/doku" -w /doku "$IMAGE" node --test "${tests[@]}"
          else
            node --test "${tests[@]}"
          fi
      - name: Run the executable that will be attached
        run: |
          cp "dist/binaries/$PLATFORM.executable" "$RUNNER_TEMP/doku.exe" # Only Windows minds the name.
          "$RUNNER_TEMP/doku.exe" README.md | grep -F "A terminal viewer"
      - uses: actions/upload-artifact@v6
        with:
          name: binary-${{ matrix.platform }}
          path: dist/binaries/*
          if-no-files-found: error
          overwrite: true

  pack:
    needs: [test, binary]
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
          gh release view "$GITHUB_REF_NAME" > /dev/null || gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes
          gh release upload "$GITHUB_REF_NAME" dist/*.tar.gz --clobber
