"""The RTL on other networks. These use Icarus, which compiles in seconds."""

import pytest

from udec.builds import load_build
from udec_sim.support.folders import work_folder

pytestmark = pytest.mark.long

CODES = "lte-turbo-160,umts-turbo-159,examples/codes/my-matrix.toml"
NETWORKS = {
    "de Bruijn": "",
    "Kautz": 'topology = "kautz"\ndegree = 3\nfifo_depth = 16',
    "butterfly": 'topology = "butterfly"\narbitration = "round-robin"\nfifo_depth = 2',
    "crossbar": 'topology = "crossbar"\nfifo_depth = 2',
    "slow ASIPs": 'topology = "kautz"\ndegree = 4\nfifo_depth = 3\ncore_speed = "3/5"',
}


def build_file(name, keys):
    path = work_folder("own builds") / f"{name}.toml"
    path.write_text(f"version = 1\n{keys}")
    return path


def values_and_time(make_sim, name, keys):
    test, build = "tb/tests/recorded.py:RecordedValues", build_file(name, keys)
    run = make_sim(SIM="icarus", BUILD=build, CODE=CODES, TEST=test).passed()
    folder = run.folder / "RecordedValues"
    return (folder / "values.txt").read_text(), int((folder / "last cycle.txt").read_text())


def test_the_network_changes_the_timing_and_no_value(make_sim):
    values, times = zip(
        *(values_and_time(make_sim, *each) for each in NETWORKS.items()), strict=True
    )
    assert values[0].count("\n") > 1000
    assert len(set(values)) == 1
    assert len(set(times)) == len(NETWORKS)


@pytest.mark.parametrize(
    ("topology", "asips", "degree", "arbitration"),
    [
        ("kautz", 2, 4, "longest-queue"),
        ("kautz", 7, 2, "round-robin"),
        ("kautz", 8, 3, "longest-queue"),
        ("de-bruijn", 11, 3, "round-robin"),
        ("butterfly", 8, 2, "round-robin"),
        ("crossbar", 5, 2, "round-robin"),
    ],
)
def test_full_load_with_the_shortest_queues(make_sim, topology, asips, degree, arbitration):
    keys = f"{topology=}\n{asips=}\n{degree=}\n{arbitration=}\nfifo_depth = 2"
    run = make_sim(SIM="icarus", BUILD=build_file(f"{topology} {asips}", keys), TEST="Network")
    assert run.passed().row("Network")["packets"] == f"{6 * 40 * asips:,}"


def test_narrow_words_equal_the_model(make_sim):
    tests = "RandomOptions,ExtremeInputs"
    codes = "lte-turbo-40,wimax-ctc-48,wimax-ldpc-576-5/6,examples/codes/my-matrix.toml"
    run = make_sim(SIM="icarus", BUILD="examples/builds/narrow.toml", TEST=tests, CODE=codes)
    assert "0" not in map(run.passed().row("total").get, ("extrinsics", "messages"))


def test_symbols_that_load_in_pairs(make_sim):
    """Sub-blocks of odd length part a pair between two ASIPs. The other modes share those RAMs."""
    modes = ["binary-turbo", "double-binary-turbo", "any-matrix-ldpc", "convolutional"]
    build = build_file("pairs", f"{modes=}\nasips = 4\nbeat_bytes = 16\nsymbol_rows = 100")
    assert load_build(build).loads_pairs
    codes = "lte-turbo-40,wimax-ctc-48,umts-turbo-41,examples/codes/my-matrix.toml,cc-wifi-18"
    tests = "SubBlockCorners,RandomOptions"
    run = make_sim(SIM="icarus", BUILD=build, TEST=tests, CODE=codes, DEPTH="quick").passed()
    assert run.row("total")["extrinsics"] != "0"
