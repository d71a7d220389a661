"""The library as docs/library.md gives it: its names, its first lines, and the examples."""

import inspect
import json
import re
import runpy
import subprocess
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

import udec as library
from udec import UdecError, awgn, decode, get_code
from udec.builds import load_build

ROOT = Path(__file__).parents[2]
LTE = get_code("lte-turbo-40")
FAINT = np.full(LTE.n, 0.5)
PYTHON_PAGES = [
    *("library.md", "rate-matching.md", "sweeps.md", "files.md", "programs.md"),
    "host.md",
]
IMPORT = re.compile(r"^from (udec\.[\w.]+) import (.*)", re.MULTILINE)

WITHOUT_EXTRAS = """
import sys

class OnlyTheStandardLibraryAnd:
    packages = {"udec"}

    def find_spec(self, name, path, target):
        top = name.partition(".")[0]
        if top not in {*sys.stdlib_module_names, *self.packages} and not top.startswith("_"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, allowed := OnlyTheStandardLibraryAnd())
import udec

allowed.packages |= {"numpy", "webencodings"}
import numpy as np
import udec.matching

code, decode = udec.get_code("wifi-ldpc-648-1/2"), udec.decode
bits = np.random.default_rng(1).integers(0, 2, (2, code.k))
llrs = udec.awgn(code, code.encode(bits), 3.0, rng=1)

allowed.packages |= {"numba", "llvmlite"}
print([np.array_equal(decode(code, llrs, backend=b).bits, bits) for b in ("model", "float")])
"""


def page(name):
    return (ROOT / "docs" / name).read_text()


def listed_names(text):
    """Yield (module, dotted name, its parameters or None) from each table of names."""
    for table in re.findall(r"\| Module \| Name \|.*\n.*\n((?:\|.*\n)+)", text):
        module = owner = ""
        for row in table.splitlines():
            first, second = row.split("|")[1:3]
            module = first.strip(" `") or module
            for name, parameters in re.findall(r"`([\w.]+)(\(.*?\))?`", second):
                owner = name.partition(".")[0] or owner
                yield module, owner + name if name[0] == "." else name, parameters or None


def noisy(code, ebn0_db, frames=4):
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (frames, code.k))
    return bits, awgn(code, code.encode(bits), ebn0_db, rng)


@pytest.mark.parametrize(
    ("module", "file"),
    [("udec", "library.md"), ("udec.matching", "rate-matching.md"), ("udec.captures", "files.md")],
)
def test_the_page_lists_exactly_the_public_names(module, file):
    listed = {name.partition(".")[0] for at, name, _ in listed_names(page(file)) if at == module}
    assert listed == set(import_module(module).__all__)


def test_the_pages_and_the_recorded_surface_have_the_same_names():
    record = (Path(__file__).parent / "public_surface.txt").read_text()
    recorded = set(re.findall(r"^python ([\w.]+)", record, re.MULTILINE))
    text = "".join(map(page, PYTHON_PAGES))
    listed = {f"{module}.{name}" for module, name, _ in listed_names(text)}
    host = page("host.md").split("## Python")[1].split("\n## ")[0]
    listed |= {f"udec.host.{name}" for name in re.findall(r"\n\| `([\w.]+)\(", host)}
    listed |= {f"{at}.{name}" for at, names in IMPORT.findall(text) for name in names.split(", ")}
    assert {name.replace(".Code.", ".TurboCode.") for name in listed} - recorded == set()

    quoted = set(re.findall(r"\w+", " ".join(re.findall(r"(?s)```.*?```|`.*?`", text))))
    names = {name.rpartition(".")[2] for name in recorded if not re.search(r"[A-Z]\w*\.", name)}
    assert names <= quoted


@pytest.mark.parametrize("file", ["library.md", "rate-matching.md", "programs.md"])
def test_each_listed_name_has_the_parameters_shown(file):
    listed = list(listed_names(page(file)))
    assert len(listed) > 10
    for module, name, shown in listed:
        first, *rest = name.split(".")
        found = getattr(import_module(module), first)
        for owner in (rest and get_args(found)) or [found]:  # a Code is any of several classes
            if rest and rest[0] in getattr(owner, "__dataclass_fields__", ()):
                continue
            thing = reduce(getattr, rest, owner)
            if shown not in (None, "(...)"):
                actual = dict(inspect.signature(thing).parameters)
                actual.pop("self", None)
                given = re.findall(r"(\w+)(?:=([^,)]+))?", shown)
                assert [word for word, _ in given] == list(actual)[: len(given)], name
                assert all(not x or eval(x) == actual[word].default for word, x in given), name


def test_an_interpreter_sees_the_public_names():
    assert set(library.__all__) <= set(dir(library))
    assert not hasattr(library, "encode")


@pytest.mark.parametrize("file", ["library.md", "rate-matching.md", "files.md"])
def test_the_pages_code_prints_what_it_says(file, capsys):
    source = "".join(re.findall(r"```python\n(.*?)```", page(file), re.DOTALL))
    promised = re.findall(r"^print\(.*\)  # (.*)", source, re.MULTILINE)
    exec(source, {})
    assert promised
    assert capsys.readouterr().out.splitlines() == promised


def test_the_examples_run(capsys):
    """They all print counts of errors, and end with the best decoder or the last iteration."""
    names = re.findall(r"\(\.\./examples/(\w+\.py)\)", page("library.md"))
    assert len(names) >= 4
    for name in names:
        runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
        counts = [int(line.split()[-1]) for line in capsys.readouterr().out.splitlines()]
        assert counts[0] > counts[-1] == min(counts), name


def test_it_loads_only_what_each_step_needs_and_no_extra():
    """Importing needs nothing, encoding needs numpy, and only decoding waits for numba."""
    run = subprocess.run(
        [sys.executable, "-c", WITHOUT_EXTRAS], capture_output=True, text=True, check=False
    )
    assert (run.stdout, run.stderr) == ("[True, True]\n", "")


@pytest.mark.parametrize(
    ("name", "rate", "choices"),
    [
        ("dvb-rcs-96", "1/2", {"schedule": "shuffled", "iterations": 2}),
        ("lte-turbo-40", None, {"backend": "float", "algorithm": "log-map"}),
        ("nr-ldpc-bg2-8", "1/2", {"input_shift": 0}),
        ("wifi-ldpc-648-1/2", None, {"build": "small", "stop": "none", "iterations": 3}),
    ],
)
def test_decode_equals_the_command(udec, name, rate, choices):
    code = get_code(name, rate)
    _, llrs = noisy(code, 1.0)
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in choices.items()]
    flags += [f"--rate={rate}"] if rate else []
    text = "\n".join(" ".join(map(repr, frame)) for frame in llrs.tolist())
    out = udec(f"decode {name} - --json --soft", *flags, stdin=text).out
    rows, decoded = map(json.loads, out.splitlines()), decode(code, llrs, soft=True, **choices)
    expected = zip((decoded.soft / 4).tolist(), decoded.iterations.tolist(), strict=True)
    assert [(row["llrs"], row["iterations"]) for row in rows] == list(expected)


def test_a_build_may_be_a_path_or_an_object():
    path, llrs = ROOT / "examples" / "builds" / "narrow.toml", noisy(LTE, 3.0)[1]
    clips = [decode(LTE, llrs, build=build).clipped.sum() for build in (path, load_build(path))]
    assert clips[0] == clips[1] > decode(LTE, llrs).clipped.sum()


def test_one_frame_in_is_one_frame_out():
    code = get_code("cc-wifi-30", "3/4")
    bits, llrs = noisy(code, 7.0)
    decoded = decode(code, llrs[2].tolist())
    assert np.array_equal(decoded.bits, bits[2])
    assert decoded.iterations.shape == decoded.passed.shape == ()
    assert decode(code, llrs[:0]).bits.shape == (0, code.k)


def test_noise_counts_only_the_bits_that_are_sent():
    code = get_code("nr-ldpc-bg2-16")
    bits, llrs = noisy(code, 3.0, frames=100)
    assert not llrs[:, :32].any()
    towards_the_truth = (llrs * (1.0 - 2 * code.encode(bits)))[:, 32:]
    assert towards_the_truth.mean() == pytest.approx(4 * 10 / 50 * 10**0.3, rel=0.015)


def test_a_seed_repeats_the_noise():
    codeword = LTE.encode(np.arange(40) % 2)
    first, again, other = (awgn(LTE, codeword, 1, seed) for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_bits_in_the_place_of_llrs_get_a_warning():
    with pytest.warns(UserWarning, match="look like bits"):
        decode(LTE, np.arange(LTE.n) % 2)


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: decode("lte-turbo-40", FAINT), r"use udec.get_code\('lte-turbo-40'\)"),
        (lambda: decode(FAINT, LTE), "expected a code from udec.get_code, not ndarray"),
        (lambda: decode(LTE, FAINT[:-1]), r"frames of 132 LLRs, not .* \(131,\)$"),
        (lambda: decode(LTE, np.ones((132, 3))), "transpose"),
        (lambda: decode(LTE, np.ones(264)), r"reshape\(-1, 132\)"),
        (lambda: decode(LTE, np.ones((2, 2, 132))), r"reshape\(-1, 132\)"),
        (lambda: decode(LTE, [FAINT, FAINT[1:]]), "differ in length"),
        (lambda: decode(LTE, FAINT * 1j), "real numbers, not complex128"),
        (lambda: decode(LTE, FAINT * np.nan), "NaN"),
        (lambda: decode(LTE, LTE.encode([1] * 40)), "signed, not uint8"),
        (lambda: decode(LTE, FAINT, iteration=3), "did you mean iterations"),
        (lambda: decode(LTE, FAINT, iterations=0), "iterations must be"),
        (lambda: decode(LTE, FAINT, backend="fpga"), "model or float or rtl"),
        (lambda: decode(LTE, FAINT, algorithm="log-map"), 'in Python backend="float"'),
        (lambda: decode(LTE, FAINT, backend="float", build="small"), "has no build"),
        (lambda: decode(LTE, FAINT, build=8), "a name, a path or a Build"),
        (lambda: decode(LTE, FAINT, window=128), "cannot decode lte-turbo-40"),
        (lambda: LTE.encode("01" * 20), "real numbers, not text"),
        (lambda: awgn(LTE, np.ones(40), 1.0), "frames of 132 codeword bits"),
        (lambda: awgn(LTE, FAINT, 1.0), "must be 0 or 1"),
        (lambda: awgn(LTE, np.ones(132), [1.0, 2.0]), "one number of dB, not list"),
        (lambda: awgn(LTE, np.ones(132), 1.0, rng=-1), "Generator or a seed"),
    ],
)
def test_a_mistake_is_explained(call, reason):
    with pytest.raises(UdecError, match=reason):
        call()
