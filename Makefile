# `make help` lists the targets and their options. The work itself is done in sim/udec_sim.

PYTHON ?= python3

BOOTSTRAP := PYTHONPATH=sim:refmodel $(PYTHON) -m udec_sim.toolchain.setup
RUN := .venv/bin/python -m

# `pinned` or `system`. Every step of the work reads it from the environment.
export TOOLS

# The work is many short processes, and each would compile its imports again.
unexport PYTHONDONTWRITEBYTECODE

# Every variable on the command line is passed on, so that a misspelt one is refused rather than
# ignored. The shell takes its value from the environment, which needs no quoting. A value is a name
# or a path, so make must not expand it: `$$` is a dollar, and so is `$`.
GIVEN := $(foreach name,$(.VARIABLES),$(if $(filter command,$(origin $(name))),$(name)))
GIVEN := $(filter-out PYTHON TOOLS,$(GIVEN))
literal = $(subst $$$$,$$,$(value $(1)))
$(foreach name,$(GIVEN),$(eval override export $(name) := $$(call literal,$(name))))
words_of = $(foreach name,$(1),"$(name)=$$$(name)")
FORWARD = $(RUN) udec_sim $@ $(call words_of,$(GIVEN))

.DEFAULT_GOAL := help
.PHONY: help setup sim test gate regress coverage baseline mutate formal lint pytest soak fpga
.PHONY: evidence bench synth generate pins clean distclean

help: ## List the targets, the options of `make sim` and its tests
	@sed -n 's/^\([a-z]*\):.*## /\1|/p' Makefile | awk -F'|' '{ printf "  make %-10s %s\n", $$1, $$2 }'
	@echo; if [ -x .venv/bin/udec ]; then $(RUN) udec_sim help; \
	  else echo 'After `make setup`, the options of `make sim` are listed here.'; fi

setup: ## Install the pinned simulators and Python packages (the other targets do this too)
	@$(BOOTSTRAP) install

sim: setup ## Simulate the RTL, and compare it with the reference decoder
	@$(FORWARD) $(call words_of,SIM BUILD TEST CODE SEED WAVES)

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
	@$(FORWARD)

regress: setup ## Run the whole testplan, and try every build; SEED= SEEDS= SCHEDULER= VECTORS=
	@$(FORWARD)

coverage: setup ## Write the HTML report of the last regression, or of another run; FROM= OUT=
	@$(FORWARD)

baseline: setup ## Record the cycle counts that the gate holds the RTL to; BUILD= CHECK=
	@$(FORWARD)

mutate: setup ## Count the random faults in the RTL that the gate catches; SEED= COUNT= SCHEDULER=
	@$(FORWARD)

evidence: setup ## Record in tb/gate.toml what each job costs and earns, after a gate; FROM=
	@$(FORWARD)

formal: setup ## Prove the queues, ports, networks and control plane; PROOF= BUILD=
	@$(FORWARD)

lint: setup ## Run ruff, mypy, import-linter, actionlint, Verilator -Wall and Icarus's warnings; BUILD=
	@$(FORWARD)

pytest: setup ## Run the Python tests, among them those that show each checker failing
	@$(RUN) pytest -q --numprocesses=auto --dist=loadfile --junitxml=build/pytest.xml

soak: setup ## Send 10,000 random frames through the fast harness; BUILD= FRAMES= SEED=
	@$(FORWARD)

bench: setup ## Measure cycles, scaling, and the speed of the model, the sweeps and the simulators; TABLE= BUILD=
	@$(FORWARD)

synth: setup ## Measure area, timing and energy, and decode on the netlist; BUILD= TABLE= LIBRARY= CODE= JSON=
	@$(FORWARD)

fpga: setup ## Count AMD cells, then place and route on an ECP5; BUILD=small FAMILY= DEVICE=85F MHZ=60 GRADE=8 SEED=1
	@$(FORWARD)

generate: setup ## Write the generated RTL, the FuseSoC core, and the tables of the C driver and the docs again
	@$(RUN) udec_sim generate
	@$(RUN) udec_sim.driver
	@$(RUN) udec_sim manual

pins: setup ## Pin the Python packages again, after a change to pyproject.toml
	.tools/prefix/bin/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	  --custom-compile-command 'make pins' --extra sim --group dev pyproject.toml -o sim/pins/python.txt

clean: ## Remove the build output
	@$(BOOTSTRAP) clean

distclean: ## Remove the build output and everything that setup installed
	@$(BOOTSTRAP) distclean
