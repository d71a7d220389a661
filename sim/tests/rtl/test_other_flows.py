"""`udec rtl --prefix` and `--verilog`, and the RAMs that `udec fit` counts."""

import re
from pathlib import Path

import pytest
import yaml

from udec.builds import load_build
from udec.cli import main
from udec_sim.implement.synth.blocks import module_of
from udec_sim.implement.synth.gates import read_statistics
from udec_sim.rtl.files import RAM, sources
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain.tools import run_captured

CODES = {"a": ["lte-turbo-40"], "b": ["wifi-ldpc-648-5/6"]}
EVERY_MODE = ["umts-turbo-40", "wimax-ctc-48", "wifi-ldpc-648-5/6", "cc-lte-40"]
EVERY_MODE += [PROJECT_ROOT / "examples" / "codes" / "my-matrix.toml"]


@pytest.fixture
def udec(capsys):
    def run(*words):
        assert main(list(map(str, words))) == 0
        return capsys.readouterr().out

    return run


def passes(*command):
    done = run_captured(command)
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def listed_by_the_core(folder, name):
    core = yaml.safe_load((folder / f"{name}.core").read_text())
    assert core["name"].startswith(f"::{name}:")
    assert core["targets"]["default"]["toplevel"] == f"{name}_top"
    return [str(folder / file) for file in core["filesets"]["rtl"]["files"]]


def test_a_prefix_leaves_no_name_as_it_was(udec, tmp_path):
    paths = udec("rtl", "--prefix", "lte", "--out", tmp_path).splitlines()
    assert listed_by_the_core(tmp_path, "lte_udec") == paths
    assert all(Path(path).name.startswith("lte_udec_") for path in paths)
    text = re.sub("//.*", "", "".join(Path(path).read_text() for path in paths))
    units = re.findall(r"^(?:module|package) (\w+)", text, re.MULTILINE)
    assert {name[:9] for name in units} == {"lte_udec_"}
    macros = re.findall(r"`(?:define |undef |ifn?def )?([A-Z]\w*)", text)
    assert {name for name in macros if not name.startswith("LTE_")} == {"SYNTHESIS", "VERILATOR"}


@pytest.mark.parametrize("prefix", ["", "5g", "a-b", "../a", "é", "a\n", "a" * 33])
def test_a_bad_prefix_is_refused(prefix, tmp_path, capsys):
    assert main(["rtl", "--prefix", prefix, "--out", str(tmp_path / "copy")]) == 2
    assert "a prefix must be a letter" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("flag", ["--verilog", "--prefix=a"])
def test_each_needs_a_folder(flag, capsys):
    assert main(["rtl", flag]) == 2
    assert "--out" in capsys.readouterr().err


@pytest.mark.long
@pytest.mark.parametrize("flags", [[], ["--verilog"]], ids=["SystemVerilog", "Verilog"])
def test_two_builds_share_a_design(udec, tmp_path, flags):
    files = []
    for name, codes in CODES.items():
        build, folder = tmp_path / f"{name}.toml", tmp_path / name
        udec("fit", *codes, "-o", build)
        paths = udec("rtl", "--build", build, "--prefix", f"{name}_", "--out", folder, *flags)
        assert listed_by_the_core(folder, f"{name}_udec") == paths.splitlines()
        files += paths.splitlines()
    (top := tmp_path / "both.v").write_text(
        "module both; a_udec_top u_a (); b_udec_top u_b (); endmodule\n"
    )
    passes("iverilog", "-g2005" if flags else "-g2012", "-tnull", "-s", "both", *files, top)
    lenient = ["-Wno-lint", "-Wno-UNOPTFLAT", "--language", "1364-2005"] if flags else []
    passes("verilator", "--lint-only", "-Wno-PINMISSING", *lenient, "--top", "both", *files, top)


@pytest.mark.long
def test_the_example_bench_passes_on_the_verilog_of_every_mode(udec, tmp_path):
    build, rtl, vectors = tmp_path / "all.toml", tmp_path / "rtl", tmp_path / "vectors"
    report = udec("fit", *EVERY_MODE, "-o", build)
    files = udec("rtl", "--build", build, "--verilog", "--out", rtl).splitlines()
    assert passes("iverilog", "-g2005", "-Wall", "-tnull", *files) == ""
    rams = re.findall(r"^ *udec_ram\b", (rtl / "udec_top.v").read_text(), re.MULTILINE)
    assert f" in {len(rams)} RAMs" in report

    udec("vectors", *EVERY_MODE, "--build", build, "--iterations=2", "--frames=1", "-o", vectors)
    bench = ["make", "-C", PROJECT_ROOT / "examples" / "bench", "icarus", "PATIENCE=5000"]
    assert "PASS" in passes(*bench, f"RTL={rtl}", f"OUT={tmp_path}", f"VECTORS={vectors}")


@pytest.mark.long
def test_fit_counts_the_rams_as_synthesis_does(udec, tmp_path):
    report = udec("fit", *CODES["b"], "-o", tmp_path / "b.toml")
    files, script = sources(load_build(tmp_path / "b.toml"), tmp_path), "tee -o rams stat -json"
    run_yosys(files, "udec_top", script, tmp_path, ["--best-effort-hierarchy"])
    modules = read_statistics(tmp_path / "rams").items()
    bits = [each["num_memory_bits"] for name, each in modules if module_of(name) == RAM]
    assert f"{sum(bits):,} memory bits in {len(bits)} RAMs" in report
