# Every recipe is one call into Python; `make help` lists the targets and their options.

PYTHON ?= python3

BIN := .venv/bin
BOOTSTRAP := PYTHONPATH=sim $(PYTHON) -m udec_sim.setup

.DEFAULT_GOAL := help
.PHONY: help setup generate pins clean distclean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "  make %-10s %s\n", $$1, $$2 }'

setup: ## Install the pinned simulators and Python packages (the other targets do this too)
	@$(BOOTSTRAP) install

generate: setup ## Write the generated RTL constants again
	@$(BIN)/python -m udec_sim.rtl.generate

pins: setup ## Pin the Python packages again, after a change to pyproject.toml
	.tools/prefix/bin/uv pip compile --quiet --universal --python-version 3.12 --generate-hashes \
	  --custom-compile-command 'make pins' --extra sim --group dev pyproject.toml -o sim/pins/python.txt

clean: ## Remove the build output
	@$(BOOTSTRAP) clean

distclean: ## Remove the build output and everything that setup installed
	@$(BOOTSTRAP) distclean
