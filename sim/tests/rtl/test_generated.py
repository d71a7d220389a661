import pytest

from udec.builds import load_build
from udec_sim.rtl.files import GENERATED_FOLDER
from udec_sim.rtl.generate import generated_files

FILES = generated_files(load_build("default"))


@pytest.mark.parametrize("name", FILES)
def test_committed_constants_are_up_to_date(name):
    assert (GENERATED_FOLDER / name).read_text() == FILES[name], "run `make generate`"
