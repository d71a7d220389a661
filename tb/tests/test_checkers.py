"""Every checker can fail: `make sim` exits with an error, and says what was wrong and where."""

import re

import numpy as np
import pytest

CODE = "lte-turbo-40"  # 20 symbols, so ASIP 1's offset 3 is symbol 13
LDPC = "wimax-ldpc-576-5/6"  # 80 edges, Z = 24
VITERBI = "cc-wifi-16"  # 22 steps with its tail
ANY_MATRIX = "examples/codes/my-matrix.toml"


@pytest.fixture
def sabotaged(make_sim):
    def run(name, **variables):
        return make_sim(TEST=f"tb/tests/sabotaged.py:{name}", **{"CODE": CODE, **variables})

    return run


@pytest.fixture
def mismatch(sabotaged):
    """The mismatch of a test that must pass frame 0 and fail on frame 1."""

    def run(name, **variables):
        facts = sabotaged(name, **variables).failure()
        assert " FRAME=1 " in facts["replay"]
        assert re.fullmatch(r"\d+ ns \(cycle \d+\)", facts["time"])
        return facts

    return run


def first_extrinsic(text):
    return int(re.match(r"extrinsics \[(-?\d+)", text)[1])


def test_with_honest_monitors_the_same_frames_pass_and_all_of_them_is_compared(sabotaged):
    row = sabotaged("Honest").passed().row("Honest")
    frames, iterations, decoders, bits = 2, 2, 2, 40
    assert (row["frames"], row["decisions"]) == (str(frames), str(frames * bits))
    assert row["extrinsics"] == row["packets"] == str(frames * iterations * decoders * bits)


def test_one_extrinsic_off_by_one(mismatch):
    facts = mismatch("ExtrinsicOffByOne")
    assert facts["summary"] == "wrong extrinsic"
    assert re.match(rf"1 \(id 0x\w+\): {CODE}, ", facts["frame"])
    assert facts["position"] == "iteration 1, decoder 1, symbol 13"
    assert facts["ASIP"] == "1, at offset 3 of its sub-block"
    assert re.fullmatch(r"`walk` at address \d+", facts["instruction"])
    assert first_extrinsic(facts["seen"]) == first_extrinsic(facts["expected"]) + 1


def test_a_failure_leaves_its_transactions_and_both_sides_values(sabotaged):
    run = sabotaged("ExtrinsicOffByOne")
    folder = run.folder / "ExtrinsicOffByOne"
    assert run.failure()["beside"] == "it: transactions.log, expected.csv, seen.csv"
    expected, seen = (
        np.loadtxt(folder / f"{it}.csv", delimiter=",") for it in ("expected", "seen")
    )
    ((row, column),) = np.argwhere(seen != expected)
    assert (*seen[row, :2], column) == (1, 20 + 13, 2)  # iteration, step, the first extrinsic

    lines = (folder / "transactions.log").read_text().splitlines()
    of_the_frame = [line[23:].split()[0].strip(",") for line in lines if "  frame 1 " in line]
    assert sorted(of_the_frame) == ["bits", "control", "llrs", "queued", "status", "the", "wrong"]
    assert any("read FRAMES: 0x00000001, OKAY" in line for line in lines)


def test_a_lost_extrinsic(mismatch):
    facts = mismatch("LostExtrinsic")
    assert facts["summary"] == "missing extrinsic"
    assert facts["position"] == "iteration 1, decoder 1, symbol 13"


@pytest.mark.parametrize(
    ("name", "fault"),
    [("LostPacket", "missing"), ("SurplusPacket", "surplus"), ("ChangedPacket", "wrong")],
)
def test_a_packet_that_is_not_delivered_once_and_unchanged(mismatch, name, fault):
    facts = mismatch(name)
    assert facts["summary"] == f"{fault} packet out of the network"
    assert facts["receiver"].startswith("node 1, decoder 1, offset 3, plane ")
    assert facts["sender"] == f"ASIP {facts['ASIP'][0]}"


def test_every_check_message_is_compared(sabotaged):
    row = sabotaged("HonestLdpc", CODE=LDPC).passed().row("HonestLdpc")
    frames, iterations, edges, z = 2, 2, 80, 24
    assert row["messages"] == f"{frames * iterations * edges * z:,}"


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("MessageOffByOne", "wrong check message"),
        ("PosteriorOffByOne", "wrong posterior"),
        ("LostMessage", "missing check message"),
        ("SurplusMessage", "surplus check message"),
    ],
)
def test_a_check_message_that_is_not_seen_once_and_right(mismatch, name, summary):
    facts = mismatch(name, CODE=LDPC)
    assert facts["summary"] == summary
    iteration = 2 if name == "SurplusMessage" else 1
    assert facts["position"].startswith(f"iteration {iteration}, layer 2, check 5, bit ")


@pytest.mark.parametrize(("name", "fault"), [("EdgeOffByOne", "wrong"), ("LostEdge", "missing")])
def test_a_check_message_in_any_matrix_mode(mismatch, name, fault):
    facts = mismatch(name, CODE=ANY_MATRIX)
    assert facts["summary"] == f"{fault} check message"
    assert facts["position"].startswith("iteration 1, check ")
    assert facts["ASIP"] == "1, at step 3 of its iteration"


@pytest.mark.parametrize(
    ("name", "fault"),
    [("LostPosterior", "missing"), ("SurplusPosterior", "surplus"), ("ChangedPosterior", "wrong")],
)
def test_a_posterior_that_is_not_delivered_once_and_unchanged(mismatch, name, fault):
    facts = mismatch(name, CODE=ANY_MATRIX)
    assert facts["summary"] == f"{fault} packet out of the network"
    assert re.fullmatch(r"ASIP \d", facts["sender"])


def test_every_survivor_decision_is_compared(sabotaged):
    row = sabotaged("HonestViterbi", CODE=VITERBI).passed().row("HonestViterbi")
    frames, block_steps, erasures, states = 2, (16, 18), 6, 64
    assert row["survivors"] == f"{frames * sum(s + erasures for s in block_steps) * states:,}"


@pytest.mark.parametrize(
    ("name", "fault"),
    [("FlippedSurvivor", "wrong"), ("LostSurvivor", "missing"), ("SurplusSurvivor", "surplus")],
)
def test_a_survivor_decision_that_is_not_seen_once_and_right(mismatch, name, fault):
    facts = mismatch(name, CODE=VITERBI)
    assert facts["summary"] == f"{fault} survivor decision"
    assert facts["position"] == "block 1, steps 10 and 11" + ", state 25" * (fault == "wrong")
    assert facts["ASIP"] == "1, at symbol 3 of its block, beat 2"


def test_a_check_message_in_a_turbo_frame(mismatch):
    assert mismatch("MessageInTurboFrame")["summary"] == "surplus activity of another mode"


def test_a_false_pass(mismatch):
    facts = mismatch("FalsePass", CODE=LDPC)
    assert (facts["field"], facts["expected"], facts["seen"]) == ("passed", "False", "True")


@pytest.mark.parametrize(("name", "address"), [("Changed", 2), ("Lost", 15)])
def test_a_configuration_word_that_does_not_arrive_unchanged(mismatch, name, address):
    facts = mismatch(f"{name}Configuration")
    assert (facts["summary"], facts["ASIP"]) == ("wrong configuration word", "5")
    assert facts["expected"].endswith(f" at {address}")


def test_an_idle_asip_that_runs(mismatch):
    facts = mismatch("RestlessAsip")
    assert facts["summary"] == "the wrong ASIPs ran"
    assert (facts["expected"], facts["seen"]) == ("[0, 1]", "[0, 1, 7]")


def test_a_flipped_decision(mismatch):
    facts = mismatch("FlippedDecision")
    assert facts["summary"] == "wrong decision"
    assert facts["bit"] == "21, the first of 1 that differ"
    assert {facts["expected"], facts["seen"]} == {"0", "1"}


def test_a_lost_frame(mismatch):
    assert re.match(r"hang: waited \d+ cycles for frame 1 ", mismatch("LostFrame")["summary"])


def test_a_surplus_frame(mismatch):
    assert mismatch("SurplusFrame")["summary"] == "surplus packet on the bits stream"


def test_a_wrong_status_field(mismatch):
    facts = mismatch("WrongStatus")
    assert facts["summary"] == "wrong status"
    assert (facts["field"], facts["expected"], facts["seen"]) == ("iterations", "2", "3")


def test_a_wrong_register_value(mismatch):
    facts = mismatch("WrongRegister")
    assert facts["summary"] == "wrong register value"
    assert facts["register"].startswith("FRAMES at ")
    assert (int(facts["expected"], 16), int(facts["seen"], 16)) == (2, 3)


def test_a_test_that_sends_no_frame(sabotaged):
    assert sabotaged("NothingSent").failure()["summary"] == "no frame was compared"


def test_a_run_in_which_every_test_is_skipped(sabotaged):
    run = sabotaged("NoStimulus")
    assert run.status != 0
    assert (run.row("NoStimulus")["verdict"], run.row("total")["verdict"]) == ("skipped", "FAILED")


@pytest.mark.parametrize(
    ("name", "summary", "position"),
    [
        ("WrongMetric", "wrong metrics", "step 5 of the beta kernel"),
        ("WrongAddress", "wrong address", "symbol 5, lane 1"),
        ("LostInNetwork", "missing packet", r"packet 39 from node \d to node \d"),
    ],
)
def test_the_block_benches(mismatch, name, summary, position):
    facts = mismatch(name, SIM="icarus")
    assert facts["summary"] == summary
    assert re.fullmatch(position, facts["position"])


@pytest.mark.long
def test_a_replay_leaves_out_the_frames_before_the_failing_one(sabotaged, shell, tmp_path):
    run = sabotaged("ExtrinsicOffByOne", SIM="icarus", SEED=3)
    replay = shell(f"{run.failure()['replay']} OUT='{tmp_path}'")
    for fact in ("summary", "frame", "position", "expected", "seen"):
        assert replay.failure()[fact] == run.failure()[fact]
    assert (run.row("total")["frames"], replay.row("total")["frames"]) == ("1", "0")
