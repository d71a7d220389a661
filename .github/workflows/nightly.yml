name: Nightly

on:
  schedule:
    - cron: "23 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: nightly-${{ github.ref }}

# No cache here: installing afresh shows each night that `make setup` still works for a new user.
# The long steps have limits of their own, so that the reports of a hung run are still uploaded.
jobs:
  regress:
    runs-on: ubuntu-24.04
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - run: make setup
        id: setup
        timeout-minutes: 10

      - run: make regress SEED=${{ github.run_number }}
        timeout-minutes: 120

      - run: make coverage
        if: ${{ !cancelled() && steps.setup.outcome == 'success' }}
        timeout-minutes: 10

      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: regress
          path: |
            build/regress
            build/coverage
          retention-days: 30
          overwrite: true

  mutate:
    runs-on: ubuntu-24.04
    timeout-minutes: 150
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - run: make setup
        timeout-minutes: 10

      - run: make mutate SEED=${{ github.run_number }}
        timeout-minutes: 120

      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: mutate
          path: build/mutate/*/report.txt
          retention-days: 30
          overwrite: true

  # With no pins, so that a new release of a dependency that breaks UDec shows here.
  install:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0

      - name: Install and run, outside the checkout
        shell: bash
        working-directory: ${{ runner.temp }}
        run: |
          python3 -m venv venv
          export PATH="$PWD/venv/bin:$PATH"
          pip install "udec[sim] @ git+file://localhost$GITHUB_WORKSPACE@$GITHUB_SHA"
          udec setup
          echo 0110100111010001011010011101000101101001 | udec encode lte-turbo-40 - |
            sed 's/0/+4 /g; s/1/-4 /g' | udec decode lte-turbo-40 - --backend rtl --build small
          udec sim --build small --code lte-turbo-40
