"""The tables that `make synth` prints."""

from collections.abc import Mapping, Sequence

from udec_sim.synth.blocks import Block
from udec_sim.synth.kernels import Function
from udec_sim.synth.multiplexers import Variant
from udec_sim.synth.sharing import ALONE, PAPER_SAVINGS, SHARED, Functions, Study

_NAMES = {
    Function.TURBO: "turbo",
    Function.VITERBI: "Viterbi",
    Function.TWO_MIN: "2-min",
    Function.FORWARD_BACKWARD: "forward-backward",
    Function.TREE_WAY: "Tree-Way",
}


def blocks_table(top: Block) -> str:
    """A row for each block, which includes the rows that are indented below it."""
    rows = [("block", "copies", "gates each", "gates", "share", "flip-flops", "memory bits")]
    for depth, block in top.walk():
        area = block.area
        rows.append(
            (
                "  " * depth + block.module.removeprefix("udec_"),
                str(block.copies),
                f"{area.gates / block.copies:,.0f}",
                f"{area.gates:,.0f}",
                f"{area.gates / top.area.gates:.1%}",
                f"{area.flip_flops:,}",
                f"{area.memory_bits:,}",
            )
        )
    return _table(rows)


def sharing_table(study: Study) -> str:
    """A row for each kernel. A negative saving is a loss."""
    rows = [("kernel", "gates", "flip-flops", "gates apart", "saving", "by all recipes", "paper")]
    for functions in [*ALONE, *SHARED]:
        area = study.areas[functions][0]
        comparison = ("", "", "", "")
        if functions in SHARED:
            savings, paper = study.savings(functions), PAPER_SAVINGS.get(functions)
            comparison = (
                f"{study.apart(functions).gates:,.0f}",
                f"{savings[0]:.1%}",
                f"{min(savings):.1%} to {max(savings):.1%}",
                f"{paper:.1%}" if paper else "",
            )
        rows.append((_name(functions), f"{area.gates:,.0f}", f"{area.flip_flops:,}", *comparison))
    return _table(rows)


def multiplexers_table(counts: Mapping[Variant, int]) -> str:
    """A row for each kernel."""
    rows = [(variant.name, str(count), variant.paper) for variant, count in counts.items()]
    return _table([("kernel", "2:1 multiplexers", "paper"), *rows])


def _name(functions: Functions) -> str:
    if len(functions) == len(Function):
        return "every function"
    return " + ".join(_NAMES[function] for function in functions)


def _table(rows: Sequence[Sequence[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = (
        "  ".join([name.ljust(first), *map(str.rjust, figures, widths)]) for name, *figures in rows
    )
    return "\n".join(line.rstrip() for line in lines)
