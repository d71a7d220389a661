"""Text files as people save them: each is read properly or refused, never misread."""

import io

import numpy as np
import pytest

from udec.captures import read_bits, read_llrs
from udec.errors import UdecError
from udec.support import text

N = 132
FRAMES = np.random.default_rng(1).integers(-400, 400, (3, N)) / 16
FRAMES[1, 2:4] = np.inf, -np.inf
WHOLE = np.random.default_rng(2).integers(-30, 30, (3, N))
BITS = np.random.default_rng(3).integers(0, 2, (3, 40))
FLAT = FRAMES.reshape(-1, 1)


def table(rows, separator=",", cell="{}", index=None, comma=False):
    """`index` is the first row's number, if the rows have numbers."""
    lines = []
    for number, row in enumerate(np.asarray(rows).tolist()):
        cells = [cell.format(value).replace(".", "," if comma else ".") for value in row]
        lines.append(separator.join([str(index + number), *cells] if index is not None else cells))
    return "\n".join(lines) + "\n"


def heading(count, separator=",", name="{}", first=0):
    return separator.join(name.format(first + at) for at in range(count)) + "\n"


def read(data, reader=read_llrs, length=N, **options):
    warnings = []
    stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
    frames = np.concatenate([*reader(stream, length, warn=warnings.append, **options)])
    return frames.tolist(), warnings


def cases(names, named):
    return pytest.mark.parametrize(names, named.values(), ids=named)


CSV, LINE = table(FRAMES), table(FRAMES[:1], " ")
ORDINARY = {
    "spaces": table(FRAMES, " "),
    "commas": CSV,
    "commas and spaces": table(FRAMES, " , "),
    "semicolons": table(FRAMES, ";"),
    "tabs": table(FRAMES, "\t"),
    "bars": table(FRAMES, "|"),
    "no last line end": CSV.strip(),
    "excel": CSV.replace("\n", "\r\n").encode("utf-8-sig"),
    "powershell": CSV.replace("\n", "\r\n").encode("utf-16"),
    "big-endian utf-16": f"\ufeff{CSV}".encode("utf-16-be"),
    "old mac": CSV.replace("\n", "\r"),
    "dos": CSV + "\x1a",
    "matlab -ascii": table(FRAMES, "", "{:16.7e}").replace("inf", "Inf"),
    "typography": CSV.replace("-", "\N{MINUS SIGN}").replace("inf", "\N{INFINITY}"),
    "signs": table(FRAMES, " ", "{:+}").replace("inf", "Infinity"),
    "lists": "[" + ",\n ".join(map(str, FRAMES.tolist())) + "]",
    "quoted cells": table(FRAMES, ",", '"{}"'),
    "quoted rows": "".join(f'"{line}"\n' for line in CSV.split()),
    "trailing separators": CSV.replace("\n", ",,\n"),
    "empty first columns": "".join(f";;{line}\n" for line in table(FRAMES, ";").split()),
    "empty rows": "\n,,,\n" + CSV.replace("\n", '\n \n"",""\n'),
    "comments": "# a\n% b\n// c\n" + CSV.replace("\n", " # good\n"),
    "decimal commas": table(FRAMES, ";", comma=True),
    "decimal commas, tabs": table(FRAMES, "\t", comma=True),
    "decimal commas, spaces": table(FRAMES, " ", "{:.6E}", comma=True),
    "decimal commas, quoted": table(FRAMES, ",", '"{}"', comma=True),
    "titles": f"sep=,\nCapture 7 at 2.5 dB\n2024-03-12 10:15\n-----\n\n{CSV}",
    "title in a code page": f"Messung für 5 µs\n{CSV}".encode("cp1252"),
    "code fence": f"```csv\n{CSV}```\n",
    "heading": heading(N, name="LLR {}") + CSV,
    "column numbers": heading(N, first=1) + CSV,
    "joined files": "".join(f"\ufeff{heading(N, name='x{}')}{line}\n" for line in CSV.split()),
    "joined files with column numbers": "".join(f"{heading(N)}{line}\n" for line in CSV.split()),
    "pandas": "," + heading(N) + table(FRAMES, index=0),
    "pandas, tabs": "\t" + heading(N, "\t") + table(FRAMES, "\t", index=0),
    "pandas, spaces": " " + heading(1) + table(FLAT, " ", index=0),
    "r": '""\t' + heading(N, "\t", '"V{}"') + table(FRAMES, "\t", index=1),
    "pandas, some rows": "," + heading(N, name="x{}") + table(FRAMES, index=17),
    "named index": "shot," + heading(N) + table(FRAMES, index=17),
    "index without a heading": table(FRAMES, index=1),
    "labels": "".join(f"frame{at},{line}\n" for at, line in enumerate(CSV.split())),
    "one column": table(FLAT),
    "one column, heading": "llr\n" + table(FLAT).replace("\n", ";\n"),
    "one column, empty rows above": 'Report\n""\n""\nllr\n' + table(FLAT),
    "one column, decimal commas": table(FLAT, cell="{:g}", comma=True),
    "one column, quoted decimal commas": table(FLAT, cell='"{}"', comma=True),
    "one column, pandas": ",0\n" + table(FLAT, index=0),
    "one column, index": table(FLAT, ";", index=1, comma=True),
    "one column, tab and time": "time\tllr\n" + table(FLAT, "\t", index=500),
    "octave": "# Created by Octave\n# name: llr\n# type: matrix\n" + table(FRAMES.T, " "),
    "columns": table(FRAMES.T),
    "columns, writetable": heading(3, name="Var{}", first=1) + table(FRAMES.T),
    "columns, pandas": "," + heading(3) + table(FRAMES.T, index=0),
}


NUMBERED = {
    "column numbers": "this line for column numbers",
    "joined files with column numbers": "this line for column numbers",
    "index without a heading": "the first column for row numbers",
    "one column, index": "the first column for row numbers",
    "index and one column": "the first column for row numbers",
}
"""The cases in which only their counting shows that some numbers are no LLRs."""


def assert_read(data, expected, request):
    dropped = NUMBERED.get(request.node.callspec.id)
    warnings = [f"<stream>:1: taking {dropped}"] if dropped else []
    assert read(data) == (np.asarray(expected).tolist(), warnings)


@cases("data", ORDINARY)
def test_ordinary_llr_files(data, request):
    assert_read(data, FRAMES, request)


@cases(
    ("data", "expected"),
    {
        "rows": (table(WHOLE), WHOLE),
        "columns": (table(WHOLE.T), WHOLE),
        "two columns": ("a1,a2\n" + table(WHOLE[:2].T), WHOLE[:2]),
        "index and one column": (table(abs(WHOLE[:1].T), index=0), abs(WHOLE[:1])),
        "a first value of 0": ("0\n" + table(WHOLE[:1, 1:].T), [[0, *WHOLE[0, 1:]]]),
        "one certainty": ("100 2.125 " * (N // 2), [[100, 2.125] * (N // 2)]),
        "0 above decimal commas": ("0\n" + "0,5\n" * (N - 1), [[0] + [0.5] * (N - 1)]),
    },
)
def test_whole_numbers_are_not_taken_for_decimal_commas_or_headings(data, expected, request):
    assert_read(data, expected, request)


@cases(
    ("data", "expected", "doubt", "layout"),
    {
        "pandas's 0": (
            "0\n" + table(FLAT),
            FRAMES,
            ":1: taking this line for column numbers",
            None,
        ),
        "pandas's 0,1,2": (heading(3) + table(FRAMES.T), FRAMES, "for column numbers", None),
        "two columns": (table(FRAMES[:2].T), FRAMES[:2], "not for I and Q", FRAMES[:2]),
        "4,5": ("-4,5\n" * N, [[-4.5] * N], "for decimal commas", [[-4] * N, [5] * N]),
    },
)
def test_a_likely_reading_is_announced(data, expected, doubt, layout):
    frames, (warning,) = read(data)
    assert (frames, doubt in warning) == (np.asarray(expected).tolist(), True)
    if layout is not None:
        assert read(data, layout="columns") == (np.asarray(layout).tolist(), [])


def test_a_layout_settles_the_rest():
    wrapped = np.array2string(FRAMES, threshold=FRAMES.size)
    for data in (wrapped, table(FLAT.T), str(FRAMES.tolist()).replace("], [", ", ")):
        assert read(data, layout="stream")[0] == FRAMES.tolist()
    square = np.resize(FLAT[:100], (N, N))
    assert read(table(square))[0] == square.tolist()
    assert read(table(square), layout="columns")[0] == square.T.tolist()


def logged(top, row, comma=False):
    cells = (str(llr).replace(".", "," if comma else ".") for llr in FRAMES.flat)
    return f"{top}\n" + "".join(row.format(cell) + "\n" for cell in cells)


@cases(
    ("data", "name"),
    {
        "words": (logged("sent bit,soft value,note", "1,{},ok"), "soft value"),
        "times and notes": (logged("time,llr,note", '2024-03-12 10:15,{},"late, weak"'), "llr"),
        "empty cells": (logged("a,llr,note", ",{},"), "llr"),
        "empty cells, tabs": (logged("a\tllr\tb", "\t{}\t7"), "llr"),
        "capitals and units": (logged("My llr log\nBIT;LLR\n-;(nat)", "1;{}", comma=True), "llr"),
        "two cases": (logged("L,l", "3,{}"), "l"),
        "the only column": (logged("soft value", "{}", comma=True), "soft value"),
        "savetxt": (logged("# bit,llr", "1.0 {} # a"), "llr"),
        "joined": (logged("bit llr", "1 {}").replace("\n1 inf", "\nbit llr\n\n1 inf"), "llr"),
    },
)
def test_a_named_column_is_read_whatever_the_others_hold(data, name):
    assert read(data, variable=name) == (FRAMES.tolist(), [])


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("bit,llr\n1,\n1,2", ":2: value 1 is empty"),
        ("bit,llr\nok,NaN\n1,2", ":2: value 1 is 'NaN'"),
        ("llr,bit\n2,5,1", ":2: 3 values lie under 2 names"),
        ("a llr b\n1 2 3\n2 3", ":3: 2 values lie under 3 names"),
        ("llr,llr\n1,2", ":1: expected one column 'llr', but the heading has 'llr', 'llr'"),
        ("# name: llr\n1 2", ":2: expected one column 'llr', but there is no heading"),
        ("bit,llr\n", " holds no frames"),
    ],
)
def test_a_doubtful_named_column_is_refused(refusal, data, reason):
    assert "<stdin>" + reason in refusal("decode lte-turbo-40 - --variable llr", stdin=data)


@cases(
    "data",
    {
        "packed": table(BITS, ""),
        "grouped": table(BITS, "").replace("01", "0 1"),
        "excel": table(BITS).replace("\n", "\r\n").encode("utf-8-sig"),
        "savetxt": table(BITS, " ", "{:.18e}"),
        "decimal commas": table(BITS, ";", "{:.1f}", comma=True),
        "truth values": table(BITS.astype(bool)),
        "title": "Payload 2\nbits\n" + table(BITS, ""),
        "pandas": "," + heading(40) + table(BITS, index=0),
        "pandas, packed": ",bits\n" + table([[row] for row in table(BITS, "").split()], index=9),
        "one column": table(BITS.reshape(-1, 1)),
        "columns": table(BITS.T),
    },
)
def test_ordinary_bit_files(data):
    assert read(data, read_bits, 40) == (BITS.tolist(), [])


def spoilt(data, line, cell, separator=","):
    lines = data.split("\n")
    lines[line - 1] = separator.join([cell, *lines[line - 1].split(separator)[1:]])
    return "\n".join(lines)


@cases(
    ("data", "reason"),
    {
        "empty": ("", "<stdin> holds no frames"),
        "blank": ("\ufeff\n ,,\n", "<stdin> holds no frames"),
        "prose": (
            "Dear all,\nhello",
            ":1: there are no rows of numbers, only text like 'Dear all'",
        ),
        "heading alone": (heading(N), ":1: these are column numbers"),
        "one too many": (
            f"{LINE}\n1 {LINE}",
            ":3: lte-turbo-40 takes 132 LLRs a line, but found 133",
        ),
        "0 too many": (f"0 {LINE}", ":1: lte-turbo-40 takes 132 LLRs a line, but found 133"),
        "twice too many": (
            table(FRAMES[:2].reshape(1, -1)),
            "found 264; if line ends mean nothing",
        ),
        "first row short": (CSV.partition(",")[2], ":1: lte-turbo-40 takes 132 LLRs a line, but f"),
        "last row short": (CSV.rpartition(",")[0], ":3: lte-turbo-40 takes 132 LLRs a line, but f"),
        "column short": (
            table(FLAT[:-2]),
            ":394: lte-turbo-40 takes 132 LLRs a frame, but frame 3",
        ),
        "columns short": (table(FRAMES.T[1:]), "as they end after 131 values"),
        "columns long": (table(FRAMES.T) * 2, "as there are more than 132 rows"),
        "pandas one short": ("," + heading(N - 1) + table(FRAMES[:, 1:], index=0), "found 131"),
        "nan": (spoilt(CSV, 2, "NaN"), ":2: value 1 is 'NaN'"),
        "nan first": (spoilt(CSV, 1, "nan"), ":1: value 1 is 'nan'"),
        "nan in a column": (spoilt(table(FLAT), 200, "NaN"), ":200: value 1 is 'NaN'"),
        "nan atop a column": (spoilt(table(FLAT), 1, "NaN"), ":1: value 1 is 'NaN'"),
        "pandas's nan": (spoilt(table(FLAT), 5, '""'), ":5: value 1 is empty"),
        "a row of nan": ("N/A," * N + f"\n{CSV}", ":1: value 1 is 'N/A'"),
        "a slip": (spoilt(CSV, 1, "O.5"), ":1: value 1 is 'O.5'"),
        "many slips": (
            "x," * 100 + "1.5," * 32 + f"\n{CSV}",
            ":1: this is a title or a spoilt row",
        ),
        "a word before a number": (spoilt(CSV, 1, "about 2"), ":1: value 1 is 'about'"),
        "thousands": ('"1,728",-200,"4,000",300,' * 33, ":1: '1,728' may have decimals or a thou"),
        "thousands in a column": ("200\n-1.728\n300\n" * 44, ":1: '-1.728' may have decimals"),
        "an index beside nothing": ("index,llr\n" + heading(N, ",\n"), ":2: value 1 is empty"),
        "remarks": ("llr,note\n" + "2.5,ok\n" * N, "name it with --variable"),
        "underscore": (spoilt(CSV, 1, "2_0"), "value 1 is '2_0'"),
        "excel's error": (spoilt(CSV, 1, "#DIV/0!"), ":1: value 1 is '#DIV/0!'"),
        "narrow column": (spoilt(CSV, 2, "#####"), ":2: value 1 is '#####'"),
        "empty first cell": (spoilt(CSV, 2, ""), ":2: value 1 is empty"),
        "empty cell": (spoilt(CSV, 1, "1,"), ":1: value 2 is empty"),
        "totals": (f",{heading(N)}{table(FRAMES, index=0)}Total,{CSV}", ":5: the row 'Total' sums"),
        "footer": (CSV + "Total,3", ":4: value 1 is 'Total'"),
        "both marks": (
            spoilt(table(FRAMES, ";", comma=True), 2, "1.234", ";"),
            ":2: decimal points",
        ),
        "decimal commas, unquoted": (table(FRAMES, comma=True), "but found 264"),
        "a lost row": (table(FLAT, index=0).replace("\n20,", "\n21,"), ":21: the first column cou"),
        "matlab's complex": (table(FRAMES, ",", "{}+2i"), ":1: value 1 is complex"),
        "numpy's complex": (table(FRAMES + 1j, " "), ":1: value 1 is complex"),
        "i and q": ("I,Q\n" + table(FRAMES[:2].T), "the columns are 'I', 'Q'; name one"),
        "octave's variables": (f"# name: a\n{LINE}# name: b\n{LINE}", ":3: a second variable"),
        "codeword": ("01" * 66, "a codeword, not LLRs"),
        "raw": (FRAMES.astype(np.float32).tobytes(), "give their type with --format"),
    },
)
def test_doubtful_llr_files_are_refused(refusal, data, reason):
    assert reason in refusal("decode lte-turbo-40 -", stdin=data)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("0" * 41, "takes 40 bits a line, but found 41"),
        ("0" * 39 + "2", "but found '2'"),
        ("o" + "0" * 39 + "\n" + "0" * 40, ":1: expected bits 0 and 1, but found 'o'"),
        ("1.01 " * 40, "but found '.'"),
        ("1,," + "0," * 39, "value 2 is empty"),
        ("1\n" * 41, ":41: lte-turbo-40 takes 40 bits a frame, but frame 2 is cut short after 1"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_doubtful_bit_files_are_refused(refusal, data, reason):
    assert reason in refusal("encode lte-turbo-40 -", stdin=data)


def test_unreadable_files_are_refused(refusal, tmp_path):
    assert "absent.txt: No such file" in refusal("decode lte-turbo-40", tmp_path / "absent.txt")
    assert "Is a directory" in refusal("encode lte-turbo-40", tmp_path)


def test_bits_in_place_of_llrs_get_one_warning(udec):
    status, _, err = udec("decode lte-turbo-40 -", stdin=LINE + ("0 1 " * 66 + "\n") * 2)
    assert (status, err.count("\n")) == (0, 1)
    assert "<stdin>:2: these values look like bits" in err


def test_an_endless_line_is_refused(monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 1 << 20)
    with pytest.raises(UdecError, match=":2: a line is over the limit of 1 MiB"):
        read(LINE + "1 " * (1 << 20))


def test_endless_titles_are_refused():
    assert read("title\n" * 100 + LINE)[0] == FRAMES[:1].tolist()
    with pytest.raises(UdecError, match=":1: there are no rows of numbers"):
        read("title\n" * 101 + LINE)


def test_a_wide_table_of_a_wrong_length_is_refused_at_its_first_line():
    with pytest.raises(UdecError, match="found 6000; if the columns are frames, give --layout col"):
        read("2 " * 6000 + "\nnever read", length=6144)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"length": 0}, "length must be"),
        ({"length": 1 << 25}, "from 1 to 16777216"),
        ({"form": "csv"}, "unknown format"),
        ({"layout": "row"}, "unknown layout"),
        ({"scale": -1.0}, "above 0"),
        ({"batch_size": 0}, "batch_size"),
    ],
)
def test_bad_arguments_are_refused_before_any_reading(options, reason):
    with pytest.raises(UdecError, match=reason):
        read_llrs("absent", **{"length": N, **options})
