"""Arrays from numpy, MATLAB and GNU Radio: read properly, or refused with the place."""

import gzip
import io
import json
import struct
import zipfile
import zlib
from functools import partial
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from udec.captures import read_bits, read_llrs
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


def mat73(stream, **variables):
    """As MATLAB's -v7.3 lays it out: HDF5 behind a header, with the axes reversed."""
    classes = {"float64": "double", "complex128": "double", "uint16": "char"}
    with h5py.File(stream, "w", userblock_size=512) as file:
        file.create_group("#refs#")
        for name, values in variables.items():
            file[name] = values.T
            file[name].attrs["MATLAB_class"] = np.bytes_(classes[values.dtype.name])
    stream.seek(0)
    stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def without_its_end_marker(data):
    """Some writers flush the zlib stream, but never finish it."""
    deflater = zlib.compressobj()
    packed = deflater.compress(data[128:]) + deflater.flush(zlib.Z_SYNC_FLUSH)
    return data[:128] + struct.pack("<2I", 15, len(packed)) + packed


def octave(kind, array):
    head = f"# Created by Octave 9.2.0\n# name: llr\n# type: {kind}\n# ndims: {array.ndim}\n"
    lines = [" ".join(map(str, array.shape)), *map(str, array.ravel(order="F"))]
    return (head + "".join(f" {line}\n" for line in lines) + "\n\n").encode()


def sigmf(folder, datatype, samples, **more):
    meta = {"core:datatype": datatype, "core:version": "1.2.0", **more}
    document = {"global": meta, "captures": [{"core:sample_start": 0}], "annotations": []}
    (folder / "rx.sigmf-meta").write_text(json.dumps(document))
    samples.tofile(folder / "rx.sigmf-data")
    return folder / "rx.sigmf-data"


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
    "mat, no end marker": (without_its_end_marker(mat(False, x=FRAMES)), {}),
    "mat, -v7.3": (saved(mat73, llr=FRAMES, snr=np.ones((1, 1))), {}),
    "mat, -v7.3, columns": (saved(mat73, a=FRAMES + 1j, llr=FRAMES.T), {"variable": "llr"}),
    "octave, rows": (octave("int16 matrix", (FRAMES * 4).astype(int)), {"scale": 0.25}),
    "octave, columns": (octave("int8 matrix", to_port(FRAMES).T), {"scale": 0.25}),
    "octave, three axes": (octave("matrix", FRAMES.T.reshape(N, 2, 3, order="F")), {}),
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


@pytest.mark.parametrize(
    "name", ["double_4.2c_SOL2", "double_6.1_SOL2", "double_7.4_GLNX86", "hdf5_7.4_GLNX86"]
)
def test_files_that_matlab_wrote(name):
    """These come with SciPy: versions 4, 6, 7 and 7.3, in both byte orders."""
    path = Path(scipy.io.__file__).parent / f"matlab/tests/data/test{name}.mat"
    (batch,) = read_llrs(path, 9, scale=1)
    assert batch[0] == pytest.approx(np.linspace(0, 2 * np.pi, 9))


def test_a_byte_that_crashes_scipy_is_refused_and_the_next_file_is_read(refusal):
    data = bytearray(mat(False, x=FRAMES))
    data[176] = 0  # the type of the values
    assert "this MAT-file is damaged" in refusal("decode lte-turbo-40 -", stdin=bytes(data))
    assert read(io.BytesIO(mat(x=FRAMES))) == (FRAMES.tolist(), [])


@pytest.mark.parametrize(("datatype", "dtype"), [("rf32_le", "<f4"), ("ri16_be", ">i2")])
def test_the_metadata_of_sigmf_give_the_type(tmp_path, datatype, dtype):
    data = sigmf(tmp_path, datatype, (4 * FRAMES).astype(dtype))
    for path in (data, data.with_suffix(".sigmf-meta")):
        assert read(path, scale=0.25) == (FRAMES.tolist(), [])
    assert read(data, scale=0.25, form=np.dtype(dtype).name) == (FRAMES.tolist(), [])


def test_sigmf_that_holds_no_llrs_is_refused_whatever_the_format(refusal, tmp_path):
    samples, command = FRAMES.astype("<f4"), "decode lte-turbo-40 --format float32"
    assert "holds complex samples" in refusal(command, sigmf(tmp_path, "cf32_le", samples))
    assert "say int16, not float32" in refusal(command, sigmf(tmp_path, "ri16_le", samples))
    two = sigmf(tmp_path, "rf32_le", samples, **{"core:num_channels": 2})
    assert "2 channels" in refusal(command, two)
    assert "incomplete" in refusal(command, sigmf(tmp_path, "rf32_le", np.ones(5, np.int8)))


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
    "a.mat": (mat(x=FRAMES)[:-9], ": this MAT-file is damaged or cut short"),
    "b.mat": (mat(x=FRAMES)[:-4] + b"oops", ": this MAT-file is damaged or cut short"),
    "c.mat": (mat(a=FRAMES, b=FRAMES.T), ": several variables fit: 'a' (6 x 132), 'b' (132 x 6);"),
    "d.mat": (mat(a=[1, 2], b={"llr": FRAMES}), ": no variable fits: 'a' (1 x 2), 'b' (a struct)"),
    "e.mat": (mat(x=FRAMES + 1j), ", variable 'x' holds complex numbers"),
    "f.mat": (mat(x=scipy.sparse.csc_array(FRAMES)), ", variable 'x' holds a sparse matrix"),
    "g.mat": (mat(x=changed(FRAMES, (4, 0), np.nan)), ", variable 'x': value 1 of frame 5 is nan"),
    "h.mat": (mat(), ": the file holds no variables"),
    "i.mat": (saved(mat73, x=FRAMES)[:2000], ": this MAT-file is damaged or cut short"),
    "j.mat": (saved(mat73, x=FRAMES + 1j), ", variable 'x' holds complex numbers"),
    "k.mat": (saved(mat73, x=np.ones(N, np.uint16)), ", variable 'x' holds text"),
    "a.txt": (octave("bool matrix", np.ones((N, 2), int))[:-8], ":5: 262 values follow these"),
    "b.txt": (2 * octave("int8 matrix", to_port(FRAMES)), ": there are several variables"),
    "j.npy": (npy(np.c_[np.arange(N) / 1e6, FRAMES[:2].T]), ": frame 1 only rises, like a time"),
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
        (octave("bool matrix", bits * 1), "auto"),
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
