"""Arrays from numpy, MATLAB and GNU Radio: read properly, or refused with the place."""

import gzip
import io
import struct
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from udec.captures import read_bits, read_llrs
from udec.captures.matlab_files import mat_arrays
from udec.captures.source import opened
from udec.channel import awgn_llrs, to_port
from udec.codes import get_code

N = 132
FRAMES = np.random.default_rng(1).integers(-127, 128, (6, N)) / 4


def saved(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


npy = partial(saved, np.save)
npz = partial(saved, np.savez_compressed)


def mat(compressed=True, **variables):
    return saved(scipy.io.savemat, variables, do_compression=compressed)


def workbook(stream):
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")


def changed(array, at, value):
    array = array.copy()
    array[at] = value
    return array


class Pipe(io.RawIOBase):
    """Gives a few bytes at a time, and cannot go back."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def readinto(self, buffer):
        return self.data.readinto(memoryview(buffer)[:61])


def read(file, **options):
    warnings = []
    return np.concatenate([*read_llrs(file, N, warn=warnings.append, **options)]).tolist(), warnings


ORDINARY = {
    "npy": (npy(FRAMES), {}),
    "npy, a vector": (npy(FRAMES.ravel().astype(np.float16)), {}),
    "npy, big-endian": (npy(FRAMES.astype(">f4")), {}),
    "npy, fortran order": (npy(np.asfortranarray(FRAMES)), {}),
    "npy, transposed": (npy(FRAMES.T), {}),
    "npy, columns": (npy(FRAMES.T.copy()), {}),
    "npy, three axes": (npy(FRAMES.reshape(2, 3, N)), {}),
    "npy, spare axes": (npy(FRAMES.reshape(6, N, 1)), {}),
    "npy, version 2": (saved(np.lib.format.write_array, FRAMES, (2, 0)), {}),
    "npy, streams": (npy(FRAMES.reshape(6, 44, 3)), {"layout": "stream"}),
    "npz": (npz(FRAMES), {}),
    "npz, named": (npz(sent=FRAMES > 0, llr=FRAMES.T.copy()), {"variable": "llr"}),
    "mat, columns": (mat(llr=FRAMES.T), {}),
    "mat, rows": (mat(llr=FRAMES), {}),
    "mat, -v6": (mat(False, soft_values=FRAMES.T.astype(np.float32)), {}),
    "mat, a vector and a scalar": (mat(snr=2.0, llr=FRAMES.ravel()), {}),
    "mat, named": (mat(a=-FRAMES, s={"x": 1}, b=FRAMES), {"variable": "b"}),
    "float32": (FRAMES.astype("<f4").tobytes(), {"form": "float32"}),
    "float64, negated": ((-FRAMES).tobytes(), {"form": "float64", "negate": True}),
    "int8": (to_port(FRAMES).tobytes(), {"form": "int8", "scale": 0.25}),
    "int16": ((FRAMES * 256).astype("<i2").tobytes(), {"form": "int16", "scale": 1 / 256}),
}


@pytest.mark.parametrize(("data", "options"), ORDINARY.values(), ids=ORDINARY)
@pytest.mark.parametrize("stream", [io.BytesIO, Pipe])
def test_ordinary_binary_files(data, options, stream):
    assert read(stream(data), **options) == (FRAMES.tolist(), [])


def test_of_several_variables_the_only_one_that_fits_is_read_and_named():
    frames, (warning,) = read(io.BytesIO(mat(bits=np.ones((40, 6)), llr=FRAMES, note="hello")))
    assert (frames, "reading 'llr'" in warning) == (FRAMES.tolist(), True)


@pytest.mark.parametrize(
    ("name", "save"), [("a.i8", np.ndarray.tobytes), ("a.npy", npy), ("a.mat", lambda x: mat(x=x))]
)
def test_int8_is_the_ports_byte_unless_a_scale_is_given(tmp_path, name, save):
    (tmp_path / name).write_bytes(save(to_port(FRAMES)))
    frames, (warning,) = read(tmp_path / name)
    assert (frames, "steps of 1/4" in warning) == (FRAMES.tolist(), True)
    assert read(tmp_path / name, scale=1) == ((4 * FRAMES).tolist(), [])


def test_doubles_that_matlab_packed_into_bytes_keep_their_scale():
    data = bytearray(mat(False, x=to_port(FRAMES)))
    struct.pack_into("I", data, 144, 6)  # the class: double
    assert read(io.BytesIO(data)) == ((4 * FRAMES).tolist(), [])


def test_files_that_matlab_wrote_are_read_as_scipy_reads_them():
    """These come with scipy, from MATLAB 5 to 7 on both byte orders."""
    compared = 0
    for path in Path(scipy.io.__file__).parent.glob("matlab/tests/data/test*_[567].*.mat"):
        if "hdf5" in path.name:
            continue
        expected = scipy.io.loadmat(path, spmatrix=False)
        with opened(path) as source:
            arrays = mat_arrays(source)
            assert [each.name for each in arrays] == [key for key in expected if key[0] != "_"]
            for array in (each for each in arrays if not each.holds):
                values = np.concatenate([*array.values("")]).reshape(array.shape, order="F")
                assert np.array_equal(values, expected[array.name]), path
                compared += 1
    assert compared >= 15


def test_a_wrong_byte_order_gets_a_warning():
    _, (warning,) = read(io.BytesIO(FRAMES.astype(">f4").tobytes()), form="float32")
    assert "byte order" in warning


def test_a_square_array_needs_a_layout():
    square = np.resize(FRAMES[0, :100], (N, N))
    for data in (npy(square), mat(x=square)):
        assert read(io.BytesIO(data), layout="rows")[0] == square.tolist()
        assert read(io.BytesIO(data), layout="columns")[0] == square.T.tolist()


RAW = FRAMES.astype("<f4").tobytes()
HUGE = {"descr": "<f8", "fortran_order": False, "shape": (10**15, N)}
BROKEN = {
    "a.f32": (
        RAW[:-4],
        ": lte-turbo-40 takes 132 LLRs a frame, but frame 6 is cut short after 131",
    ),
    "b.f32": (RAW[:-1], ": cut short in the middle of value 792"),
    "c.f32": (b"", " holds no frames"),
    "d.f32": (b"1.5 -2.0 " * 176, ": this is text, not raw float32"),
    "e.f32": (
        changed(FRAMES, (2, 6), np.nan).astype("<f4").tobytes(),
        ": value 7 of frame 3 is nan",
    ),
    "a.bin": (RAW, ": this is not text; if the values are raw, give their type with --format"),
    "a.cfile": (RAW, ": a .cfile file holds complex samples"),
    "a.u8": (bytes([128]) * N, ": value 1 of frame 1 is 128, but an LLR has a sign"),
    "a.npy": (npy(FRAMES)[:-8], ": cut short after 791 of its 6 x 132 values"),
    "b.npy": (npy(FRAMES)[:40], ": this .npy file is damaged or cut short"),
    "c.npy": (npy(FRAMES) * 2, ": more data follows the 6 x 132 values"),
    "d.npy": (npy(FRAMES[:0]), " holds no frames"),
    "e.npy": (npy(FRAMES + 1j), " holds complex numbers; an LLR is real"),
    "f.npy": (npy(FRAMES.astype(object)), " holds Python objects"),
    "g.npy": (
        npy(FRAMES.reshape(3, -1)),
        ": lte-turbo-40 takes 132 LLRs a frame, but the array is",
    ),
    "h.npy": (npy(np.ones((N, N), np.int8)), ": the array is 132 x 132, so its frames may be rows"),
    "i.npy": (saved(np.lib.format.write_array_header_1_0, HUGE), ": cut short after 0 of its"),
    "a.npz": (npz(FRAMES)[:-30], ": this .npz file is damaged or cut short"),
    "a.mat": (mat(x=FRAMES)[:-9], ": the variable at byte 128 is cut short"),
    "b.mat": (mat(x=FRAMES)[:-4] + b"oops", ": the variable at byte 128 is damaged"),
    "c.mat": (mat(a=FRAMES, b=FRAMES.T), ": several variables fit: 'a' (6 x 132), 'b' (132 x 6);"),
    "d.mat": (mat(a=[1, 2], b={"llr": FRAMES}), ": no variable fits: 'a' (1 x 2), 'b' (a struct)"),
    "e.mat": (mat(x=FRAMES + 1j), ", variable 'x' holds complex numbers"),
    "f.mat": (mat(x=scipy.sparse.csc_array(FRAMES)), ", variable 'x' holds a sparse matrix"),
    "g.mat": (mat(x=changed(FRAMES, (4, 0), np.nan)), ", variable 'x': value 1 of frame 5 is nan"),
    "h.mat": (mat(), ": the file holds no variables"),
    "i.mat": (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", ": a MAT-file of version 7.3 is not"),
    "j.mat": (saved(scipy.io.savemat, {"x": FRAMES}, format="4"), ": this MAT-file is damaged, or"),
    "a.xlsx": (saved(workbook), ": a workbook or a zip archive is not read; save the sheet as CSV"),
    "a.gz": (gzip.compress(b"1 2 3"), ": the file is compressed; pipe it through zcat"),
}


@pytest.mark.parametrize("name", BROKEN)
def test_broken_or_doubtful_binary_files_are_refused(refusal, tmp_path, name):
    data, reason = BROKEN[name]
    (tmp_path / name).write_bytes(data)
    assert name + reason in refusal("decode lte-turbo-40", tmp_path / name)


@pytest.mark.parametrize(
    ("flags", "data", "reason"),
    [
        ("--format int8", npy(FRAMES), "has a header, so it is not int8"),
        ("--variable y", mat(x=FRAMES), "no variable 'y', only 'x' (6 x 132)"),
        ("--variable y", npy(FRAMES), "has no names"),
        ("--variable y", "x,z\n1,2", "the heading has 'x', 'z'"),
        ("--layout columns", npy(FRAMES), "132 LLRs a column, but the array is 6 x 132"),
        ("--llr-scale 1/0", "", "such as 0.5 or 1/8"),
        ("--llr-scale nan", "", "above 0"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_flags_that_do_not_suit_the_file_are_refused(refusal, flags, data, reason):
    assert reason in refusal(f"decode lte-turbo-40 - {flags}", stdin=data)


def test_bits_in_arrays(refusal):
    bits = FRAMES[:, :40] > 0
    for data, form in (
        (npy(bits), "auto"),
        (mat(x=bits.T * 1.0), "auto"),
        (bits.tobytes(), "uint8"),
    ):
        (batch,) = read_bits(io.BytesIO(data), 40, form=form)
        assert (batch.dtype, batch.tolist()) == (np.uint8, bits.tolist())
    spoilt = npy(changed(bits * 1, (1, 2), 2))
    assert "value 3 of frame 2 is 2, but a bit" in refusal("encode lte-turbo-40 -", stdin=spoilt)


def test_a_noisy_capture_decodes_alike_in_every_format(udec):
    code, rng = get_code("lte-turbo-40"), np.random.default_rng(4)
    port = to_port(awgn_llrs(code.encode(rng.integers(0, 2, (5, 40))), 1.0, 1 / 3, rng))
    llrs = port / 4
    clean = udec("decode lte-turbo-40 - --soft", stdin=saved(np.savetxt, llrs))
    assert len(set(clean.out.splitlines())) == 5
    for flags, data in (
        ("--layout columns --variable rx", mat(tx=llrs.T < 0, rx=llrs.T)),
        ("--negate", npy(-llrs)),
        ("--format float32", llrs.astype("<f4").tobytes()),
        ("--format int8 --llr-scale 1/4", port.tobytes()),
    ):
        assert udec(f"decode lte-turbo-40 - --soft {flags}", stdin=data) == clean
