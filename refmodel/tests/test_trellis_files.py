"""Convolutional codes and turbo polynomials, in code files and through the command."""

import json
from pathlib import Path

import pytest

from udec.codes import ConvolutionalCode, TurboCode, get_code

EXAMPLES = Path(__file__).parents[2] / "examples" / "codes"
CONVOLUTIONAL = {
    "family": '"convolutional"',
    "k": "20",
    "constraint_length": "4",
    "generators": '["15", "17"]',
    "termination": '"tail-biting"',
    "puncturing": '{"2/3" = ["11", "10"]}',
}
TURBO = {
    "family": '"double-binary-turbo"',
    "permutation": "[2, 0, 3, 1]",
    "feedback": "[1, 1, 1]",
    "parities": "[[1, 0, 1], [1, 1, 0]]",
    "b_taps": "[0, 1]",
}


@pytest.fixture
def code_file(tmp_path):
    def written(keys):
        lines = [f"{key} = {value}" for key, value in keys.items() if value is not None]
        path = tmp_path / "mine.toml"
        path.write_text("\n".join(["version = 1", *lines]))
        return path

    return written


def test_a_convolutional_code_file(code_file):
    given = ("mine", 20, 4, (0o15, 0o17))
    expected = ConvolutionalCode.from_generators(*given, "tail-biting", {"2/3": ["11", "10"]})
    assert get_code(code_file(CONVOLUTIONAL), "2/3") == expected.at_rate("2/3")
    plain = code_file(CONVOLUTIONAL | {"termination": None, "puncturing": None})
    assert get_code(plain) == ConvolutionalCode.from_generators(*given, "zero-tail")


def test_a_turbo_code_file_with_polynomials(code_file):
    given = {key: json.loads(text) for key, text in TURBO.items() if key != "family"}
    expected = TurboCode.from_permutation("mine", double_binary=True, **given)
    assert get_code(code_file(TURBO)) == expected


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        (CONVOLUTIONAL | {"k": None}, "2: a convolutional code needs a line like: k = "),
        (CONVOLUTIONAL | {"k": "2"}, "3: k must be a whole number from 3"),
        (CONVOLUTIONAL | {"constraint_length": "4.0"}, "4: constraint_length must be a whole"),
        (CONVOLUTIONAL | {"generators": "[13, 15]"}, "5: generators must be octal numbers in"),
        (CONVOLUTIONAL | {"generators": '["15", "18"]'}, "5: generators must be octal"),
        (CONVOLUTIONAL | {"generators": '["11", "17"]'}, "5: the code is catastrophic"),
        (CONVOLUTIONAL | {"termination": "[1]"}, "6: termination must be"),
        (CONVOLUTIONAL | {"puncturing": '["11", "10"]'}, "7: puncturing must give each rate"),
        (CONVOLUTIONAL | {"puncturing": '{"1/1" = ["1", "0"]}'}, "7: punctured to rate 1/1"),
        (CONVOLUTIONAL | {"swap": '"odd"'}, "8: the family convolutional has no swap"),
        (TURBO | {"permutation": "[2, 0, 1]"}, "3: a circular trellis cannot have 3 couples"),
        (TURBO | {"feedback": "7"}, "4: feedback must be a list"),
        (TURBO | {"parities": "[[1, 0]]"}, "5: parities must each have 3"),
        (TURBO | {"b_taps": "[1, 0]"}, "6: b_taps must reach"),
        (TURBO | {"family": '"binary-turbo"'}, "6: the family binary-turbo has no b_taps"),
    ],
)
def test_bad_code_files_are_refused_with_their_line(refusal, code_file, keys, reason):
    assert f"mine.toml:{reason}" in refusal("encode", code_file(keys), "-")


@pytest.mark.parametrize("lines", ['[puncturing]\n"1/1" = ["1", "0"]', 'puncturing."3/4" = []'])
def test_a_bad_table_of_rates_is_refused_with_its_line(refusal, code_file, lines):
    path = code_file(CONVOLUTIONAL | {"puncturing": None})
    path.write_text(f"{path.read_text()}\n{lines}")
    assert "mine.toml:7: " in refusal("encode", path, "-")


@pytest.mark.parametrize(
    ("name", "flags"),
    [("my-four-state.toml", ""), ("my-convolutional.toml", ""), ("my-convolutional.toml", "2/3")],
)
def test_the_examples_correct_errors(udec, name, flags):
    line = f"ber --ebn0=-2,7 --errors 40 --max-frames 64 --json {flags and '--rate'} {flags}"
    out = udec(line, EXAMPLES / name).out
    assert [json.loads(point)["frame_errors"] for point in out.splitlines()] == [40, 0]


@pytest.mark.parametrize("backend", ["model", "float"])
def test_a_punctured_frame_goes_through_encode_and_decode(udec, backend):
    bits = "110100111010001011"
    codeword = udec("encode cc-wifi-18 - --rate 3/4", stdin=bits).out.strip()
    llrs = ["-Inf" if bit == "1" else "4" for bit in codeword]
    llrs[codeword.index("0")] = "-2"
    line = f"decode cc-wifi-18 - --rate 3/4 --iterations 7 --backend {backend} --json"
    status, out, err = udec(line, stdin=" ".join(llrs))
    clipped = codeword.count("1") if backend == "model" else 0
    assert (status, err, len(codeword)) == (0, "", 32)
    assert json.loads(out) == {"bits": bits, "iterations": 1, "passed": None, "clipped": clipped}


@pytest.mark.parametrize("flag", ["--warm-up 0", "--depth 8"])
def test_short_overlaps_cost_errors(udec, flag):
    line = "ber cc-wifi-1000 --ebn0 3.5 --max-frames 60 --block 16 --json"
    full, short = (json.loads(udec(each).out)["frame_errors"] for each in (line, f"{line} {flag}"))
    assert full + 5 < short


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("cc-gsm-14 --window 8 --scale 9 --depth 8", "Viterbi decoding ignores --scale, --window"),
        ("cc-gsm-14 --backend float --depth 8", "floating-point viterbi ignores --depth"),
        ("lte-turbo-40 --window 8 --warm-up 8", "turbo decoding ignores --warm-up"),
        ("wifi-ldpc-648-1/2 --block 8", "LDPC decoding ignores --block"),
    ],
)
def test_options_of_another_decoder_get_a_warning(udec, line, warning):
    assert f"{warning}\n" in udec(f"ber {line} --ebn0 9 --max-frames 1").err


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("cc-wifi-99 --depth 30", "depth must be a multiple of 4"),
        ("cc-wifi-99 --algorithm max-log", "the algorithm must be viterbi"),
        ("lte-turbo-40 --algorithm viterbi", "must be max-log or log-map"),
        ("cc-wifi-99 --stop crc24a", "use auto or none"),
        ("cc-wifi-99 --soft", "no soft output"),
        ("cc-lte-5000", "build large cannot decode cc-lte-5000: a tail-biting frame"),
    ],
)
def test_the_command_refuses(refusal, line, reason):
    assert reason in refusal(f"ber {line} --ebn0 9")
