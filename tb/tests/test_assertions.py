"""Each assertion of the RTL is seen to fail, on one copy in which every fault can be turned on."""

import re
import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from udec_sim.rtl.assertions import ASSERTION, find_assertions
from udec_sim.rtl.files import RTL_FOLDER, read_sources
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT, work_folder

SOURCES = read_sources(RTL_FOLDER)
CHOSEN = "udec_fault_pkg::chosen"
# It is read as each test begins, so that one simulator can serve them all.
SWITCH = """
package udec_fault_pkg;
  function automatic int read_choice();
    int file, number;
    file = $fopen("{path}", "r");
    if ($fscanf(file, "%d", number) != 1) $fatal(1, "no fault was chosen");
    $fclose(file);
    return number;
  endfunction

  int chosen = read_choice();
endpackage
"""


@dataclass(frozen=True)
class Breach:
    """An entry of tb/assertions.toml."""

    message: str
    file: str
    source: str
    new: str
    test: str
    build: str = "default"
    also: list[str] = field(default_factory=list)

    def span(self) -> tuple[int, int]:
        """Return where the expression that it replaces lies in its file."""
        design = SOURCES[self.file].partition("`ifndef SYNTHESIS")[0]
        pattern = r"\s+".join(map(re.escape, self.source.split()))
        found = list(re.finditer(pattern.replace("«", "(").replace("»", ")"), design))
        assert len(found) == 1, f"rtl/{self.file} has `{self.source}` {len(found)} times"
        return found[0].span(1)


BREACHES = read_entries(PROJECT_ROOT / "tb" / "assertions.toml", "assertion", Breach)


def with_switches(file: str, breaches: Sequence[Breach]) -> str:
    """Return a file in which fault N, from 1, silences every assertion but its own."""
    text, insertions = SOURCES[file], []
    for number, breach in enumerate(breaches, 1):
        if breach.file == file:
            start, end = breach.span()
            # Of two that start together, the longer goes round the shorter.
            insertions += [(start, -end, f"({CHOSEN} == {number} ? ({breach.new}) : (")]
            insertions += [(end, -len(text), "))")]
    for at, _, addition in sorted(insertions, reverse=True):
        text = text[:at] + addition + text[at:]

    def silenced(found: re.Match[str]) -> str:
        own = 1 + [breach.message for breach in breaches].index(found["message"])
        other = f"{CHOSEN} > 0 && {CHOSEN} != {own}"
        return f"assert ({other} || {found['condition']}){found['failure']}"

    return ASSERTION.sub(silenced, text)


@pytest.fixture(scope="module")
def run_with_fault(make_sim):
    # Compiled benches are kept by the RTL's path, so a fresh one each time would pile them up.
    folder: Path = work_folder("switched_rtl")
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(RTL_FOLDER, folder)
    for file in SOURCES:
        (folder / file).write_text(with_switches(file, BREACHES), encoding="latin-1")
    with (folder / "udec_pkg.sv").open("a") as package:
        package.write(SWITCH.format(path=folder / "fault.txt"))
    # Icarus sets a package's variables only once, before it serves any test.
    core = folder / "udec_core.sv"
    again = "import udec_fault_pkg::*;\ninitial chosen = read_choice();\nendmodule"
    core.write_text(core.read_text("latin-1").replace("endmodule", again), "latin-1")

    def run(number, **variables):
        (folder / "fault.txt").write_text(f"{number}\n")
        return make_sim(RTL=folder, **variables)

    return run


def test_the_table_and_the_rtl_have_the_same_assertions_each_once():
    in_the_rtl = Counter(each.message for each in find_assertions(SOURCES))
    assert Counter(breach.message for breach in BREACHES) == in_the_rtl
    assert set(in_the_rtl.values()) == {1}


def test_no_assertion_has_a_form_that_would_hide_it():
    for file, text in SOURCES.items():
        if not file.startswith("generated/"):
            rest = re.sub("//.*", "", ASSERTION.sub("", text))
            assert not re.search(r"\bassert\b", rest), file


def test_every_fault_still_applies():
    for breach in BREACHES:
        start, end = breach.span()
        assert SOURCES[breach.file][start:end] != breach.new


@pytest.mark.long
@pytest.mark.parametrize("simulator", ["verilator", "icarus"])
def test_the_copy_passes_with_no_fault(run_with_fault, simulator):
    run_with_fault(0, SIM=simulator, TEST="Standards", CODE="lte-turbo-40").passed()


@pytest.mark.long
@pytest.mark.parametrize(
    ("simulator", "breach"),
    [
        pytest.param(simulator, breach, id=f"{simulator}: {breach.message}")
        for simulator in ("verilator", "icarus")
        for breach in BREACHES
        if simulator in ("verilator", *breach.also)
    ],
)
def test_an_assertion_is_seen_to_fail(run_with_fault, simulator, breach):
    run = run_with_fault(
        1 + BREACHES.index(breach), SIM=simulator, TEST=breach.test, BUILD=breach.build
    )
    assert run.failure()["summary"] == "an assertion in the RTL failed"
    assert f": {breach.message}\n" in run.out
