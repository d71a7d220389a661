"""On the shipped programs, the instruction-set simulator equals the reference decoders."""

import pickle
import re
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from udec import iss
from udec.builds import load_build
from udec.channel import to_port
from udec.codes import get_code
from udec.decoders import fixed, layered, viterbi
from udec.decoders.iteration import FrameResult
from udec.error_rate import noisy_frames
from udec.host import assemble, load_program, resident_program
from udec.options import Options, stop_rule

EXAMPLES = Path(__file__).parents[3] / "examples"
DEFAULT, SMALL, LARGE = map(load_build, ("default", "small", "large"))
RESIDENT = resident_program()
MATRIX, QUASI_CYCLIC = (str(EXAMPLES / "codes" / f"my-{name}.toml") for name in ("matrix", "code"))


def example(name):
    return load_program(EXAMPLES / "programs" / f"{name}.asm")


def frames(code, options):
    """One that decodes, one that does not, and one of erasures."""
    stop = stop_rule(code, options)
    noisy = (noisy_frames(code, db, 1, range(1), stop if stop.is_crc else None) for db in (6, -3))
    return [*(to_port(llrs[0]) for _, llrs in noisy), np.zeros(code.mother_n, np.int8)]


def assert_same_end(run, trace, *, soft=True):
    assert run.soft.size == trace.soft.size * soft
    for name in FrameResult.__dataclass_fields__.keys() - ([] if soft else ["soft"]):
        assert np.array_equal(getattr(run, name), getattr(trace, name)), name


def assert_same_values(run, kind, owner, expected):
    """`expected` is [iteration, place, ...]. Only a discarded iteration may be left unfinished."""
    history = defaultdict(list)
    for written in run.written:
        if (written.kind, written.owner) == (kind, owner):
            for place, value in zip(written.places, written.values, strict=True):
                history[place].append(value)
    assert sorted(history) == list(range(expected.shape[1]))
    for place, values in history.items():
        assert len(values) >= run.iterations
        assert np.array_equal(values, expected[: len(values), place]), (kind, owner, place)


def assert_turbo_equals(program, code, options, *, exchange=True):
    for llrs in frames(code, options):
        run = iss.run_frame(program, code, llrs, options, record=True)
        trace = fixed.trace_frame(code, llrs, options, exchange=exchange)
        assert_same_end(run, trace)
        lanes = 1 if not code.double_binary else 2 if options.bit_level else 3
        for decoder in (0, 1):
            assert_same_values(
                run, "extrinsics", decoder, by_step(code, trace.extrinsics[:, decoder])[..., :lanes]
            )
        assert_same_values(run, "decisions", 1, by_step(code, trace.posteriors))


def by_step(code, by_symbol):
    if code.double_binary:
        return by_symbol
    return by_symbol.reshape(len(by_symbol), -1, 1)[:, : code.k]


def assert_ldpc_equals(program, code, options, build):
    for llrs in frames(code, options):
        run = iss.run_frame(program, code, llrs, options, build, record=True)
        trace = layered.trace_frame(code, llrs, options, build)
        assert_same_end(run, trace, soft=options.soft)
        for kind in ("messages", "posteriors"):
            assert_same_values(run, kind, 0, getattr(trace, kind))


@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("lte-turbo-104", {"asips": 3, "window": 8}),
        ("lte-turbo-56", {"asips": 4, "window": 4, "stop": "crc24a"}),
        ("umts-turbo-41", {"asips": 2, "window": 5, "stop": "unchanged", "iterations": 4}),
        ("wimax-ctc-72", {"asips": 4, "window": 4, "stop": "crc24b"}),
        ("dvb-rcs-96", {"asips": 1, "window": 20, "bit_level": True}),
        ("dvb-rcs2-112", {"asips": 3, "input_shift": 1, "iterations": 1}),
        (str(EXAMPLES / "codes" / "my-four-state.toml"), {"iterations": 2}),
    ],
    ids=lambda value: Path(value).stem if isinstance(value, str) else "",
)
def test_the_resident_turbo_program(name, choices, schedule):
    options = Options(schedule=schedule, soft=True, **{"iterations": 3, **choices})
    assert_turbo_equals(RESIDENT, get_code(name), options)


@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
@pytest.mark.parametrize("name", ["lte-turbo-56", "wimax-ctc-72"])
def test_the_example_with_no_exchange(name, schedule):
    options = Options(2, schedule, asips=3, window=4, soft=True)
    assert_turbo_equals(example("no_exchange"), get_code(name), options, exchange=False)


def test_the_example_with_half_an_iteration_more():
    """With its parity erased decoder 0 sends zeros, so its first half-iteration is idle."""
    code = get_code("wimax-ctc-72")
    llrs = frames(code, Options())[1]
    llrs[code.positions(0).parity] = 0
    run = iss.run_frame(
        example("half_iteration"), code, llrs, Options(2, asips=3, soft=True), record=True
    )
    trace = fixed.trace_frame(code, llrs, Options(3, asips=3))
    assert [w.owner for w in run.written if w.kind == "extrinsics"] == [1, 0, 1, 0, 1]
    assert not trace.extrinsics[:, 0].any()
    assert_same_values(run, "extrinsics", 1, trace.extrinsics[:, 1])
    assert np.array_equal(run.soft, trace.soft)


@pytest.mark.parametrize("soft", [False, True])
@pytest.mark.parametrize("stop", ["none", "parity", "crc24a", "unchanged"])
@pytest.mark.parametrize(
    ("name", "build"),
    [("wifi-ldpc-648-5/6", SMALL), (QUASI_CYCLIC, DEFAULT), (MATRIX, DEFAULT)],
    ids=["two rounds", "one round", "any matrix"],
)
def test_the_resident_ldpc_programs(name, build, stop, soft):
    assert_ldpc_equals(RESIDENT, get_code(name), Options(3, stop=stop, soft=soft), build)


def test_a_matrix_of_several_slots():
    assert_ldpc_equals(RESIDENT, get_code("nr-ldpc-bg2-4"), Options(2, soft=True), LARGE)


@pytest.mark.parametrize(
    ("program", "name", "build"),
    [
        ("no_overlap", "wifi-ldpc-648-5/6", SMALL),
        *((program, MATRIX, DEFAULT) for program in ("no_stop", "forward_backward")),
        ("tree_way", MATRIX, LARGE),
    ],
    ids=lambda value: Path(value).stem if isinstance(value, str) else "",
)
def test_the_ldpc_examples(program, name, build):
    assert_ldpc_equals(example(program), get_code(name), Options(2, stop="none", soft=True), build)


@pytest.mark.parametrize(
    ("name", "block"), [("cc-wifi-75", 8), ("cc-lte-40", None), ("cc-umts-1/3-24", 8)]
)
def test_the_resident_viterbi_program(name, block):
    code, options = get_code(name), Options(block=block)
    for llrs in frames(code, options):
        run = iss.run_frame(RESIDENT, code, llrs, options, record=True)
        trace = viterbi.trace_frame(code, llrs, options)
        assert_same_end(run, trace)
        for written, survivors in zip(run.written, trace.survivors, strict=True):
            assert np.array_equal(written.values, survivors)


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize("soft", [False, True])
def test_a_batch_has_the_specifications_form(count, soft):
    code, options = get_code("lte-turbo-40"), Options(2, stop="crc24a", soft=soft)
    llrs = np.array(frames(code, options))[:count]
    decoded = iss.decode(RESIDENT, code, llrs, options)
    for seen, expected in zip(decoded, fixed.decode(code, llrs, options), strict=True):
        assert (seen.dtype, seen.shape) == (expected.dtype, expected.shape)
        assert np.array_equal(seen, expected)


def test_a_fault_can_come_back_from_a_worker_process():
    with pytest.raises(iss.ProgramError) as raised:
        iss.run_frame(assemble("nop\nturn\nhalt"), get_code("lte-turbo-40"), [0] * 132)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), copy.fault, copy.address) == (str(raised.value), iss.Fault.PROGRAM, 1)


def test_the_pages_code_prints_what_it_says_and_its_names_exist(capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES.parent)
    section = Path("docs/programs.md").read_text().partition("## In Python")[2]
    (source,) = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    exec(source, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"\)  # (.*)", source) != []

    module, rows = None, re.findall(r"^\|(?: `(udec\.\w+)`)? \| (`.*?`) \|", section, re.MULTILINE)
    assert len(rows) >= 8
    for named, names in rows:
        module = import_module(named) if named else module
        assert set(re.findall(r"`(\w+)", names)) <= set(module.__all__)
