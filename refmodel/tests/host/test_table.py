"""The table compiler, read back by the documented bit positions, and the order of the packets."""

from dataclasses import replace

import numpy as np
import pytest

from udec.builds import load_build
from udec.codes import SparseCode, get_code
from udec.errors import UdecError
from udec.host import ControlStream, compile_table, control_beats, control_words
from udec.options import Options

BUILD, KAUTZ22 = load_build("default"), load_build("kautz22")
FORCED = Options(force_table=True)
SHORT, LONG, OTHER = map(get_code, ["umts-turbo-40", "umts-turbo-5114", "umts-turbo-5000"])
WIFI = get_code("wifi-ldpc-648-1/2")


@pytest.mark.parametrize("build", [BUILD, KAUTZ22], ids=lambda build: build.name)
@pytest.mark.parametrize("schedule", ["serial", "shuffled"])
@pytest.mark.parametrize("name", ["umts-turbo-41", "umts-turbo-1001", "homeplug-1088"])
def test_an_entry_says_where_the_other_decoder_has_each_bit(name, schedule, build):
    code = get_code(name)
    table = compile_table(code, Options(schedule=schedule), build)
    # Each decoder's list of the information bits, by their natural numbers.
    natural = list(range(code.k))
    interleaved = np.reshape(natural, (len(code.permutation), -1))[code.permutation].ravel()
    lists, sub_block = (natural, interleaved), table.shares & 0xFFFF
    for decoder in (0, 1):
        for place, bit in enumerate(lists[decoder]):
            node, row = divmod(place // 2, sub_block)
            if schedule == "serial":
                entry = table.entries[decoder * sub_block + row, node]
            else:
                entry = table.entries[row, decoder * (build.asips // 2) + node]
            assert lists[1 - decoder][entry >> 16 * (place % 2) & 0xFFFF] == bit


def random_matrix():
    """Irregular, and with a last column that is in no check."""
    rng = np.random.default_rng(1)
    rows = [rng.choice(89, rng.integers(2, 9), replace=False).tolist() for _ in range(50)]
    return SparseCode.from_rows("random", 90, rows)


def flag(entry, bit):
    return bool(entry >> bit & 1)


def read_stops(entries, edges):
    """Return (entry, check) by (node, slot), and where each node's reports are, in order."""
    stops, reports = {}, []
    for node, column in enumerate(entries.T.tolist()):
        check, bottom, top = 0, 0, edges
        reports.append([])
        for entry in (entry for entry in column if flag(entry, 16)):
            if flag(entry, 21):
                slot = top = top - 1
                reports[node].append(slot)
            else:
                slot, bottom = bottom, bottom + 1
            stops[node, slot] = entry, (node, check)
            check += flag(entry, 18)
    return stops, reports


@pytest.mark.parametrize("build", [BUILD, KAUTZ22], ids=lambda build: build.name)
@pytest.mark.parametrize("code", [WIFI.with_table(), random_matrix()], ids=lambda code: code.name)
def test_a_bit_visits_its_checks_in_decoding_order(code, build):
    table = compile_table(code, FORCED, build)
    span, edges = 4 * (table.shares & 0xFFFF), table.shares >> 16
    stops, reports = read_stops(table.entries[span : span + edges], edges)
    rows = np.split(np.ravel(code.edge_bits), code.layer_starts[1:-1])
    information = code.information_positions.tolist()

    met = {}
    for bit in range(code.mother_n):
        checks = [number for number, row in enumerate(rows) if bit in row]
        entry = table.entries[bit % span, bit // span]
        assert flag(entry, 16) == bool(checks or bit in information)
        first = node, slot = entry >> 22, entry & 0xFFFF
        if bit in information:
            report = table.entries[span + edges + reports[node].index(slot), node]
            assert (report >> 22) * span + (report & 0xFFFF) == information.index(bit)
        for number in checks:
            entry, check = stops[entry >> 22, entry & 0xFFFF]
            assert met.setdefault(check, number) == number
            assert (flag(entry, 19), flag(entry, 20)) == (number == checks[0], number == checks[-1])
        assert (entry >> 22, entry & 0xFFFF) == first
    assert sorted(met.values()) == list(range(len(rows)))
    assert sum(flag(entry, 17) for entry, _ in stops.values()) == sum(map(len, rows))


@pytest.mark.parametrize(
    ("code", "changes", "message"),
    [
        (LONG, {"table_rows": 639}, "table has 640 rows, but table_rows is 639"),
        (WIFI, {"table_rows": 300}, "table has at least 422 rows, but table_rows is 300"),
        (WIFI, {"max_edges": 296}, "at least 297 edges on an ASIP, but max_edges is 296"),
        (WIFI, {"modes": ["qc-ldpc"]}, "leaves out the mode any-matrix-ldpc"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(code, changes, message):
    with pytest.raises(UdecError, match=message):
        compile_table(code, FORCED, replace(BUILD, **changes))


def test_a_table_is_sent_only_when_the_code_changes():
    stream, lte = ControlStream(BUILD), get_code("lte-turbo-40")
    sent = [stream.frame(code, Options()) for code in (SHORT, SHORT, lte, SHORT, LONG, SHORT)]
    assert [len(packets.before) for packets in sent] == [1, 0, 0, 0, 1, 1]
    table = compile_table(SHORT, Options(), BUILD)
    assert sent[0].in_order() == [table.opening(), control_words(SHORT, Options(), BUILD)]


def test_a_matrix_opens_before_its_frame_and_has_its_rows_after():
    (opening,), _, (rows,) = ControlStream(BUILD).frame(WIFI, FORCED)
    assert len(opening) == 4
    assert rows == [0x01F1_0000, *compile_table(WIFI, FORCED, BUILD).entries.ravel()]


def test_rows_go_ahead_only_as_far_as_there_is_room():
    build = replace(BUILD, table_rows=700)
    stream, table = ControlStream(build), compile_table(OTHER, Options(), build)
    stream.frame(LONG, Options())
    assert stream.ahead(LONG, Options()) == ()
    assert stream.ahead(OTHER, Options(), 25) == (table.opening(25),)
    assert stream.ahead(OTHER, Options(), 99) == (table.more(25, 700 - 640),)
    assert stream.ahead(OTHER, Options()) == ()
    assert stream.frame(OTHER, Options()).before == (table.more(60),)


def test_only_entries_share_a_beat():
    table = compile_table(LONG, Options(), KAUTZ22)
    beats = np.frombuffer(control_beats(table.opening(2), KAUTZ22), "<u4").reshape(-1, 5)
    assert beats[:4].tolist() == [[word, 0, 0, 0, 0] for word in table.opening(0)]
    assert beats[4:].reshape(2, 25).tolist() == [[*row, 0, 0, 0] for row in table.entries[:2]]
    words = control_words(LONG, Options(), KAUTZ22)
    assert control_beats(words, KAUTZ22) == b"".join(word.to_bytes(20, "little") for word in words)
