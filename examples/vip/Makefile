# `make` runs test_two_cores.py by cocotb's Makefile flow, and `make runner` by its Python runner.
# SIM=verilator chooses the simulator. FAULT=decision, frame or handshake shows the VIP catch one.

SIM ?= icarus
FAULT ?= none
HERE := $(CURDIR)
ROOT := $(abspath ../..)
OUT ?= $(ROOT)/build/vip/$(SIM)

# The tools of `make setup`, if it has been run; otherwise those on PATH.
RUN := PATH="$(ROOT)/.venv/bin:$(ROOT)/.tools/prefix/bin:$$PATH" PYTHONPATH="$(HERE)" FAULT=$(FAULT)
# cocotbext-axi still calls what cocotb has deprecated.
RUN += PYTHONWARNINGS=ignore::DeprecationWarning
SOURCES := $$(udec rtl --build "$(HERE)/build.toml") $$(python -m udec_tb.vip)
# cocotb makes every signal public, and Verilator then takes some arrays for loops.
# A test this short spends its time in the compiler, so that gets one file, and does not optimise it.
VERILATOR_ARGS := -Wno-UNOPTFLAT --output-split 0 -CFLAGS -O0
ARGS := -DUDEC_TRACE $(if $(filter verilator,$(SIM)),$(VERILATOR_ARGS))

.PHONY: sim runner

sim:
	@mkdir -p "$(OUT)"
	@export $(RUN); \
	VERILOG_SOURCES="$$(echo $(SOURCES)) $(HERE)/lane.sv $(HERE)/two_cores.sv" \
	COMPILE_ARGS="$(ARGS)" COCOTB_TOPLEVEL=two_cores COCOTB_TEST_MODULES=test_two_cores \
	$(MAKE) --no-print-directory -C "$(OUT)" -f "$$(cocotb-config --makefiles)/Makefile.sim" SIM=$(SIM)

runner:
	@export $(RUN); python run.py $(SIM) "$(OUT)-runner"
