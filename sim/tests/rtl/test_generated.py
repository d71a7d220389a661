import pytest

from udec_sim.rtl.generate import generated_files

FILES = generated_files()


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_each_committed_file_is_up_to_date(path):
    assert path.read_text(encoding="utf-8") == FILES[path], "run `make generate`"
