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
    timeout-minutes: 130
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - run: make setup
        id: setup
        timeout-minutes: 10

      - run: make regress SEED=${{ github.run_number }}
        timeout-minutes: 80

      - run: make coverage
        if: ${{ !cancelled() && steps.setup.outcome == 'success' }}
        timeout-minutes: 30

      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: regress
          path: |
            build/regress
            build/coverage
          retention-days: 30
          overwrite: true

  mutate:
    runs-on: ubuntu-24.04
    timeout-minutes: 200
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - run: make setup
        timeout-minutes: 10

      - run: make mutate SEED=${{ github.run_number }}
        timeout-minutes: 180

      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: mutate
          path: build/mutate/*/report.txt
          retention-days: 30
          overwrite: true
