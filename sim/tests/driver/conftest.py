"""Compiles the C driver, and calls it through probe.c."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from udec.builds import load_build
from udec_sim.driver.__main__ import DRIVER_FOLDER
from udec_sim.driver.c_text import identifier
from udec_sim.support.folders import TOOLS_PREFIX
from udec_sim.toolchain.tools import tool_environment

WARNINGS = ("-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow", "-Werror")
SANITISERS = ("-fsanitize=address,undefined", "-fno-sanitize-recover=all")
# Small enough that the windows and the rows, which the shipped builds have plenty of, run out.
OWN_BUILD = """version = 1
asips = 6
symbol_rows = 200
max_window = 16
max_windows = 8
max_lifting = 50
column_slots = 2
max_rounds = 9
survivor_rows = 403
channel_bits = 4
message_bits = 5
posterior_bits = 6
"""


def output_of(*command, **keywords):
    # The leak check needs ptrace, which containers forbid, and the driver allocates nothing.
    environment = tool_environment() | {"ASAN_OPTIONS": "detect_leaks=0"}
    run = subprocess.run(
        command, env=environment, capture_output=True, text=True, check=False, **keywords
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.fixture(scope="session")
def run():
    return output_of


@pytest.fixture(scope="session")
def link(tmp_path_factory):
    """Compile the driver with more files. The tool set has C only through `g++ -x c`."""

    def program(*files, flags=(), language="c", standard="c99"):
        path = tmp_path_factory.mktemp("driver") / "program"
        sources = [*sorted(DRIVER_FOLDER.glob("*.c")), *files]
        # g++ heeds -x for one file only.
        inputs = [word for source in sources for word in ("-x", language, source)]
        flags = (f"-std={standard}", *WARNINGS, "-I", DRIVER_FOLDER, *flags)
        output_of("g++", *flags, *inputs, "-o", path)
        return path

    return program


@pytest.fixture(scope="session")
def own_folder(tmp_path_factory):
    """A user's build file, and the C that the documented command makes of it."""
    folder = tmp_path_factory.mktemp("own")
    (folder / "my-own.toml").write_text(OWN_BUILD)
    output_of(sys.executable, "-m", "udec_sim.driver", "--build", "my-own.toml", cwd=folder)
    return folder


@pytest.fixture(scope="session")
def build(request, own_folder):
    return load_build(own_folder / "my-own.toml" if request.param == "my-own" else request.param)


class Probe:
    """The driver's functions, each for many calls at once."""

    def __init__(self, program):
        self._program = program
        header = (DRIVER_FOLDER / "udec_constants.h").read_text()
        self._rates = dict(re.findall(r"UDEC_RATE_(\w+) = (\d+)", header))
        self._standards = dict(re.findall(r"UDEC_(CC_\w+) = (\d+)", header))

    def control(self, frames):
        """Take lines from `frame`; give (result, count, LLRs, output bytes, *words)."""
        return self._ask(frames)

    def status(self, packets):
        """Give (result, *fields), in the order of `Status`."""
        return self._ask([f"status {len(words)} {' '.join(map(str, words))}" for words in packets])

    def call(self, request, calls):
        """Take the words of each call of a function of probe.c; give (result, *numbers)."""
        return self._ask([" ".join(map(str, (request, *words))) for words in calls])

    def frame(self, name, build, rate=None, frame_id=0, capacity=9999, **options):
        code = f"{self._code(name)} {(rate or '0/0').replace('/', ' ')}"
        given = " ".join(f"{key} {int(value)}" for key, value in options.items())
        return f"control {build.name} {frame_id} {capacity} {code} {given}"

    def _code(self, name):
        if name.startswith("cc-"):
            stem, _, size = name.rpartition("-")
            standard = self._standards.get(identifier(stem).upper(), len(self._standards))
            return f"cc {size} {standard}"
        family, graph, size, ending = re.fullmatch(r"(.+?)(?:-bg(\d))?-(\d+)-?(.*)", name).groups()
        ending = ending or "7/8" * (family == "ccsds-ldpc")
        choice = graph or self._rates.get(identifier(ending).upper(), int(ending == "swap-even"))
        return f"{family} {size} {choice}"

    def _ask(self, lines):
        answers = output_of(self._program, input="\n".join(lines) + "\n").splitlines()
        assert len(answers) == len(lines)
        return [(result, *map(int, rest)) for result, *rest in map(str.split, answers)]


@pytest.fixture(scope="session")
def probe(link, own_folder):
    flags = SANITISERS if any(TOOLS_PREFIX.glob("lib/libasan.*")) else ()
    files = (Path(__file__).with_name("probe.c"), own_folder / "udec_build_my_own.c")
    return Probe(link(*files, flags=(*flags, "-I", own_folder)))
