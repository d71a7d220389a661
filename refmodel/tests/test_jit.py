"""The cache of compiled code: never stale, and never needed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import udec

USES_VECTOR = """
from udec.decoders.simd.vector import TILE
from udec.support.jit import jit

@jit
def tile():
    return TILE
"""
CALL = "from udec.probe import tile; print(tile(), len(tile.stats.cache_hits))"
DECODE = """
import udec
code = udec.get_code("cc-wifi-40")
print(udec.decode(code, 4.0 - 8.0 * code.encode([1] * 40)).bits.sum())
"""
UNKNOWN_USER = "import pwd; pwd.getpwuid = {}.__getitem__\n"


@pytest.fixture
def installed(tmp_path):
    """A copy of the package, laid out as a wheel's."""
    package = tmp_path / "site" / "udec"
    shutil.copytree(Path(udec.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "share").mkdir()
    (tmp_path / "work").mkdir()
    return package


def run(installed, script, **environment):
    result = subprocess.run(
        [sys.executable, "-B", "-c", script],
        cwd=installed.parents[1] / "work",
        env={"PATH": os.environ["PATH"], "PYTHONPATH": str(installed.parent), **environment},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.stderr == ""
    return result.stdout.strip()


@pytest.mark.long
def test_an_edit_of_an_imported_file_compiles_again(installed, tmp_path):
    (installed / "probe.py").write_text(USES_VECTOR)
    home = str(tmp_path / "home")
    assert [run(installed, CALL, HOME=home) for _ in range(2)] == ["16 0", "16 1"]
    vector = installed / "decoders/simd/vector.py"
    vector.write_text(vector.read_text().replace("TILE = 16", "TILE = 32"))
    assert run(installed, CALL, HOME=home) == "32 0"
    assert list(Path(home, ".cache/udec/numba").rglob("*.nbc"))
    assert not list(installed.rglob("*.nbc"))


@pytest.mark.long
@pytest.mark.parametrize("home", [{"HOME": os.devnull}, {}], ids=["unwritable", "none"])
def test_a_read_only_installation_decodes_without_a_home(installed, tmp_path, home):
    for folder in installed.rglob("__init__.py"):
        folder.with_name("__pycache__").touch()  # Unlike permissions, this stops root too.
    assert run(installed, UNKNOWN_USER + DECODE, **home) == "40"
    assert not list((tmp_path / "work").iterdir())


def test_nothing_else_asks_numba_for_a_cache():
    root = Path(__file__).parents[2]
    sources = (
        path for top in ("refmodel/udec", "sim", "tb") for path in (root / top).rglob("*.py")
    )
    assert [path.name for path in sources if "njit(" in path.read_text()] == ["jit.py"]
