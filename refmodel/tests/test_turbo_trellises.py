"""Turbo codes beyond LTE's and WiMAX's trellises: cdma2000, CCSDS, DVB-RCS2, and a user's own."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from udec.builds import load_build
from udec.channel import to_port
from udec.codes import TurboCode, all_codes, get_code
from udec.codes.trellis import DOUBLE_BINARY_TRELLIS, LTE_TRELLIS, Trellis
from udec.decoders import fixed, floating
from udec.error_rate import noisy_frames
from udec.errors import UdecError
from udec.options import Options, Schedule, holds, resolve

DEFAULT = load_build("default")
FOUR_STATES = {"feedback": (1, 1, 1), "parities": [(1, 0, 1)]}
FOUR_STATE_COUPLES = FOUR_STATES | {"double_binary": True, "b_taps": (1, 1)}
SIXTEEN_STATES = {"feedback": (1, 1, 0, 0, 1), "parities": [(1, 0, 1, 1, 1)]}


def mine(steps=64, **polynomials):
    permutation = np.random.default_rng(steps).permutation(steps)
    return TurboCode.from_permutation("mine", permutation, **polynomials)


def family(name):
    return [code for code in all_codes() if code.family == name]


def shift_register(bits, feedback, outputs):
    """Return each step's input and named outputs, for these bits and then a tail."""
    cells, steps = [0] * (len(feedback) - 1), []
    for bit in [*bits, *[None] * len(cells)]:
        fed_back = np.dot(feedback[1:], cells) % 2
        x = fed_back if bit is None else bit
        cells = [x ^ fed_back, *cells]
        steps.append({"X": x} | {name: np.dot(taps, cells) % 2 for name, taps in outputs.items()})
        cells.pop()
    return steps


def both_encoders(code, feedback, outputs):
    """Return random bits for which neither tail is all zeros, and both encoders' steps."""
    rng = np.random.default_rng(3)
    while True:
        bits = rng.integers(0, 2, code.k)
        encoders = [shift_register(u, feedback, outputs) for u in (bits, bits[code.permutation])]
        if all(any(step["X"] for step in steps[code.k :]) for steps in encoders):
            return bits, *encoders


@pytest.mark.parametrize("rate", [None, "1/2", "1/3", "1/4"])
def test_cdma2000_sends_what_its_standard_lists(standard, rate):
    table, code = standard("cdma2000_turbo"), get_code("cdma2000-turbo-186", rate)
    bits, first, second = both_encoders(
        code, table["feedback"], {name: table[name] for name in ("Y0", "Y1")}
    )
    mother = ["X", "Y0", "Y1", "Y0'", "Y1'"]
    sent = table["output"].get(rate, {"even": mother, "odd": mother, "tail": mother[:3]})
    expected = [
        (second if "'" in name else first)[t][name.rstrip("'")]
        for t in range(code.k)
        for name in sent["odd" if t % 2 else "even"]
    ]
    expected += [step[name] for step in first[-3:] + second[-3:] for name in sent["tail"]]
    assert code.encode(bits).tolist() == expected


@pytest.mark.parametrize("rate", [None, "1/2", "1/3", "1/4", "1/6"])
def test_ccsds_sends_what_its_standard_lists(standard, rate):
    table, code = standard("ccsds_turbo"), get_code("ccsds-turbo-1784", rate)
    taps = table["polynomials"]
    bits, *encoders = both_encoders(code, taps["G0"], {n: taps[f"G{n}"] for n in "123"})
    expected = [
        encoders["ab".index(encoder)][t][output.replace("0", "X")]
        for t in range(code.k + 4)
        for output, encoder in table["output"][rate or "1/6"]["odd" if t % 2 else "even"]
    ]
    assert code.encode(bits).tolist() == expected


def test_every_cdma2000_interleaver_follows_the_standard(standard):
    table, expected = standard("cdma2000_turbo"), {}
    for k in table["block_sizes"]:
        n = next(n for n in table["lookup_n"] if k <= 2 ** (n + 5))
        addresses = (
            int(f"{c % 32:05b}"[::-1], 2) * 2**n
            + (c // 32 + 1) * table["lookup"][c % 32][n - 2] % 2**n
            for c in range(2 ** (n + 5))
        )
        expected[k] = [address for address in addresses if address < k]
    assert {code.k: code.permutation.tolist() for code in family("cdma2000-turbo")} == expected


def test_every_ccsds_interleaver_follows_the_standard(standard):
    table = standard("ccsds_turbo")

    def address(s, k2):
        i = s // (2 * k2)
        t = (19 * i + 1) % 4
        c = (table["primes"][t] * (s // 2 - i * k2) + 21 * (s % 2)) % k2
        return 2 * (t + 4 * c) + 1 - s % 2

    expected = {k: [address(s, k // 8) for s in range(k)] for k in table["K"]}
    assert {code.k: code.permutation.tolist() for code in family("ccsds-turbo")} == expected


def test_dvb_rcs2_has_its_standards_circulation_states(standard):
    trellis = get_code("dvb-rcs2-112").trellis
    found = [trellis.circulation_states(15 + couples).tolist() for couples in range(1, 15)]
    assert found == standard("dvb_rcs2_turbo")["circulation"]


def test_dvb_rcs2_sends_what_its_patterns_say(standard):
    rates, mother = standard("dvb_rcs2_turbo")["puncturing"], get_code("dvb-rcs2-304")
    bits = np.random.default_rng(1).integers(0, 2, mother.k)
    couples = mother.encode(bits).reshape(-1, 3, 2)
    assert list(mother.puncturing) == list(rates)
    for rate, patterns in rates.items():
        y, w = (np.resize(list(patterns[name]), len(couples)) == "1" for name in "YW")
        expected = np.concatenate([couples[:, 0], couples[y, 1], couples[w, 2]], axis=None)
        assert np.array_equal(mother.at_rate(rate).encode(bits), expected)


@pytest.mark.parametrize(
    ("llrs", "total"),
    [
        (np.array([1.5, 2.0]), 3.5),
        (np.array([100, 100], np.int8), 127),
        (np.array([-100, -100], np.int8), -128),
        (np.array([np.inf, -np.inf]), 0),
    ],
)
def test_the_llrs_of_a_repeated_tail_bit_are_added_and_never_wrap(llrs, total):
    code = get_code("cdma2000-turbo-186", "1/3")
    received = np.ones(code.n, llrs.dtype)
    received[-3:-1] = llrs
    assert code.depuncture(received)[-3:].tolist() == [total, 1, 0]


def test_the_bits_that_ccsds_leaves_out_lie_past_its_end():
    code = get_code("ccsds-turbo-1784")
    systematic, parity = code.positions(1)
    assert (systematic[code.k :] == code.mother_n).all()
    assert parity[-1].tolist() == [code.mother_n - 2, code.mother_n, code.mother_n - 1]


@pytest.mark.parametrize("name", ["cdma2000-turbo-378", "ccsds-turbo-1784", "dvb-rcs2-440"])
def test_every_rate_corrects_noisy_frames(name):
    for code in map(get_code(name).at_rate, get_code(name).puncturing):
        bits, llrs = noisy_frames(code, 6.0, seed=1, numbers=range(2))
        assert np.array_equal(fixed.decode(code, to_port(llrs)).bits, bits), code.rate
        assert np.array_equal(floating.decode(code, llrs).bits, bits), code.rate


def test_a_circular_length_is_refused_just_if_some_input_has_no_circulation_state():
    """Not every feedback is primitive, so the lengths to refuse are not all multiples of 15."""
    for cells in (2, 3, 4):
        for middle, steps in product(product((0, 1), repeat=cells - 1), range(2, 32)):
            feedback, a_taps, b_taps = (1, *middle, 1), [1] + [0] * (cells - 1), [1] * cells
            trellis = Trellis.recursive(feedback, [feedback], [a_taps, b_taps])
            starts = np.arange(1, trellis.states)
            returns = (trellis.walk(starts, np.zeros((steps, 1), int))[-1] == starts).any()
            given = {"feedback": feedback, "parities": [feedback], "b_taps": b_taps}
            if returns:
                with pytest.raises(UdecError, match="circular trellis"):
                    mine(steps, double_binary=True, **given)
            else:
                assert mine(steps, double_binary=True, **given).trellis == trellis


def test_codes_compare_by_their_polynomials():
    spelled_out = mine(feedback=np.array([1, 0, 1, 1]), parities=[[1, 1, 0, 1]])
    assert len({mine(), spelled_out, mine(parities=[[1, 1, 1, 1]]), mine(**FOUR_STATES)}) == 3
    assert (mine().trellis, mine(double_binary=True).trellis) == (
        LTE_TRELLIS,
        DOUBLE_BINARY_TRELLIS,
    )


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ({"feedback": "1011"}, "feedback must be a list of 0 and 1"),
        ({"feedback": [1, 2, 1]}, "feedback must be a list of 0 and 1"),
        ({"feedback": [1, 1]}, "3, 4 or 5 coefficients, .* not 2"),
        ({"feedback": [1, 0, 0, 1, 0, 1]}, "3, 4 or 5 coefficients, .* not 6"),
        ({"feedback": [0, 1, 1, 1]}, "1 as its first and its last"),
        ({"feedback": [1, 1, 1, 0]}, "1 as its first and its last"),
        ({"feedback": [1, 1, 1]}, "has 4 states, so give its parities too"),
        (FOUR_STATES | {"double_binary": True}, "give its parities and b_taps too"),
        ({"parities": 13}, "a list of lists"),
        ({"parities": [1, 1, 0, 1]}, "a list of lists"),
        ({"parities": []}, "1 to 3 polynomials, not 0"),
        ({"parities": [[1, 1, 0, 1]] * 4}, "1 to 3 polynomials, not 4"),
        ({"parities": [[1, 1, 0, 1]] * 3, "double_binary": True}, "1 to 2 polynomials, not 3"),
        ({"parities": [[1, 0, 1]]}, "each have 4 coefficients"),
        ({"parities": [[0, 0, 0, 0]]}, "a coefficient of 1"),
        ({"b_taps": [1, 1, 1]}, "b_taps is for double-binary codes"),
        ({"b_taps": [1, 1], "double_binary": True}, "each of 3 cells, not 2"),
        ({"b_taps": [1, 0, 0], "double_binary": True}, "a cell after the first"),
        ({"feedback": [1, 0, 0, 1], "double_binary": True}, "no circulation state at any length"),
    ],
    ids=str,
)
def test_bad_polynomials_are_refused(given, reason):
    with pytest.raises(UdecError, match=reason):
        mine(**given)


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("ccsds-turbo-1784", {"joint_tail": False}, "only with joint_tail"),
        ("ccsds-turbo-1784", {"second_parities": (2, 0)}, "rising"),
        ("ccsds-turbo-1784", {"second_parities": (0, 3)}, "some of"),
        ("dvb-rcs2-112", {"joint_tail": True}, "for terminated codes"),
    ],
)
def test_a_layout_that_the_core_lacks_is_refused(name, change, reason):
    with pytest.raises(UdecError, match=reason):
        replace(get_code(name), **change)


@pytest.mark.parametrize("schedule", Schedule)
def test_the_large_build_holds_every_cdma2000_and_ccsds_size(schedule):
    for code in family("cdma2000-turbo") + family("ccsds-turbo"):
        resolve(code, Options(schedule=schedule), load_build("large"))


@pytest.mark.parametrize("schedule", Schedule)
def test_two_parities_take_two_channel_rows(schedule):
    codes = [mine(k, parities=[[1, 1, 0, 1], [1, 1, 1, 1]]) for k in (3072, 3073)]
    options, deeper = Options(schedule=schedule), replace(DEFAULT, max_edges=3200)
    assert [holds(code, options, DEFAULT) for code in codes] == [True, False]
    assert holds(codes[1], options, deeper)


@pytest.mark.parametrize(
    ("code", "changes", "reason"),
    [
        (mine(**SIXTEEN_STATES), {"max_states": 8}, "16 states are over its max_states of 8"),
        (get_code("ccsds-turbo-1784"), {"max_parities": 2}, "use max_parities = 3"),
        (mine(**FOUR_STATES), {"max_states": 8, "table_rows": 0}, "only the trellises of LTE"),
        (get_code("cdma2000-turbo-3090"), {}, "two rows .* 194 is over the 192 .*large holds it"),
        (mine(**FOUR_STATE_COUPLES), {}, 'no double-binary trellis of 4 .* = "full"'),
        (mine(double_binary=True, b_taps=(1, 0, 1)), {}, r"to be \(1, 1\), not \(0, 1\)"),
        (mine(double_binary=True, b_taps=(1, 1, 1, 1), **SIXTEEN_STATES), {}, r"\(1, 0, 1\), not"),
    ],
)
def test_a_trellis_that_does_not_fit_is_refused_with_a_remedy(code, changes, reason):
    turbo = replace(DEFAULT, modes=["binary-turbo", "double-binary-turbo"])
    with pytest.raises(UdecError, match=reason):
        resolve(code, Options(), replace(turbo, **changes))


def test_what_each_network_connects():
    other_feedback = mine(double_binary=True, feedback=(1, 0, 1, 1), b_taps=(0, 1, 1))
    sixteen = mine(double_binary=True, b_taps=(0, 1, 0, 1), **SIXTEEN_STATES)
    for code in (other_feedback, sixteen, mine(**FOUR_STATES)):
        assert holds(code, Options(), replace(DEFAULT, max_parities=1))
    assert holds(mine(**FOUR_STATE_COUPLES), Options(), replace(DEFAULT, acs_network="full"))
