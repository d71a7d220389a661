"""Faults in the RTL itself. These use Icarus, which compiles in seconds."""

from dataclasses import replace

import numpy as np
import pytest

from udec.decoders.fixed import trace_frame
from udec_sim.support.folders import PROJECT_ROOT
from udec_tb.base.settings import RunSettings
from udec_tb.tests.decoding import Standards

CODE = "lte-turbo-40"  # on one ASIP, so symbols come in order


def first_extrinsic_that_needs_rounding():
    settings = RunSettings(quick=True, code_names=(CODE,))
    (frame,) = next(Standards.scenarios(settings)).frames
    rounded, truncated = (
        trace_frame(frame.code, frame.llrs, options, settings.build).extrinsics.reshape(-1, 2)
        for options in (frame.options, replace(frame.options, rounding=0))
    )
    symbol = np.flatnonzero((rounded != truncated).any(axis=1))[0]
    return symbol, rounded[symbol].tolist(), truncated[symbol].tolist()


@pytest.mark.long
def test_a_change_of_rounding_is_named_and_can_be_replayed(make_sim, shell, edited_rtl):
    rtl = edited_rtl("kernel/udec_scaler.sv", " + rounding;", ";")
    facts = make_sim(SIM="icarus", RTL=rtl, CODE=CODE).failure()

    symbol, expected, seen = first_extrinsic_that_needs_rounding()
    assert facts["summary"] == "wrong extrinsic"
    assert facts["position"] == f"iteration 0, decoder 0, symbol {symbol}"
    assert facts["expected"].startswith(f"extrinsics {expected}")
    assert facts["seen"].startswith(f"extrinsics {seen}")

    again = shell(facts["replay"]).failure()
    for fact in facts.keys() - {"log", "beside"}:
        assert again[fact] == facts[fact]
    assert again["beside"] == f"{facts['beside']}, waves.gtkw, waves.sucl"
    assert (PROJECT_ROOT / again["waveforms"]).stat().st_size > 10_000


@pytest.mark.long
def test_a_hub_that_overlooks_one_lane_passes_a_word_that_it_must_not(make_sim, edited_rtl):
    # At Z = 24 the last check is in the top lane, and no other check fails.
    rtl = edited_rtl("noc/udec_ring_hub.sv", "&& |parity ", "&& |parity[LdpcLanes-2:0] ")
    facts = make_sim(SIM="icarus", RTL=rtl, TEST="ParityStop", CODE="wimax-ldpc-576-5/6").failure()
    assert (facts["summary"], facts["field"]) == ("wrong status", "iterations")


def test_an_assertion_fails_the_test(make_sim, edited_rtl):
    rtl = edited_rtl("noc/udec_router.sv", "level != LevelW'(Depth)", "1'b1")
    run = make_sim(SIM="icarus", RTL=rtl, TEST="Network")
    assert run.failure()["summary"] == "an assertion in the RTL failed"
    assert "u_fifo: push while full" in run.out


def test_a_missing_reset_shows_as_an_unknown_value(make_sim, edited_rtl):
    rtl = edited_rtl("common/udec_fifo.sv", "read_addr_q  <= '0;", "")
    assert make_sim(SIM="icarus", RTL=rtl, TEST="Network").failure()["summary"] == "unknown value"


def test_a_syntax_error_is_shown_with_its_file(make_sim, edited_rtl):
    rtl = edited_rtl("common/udec_fifo.sv", "endmodule", "assign;\nendmodule")
    run = make_sim(SIM="icarus", RTL=rtl, TEST="Network")
    assert run.failure()["summary"] == "the bench does not compile"
    assert "udec_fifo.sv:" in run.out
