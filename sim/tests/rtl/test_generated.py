import pytest

from udec.builds import load_build
from udec_sim.rtl.core_file import CORE_FILE, core_file
from udec_sim.rtl.files import GENERATED_FOLDER
from udec_sim.rtl.generate import generated_files
from udec_sim.rtl.registers import host_files
from udec_sim.support.folders import PROJECT_ROOT

FILES = generated_files(load_build("default"))
HOST_FILES = host_files()


@pytest.mark.parametrize("name", FILES)
def test_committed_constants_are_up_to_date(name):
    assert (GENERATED_FOLDER / name).read_text() == FILES[name], "run `make generate`"


def test_the_core_file_is_up_to_date():
    assert CORE_FILE.read_text() == core_file(), "run `make generate`"


@pytest.mark.parametrize("path", HOST_FILES)
def test_what_comes_from_the_register_map_is_up_to_date(path):
    text = (PROJECT_ROOT / path).read_text(encoding="utf-8")
    assert text == HOST_FILES[path], "run `make generate`"
