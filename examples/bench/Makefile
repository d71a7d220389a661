# `make icarus` or `make verilator` runs the bench on the default build. Neither needs Python.

ROOT := ../..
RTL := $(ROOT)/rtl
OUT ?= $(ROOT)/build/bench

# The tools of `make setup`, if it has been run; otherwise those on PATH.
RUN := PATH="$(abspath $(ROOT))/.tools/prefix/bin:$(abspath $(ROOT))/.venv/bin:$$PATH"

SOURCES := $(addprefix $(RTL)/,$(shell cat $(RTL)/generated/files.txt)) udec_bench.sv

.PHONY: icarus verilator lint stimulus

icarus: $(OUT)/bench.vvp
	$(RUN) vvp -n $<

verilator:
	@mkdir -p $(OUT)
	@$(RUN) verilator --binary -j 0 --top-module udec_bench -Mdir $(OUT)/obj $(SOURCES)
	$(OUT)/obj/Vudec_bench

lint:
	@$(RUN) verilator --lint-only --timing --quiet --top-module udec_bench $(SOURCES)

stimulus:
	$(RUN) ./stimulus.sh

# Icarus remarks many times on constant selects, which is harmless.
$(OUT)/bench.vvp: $(SOURCES)
	@mkdir -p $(OUT)
	@$(RUN) iverilog -g2012 -s udec_bench -o $@ $(SOURCES) 2> $@.log; status=$$?; \
	  grep -v 'sorry: constant selects' $@.log >&2; exit $$status
