"""Whatever a file holds, a reader gives a result or a one-line `UdecError`.

UDEC_FUZZ_EXAMPLES asks for a longer run.
"""

import io
import os
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from udec.builds import load_build
from udec.captures import FORMATS, LAYOUTS, read_bits, read_llrs
from udec.codes import get_code
from udec.errors import UdecError
from udec.host import control_words, read_control_words
from udec.host.control_file import as_binary, as_hex
from udec.options import Options

pytestmark = pytest.mark.filterwarnings("error")
fuzz = settings(
    max_examples=int(os.environ.get("UDEC_FUZZ_EXAMPLES", "100")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
EXAMPLES = Path(__file__).parents[3] / "examples" / "codes"
CODE_FILES = {path.name: path.read_bytes() for path in sorted(EXAMPLES.iterdir())}
NAMED_IN = {"my-code.txt": "my-code.toml", "my-permutation.txt": "my-turbo.toml"}
BUILD_FILES = [path.read_bytes() for path in sorted((EXAMPLES.parent / "builds").iterdir())]
FRAMES = np.array([[1, 0, 0, 1], [0, 1, 1, 1], [1, 1, 0, 0]], float)
PIECES = [*'01-.,;|"[]#=\t\n \r\0e', "2", "9" * 30, "1e999", "nan", "inf", "x", "²", "\x85", '""']
PIECES += ["\n0\n", ",0,1\n", "index,x\n", "1,5", "true", "[[", "\ufeff", "\u2003"]


def saved(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


TEXTS = [b"", b"1 0 0 1\n0110\n", b",0,1,2,3\n0,1,0,0,1\n", b"x\n1,0\n0,0\n1,0\n1,5\n"]
TEXTS += [b"x;y\n" + b"0;1\n" * 4, b"0\n1\n1\n0\n1\n"]
ARRAYS = [saved(np.save, FRAMES), saved(np.save, FRAMES.T.copy()), saved(np.savez, x=FRAMES)]
ARRAYS += [saved(np.savez_compressed, x=FRAMES), FRAMES.astype("<f4").tobytes()]
ARRAYS += [saved(savemat, {"x": FRAMES, "s": "a"}, do_compression=z)[116:] for z in (0, 1)]
ARRAYS[-2:] = [b"MATLAB 5.0".ljust(116) + data for data in ARRAYS[-2:]]  # without the date

edits = st.lists(
    st.tuples(
        st.integers(0, 999),
        st.integers(0, 2),
        st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2),
    ),
    max_size=4,
)
options = st.fixed_dictionaries(
    {},
    optional={"layout": st.sampled_from(LAYOUTS), "variable": st.sampled_from([None, None, "x"])},
)


def edited(data, changes):
    for share, removed, inserted in changes:
        at = len(data) * share // 1000
        data = data[:at] + inserted + data[at + (len(inserted) if removed == 2 else removed) :]
    return data


def uncommented(data):
    return b"".join(line for line in data.splitlines(True) if not line.startswith(b"#"))


@contextmanager
def result_or_refusal(name):
    try:
        yield
    except UdecError as error:
        message = str(error)
    else:
        return
    assert name in message
    assert len(message.splitlines()) == 1


def read_both(data, **chosen):
    for reader in (read_llrs, read_bits):
        with result_or_refusal("<stream>"):
            frames = np.concatenate([*reader(io.BytesIO(data), 4, warn=str, **chosen)])
            assert frames.shape[1:] == (4,)
            assert not np.isnan(frames).any()


@fuzz
@given(st.lists(st.sampled_from(PIECES), max_size=30), options)
def test_any_text(pieces, chosen):
    read_both("".join(pieces).encode(), **chosen)


@fuzz
@given(st.sampled_from(TEXTS), edits, options)
def test_spoilt_text(data, changes, chosen):
    read_both(edited(data, changes), **chosen)


@fuzz
@given(st.sampled_from(ARRAYS), edits, st.integers(0, 2000), options)
def test_spoilt_arrays(data, changes, end, chosen):
    read_both(edited(data, changes)[:end], **chosen)


@fuzz
@given(st.binary(min_size=16, max_size=33), st.sampled_from(FORMATS))
def test_any_bytes(data, form):
    read_both(data, form=form)


@fuzz
@given(st.sampled_from(list(CODE_FILES)), edits)
def test_spoilt_code_files(tmp_path, name, changes):
    for other, data in CODE_FILES.items():
        content = uncommented(data)
        (tmp_path / other).write_bytes(edited(content, changes) if other == name else content)
    with result_or_refusal(str(tmp_path)):
        assert get_code(tmp_path / NAMED_IN.get(name, name)).k > 0


@fuzz
@given(st.sampled_from(BUILD_FILES), edits)
def test_spoilt_build_files(tmp_path, data, changes):
    (tmp_path / "mine.toml").write_bytes(edited(uncommented(data), changes))
    with result_or_refusal("mine.toml"):
        assert load_build(tmp_path / "mine.toml").asips >= 2


@fuzz
@given(st.sampled_from(["lte-turbo-40", "wifi-ldpc-648-1/2", "cc-wifi-16"]), st.booleans(), edits)
def test_spoilt_control_words(tmp_path, name, binary, changes):
    words = control_words(get_code(name), Options(), load_build("default"), 0)
    data = as_binary(words) if binary else as_hex(words, name).encode()
    (tmp_path / "words").write_bytes(edited(data, changes))
    with result_or_refusal("words"):
        found = read_control_words(tmp_path / "words")
        assert found == words or changes


@fuzz
@given(
    st.lists(st.floats(allow_nan=False), min_size=12, max_size=12),
    st.sampled_from([" ", "\t", ";", ",", ", ", "|"]),
    st.sampled_from(["{!r}", "{:.17e}", '"{!r}"']),
    st.sampled_from([(3, 4), (4, 3), (12, 1)]),
    st.booleans(),
)
def test_any_numbers_come_back_exactly(numbers, separator, spelling, shape, decimal_comma):
    frames = np.reshape(numbers, (3, 4))
    rows = frames.T if shape == (4, 3) else frames.reshape(shape)
    mark = "," if decimal_comma and ("," not in separator or '"' in spelling) else "."
    lines = [separator.join(map(spelling.format, row)).replace(".", mark) for row in rows.tolist()]
    (batch,) = read_llrs(io.BytesIO("\n".join(lines).encode()), 4, warn=str)
    assert batch.tolist() == frames.tolist()
