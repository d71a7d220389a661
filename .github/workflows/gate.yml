name: Gate

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: gate-${{ github.ref }}
  # Only a pull request's newest commit matters; a push that has started keeps its verdict.
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  gate:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    env:
      INSTALLED: |
        .tools/prefix
        .tools/step-*.done
        .venv
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      # conda's programs hold their own path, so it is in the key. Restoring and saving are apart
      # so that a failing test does not cost the next run its tools.
      - name: Restore the tools
        id: tools
        uses: actions/cache/restore@v5
        with:
          path: ${{ env.INSTALLED }}
          key: >-
            ubuntu-24.04-${{ github.workspace }}-${{
            hashFiles('sim/pins/*', 'sim/udec_sim/toolchain/setup/*.py', 'pyproject.toml') }}

      - run: make setup
        timeout-minutes: 10

      - name: Save the tools
        if: steps.tools.outputs.cache-hit != 'true'
        uses: actions/cache/save@v5
        with:
          path: ${{ env.INSTALLED }}
          key: ${{ steps.tools.outputs.cache-primary-key }}

      # The limit is the step's own, so that the reports of a hung run are still uploaded.
      - run: make test
        timeout-minutes: 25

      - name: Upload the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: gate
          path: |
            build/gate
            build/pytest.xml
          retention-days: 14
          overwrite: true
