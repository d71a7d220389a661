import json
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from udec.builds import load_build
from udec.channel import awgn_llrs, to_port
from udec.cli import main
from udec.codes import get_code
from udec.decoders import fixed
from udec.error_rate import noisy_frames
from udec.host import ControlStream, Error, Packets, compile_table
from udec.options import Options
from udec_sim import backend
from udec_sim.backend.frames import Core, switch_cycles
from udec_sim.backend.harness import Request, run_frames
from udec_sim.support.folders import PROJECT_ROOT

BUILD = load_build("default")
MATRIX = str(PROJECT_ROOT / "examples" / "codes" / "my-matrix.toml")


@pytest.mark.parametrize(
    "name", ["lte-turbo-1008", "wimax-ctc-216", "dvb-rcs-424", "umts-turbo-531", "homeplug-1088"]
)
@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
def test_the_rtl_equals_the_model_on_frames_that_do_and_do_not_decode(name, schedule):
    code, options, rng = get_code(name), Options(schedule=schedule), np.random.default_rng(1)
    bits = rng.integers(0, 2, (2, code.k), dtype=np.uint8)
    noisy = [
        to_port(awgn_llrs(codeword, ebn0_db, code.k / code.n, rng))
        for codeword, ebn0_db in zip(code.encode(bits), (4.0, -2.0), strict=True)
    ]
    decoded = backend.decode(code, np.array(noisy), options, BUILD)

    assert (decoded.bits == bits).all(axis=1).tolist() == [True, False]
    for frame, llrs in enumerate(noisy):
        expected = fixed.trace_frame(code, llrs, options, BUILD)
        assert np.array_equal(decoded.bits[frame], expected.bits)
        assert decoded.clipped[frame] == expected.clipped


@pytest.mark.parametrize(("schedule", "at_least"), [("serial", 0.60), ("shuffled", 0.333)])
def test_throughput(schedule, at_least, capsys):
    assert (
        main(["cycles", "lte-turbo-6144", "wimax-ctc-4800", "--schedule", schedule, "--json"]) == 0
    )
    rows = [json.loads(line) for line in capsys.readouterr().out.splitlines()]
    assert [row["code"] for row in rows] == ["lte-turbo-6144", "wimax-ctc-4800"]
    assert all(row["bits_per_cycle"] >= at_least for row in rows)


@pytest.mark.parametrize(
    ("name", "at_least"),
    [("wimax-ldpc-2304-5/6", 1.20), ("wifi-ldpc-1944-5/6", 1.01), ("wimax-ldpc-2304-1/2", 0.24)],
)
def test_ldpc_throughput_and_the_cost_of_the_parity_stop(name, at_least, capsys):
    for flags in ([], ["--stop", "parity"]):
        assert main(["cycles", name, "--json", *flags]) == 0
    unchecked, never_passing = map(json.loads, capsys.readouterr().out.splitlines())
    assert unchecked["bits_per_cycle"] >= at_least
    assert 1 < never_passing["cycles_per_frame"] / unchecked["cycles_per_frame"] <= 1.10


def test_ldpc_frames_that_do_and_do_not_pass():
    code = get_code("wifi-ldpc-1296-2/3")
    bits, llrs = noisy_frames(code, 2.0, seed=1, numbers=range(24))
    decoded = backend.decode(code, to_port(llrs), Options(), BUILD)

    assert 0 < decoded.passed.sum() < len(bits)
    assert np.array_equal(decoded.bits[decoded.passed], bits[decoded.passed])
    for seen, expected in zip(decoded, fixed.decode(code, to_port(llrs)), strict=True):
        assert np.array_equal(seen, expected)


@pytest.mark.parametrize("name", ["lte-turbo-208", "dvb-rcs-424", "wifi-ldpc-648-3/4"])
def test_soft_output_with_a_crc_stop(name):
    code, options = get_code(name), Options(stop="crc24b", soft=True)
    _, llrs = noisy_frames(code, 2.0, seed=1, numbers=range(8), crc_name="crc24b")
    decoded = backend.decode(code, to_port(llrs), options, BUILD)
    assert decoded.passed.any()
    for seen, expected in zip(decoded, fixed.decode(code, to_port(llrs), options), strict=True):
        assert np.array_equal(seen, expected)


FAMILIES = [
    "lte-turbo-512",
    "wimax-ctc-480",
    "dvb-rcs-424",
    "wimax-ldpc-576-3/4a",
    "wifi-ldpc-648-5/6",
    "dvb-rcs2-112",
    "cc-lte-40",
    str(PROJECT_ROOT / "examples" / "codes" / "my-matrix.toml"),
]


@pytest.mark.long
@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
def test_every_change_of_family_takes_at_most_12_cycles(schedule):
    options = Options(schedule=schedule, stop="none")
    cycles = {
        (before, after): switch_cycles(get_code(before), get_code(after), options, Core(BUILD))
        for before, after in product(FAMILIES, repeat=2)
    }
    assert {pair: count for pair, count in cycles.items() if not 0 < count <= 12} == {}


def test_leaving_out_the_wait_gives_the_change_to_a_frame_that_had_loaded():
    stream, short, long = ControlStream(BUILD), get_code("lte-turbo-40"), get_code("lte-turbo-2048")
    codes = [get_code("cc-wifi-2000"), short, get_code("cc-wifi-18"), long]
    requests = [Request(stream.frame(code, Options(1)), bytes(code.mother_n)) for code in codes]
    _, loaded, _, late = run_frames(requests, BUILD)
    assert loaded.waited_cycles == 0 < late.waited_cycles
    assert late.switch_cycles - late.waited_cycles == loaded.switch_cycles


@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
def test_a_turbo_frame_takes_twelve_words_on_the_bus(schedule):
    codes, options = list(map(get_code, FAMILIES[:3])), Options(1, schedule)
    timings = backend.measure_cycles(codes, options, BUILD)
    assert [timing.config_bits for timing in timings] == [12 * 32] * 3


def test_a_short_shuffled_frame():
    options = Options(schedule="shuffled")
    (timing,) = backend.measure_cycles([get_code("lte-turbo-960")], options, BUILD)
    assert timing.cycles_per_frame <= 3000


def test_the_ports_and_the_status_count_the_same_cycles():
    code = get_code("lte-turbo-1024")
    request = Request(ControlStream(BUILD).frame(code, Options()), bytes(code.mother_n))
    (reply,) = run_frames([request], BUILD)
    assert reply.status.error is Error.NONE
    (timing,) = backend.measure_cycles([code], Options(), BUILD)
    assert timing.cycles_per_frame == reply.status.cycles + 1


@pytest.mark.parametrize(
    ("name", "schedule"),
    [*product(["umts-turbo-199", "homeplug-128"], ["serial", "shuffled"]), (MATRIX, "serial")],
)
def test_a_spoilt_table_never_hangs_the_core_or_harms_the_next_frame(name, schedule):
    code, rng = get_code(name), np.random.default_rng(1)
    options = Options(2, schedule, asips=4, stop="none")
    llrs = to_port(noisy_frames(code, 2.0, seed=1, numbers=range(1))[1][0])
    table = compile_table(code, options, BUILD)
    good = Request(ControlStream(BUILD).frame(code, options), llrs.tobytes())

    # Each of these gives one entry the value of another, which passes every check on its range.
    requests, used = [good], np.flatnonzero(table.entries)
    for _ in range(40):
        entries = table.entries.copy()
        spoilt, copied = rng.choice(used, 2, replace=False)
        entries.flat[spoilt] = entries.flat[copied]
        opening = replace(table, entries=entries).opening()
        opening[3] = table.id
        requests += [replace(good, control=Packets((opening,), good.control.frame, ())), good]

    first, *rest = run_frames(requests, BUILD, stall_seed=1)
    assert np.array_equal(
        np.unpackbits(np.frombuffer(first.decisions, np.uint8), bitorder="little")[: code.k],
        fixed.decode(code, llrs[None], options).bits[0],
    )
    assert {(each.status.error, each.decisions) for each in rest[1::2]} == {
        (Error.NONE, first.decisions)
    }
    errors = Counter(each.status.error for each in rest[0::2])
    fault = Error.MATRIX if name == MATRIX else Error.INTERLEAVER
    # A copy from the other decoder can happen to be right, and a matrix can stay consistent.
    assert set(errors) <= {fault, Error.NONE}
    assert errors[fault] >= 35
