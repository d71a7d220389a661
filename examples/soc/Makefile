# `make` fits a build of UDec to two codes, compiles the firmware, and runs soc.sv under Verilator.
# FAULT=decision corrupts a decision where the VIP sees it, and FAULT=memory where only the MAC can.

FAULT ?= none
PYTHON ?= python3
CODES := lte-turbo-528 wifi-ldpc-648-1/2
ROOT := ../..
OUT ?= $(ROOT)/build/soc
DRIVER := $(ROOT)/refmodel/udec/host/driver
SOC_TOOLS := $(ROOT)/.tools/soc
CPU := $(SOC_TOOLS)/packages/pythondata_cpu_picorv32/verilog/picorv32.v

# With TOOLS=system, Verilator, clang and ld.lld are your own.
PINNED := $(if $(filter system,$(TOOLS)),,$(abspath $(ROOT)/.tools/prefix)/bin:)
LINKER := $(if $(PINNED),$(SOC_TOOLS)/prefix/bin/)ld.lld
RUN := export PATH="$(abspath $(ROOT)/.venv)/bin:$(PINNED)$$PATH";
QUICKLY := VM_PARALLEL_BUILDS=0 CXX=clang++ LINK=clang++ OPT_FAST=-O2 OPT=-w

CFLAGS := --target=riscv32-unknown-elf -march=rv32im -std=c99 -O2 -Wall -Wextra -Werror
CFLAGS += -ffreestanding -ffunction-sections -fdata-sections -DUDEC_NO_NR_LDPC
LDFLAGS := -nostdlib -T firmware/firmware.ld -Wl,--gc-sections,--oformat=binary
DRIVER_SOURCES := $(filter-out $(DRIVER)/udec_build_%,$(wildcard $(DRIVER)/*.c))

.PHONY: sim firmware setup

# cocotb would make every signal public, which is slow; soc.sv names those that it needs.
# cocotbext-axi still calls what cocotb has deprecated.
sim: firmware
	$(if $(filter none decision memory,$(FAULT)),,$(error FAULT must be none, decision or memory))
	@$(RUN) \
	VERILOG_SOURCES="$$(echo $$(udec rtl --build $(OUT)/modem.toml) $$(python -m udec_tb.vip) \
	  $$(realpath $(CPU) dma.sv soc.sv))" \
	COMPILE_ARGS="-DUDEC_TRACE" EXTRA_ARGS=--no-public-flat-rw \
	COCOTB_TOPLEVEL=soc COCOTB_TEST_MODULES=test_soc \
	COCOTB_PLUSARGS="+firmware=firmware.hex +build=modem.toml" FAULT=$(FAULT) \
	PYTHONPATH="$(CURDIR)" PYTHONWARNINGS=ignore::DeprecationWarning \
	$(MAKE) --no-print-directory -C $(OUT) -f "$$(cocotb-config --makefiles)/Makefile.sim" \
	  SIM=verilator BUILD_ARGS="$(QUICKLY)"

firmware: setup
	@mkdir -p $(OUT)
	@$(RUN) udec fit $(CODES) -o $(OUT)/modem.toml
	@$(RUN) python -m udec_sim.driver --build $(OUT)/modem.toml --folder $(OUT)
	@$(RUN) clang $(CFLAGS) -I$(DRIVER) -I$(OUT) firmware/start.S firmware/main.c \
	  $(DRIVER_SOURCES) $(OUT)/udec_build_modem.c --ld-path=$(LINKER) $(LDFLAGS) -o $(OUT)/firmware.bin
	@od --address-radix=n --format=x4 --output-duplicates $(OUT)/firmware.bin > $(OUT)/firmware.hex

setup:
	@PYTHONPATH=$(ROOT)/sim:$(ROOT)/refmodel $(PYTHON) -m udec_sim.toolchain.setup soc
