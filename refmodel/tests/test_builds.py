"""Build files, and the options that a build accepts."""

from dataclasses import replace

import pytest

from udec.builds import CHECK_NODES, build_names, load_build
from udec.codes import TurboCode, all_codes, get_code
from udec.errors import UdecError
from udec.options import Options, Schedule, StopRule, TurboSettings, resolve

DEFAULT = load_build("default")


def test_shipped_builds_load_and_can_be_dictionary_keys():
    names = {load_build(name): name for name in build_names()}
    assert names[DEFAULT] == "default"
    assert build_names()[:3] == ["default", "small", "large"]
    assert build_names()[3:] == [
        "butterfly8",
        "kautz22",
        "kautz8",
        "lean",
        "nr",
        "satellite",
        "slim",
        "tiny",
        "wide",
    ]


def test_ldpc_keys_are_cross_checked_only_with_the_mode():
    build = replace(DEFAULT, modes=["binary-turbo"], asips=32, column_slots=4, posterior_bits=6)
    assert (build.max_columns, build.posterior_max, build.message_max) == (384, 31, 31)


def test_room_for_metrics_is_needed_only_by_long_convolutional_codes():
    assert replace(DEFAULT, max_states=8, max_window=8, max_constraint=7).max_states == 8
    assert replace(DEFAULT, max_states=8, max_window=8, modes=["qc-ldpc"]).max_constraint == 9


@pytest.mark.parametrize(
    ("changes", "expected"),
    [({}, False), ({"table_rows": 16}, True), ({"max_states": 16}, True)],
)
def test_tables_or_16_states_bring_own_trellises(changes, expected):
    assert replace(load_build("small"), **changes).has_own_trellises == expected


def test_check_messages_may_deepen_the_frame_buffer():
    deep = replace(DEFAULT, max_edges=8 * 400 + 1)
    builds = (DEFAULT, deep, replace(deep, modes=["binary-turbo"]))
    assert [build.channel_rows for build in builds] == [384, 401, 384]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_omitted_keys_keep_the_values_of_the_first_release(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes('version = 1\r\nasips = 4\r\nmodes = ["binary-turbo"]'.encode(encoding))
    first = replace(DEFAULT, topology="de-bruijn", degree=2, fifo_depth=4, check_nodes=CHECK_NODES)
    expected = replace(first, name="mine", asips=4, modes=["binary-turbo"], packed_channel=False)
    assert load_build(path) == load_build(str(path)) == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "version = 1"),
        ("```toml\nversion = 1\n```", "remove the lines of backticks"),
        ("version = 2", "unknown version 2"),
        ("version = true", "unknown version True"),
        ("version = 1\nasips 4", r"not valid TOML.*line 2"),
        ("version = 1\nasip = 4", r"unknown key 'asip' \(did you mean asips"),
        ("version = 1\nasips = '4'", "asips must be a whole number"),
        ("version = 1\nasips = 4.0", "asips must be a whole number"),
        ("version = 1\nasips = 36", "from 2 to 35, not 36"),
        ("version = 1\ntopology = 'mesh'", 'must be "de-bruijn" or "kautz" or "butterfly"'),
        ("version = 1\ntopology = 'butterfly'\nasips = 6", "a butterfly needs a power of two"),
        ("version = 1\ntopology = 'butterfly'\ndegree = 3", "a degree of 2"),
        ("version = 1\ndegree = 5", "from 2 to 4, not 5"),
        ("version = 1\ncore_speed = 1", 'must be "1" or "2/3" or "3/5", not 1'),
        ("version = 1\ntable_rows = 8", "0, or at least 16"),
        ("version = 1\ntable_rows = 0", "any-matrix-ldpc needs a location memory"),
        ("version = 1\nasips = 4\ntable_buses = 5", r"below table_buses \(5\)"),
        ("version = 1\nmax_window = 48", "power of two"),
        ("version = 1\nchannel_bits = 8\nextrinsic_bits = 7", "must not be below"),
        ("version = 1\nsymbol_rows = 4096", "32767"),
        ("version = 1\nsymbol_rows = 8192\ntable_rows = 0", "65535"),
        ("version = 1\nldpc_lanes = 12", "power of two"),
        ("version = 1\nldpc_lanes = 16", r"must not exceed beat_bytes \(8\)"),
        ("version = 1\nldpc_lanes = 2", "from 4 to 16, not 2"),
        ("version = 1\nposterior_bits = 6\nchannel_bits = 7", "below channel_bits"),
        ("version = 1\nposterior_bits = 6\nmessage_bits = 7", "below message_bits"),
        ("version = 1\nasips = 22\ncolumn_slots = 4", "255, but is 264"),
        ("version = 1\nmodes = []", "at least one"),
        ("version = 1\nmodes = 'binary-turbo'", "must be a list"),
        ("version = 1\nmodes = [['turbo']]", "unknown mode"),
        ("version = 1\nmax_states = 12", "power of two"),
        ("version = 1\nmax_states = 4", "from 8 to 16, not 4"),
        ("version = 1\nmax_parities = 4", "from 1 to 3, not 4"),
        ("version = 1\nacs_network = 'half'", 'must be "reduced" or "full"'),
        ("version = 1\nkernel_mode = 3", "from 1 to 2, not 3"),
        ("version = 1\ncheck_nodes = []", "at least one of two-min"),
        ("version = 1\ncheck_nodes = ['2-min']", "unknown check node '2-min'"),
        ("version = 1\ncheck_nodes = ['tree-way']", 'must include "two-min"'),
        ("version = 1\nmax_constraint = 6", "from 7 to 9, not 6"),
        ("version = 1\nmax_outputs = 5", "from 2 to 4, not 5"),
        ("version = 1\nsurvivor_rows = 31", "from 32 to 8192, not 31"),
        ("version = 1\nmax_states = 8", "max_constraint over 7 .* needs max_states = 16"),
        ("version = 1\nmax_window = 8", "max_window of at least 16"),
    ],
)
def test_bad_build_files_are_refused(tmp_path, text, reason):
    path = tmp_path / "mine.toml"
    path.write_text(text)
    with pytest.raises(UdecError, match=f"mine.toml:.*{reason}"):
        load_build(path)


@pytest.mark.parametrize(
    "setting",
    [
        'topology = "KAUTZ"',
        'modes = ["polar"]',
        'check_nodes = ["three-min"]',
        "channel_bits = 8\nposterior_bits = 10\nfifo_depth = 1",
        "symbol_rows = 8192",
    ],
)
def test_a_bad_value_in_a_build_file_is_named_by_its_line(tmp_path, setting):
    lines = ["version = 1", "degree = 2", *setting.splitlines()]
    (tmp_path / "mine.toml").write_text("\n".join(lines))
    with pytest.raises(UdecError, match=f"mine.toml:{len(lines)}: "):
        load_build(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    "option",
    [
        {"iterations": 0},
        {"iterations": 256},
        {"iterations": True},
        {"schedule": "parallel"},
        {"asips": 0},
        {"window": 0},
        {"scale": 17},
        {"stop": "crc"},
        {"soft": "no"},
        {"rounding": 16},
        {"input_shift": 1.0},
        {"block": 0},
        {"block": 66},
        {"block": 16388},
        {"warm_up": 2},
        {"warm_up": 256},
        {"depth": 4},
        {"depth": 41},
        {"depth": 256},
    ],
    ids=str,
)
def test_bad_options_are_refused(option):
    with pytest.raises(UdecError, match=f"^{next(iter(option))} must be"):
        Options(**option)


@pytest.mark.parametrize(
    ("k", "serial", "shuffled"), [(40, 1, 1), (120, 1, 1), (128, 2, 2), (384, 6, 4), (6144, 8, 4)]
)
def test_default_settings(k, serial, shuffled):
    for schedule, asips in ((Schedule.SERIAL, serial), (Schedule.SHUFFLED, shuffled)):
        settings = resolve(get_code(f"lte-turbo-{k}"), Options(schedule=schedule.value), DEFAULT)
        assert settings == TurboSettings(
            6, schedule, asips, 32, 12, 8, 0, 0, StopRule.NONE, False, False
        )


def test_the_default_window_shrinks_to_fit_the_build():
    build = replace(DEFAULT, max_window=8, max_constraint=7)
    assert resolve(get_code("lte-turbo-40"), Options(), build).window == 8


@pytest.mark.parametrize("schedule", Schedule)
def test_the_default_build_holds_every_code_down_to_windows_of_12(schedule):
    for code in all_codes():
        if isinstance(code, TurboCode) and code.family not in ("cdma2000-turbo", "ccsds-turbo"):
            assert resolve(code, Options(schedule=schedule, window=12), DEFAULT).window == 12


@pytest.mark.parametrize(
    ("options", "changes", "reason"),
    [
        (Options(), {"modes": ["double-binary-turbo"]}, "leaves out the mode binary-turbo"),
        (Options(asips=9), {}, "at most 8 ASIPs"),
        (Options(asips=5, schedule="shuffled"), {}, "at most 4 ASIPs"),
        (Options(asips=7), {}, "439 symbols is over the 384 .* at least 8 ASIPs"),
        (Options(asips=3, schedule="shuffled"), {}, "over the 768 .* at least 4 ASIPs"),
        (Options(), {"symbol_rows": 383}, "a larger symbol_rows"),
        (Options(window=65), {}, "max_window of 64"),
        (Options(window=11), {}, "35 windows .* over the 32 .* at least 12 symbols"),
        (Options(window=11, schedule="shuffled"), {}, "70 windows .* over the 64"),
        (Options(), {"max_windows": 4}, "a larger max_windows"),
    ],
)
def test_a_frame_that_does_not_fit_is_refused_with_a_remedy(options, changes, reason):
    with pytest.raises(UdecError, match=reason):
        resolve(get_code("lte-turbo-6144"), options, replace(DEFAULT, **changes))
