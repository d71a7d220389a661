"""The driver's files are current, compile everywhere, and cost firmware only what it uses."""

from udec_sim.driver.__main__ import DRIVER_FOLDER, generated_files
from udec_sim.support.folders import PROJECT_ROOT

EXAMPLE = PROJECT_ROOT / "examples" / "host_driver.c"
PRINTED = [
    "frame 1: 16 words from 01010001, 18444 LLRs in, 768 bytes out",
    "frame 2: 107 words from 01030002, 1944 LLRs in, 203 bytes out",
    "frame 2: passed after 3 iterations",
]
LEAN = ("-Os", "-ffunction-sections", "-fdata-sections", "-Wl,--gc-sections", "-DUDEC_NO_NR_LDPC")


def test_committed_tables_are_up_to_date():
    files = generated_files()
    assert {path.name for path in DRIVER_FOLDER.glob("udec_build_*")} <= set(files)
    stale = [name for name, text in files.items() if (DRIVER_FOLDER / name).read_text() != text]
    assert not stale, "run `make generate`"


def test_the_example_links_only_its_own_families(link, run):
    program = link(EXAMPLE, flags=LEAN)
    assert run(program).splitlines() == PRINTED
    image = program.read_bytes()
    for used in (b"udec_lte_turbo_sizes", b"udec_wifi_ldpc_edges", b"udec_build_default"):
        assert used in image
    for unused in (b"wimax", b"dvb", b"nr", b"dtmb", b"cc", b"ccsds", b"build_large"):
        assert b"udec_" + unused not in image


def test_it_is_also_cpp(link, run):
    assert run(link(EXAMPLE, language="c++", standard="c++11")).splitlines() == PRINTED
