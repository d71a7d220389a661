"""`udec reconfig` against the RTL. examples/reconfiguration_study.py --rtl does so on kautz22."""

import json

import pytest

from udec.cli import main

MATRIX_AFTER_TURBO = "wimax-ctc-960 wimax-ldpc-576-1/2 --force-table --to-iterations 2"
NO_ROOM = "wimax-ldpc-2304-1/2 wifi-ldpc-1944-1/2 --force-table --iterations 6 --to-iterations 1"


@pytest.mark.long
@pytest.mark.parametrize(
    ("line", "phases", "pauses"),
    [
        (f"{MATRIX_AFTER_TURBO} --iterations 12 --earlier-frames 0", [1], False),
        (f"{MATRIX_AFTER_TURBO} --iterations 4 --earlier-frames 0", [1, 3], True),
        (f"{MATRIX_AFTER_TURBO} --iterations 4", [1, 5], False),
        (f"{NO_ROOM} --may-drop 0", [2, 3, 5], True),
        (NO_ROOM, [2, 3, 4, 5], False),
        # An interleaver over a matrix's rows, and a matrix over an interleaver's.
        ("wimax-ldpc-2304-5/6 wimax-ctc-4800 --force-table --iterations 3", [2, 5], True),
        (
            "wifi-ldpc-1944-2/3 umts-turbo-1967 --force-table --iterations 1 --asips 3",
            [1, 2, 5],
            True,
        ),
        ("lte-turbo-6144 wifi-ldpc-1944-1/2 --force-table --iterations 5", [1, 2, 3, 5], False),
        ("wimax-ctc-960 homeplug-4160 --iterations 2 --schedule shuffled", [1, 5], True),
        ("wifi-ldpc-648-1/2 umts-turbo-1001 --iterations 2", [1, 5], True),
        # With no table: a long frame's LLRs, and a long frame's decisions.
        ("lte-turbo-40 wimax-ldpc-2304-5/6 --iterations 1 --to-iterations 4", [], False),
        ("lte-turbo-2048 lte-turbo-40 --iterations 1", [], False),
    ],
)
def test_the_prediction_is_what_the_rtl_loses(capsys, line, phases, pauses):
    assert main(f"reconfig {line} --build default --backend rtl --json".split()) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["cycles_lost"] == facts["measured_cycles_lost"]
    assert (facts["phases"], facts["pauses"]) == (phases, pauses)
    assert phases or facts["lost_anyway"] > 0


@pytest.mark.long
@pytest.mark.parametrize(
    "line",
    [
        "ccsds-tc-ldpc-64 nr-ldpc-bg2-32 --iterations 1",
        "lte-turbo-40 wifi-ldpc-648-5/6 --iterations 1 --to-iterations 4",
    ],
)
def test_the_prediction_holds_on_the_engine(capsys, line):
    assert main(f"reconfig {line} --build slim --backend rtl --json".split()) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["cycles_lost"] == facts["measured_cycles_lost"] > 0
