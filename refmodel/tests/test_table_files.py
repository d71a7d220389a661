"""Alists and permutations in files: read properly, or refused with the file and the line."""

import json
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_array

from udec.codes import SparseCode, TurboCode, get_code
from udec.support.text import MOST_BYTES

# Column 4 and row 3 are empty.
ALIST = ["5 4", "2 3", "1 2 2 0 1", "3 2 0 1", "1 0", "1 2", "1 4", "0 0", "2 0"]
ALIST += ["1 2 3", "2 5 0", "0 0 0", "3 0 0"]
ROWS = [[0, 1, 2], [1, 4], [], [2]]
TRANSPOSED = ["4 5", "3 2", ALIST[3], ALIST[2], *ALIST[9:], *ALIST[4:9]]
CODE = SparseCode.from_rows("mine", 5, ROWS)

LDPC = 'version = 1\nfamily = "ldpc"\nmatrix_file = "h.txt"\n'
BINARY = 'version = 1\nfamily = "binary-turbo"\n'
DOUBLE_BINARY = 'version = 1\nfamily = "double-binary-turbo"\n'


@pytest.fixture
def write(tmp_path):
    def written(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(
            (text if isinstance(text, str) else "\n".join(text)).encode(encoding)
        )
        return tmp_path / name

    return written


def with_line(number, text):
    return [*ALIST[: number - 1], text, *ALIST[number:]]


@pytest.mark.parametrize(
    "lines",
    [
        ALIST,
        [*ALIST[:4], *(line.replace("0", "") for line in ALIST[4:])],
        ["# mine", "", *(line.replace(" ", "\t") + "\t\r" for line in ALIST), "", ""],
        [line.replace(" ", ", ") for line in ALIST],
        with_line(3, "1 2 2\n0 1"),
        with_line(10, "3.0 1.000e+00 +2"),
        ["My matrix (5, 4)", *(line.replace(" ", ";") + ";;" for line in ALIST)],
    ],
    ids=["padded", "unpadded", "windows", "commas", "wrapped", "floats", "title"],
)
@pytest.mark.parametrize(
    ("name", "encoding"), [("mine.ALIST", "utf-8-sig"), ("mine.txt", "utf-16")]
)
def test_ordinary_alists(write, lines, name, encoding):
    assert get_code(str(write(name, lines, encoding))) == CODE


@pytest.mark.parametrize(
    ("lines", "reason"),
    [
        ([], "1: the alist is cut short"),
        (ALIST[:10], "10: the alist is cut short: it ends before the list of row 2"),
        (with_line(1, "5 4 2"), "1: an alist has 2 numbers here, not 3"),
        (with_line(1, "999999999 4"), "1: a matrix has 2 to 131072 columns"),
        (with_line(1, "1e300 4"), "1: 1e300 is far too large"),
        (with_line(3, "1 2 2 0"), "3: this line has 4 column degrees, not 5"),
        (with_line(4, "3 2 0 4"), "4: a row degree is 4, but the largest is given as 3"),
        (["2 1", "999999 2", "999999 999999"], "3: a matrix may have at most 1048576 ones"),
        (with_line(6, "1 5"), "6: column 2 lists row 5, but they are 1 to 4"),
        (with_line(11, "-2 5"), "11: row 2 lists column -2"),
        (with_line(10, "1 2 2"), "10: row 1 repeats column 2"),
        (with_line(6, "0 1"), "6: column 2 has degree 2, but its list has 1; rows count from 1"),
        (with_line(6, "1 x"), "6: 'x' is not a whole number"),
        (with_line(13, "5"), "7: rows and columns disagree: column 3 lists row 4, but"),
        ([*with_line(4, "3 2 0 2")[:-1], "3 4"], "13: rows and columns disagree: row 4 lists col"),
        ([*ALIST, "1 2"], "14: there are more numbers"),
        (TRANSPOSED, "1: 4 columns but 5 rows, so is the matrix transposed?"),
        (["2 2", "1 1", "1 1", "1 1", "1", "2", "1", "2"], "1: the checks fix all 2 bits"),
    ],
)
def test_bad_alists_are_refused(refusal, write, lines, reason):
    assert f"h.alist:{reason}" in refusal("encode", write("h.alist", lines), "-")


def test_an_alist_from_a_spreadsheet(write):
    rows = [";".join((line.split() + [""] * 5)[:5]) + "\r" for line in ["Mine", "", *ALIST]]
    assert get_code(write("mine.csv", rows, "utf-8-sig")) == CODE


@pytest.fixture
def convert(capsys):
    main = runpy.run_path(Path(__file__).parents[2] / "examples/matrix_to_alist.py")["main"]
    return lambda path: (main([str(path)]), *capsys.readouterr())


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("h.csv", lambda path, h: np.savetxt(path, h, fmt="%d", delimiter=",")),
        ("h.txt", np.savetxt),
        ("h.npy", np.save),
        ("h.mat", lambda path, h: savemat(path, {"H": h})),
        ("sparse.mat", lambda path, h: savemat(path, {"H": csc_array(h)})),
    ],
)
def test_zeros_and_ones_are_sent_to_the_converter(refusal, convert, tmp_path, name, save):
    save(tmp_path / name, np.array([np.isin(range(5), row) for row in ROWS]))
    assert "examples/matrix_to_alist.py" in refusal("encode", tmp_path / name, "-")
    status, alist, _ = convert(tmp_path / name)
    (tmp_path / "mine.alist").write_text(alist)
    assert (status, get_code(tmp_path / "mine.alist")) == (0, CODE)


def test_the_converter_refuses_what_is_no_parity_check_matrix(convert, write, tmp_path):
    savemat(tmp_path / "two.mat", {"H": np.eye(2), "G": np.eye(2)})
    for path, reason in [
        (write("shifts.txt", ["3 -1 0", "1 2 0"]), "zeros and ones"),
        (tmp_path / "two.mat", "alone, not H, G"),
        (tmp_path / "missing.npy", "No such file"),
    ]:
        status, out, err = convert(path)
        assert (status, out, err.count("\n"), reason in err) == (2, "", 1, True), err


def test_a_huge_or_missing_alist_is_refused_at_once(refusal, tmp_path):
    assert "h.alist: No such file" in refusal("encode", tmp_path / "h.alist", "-")
    with (tmp_path / "h.alist").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    assert "over the limit of 64 MiB" in refusal("encode", tmp_path / "h.alist", "-")


def test_a_code_file_places_the_information_and_says_which_way_round_an_alist_is(write):
    write("h.txt", ALIST)
    placed = get_code(write("mine.toml", LDPC + "information_positions = [4, 3]"))
    assert placed == SparseCode.from_rows("mine", 5, ROWS, [4, 3])
    write("h.txt", TRANSPOSED)
    assert get_code(write("mine.toml", LDPC + "transposed = true")) == CODE
    assert get_code(write("mine.toml", LDPC + "transposed = false")).n == 4


def test_a_code_file_may_have_any_suffix(write):
    assert get_code(write("mine.code", BINARY + "permutation = [1, 0]")).k == 2


@pytest.mark.parametrize(
    "text",
    [
        "2 0 3 1",
        "# mine\r\n2\r\n0\r\n\r\n3\r\n1\r\n",
        "[\n2, 0,\n 3, 1]",
        "2.0e+00;0;3;1",
        "pi\n2\n0\n3\n1",
        ",0\n0,2\n1,0\n2,3\n3,1",
        "index,pi\n0,2\n1,0\n2,3\n3,1",
        "index\tpi\n0\t2\n1\t0\n2\t3\n3\t1",
        "j pi(j)\n0 2\n1 0\n2 3\n3 1",
        "1;2\n2;0\n3;3\n4;1",
        '```\nMine\n""\npi\n2\n0\n3\n1\n```',
    ],
)
def test_ordinary_permutation_files(write, text):
    write("p.txt", text)
    code = get_code(write("mine.toml", BINARY + 'permutation_file = "p.txt"'))
    assert code == TurboCode.from_permutation("mine", [2, 0, 3, 1])


def test_two_values_a_line_are_not_taken_for_a_step_and_its_value(write):
    write("p.txt", "0 3\n1 2")
    code = get_code(write("mine.toml", BINARY + 'permutation_file = "p.txt"'))
    assert code.permutation.tolist() == [0, 3, 1, 2]


def test_a_permutation_from_matlab_counts_from_1(write, tmp_path):
    savemat(tmp_path / "p.mat", {"p": [3.0, 1.0, 4.0, 2.0]})
    code = get_code(write("mine.toml", BINARY + 'permutation_file = "p.mat"\ncounted_from = 1'))
    assert code == TurboCode.from_permutation("mine", [2, 0, 3, 1])


def test_an_inline_permutation_of_couples(write):
    code = get_code(write("mine.toml", DOUBLE_BINARY + 'permutation = [2, 0, 1]\nswap = "odd"'))
    assert (code.k, code.permutation.tolist(), code.swap.tolist()) == (6, [2, 0, 1], [0, 1, 0])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "1: a permutation must have from 2"),
        ("2\n0\n2\n1", "3: not a permutation of 0 to 3: 2 is repeated, and 3 is missing"),
        ("2 0\n4 1\n", "2: not a permutation of 0 to 3: 4 is out of range"),
        (
            "3 1 2",
            "1: not a permutation of 0 to 2: the values count from 1, and 0 is missing; or add",
        ),
        ("1\nindex\n0", "2: 'index' is not a whole number"),
        pytest.param("0 " * 131073, "1: a permutation has at most 131072 values", id="long"),
        ("index,pi\n0,\n1,\n2,", "2: an empty field"),
        ("0 2\n1 0\n2 2", "3: not a permutation of 0 to 2: 2 is repeated"),
        ("pi,j\n2,0\n0,1\n1,2", "2: the second column counts the steps; put it first"),
        ("1\n0.5", "2: '0.5' is not a whole number"),
    ],
)
def test_bad_permutation_files_are_refused(refusal, write, text, reason):
    write("p.txt", text)
    path = write("mine.toml", BINARY + 'permutation_file = "p.txt"')
    assert f"p.txt:{reason}" in refusal("encode", path, "-")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("version = 1\nfamily = [1]", "2: a code file needs the line: family"),
        ('version = 1\nfamily = "ldpc"', "2: give the path of an alist"),
        (LDPC + "z = 4", "4: the family ldpc has no z"),
        (LDPC + "transposed = 1", "4: transposed must be true or false"),
        (LDPC + "information_positions = 1", "4: information_positions must be a list"),
        (LDPC + "information_positions = [0, 1]", "4: this code cannot be encoded"),
        (BINARY, " give either permutation or permutation_file"),
        (BINARY + 'permutation_file = "absent"', "3: there is no permutation file"),
        (BINARY + 'permutation = "p.txt"', "3: permutation must be a list"),
        (BINARY + "permutation = [0, true]", "3: permutation must be a list of whole numbers"),
        (BINARY + "permutation = [0, 0]", "3: not a permutation"),
        (BINARY + 'permutation = [0, 1]\nswap = "odd"', "4: the family binary-turbo has no swap"),
        (DOUBLE_BINARY + "permutation = [0, 1]\nswap = true", "4: swap must be none or"),
        (DOUBLE_BINARY + f"permutation = {[*range(7)]}", "3: a circular trellis cannot have 7"),
    ],
)
def test_bad_code_files_of_table_codes_are_refused(refusal, write, text, reason):
    write("h.txt", ALIST)
    assert f"mine.toml:{reason}" in refusal("encode", write("mine.toml", text), "-")


@pytest.mark.parametrize(
    "name", ["my-matrix.alist", "my-matrix.toml", "my-turbo.toml", "my-double-binary.toml"]
)
def test_the_example_table_codes_correct_errors(udec, name):
    example = Path(__file__).parents[2] / "examples" / "codes" / name
    out = udec("ber --ebn0=-2,6 --errors 40 --max-frames 64 --json", example).out
    assert [json.loads(line)["frame_errors"] for line in out.splitlines()] == [40, 0]
