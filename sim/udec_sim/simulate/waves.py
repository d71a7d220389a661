"""Tells Icarus what to put in a waveform file. It leaves out any array word that is not named."""

import re
from collections.abc import Iterator

WITH_ARRAYS = (
    *("udec_core", "udec_array", "udec_asip", "udec_config_manager", "udec_kernel"),
    *("udec_memories", "udec_boundaries", "udec_sender", "udec_router", "udec_gather"),
    *("udec_scatter", "udec_stop_reader", "udec_check_node", "udec_block_mem"),
    *("udec_beat_feeder", "udec_metric_loop", "udec_decision_mem", "udec_checker"),
    "udec_output_stage",
    "udec_crossbar",
)
"""Where docs/verification.md sends a reader. Every module's arrays would take too long to dump."""

_SCOPE = re.compile(r'(\S+) \.scope [\w.]+, "([^"]*)" "([^"]*)"[^;]*?(?:, (S_\w+))?;')
_ARRAY = re.compile(r'\S+ \.array "([^"]+)", (-?\d+) (-?\d+)')


def dump_module(bench: str, file: str, compiled: str) -> str:
    """Return a top level that dumps `bench`, given the text that Icarus compiled it to."""
    # Icarus skips a net's word if its scope has been dumped already.
    signals = [*_array_words(compiled), bench]
    calls = "".join(f"    $dumpvars(0, {signal});\n" for signal in signals)
    return f'module dump;\n  initial begin\n    $dumpfile("{file}");\n{calls}  end\nendmodule\n'


def _array_words(compiled: str) -> Iterator[str]:
    """Each array follows the line of its scope, which names the scope that it lies in."""
    paths, path, module = dict[str, str](), "", ""
    for line in compiled.splitlines():
        if scope := _SCOPE.match(line):
            label, name, module, parent = scope.groups()
            path = paths[label] = f"{paths[parent]}.{name}" if parent else name
        elif module in WITH_ARRAYS and (array := _ARRAY.match(line)):
            first, last = sorted(map(int, array.groups()[1:]))
            yield from (f"{path}.{array[1]}[{index}]" for index in range(first, last + 1))
