# `make icarus` or `make verilator` runs the bench on the default build. Neither needs Python.
# VECTORS=FOLDER runs it on other files from `udec vectors`, and PATIENCE=N allows a frame
# that many cycles. RTL=FOLDER runs it on a copy from `udec rtl --out`.

ROOT := ../..
RTL := $(ROOT)/rtl
OUT ?= $(ROOT)/build/bench
VECTORS ?= vectors
PATIENCE ?= 100000
PLUSARGS = +vectors="$(VECTORS)" +patience=$(PATIENCE)

# The tools of `make setup`, if it has been run; otherwise those on PATH.
RUN := PATH="$(abspath $(ROOT))/.tools/prefix/bin:$(abspath $(ROOT))/.venv/bin:$$PATH"

# The bench takes the ports' widths from the build's package, which a Verilog copy does not list.
PACKAGE := generated/udec_build_pkg.sv
FILES := $(PACKAGE) $(filter-out $(PACKAGE),$(shell cat $(RTL)/generated/files.txt))
SOURCES := $(addprefix $(RTL)/,$(FILES)) udec_bench.sv

.PHONY: icarus verilator lint vectors

icarus: $(OUT)/bench.vvp
	$(RUN) vvp -n $< $(PLUSARGS)

verilator:
	@mkdir -p $(OUT)
	@$(RUN) verilator --binary -j 0 --top-module udec_bench -Mdir $(OUT)/obj $(SOURCES)
	$(OUT)/obj/Vudec_bench $(PLUSARGS)

lint:
	@$(RUN) verilator --lint-only --timing --quiet --top-module udec_bench $(SOURCES)

vectors:
	$(RUN) udec vectors lte-turbo-40 wifi-ldpc-648-5/6 --build default --iterations 3 --ebn0 4.5 \
	  --frames 1 -o "$(VECTORS)"

# Icarus remarks many times on constant selects, which is harmless.
$(OUT)/bench.vvp: $(SOURCES)
	@mkdir -p $(OUT)
	@$(RUN) iverilog -g2012 -s udec_bench -o $@ $(SOURCES) 2> $@.log; status=$$?; \
	  grep -v 'sorry: constant selects' $@.log >&2; exit $$status
