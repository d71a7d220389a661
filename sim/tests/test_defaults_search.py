"""The search for the default options."""

import pytest

from udec.builds import load_build
from udec.options import Options
from udec.options.defaults import ldpc_rows, row_at, turbo_rows
from udec_sim.defaults import ldpc, turbo
from udec_sim.defaults.links import Link, fixed_point


@pytest.mark.parametrize("near_db", [2.5, 4.5])
def test_a_threshold_is_found_from_either_side(near_db):
    """AFF3CT's published curve for this code has a FER of 0.1 at about 3.5 dB."""
    link = Link("wifi-ldpc-648-5/6")
    decoder = fixed_point(link.code, Options(), load_build("default"))
    assert link.threshold(decoder, near_db, 512, 0.25) == pytest.approx(3.5, abs=0.1)


def test_the_table_has_a_row_for_each_that_is_searched():
    assert [row.most_rate for row in turbo_rows()] == [turbo.UNPUNCTURED.most_rate, *turbo.BANDS]
    for table, groups in ldpc.tables().items():
        rows = ldpc_rows(table)
        assert sorted(row_at(rows, links[0].code_rate) for links in groups) == rows, table


@pytest.mark.long
@pytest.mark.parametrize(("table", "row"), [("wifi-ldpc", 3), ("nr-ldpc-bg2", 0), ("narrow", 2)])
def test_the_search_finds_the_committed_row(table, row):
    found = ldpc.search(ldpc.tables()[table][row], ldpc.build_for(table))
    assert found.choice == ldpc_rows(table)[row][1:]
    assert all(
        own < best + 0.1 for own, best in zip(found.chosen_db, found.reference_db, strict=True)
    )
