"""The RTL with the other kernels. These use Icarus, which compiles in seconds."""

import pytest

from udec.builds import load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.options import Options, resolve
from udec_sim.support.folders import PROJECT_ROOT, work_folder

pytestmark = pytest.mark.long

TWO_ASIPS = 'modes = ["binary-turbo", "double-binary-turbo"]\nasips = 2\n'
STEPS = 13
BINARY, COUPLES = {"family": "binary-turbo"}, {"family": "double-binary-turbo"}
FOUR_STATES = {"feedback": [1, 1, 1], "parities": [[1, 0, 1]]}
SIXTEEN_STATES = {"feedback": [1, 0, 0, 1, 1], "parities": [[1, 1, 1, 0, 1], [1, 0, 1, 1, 1]]}

ON_EITHER_NETWORK = {
    "4 states": BINARY | FOUR_STATES,
    "8 states": BINARY,
    "16 states": BINARY | SIXTEEN_STATES,
    "couples of 16 states": COUPLES | SIXTEEN_STATES | {"b_taps": [1, 1, 0, 1]},
    "couples of 8 states": COUPLES,
}
# The last two have taps that α and β meet in different orders.
ON_THE_FULL_NETWORK = {
    "couples of 4 states": COUPLES | FOUR_STATES | {"b_taps": [0, 1]},
    "other couples of 8 states": COUPLES | {"b_taps": [1, 1, 0]},
    "other couples of 16 states": COUPLES | SIXTEEN_STATES | {"b_taps": [0, 0, 1, 1]},
}


def build_file(example=None):
    """A small build with the kernel of an example, or else with the default one."""
    keys = "version = 1\n"
    if example:
        keys = (PROJECT_ROOT / "examples" / "builds" / f"{example}.toml").read_text()
    path = work_folder("own builds") / f"two-asips-{example or 'reduced'}.toml"
    path.write_text(keys + TWO_ASIPS)
    return path


@pytest.fixture(scope="module")
def code_files(tmp_path_factory):
    folder, paths = tmp_path_factory.mktemp("codes"), {}
    common = {"version": 1, "permutation": [(5 * step + 3) % STEPS for step in range(STEPS)]}
    for name, keys in (ON_EITHER_NETWORK | ON_THE_FULL_NETWORK).items():
        paths[name] = folder / f"{name.replace(' ', '-')}.toml"
        paths[name].write_text("".join(f"{k} = {v!r}\n" for k, v in (common | keys).items()))
    return paths


@pytest.fixture(scope="module")
def decode(make_sim, code_files):
    def run(example, names, *other_tests):
        tests = ",".join(["tb/tests/kernel_runs.py:RecordedExtrinsics", *other_tests])
        codes = ",".join(str(code_files[name]) for name in names)
        return make_sim(SIM="icarus", BUILD=build_file(example), CODE=codes, TEST=tests).passed()

    return run


@pytest.fixture(scope="module")
def full(decode):
    return decode("full-network", ON_EITHER_NETWORK | ON_THE_FULL_NETWORK, "Kernel")


def recorded(run, name):
    return (run.folder / "RecordedExtrinsics" / f"{name}.txt").read_text()


def test_the_network_and_the_mode_change_no_extrinsic(decode, full):
    reduced, mode_2 = (decode(example, ON_EITHER_NETWORK) for example in (None, "mode2"))
    values = recorded(reduced, "values")
    assert values.count("\n") == (3 * 7 + 2 * STEPS) * 2 * 2  # symbols, iterations, decoders
    assert recorded(full, "values").startswith(values)
    assert recorded(mode_2, "values") == values
    assert int(recorded(mode_2, "last cycle")) > int(recorded(reduced, "last cycle"))


def test_the_full_network_decodes_couples_that_the_reduced_one_refuses(full, code_files):
    for name in ON_THE_FULL_NETWORK:
        with pytest.raises(UdecError, match='use acs_network = "full"'):
            resolve(get_code(str(code_files[name])), Options(), load_build(build_file()))
    assert full.row("RecordedExtrinsics")["frames"] == str(len(code_files))


def test_the_full_network_connects_every_trellis(full):
    # The standards' six twice; 3 sizes of binary with 1 to 3 parities; 11 wirings with 1 or 2.
    assert full.row("Kernel")["frames"] == str(6 * 2 + 3 * 3 + 11 * 2)
