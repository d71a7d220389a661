"""The options and reports of `make sim`."""

import pytest

from udec_sim.support.folders import PROJECT_ROOT, work_folder


@pytest.mark.parametrize("other", ["verilator", pytest.param("icarus", marks=pytest.mark.long)])
def test_the_seed_alone_decides_the_stimulus(make_sim, other):
    def packets(others="", **variables):
        tests = f"{others}tb/tests/recorded.py:Recorded"
        run = make_sim(TEST=tests, CODE="lte-turbo-40,wimax-ctc-48", DEPTH="quick", **variables)
        return (run.passed().folder / "Recorded" / "packets.txt").read_text().splitlines()

    alone = packets(SEED=7)
    assert len(alone) == 3 * 4
    assert packets("Standards,", SEED=7) == alone
    assert packets(SEED=7, SIM=other) == alone
    assert set(packets(SEED=8)).isdisjoint(alone)


@pytest.mark.parametrize(
    ("variable", "value", "listed"),
    [
        ("SIM", "icaros", ["verilator", "icarus"]),
        ("BUILD", "defualt", ["default"]),
        ("TEST", "Standard", ["did you mean Standards", "AllSizes", "Kernel"]),
        ("CODE", "lte-turbo-41", ["lte-turbo-K with K = 40 48 ", "wimax-ctc-K", "dvb-rcs-K"]),
        (
            "CODE",
            "wifi-ldpc",
            ["wifi-ldpc-N-1/2 with N = 648 1296 1944", "nr-ldpc-bg1-Z with Z = 2 "],
        ),
        ("SEEDS", "3", ["did you mean SEED", "WAVES"]),
        ("TEST", ",", ["no test selected", "Standards"]),
        ("TEST", "tb/tests/conftest.py", ["no test selected", "Standards"]),
    ],
)
def test_a_name_that_selects_nothing_gets_the_valid_ones(make_sim, variable, value, listed):
    run = make_sim(**{variable: value})
    assert (run.status != 0, run.out) == (True, "")
    assert "Traceback" not in run.err
    for text in listed:
        assert text in run.err


def test_junit_tells_the_same_as_the_table(make_sim):
    names = ("Honest", "FlippedDecision", "NoStimulus")
    tests = ",".join(f"tb/tests/sabotaged.py:{name}" for name in names)
    run = make_sim(TEST=tests, CODE="lte-turbo-40", SEED=5)
    facts, suite = run.failure(), run.junit

    totals = {name: suite.get(name) for name in ("tests", "failures", "skipped", "errors")}
    assert totals == {"tests": "3", "failures": "1", "skipped": "1", "errors": "0"}
    cases = {case.get("name"): case for case in suite}
    marks = {name: [part.tag for part in case][1:] for name, case in cases.items()}
    assert marks == {"Honest": [], "FlippedDecision": ["failure"], "NoStimulus": ["skipped"]}

    failure = cases["FlippedDecision"].find("failure")
    assert failure.get("message") == facts["summary"] == "wrong decision"
    assert facts["replay"] in failure.text
    counts = {each.get("name"): each.get("value") for each in cases["Honest"].iter("property")}
    assert counts.pop("seed") == "5"
    assert counts == {name: run.row("Honest")[name].replace(",", "") for name in counts}
    assert counts["frames"] == "2"


OWN_BUILDS = {
    "lte-turbo-40": """
        modes = ["binary-turbo"]
        asips = 2
        beat_bytes = 4
        channel_bits = 5
        extrinsic_bits = 7
        symbol_rows = 64
        max_window = 16
        fifo_depth = 2
    """,
    "wimax-ctc-48": """
        modes = ["double-binary-turbo"]
        asips = 7
        beat_bytes = 16
        channel_bits = 8
        extrinsic_bits = 10
    """,
}


OTHER_LDPC_BUILDS = {
    "the paper's words": "posterior_bits = 7\nmessage_bits = 5",
    "LDPC alone": """
        modes = ["qc-ldpc"]
        asips = 2
        beat_bytes = 4
        ldpc_lanes = 4
        max_lifting = 8
        column_slots = 4
        posterior_bits = 10
        message_bits = 8
    """,
}


@pytest.mark.long
@pytest.mark.parametrize("name", ["large", *OTHER_LDPC_BUILDS])
def test_random_matrices_on_other_builds(make_sim, name):
    build = name
    if name in OTHER_LDPC_BUILDS:
        build = work_folder("own builds") / f"{name}.toml"
        build.write_text(f"version = 1\n{OTHER_LDPC_BUILDS[name]}")
    run = make_sim(SIM="icarus", BUILD=build, TEST="MatrixShapes").passed()
    assert run.row("MatrixShapes")["frames"] == "6"


def test_the_code_files_of_the_users_own(make_sim):
    files = sorted(
        each.relative_to(PROJECT_ROOT) for each in PROJECT_ROOT.glob("examples/codes/*.toml")
    )
    row = make_sim(CODE=",".join(map(str, files))).passed().row("Standards")
    assert int(row["frames"]) >= 2 * len(files) == 12
    assert "0" not in (row["messages"], row["extrinsics"])


@pytest.mark.long
@pytest.mark.parametrize("code", OWN_BUILDS)
def test_a_build_file_of_the_users_own(make_sim, code):
    build = work_folder("own builds") / f"{code}.toml"
    build.write_text(f"version = 1\n{OWN_BUILDS[code]}")
    run = make_sim(SIM="icarus", BUILD=build, CODE=code, TEST="RandomOptions,Registers").passed()
    assert (run.row("RandomOptions")["frames"], run.row("Registers")["frames"]) == ("6", "8")
