name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  verify:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-java@v5
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - uses: actions/setup-node@v5
        with:
          node-version: 20
          cache: npm
      # .ci/run names geth's version, and builds it here.
      - uses: actions/cache@v5
        with:
          path: ~/.cache/lintel
          key: geth-${{ runner.os }}-${{ hashFiles('.ci/run') }}
      - run: .ci/run
      - if: failure()
        uses: actions/upload-artifact@v6
        with:
          name: test-output
          retention-days: 7
          path: |
            **/target/surefire-reports
            tests/target/runs/*/std*
            tests/target/runs/*/output
            tests/target/screenshots
