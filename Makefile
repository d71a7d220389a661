# `make help` lists the targets and their options. The work itself is done in sim/udec_sim.

PYTHON ?= python3

BOOTSTRAP := PYTHONPATH=sim $(PYTHON) -m udec_sim.toolchain.setup
RUN := .venv/bin/python -m

# `pinned` or `system`. Every step of the work reads it from the environment.
export TOOLS

# The work is many short processes, and each would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

# Every variable on the command line is passed on, so that a misspelt one is refused rather than
# ignored. Those of `make sim` may come from the environment too.
FROM_COMMAND_LINE := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
define newline


endef
export UDEC_NEWLINE := $(newline)
# A value is a name or a path, so make must not expand it: `$$` is a dollar, and so is `$`.
literal = $(subst $$$$,$$,$(value $(1)))
unexport $(foreach name,$(FROM_COMMAND_LINE),$(if $(findstring $$,$(value $(name))),$(name)))
quoted = '$(subst $(newline),'"$$UDEC_NEWLINE"',$(subst ','\'',$(1)))'
word_of = $(call quoted,$(1)=$(call literal,$(1)))
words_of = $(foreach name,$(filter-out PYTHON TOOLS,$(sort $(1))),$(call word_of,$(name)))
GIVEN = $(call words_of,$(FROM_COMMAND_LINE))

.DEFAULT_GOAL := help
.PHONY: help setup sim test gate regress coverage baseline mutate formal lint pytest soak fpga
.PHONY: evidence bench synth generate pins clean distclean

help: ## List the targets, the options of `make sim` and its tests
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "  make %-10s %s\n", $$1, $$2 }'
	@echo; if [ -x .venv/bin/udec ]; then $(RUN) udec_sim.simulate --help; \
	  else echo 'After `make setup`, the options of `make sim` are listed here.'; fi

setup: ## Install the pinned simulators and Python packages (the other targets do this too)
	@$(BOOTSTRAP) install

sim: setup ## Simulate the RTL, and compare it with the reference decoder
	@$(RUN) udec_sim.simulate $(call words_of,SIM BUILD TEST CODE SEED WAVES $(FROM_COMMAND_LINE))

test: setup ## Run all that CI runs: gate, pytest and formal. It takes the gate's options
	@failed=; \
	$(MAKE) --no-print-directory gate || failed=', make gate'; \
	for check in pytest formal; do \
	  printf '\n==== make %s\n' "$$check"; \
	  MAKEFLAGS= $(MAKE) --no-print-directory $$check || failed="$$failed, make $$check"; \
	done; \
	if [ -n "$$failed" ]; then echo "FAILED:$${failed#,}"; exit 1; fi; \
	echo 'All checks passed.'

gate: setup ## Check a change: lint, both simulators, coverage floors, cycle counts; SEED= KEEP_GOING=
	@$(RUN) udec_sim.signoff.gate $(GIVEN)

regress: setup ## Run the whole test plan on every build; SEED= SEEDS= SCHEDULER= VECTORS=
	@$(RUN) udec_sim.signoff.regress $(GIVEN)

coverage: setup ## Write the HTML report of the last regression, or of another run; FROM= OUT=
	@$(RUN) udec_sim.signoff.coverage $(GIVEN)

baseline: setup ## Record the cycle counts that the gate holds the RTL to; BUILD= CHECK=
	@$(RUN) udec_sim.signoff.baseline $(GIVEN)

mutate: setup ## Count the random faults in the RTL that the gate catches; SEED= COUNT= SCHEDULER=
	@$(RUN) udec_sim.signoff.mutate $(GIVEN)

evidence: setup ## Record in tb/gate.toml what each job costs and earns, after a gate; FROM=
	@$(RUN) udec_sim.signoff.evidence $(GIVEN)

formal: setup ## Prove the FIFOs, arbiters, stream buffers and a router; PROOF= BUILD=
	@$(RUN) udec_sim.signoff.formal $(GIVEN)

lint: setup ## Run ruff, mypy, import-linter, actionlint, Verilator -Wall and Icarus's warnings; BUILD=
	@$(RUN) udec_sim.signoff.lint $(GIVEN)

pytest: setup ## Run the Python tests, among them those that show each checker failing
	@$(RUN) pytest -q --numprocesses=auto --dist=loadfile --junitxml=build/pytest.xml

soak: setup ## Send 10,000 random frames through the fast harness; BUILD= FRAMES= SEED=
	@$(RUN) udec_sim.signoff.soak $(call words_of,BUILD FRAMES SEED BATCH $(FROM_COMMAND_LINE))

bench: setup ## Measure cycles, scaling, and the speed of the model and the simulators; TABLE= BUILD=
	@$(RUN) udec_sim.bench $(GIVEN)

synth: setup ## Measure area, timing and energy, and decode on the netlist; BUILD= TABLE= LIBRARY= CODE=
	@$(RUN) udec_sim.implement.synth $(GIVEN)

fpga: setup ## Count AMD cells, then place and route on an ECP5-85F; BUILD=small FAMILY= MHZ=60 GRADE=8 SEED=1
	@$(RUN) udec_sim.implement.fpga $(GIVEN)

generate: setup ## Write the generated RTL, the FuseSoC core, and the tables of the C driver and the docs again
	@$(RUN) udec_sim.rtl.generate
	@$(RUN) udec_sim.driver
	@$(RUN) udec_sim.manual

pins: setup ## Pin the Python packages again, after a change to pyproject.toml
	.tools/prefix/bin/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	  --custom-compile-command 'make pins' --extra sim --group dev pyproject.toml -o sim/pins/python.txt

clean: ## Remove the build output
	@$(BOOTSTRAP) clean

distclean: ## Remove the build output and everything that setup installed
	@$(BOOTSTRAP) distclean
