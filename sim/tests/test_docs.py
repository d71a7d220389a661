"""The docs' links lead somewhere, and their tables leave out no name that the RTL knows."""

import re

import pytest

from udec.host import formats, isa
from udec_sim import manual
from udec_sim.support.folders import PROJECT_ROOT

DOCS = PROJECT_ROOT / "docs"
PAGES = [*sorted(PROJECT_ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))]
WORDS = {
    *formats.TURBO_PACKET,
    *formats.ANY_MATRIX_PACKET,
    *formats.CONVOLUTIONAL_PACKET,
    formats.TRELLIS,
    *formats.LDPC_PREAMBLE,
    *formats.STATUS_PACKET,
}
NAMES = {
    "integration.md": {
        *(field.name for word in (*WORDS, formats.COLUMN, formats.EDGE) for field in word.fields),
        *formats.Error.__members__,
    },
    "tables.md": {
        field.name
        for word in (*formats.TABLE_OPENING, formats.LANES, formats.STOP)
        for field in word.fields
    },
    "instructions.md": {
        member.name.lower()
        for kind in (isa.Opcode, isa.Condition, isa.Count, isa.CheckNode)
        for member in kind
    },
}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link in re.findall(r"\]\((?!http)([^)]+)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", NAMES)
def test_every_name_is_documented(page):
    documented = set(re.findall(r"`(\w+)", (DOCS / page).read_text()))
    assert NAMES[page] - documented == set()


def test_the_generated_tables_are_up_to_date():
    stale = [page.name for page, text in manual.pages().items() if page.read_text() != text]
    assert stale == [], "run `make generate`"
