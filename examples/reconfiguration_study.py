"""Changes of code between the standards of Condo et al., on their 22 nodes, with tables forced.

With no flag it prints the share that needs no pause, by our prediction and by the paper's
equations (22) and (24). With --rtl it sets the prediction beside the RTL's cycles instead.
"""

import argparse
import random
from collections import defaultdict
from itertools import permutations, product
from math import ceil, floor

import numpy as np

from udec.builds import load_build
from udec.codes import TurboCode, all_codes, get_code
from udec.host import Change, Frames, plan_change
from udec.host.frame_timing import frame_timing
from udec.host.reconfiguration import EARLIER_FRAMES, MAY_DROP
from udec.options import Options, holds

BUILD = load_build("kautz22")
STANDARDS = (
    *("wimax-ldpc", "wifi-ldpc", "cmmb-ldpc", "dtmb-ldpc"),
    *("wimax-ctc", "dvb-rcs", "homeplug", "lte-turbo"),
)
TURBO, LDPC = (Options(iterations=count, stop="none", force_table=True) for count in (8, 10))
FRAMES = [
    Frames(code, TURBO if isinstance(code, TurboCode) else LDPC)
    for standard in STANDARDS
    for code in all_codes()
    if code.family == standard
]
HELD = [frames for frames in FRAMES if holds(*frames, BUILD)]
# No two of those fill the memory, so the comparison with the RTL takes in some that do.
LONG_TABLES = [Frames(get_code(name), LDPC) for name in ("nr-ldpc-bg1-72", "nr-ldpc-bg2-120")]


def ideal_length(frames: Frames) -> int:
    """Return the paper's l_c with an even deal: an entry for each edge, or each trellis step."""
    code = frames.code.with_table()
    entries = 2 * len(code.permutation) if isinstance(code, TurboCode) else code.edge_count
    return ceil(entries / BUILD.asips)


def paper_allows(old: int, new: int, iterations: int) -> bool:
    """Apply (15), and then (21) and (22) or else (24), to two table lengths."""
    nodes, buses, rows = BUILD.asips, BUILD.table_buses, BUILD.table_rows
    if old >= nodes * rows / (nodes + (iterations - 1) * buses):
        return new < nodes * rows / (nodes - buses) - (1 - buses * MAY_DROP / (nodes - buses)) * old
    useful = (nodes / buses * (rows - old) - (iterations - 1) * old) / (iterations * old)
    earlier = min(EARLIER_FRAMES, floor(useful))
    return new < buses * iterations * (1 + earlier) / (nodes - buses) * old


def study() -> None:
    """Print a cell for each pair of standards, and the totals."""
    ideal = {frames: ideal_length(frames) for frames in HELD}
    rows = {frames: len(frame_timing(*frames, BUILD).freed) for frames in HELD}
    verdicts, changes = defaultdict(list), []
    for old, new in permutations(HELD, 2):
        change, iterations = plan_change(old, new, BUILD), old.options.iterations or 0
        paper = [paper_allows(length[old], length[new], iterations) for length in (rows, ideal)]
        for cell in product((old.code.family, "all"), (new.code.family, "all")):
            verdicts[cell].append([not change.pauses, *paper])
        changes.append(change)

    names = [name for name in (*STANDARDS, "all") if (name, "all") in verdicts]
    print("No pause, in %: predicted / equations with our rows / equations with an even deal")
    print("| From \\ to |", " | ".join(names), "|")
    for source in names:
        shares = (100 * np.mean(verdicts[source, target], axis=0) for target in names)
        print(
            f"| {source} |", " | ".join("{:.1f} / {:.1f} / {:.1f}".format(*s) for s in shares), "|"
        )
    print(f"{len(changes)} changes between {len(HELD)} codes")
    for phase in range(1, 6):
        print(f"phase {phase}: {sum(phase in change.phases for change in changes)}")
    print("two earlier frames:", sum(len(change.ahead) == 2 for change in changes))
    print("most rows:", max(rows.values()))
    print("fewest cycles a frame:", min(frame_timing(*frames, BUILD).decode for frames in HELD))
    print("no cycle lost to the table:", sum(change.lost_to_table <= 0 for change in changes))
    print("no cycle lost in all:", sum(change.cycles_lost <= 0 for change in changes))
    print("not held:", *(frames.code.name for frames in FRAMES if frames not in HELD))


def varied_changes(count: int) -> list[Change]:
    """Draw changes, and take in turn from each kind: by modes, by loss, and by the phases used."""
    rng, kinds = random.Random(1), defaultdict(list)
    families = sorted({frames.code.family for frames in HELD})
    for _ in range(20 * count):
        old, new = (
            rng.choice([frames for frames in HELD if frames.code.family == family])
            for family in rng.choices(families, k=2)
        )
        old, new = (rng.choice(LONG_TABLES) if rng.random() < 0.3 else own for own in (old, new))
        if old == new:
            continue
        change = plan_change(old, new, BUILD, rng.choice([0, 2]), rng.choice([0, 3]))
        kinds[old.options, new.options, change.lost_to_table != 0, *change.phases].append(change)
    # A change that loses nothing tests less, so those kinds get their turns less often.
    turns = [
        (turn if change.lost_to_table else 3 * turn + 1, change)
        for kind in kinds.values()
        for turn, change in enumerate(dict.fromkeys(kind))
    ]
    return [change for _, change in sorted(turns, key=lambda turn: turn[0])[:count]]


def compare(count: int) -> None:
    """Print each change's predicted and measured loss, and the largest difference."""
    from udec_sim.backend import measure_change  # noqa: PLC0415 (only this needs a simulator)

    worst = 0
    for change in varied_changes(count):
        measured = measure_change(change)
        worst = max(worst, abs(measured - change.cycles_lost))
        names = f"{change.old.code.name:22} {change.new.code.name:22} {change.phases!s:16}"
        print(f"{names} predicted {change.cycles_lost:5}  measured {measured:5}", flush=True)
    print(f"largest difference: {worst} cycles")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rtl", type=int, metavar="N", help="measure N changes on the RTL")
    if (wanted := parser.parse_args().rtl) is None:
        study()
    else:
        compare(wanted)
