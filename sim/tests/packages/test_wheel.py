"""The wheel holds all that the tools open, and works far from the checkout."""

import os
import re
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest

from udec.host import resident_program
from udec_sim.rtl.files import file_list
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain.tools import tool_environment

PLACES = {
    "refmodel/udec": "udec",
    "tb/udec_tb": "udec_tb",
    "sim/udec_sim": "udec_sim",
    **{name: f"udec/share/{name}" for name in ("rtl", "tb/hdl", "examples", "sim/pins")},
}
KNOW_THE_LAYOUT = {
    "udec/support/shipped.py",
    "udec/sweeps/revision.py",
    "udec_sim/support/folders.py",
}
BITS = "0110100111010001011010011101000101101001"


@pytest.fixture(scope="module")
def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "dist-info" not in name}


@pytest.fixture(scope="module")
def plain_user(wheel, new_user):
    """Has the wheel, with no extra and no simulator."""
    user = new_user()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(user.site)
    user.add_dependencies()
    return user


def refusal(user, line):
    result = user.run(f"python -m udec {line}")
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (2, "", 1), result
    return result.stderr


def test_it_holds_every_source_and_nothing_else(contents):
    sources = {
        f"{place}/{path.relative_to(PROJECT_ROOT / folder)}"
        for folder, place in PLACES.items()
        for path in (PROJECT_ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert set(contents) == sources


def test_no_other_module_looks_for_the_checkout_above_itself(contents):
    climbs = re.compile(rb"\.parents\[|\.parent\.parent")
    found = {name for name, text in contents.items() if b"__file__" in text and climbs.search(text)}
    assert {name for name in found if not name.startswith("udec/share/")} == KNOW_THE_LAYOUT


def test_the_library_finds_its_programs_with_no_extra(plain_user):
    script = "import udec.host as host; print(host.__file__, host.resident_program(), sep='\\n')"
    path, program = plain_user.output(shlex.join(["python", "-c", script])).splitlines()
    assert Path(path).is_relative_to(plain_user.site)
    assert program == str(resident_program())


def test_the_installed_rtl_is_listed(plain_user):
    rtl = plain_user.site.resolve() / "udec" / "share" / "rtl"
    listed = plain_user.output("python -m udec rtl").splitlines()
    assert listed == [str(rtl / name) for name in file_list().split()]


def test_a_missing_extra_is_named(plain_user):
    assert "needs UDec's sim extra" in refusal(plain_user, "sim")


def test_a_missing_simulator_is_named_with_a_way_to_get_it(plain_user):
    message = refusal(plain_user, "cycles lte-turbo-40")
    assert "verilator is not on PATH" in message
    assert "`udec setup`" in message


@pytest.mark.long
def test_pip_installs_it_and_it_decodes_and_simulates_in_another_folder(wheel, new_user):
    user = new_user(with_pip=True)
    user.output(shlex.join(["pip", "install", "--no-index", "--no-deps", str(wheel)]))
    user.add_dependencies()
    installed = set((user.site / "udec").rglob("*"))

    codeword = user.output("udec encode lte-turbo-40 -", stdin=BITS).strip()
    llrs = [4 - 8 * int(bit) for bit in codeword]
    llrs[0] //= -4
    decoded = user.output("udec decode lte-turbo-40 -", stdin=" ".join(map(str, llrs)))
    assert decoded.split()[0] == BITS

    user.add_dependencies("sim")
    assert "iverilog is not on PATH" in refusal(user, "sim --sim icarus")
    line = "udec sim --sim icarus --build small --code lte-turbo-40"
    total = user.output(line, programs=tool_environment()["PATH"]).splitlines()[-1].split()
    assert (total[0], total[1], total[-1]) == ("total", "2", "passed")
    assert (user.folder / "build" / "sim" / "icarus-small" / "junit.xml").is_file()
    assert list(user.cache.rglob("bench.vvp"))
    assert set((user.site / "udec").rglob("*")) == installed


@pytest.mark.long
def test_the_vip_example_runs_from_it(wheel, new_user):
    user = new_user(with_pip=True)
    user.output(shlex.join(["pip", "install", "--no-index", "--no-deps", str(wheel)]))
    user.add_dependencies("sim")
    example = shutil.copytree(user.site / "udec/share/examples/vip", user.folder / "vip")
    tools = (
        user.venv / "bin",
        Path(shutil.which("iverilog", path=tool_environment()["PATH"])).parent,
    )
    line = shlex.join(["python", str(example / "run.py"), "icarus", "out"])
    report = user.output(line, programs=os.pathsep.join(map(str, tools)))
    assert "TESTS=2 PASS=2" in report
    assert str(PROJECT_ROOT / "tb") not in report
