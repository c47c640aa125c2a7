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
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    # Debian has Chromium as a package, and as root `.ci/run` installs and starts what it needs.
    container:
      image: python:3.11-bookworm
      options: --init --shm-size=1g
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2  # for the outside programs that the tests use
        with:
          init-shell: none
      - run: .ci/run
