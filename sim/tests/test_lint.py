import pytest

from udec_sim.signoff.lint import is_clean, linters


@pytest.mark.parametrize(("net", "clean"), [("a", True), ("undeclared", False)])
def test_a_warning_of_icarus_is_a_failure(tmp_path, net, clean):
    source = tmp_path / "top.sv"
    source.write_text(
        f"module leaf(input a); endmodule module udec_top(input a); leaf u(.a({net})); endmodule"
    )
    options = [word for word in linters()["iverilog, build default"] if isinstance(word, str)]
    assert is_clean([*options, source]) is clean
