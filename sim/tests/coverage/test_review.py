"""The report's verdicts, on small made-up runs."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from udec.errors import UdecError
from udec_sim.jobs.job import Result, Verdict
from udec_sim.jobs.record import Record
from udec_sim.signoff.coverage.lcov import tracefile
from udec_sim.signoff.coverage.page import write_page
from udec_sim.signoff.coverage.review import Review
from udec_sim.signoff.coverage.testplan import Standing, Testpoint
from udec_sim.signoff.coverage.waivers import Waiver, read_waivers

LINES = 60
KEPT = Testpoint("a.md", "It <works>.", tests=["First"], coverage=["frames"])
WAIVER = Waiver("branch", "a.sv", "if (x7)", "x7 is tied low.", ["if"])
ASSERTION = 'assert (y) else $fatal(1, "%m: y fell");\n'
CHECKED = ("line", LINES + 1)


def counts_file(missed):
    points = [
        (kind, line, name)
        for line in range(1, LINES + 1)
        for kind, name in (("line", "block"), ("branch", "if"), ("toggle", f"x[{line}]:0->1"))
    ]
    points.append((*CHECKED, "if"))
    return "# SystemC::Coverage-3\n" + "".join(
        f"C '\1f\2/any/a.sv\1l\2{line}\1n\2{1}\1t\2{kind}\1page\2v_{kind}/a\1o\2{name}\1h\2top' "
        f"{int((kind, line) not in missed)}\n"
        for kind, line, name in points
    )


@pytest.fixture
def review(tmp_path):
    """Review a run of tests, each given as its verdict, its missed points and its empty bins."""

    def make(*tests, target="regress", testpoints=(KEPT,), waivers=(), pytest_cases="", more=""):
        rtl, folder = tmp_path / "rtl", tmp_path / "run"
        rtl.mkdir(exist_ok=True)
        branches = "".join(f"if (x{n}) y;\n" for n in range(1, LINES + 1))
        (rtl / "a.sv").write_text(branches + ASSERTION + more)
        names = ["First", "Second"][: len(tests)]
        jobs = [
            SimpleNamespace(group="g", name=name, folder=folder / name, files=()) for name in names
        ]
        record = Record.begin(folder, target, "title", jobs, rtl)
        for job, (verdict, missed, empty) in zip(jobs, tests, strict=True):
            Result("g", job.name, verdict, facts={"build": "default"}).save(job.folder)
            (job.folder / "coverage.dat").write_text(counts_file(missed))
            bins = "".join(f'<bin bin="{b}" hits="{int(b not in empty)}"/>' for b in "pq")
            database = f"<top><udec><frames>{bins}</frames></udec></top>"
            (job.folder / "functional.xml").write_text(database)
            (job.folder / "pytest.xml").write_text(f"<testsuite>{pytest_cases}</testsuite>")
        return Review(record, list(testpoints), list(waivers))

    return make


def passing(missed=(), empty=""):
    return Verdict.PASSED, missed, empty


def only_problem(review):
    (problem,) = review.problems()
    return problem


def test_tests_fill_each_others_holes_and_a_second_look_sees_the_same(review):
    first = review(passing([("line", 3)], "p"), passing([("line", 4)], "q"))
    again = Review(first.record, [KEPT], [])
    assert list(first.problems()) == []
    assert [score.percent for score in first.scores()] == ["100.0 %"] * 6
    assert (again.counts, again.scores()) == (first.counts, first.scores())


def test_a_test_that_failed_adds_no_coverage_and_its_gaps_are_no_further_problems(review):
    reviewed = review(passing([("line", 3)], "p"), (Verdict.FAILED, [], ""))
    assert only_problem(reviewed) == "1 of 2 jobs: failed"
    assert [score.percent for score in reviewed.scores()[1:3]] == ["50.0 %", "98.3 %"]


@pytest.mark.parametrize(("name", "passes"), [("Closure", True), ("Second", False)])
def test_a_point_that_default_lacks_is_that_of_a_build_with_a_floor(review, name, passes):
    record = review(passing(), passing()).record
    folder = record.folder / "Second"
    Result("g", name, Verdict.PASSED, facts={"build": "slim"}).save(folder)
    database = folder / "functional.xml"
    database.write_text(database.read_text().replace("frames", "engine"))
    of_the_engine = replace(KEPT, coverage=["frames", "engine"])
    assert (list(Review(record, [of_the_engine], []).problems()) == []) == passes


def test_each_gap_is_named(review):
    problems = list(review(passing([("line", 3)], "p")).problems())
    assert "functional: 50.0 % is below the floor of 100 %\n  frames: p" in problems
    assert "line: 98.3 % is below the floor of 100 %\n  a.sv:3: block" in problems


@pytest.mark.parametrize("target", ["gate", "regress"])
def test_an_assertion_that_was_never_checked_fails(review, target):
    problem = only_problem(review(passing([CHECKED]), target=target))
    assert problem == "assertion: 0.0 % is below the floor of 100 %\n  a.sv:61: y fell"


def test_so_does_one_that_the_build_leaves_out(review):
    problem = only_problem(review(passing(), more=ASSERTION.replace("fell", "is absent")))
    assert problem.endswith("\n  a.sv:62: y is absent")


def test_lcov_gets_the_lines_and_the_branches_that_are_not_waived(review):
    missed = [("branch", 7), ("branch", 8), ("line", 9), ("branch", 9), ("toggle", 10)]
    lines = tracefile(review(passing(missed), waivers=[WAIVER])).splitlines()
    assert lines[:4] == ["TN:udec_regress", "SF:a.sv", "DA:1,1", "BRDA:1,0,0,1"]
    gaps = ["DA:7,1", "DA:8,1", "BRDA:8,0,0,0", "DA:9,0", "BRDA:9,0,0,-", "DA:10,1"]
    assert lines[14:20] == gaps
    assert lines[-5:] == ["BRF:59", "BRH:57", "LF:61", "LH:60", "end_of_record"]


@pytest.mark.parametrize(("still", "passes"), [(3, True), (4, False)])
def test_the_toggle_floor_is_exact(review, still, passes):
    missed = [("toggle", line + 1) for line in range(still)]
    assert (list(review(passing(missed)).problems()) == []) is passes


def test_a_run_of_make_sim_has_no_floor(review):
    assert list(review(passing([("line", 3)], "p"), target="sim").problems()) == []


def test_a_waiver_excuses_its_point_alone(review):
    assert list(review(passing([("branch", 7)]), waivers=[WAIVER]).problems()) == []
    two_missed = review(passing([("branch", 7), ("branch", 8)]), waivers=[WAIVER])
    assert only_problem(two_missed).endswith("floor of 100 %\n  a.sv:8: if")


@pytest.mark.parametrize("other", [{"source": "if (gone)"}, {"file": "b.sv"}, {"points": ["else"]}])
def test_a_waiver_that_no_longer_matches_fails(review, other):
    stale = Waiver(**vars(WAIVER) | other)
    problem = only_problem(review(passing([("branch", 7)]), waivers=[WAIVER, stale]))
    assert problem.startswith("a waiver no longer matches")


def test_a_waiver_of_a_point_that_is_hit_fails(review):
    assert only_problem(review(passing(), waivers=[WAIVER])).startswith("a waiver no longer")


def test_too_many_waivers_fail(review):
    broad = Waiver("toggle", "a.sv", "if", "No reason.", ["x[*]:*"])
    missed = [("toggle", line) for line in range(1, 5)]
    problem = only_problem(review(passing(missed), waivers=[broad]))
    assert problem == "waivers cover 4 of 181 points, which is over 2 %"


@pytest.mark.parametrize("target", ["gate", "sim"])
def test_a_testpoint_with_no_test_fails_in_any_run(review, target):
    untested = Testpoint("a.md", "Nobody looks.", coverage=["frames"])
    problem = only_problem(review(passing(), target=target, testpoints=[KEPT, untested]))
    assert problem == "a testpoint fails: Nobody looks. [no test]"


def test_a_test_that_did_not_run_fails_only_the_regression(review):
    testpoints = [Testpoint("a.md", "Later.", tests=["First", "Long"])]
    assert list(review(passing(), target="gate", testpoints=testpoints).problems()) == []
    assert only_problem(review(passing(), testpoints=testpoints)).endswith(
        "Later. [Long (not run)]"
    )


@pytest.mark.parametrize(
    ("node", "standing"),
    [
        ("a/test_b.py::test_good", Standing.PASSED),
        ("a/test_b.py::test_mixed", Standing.FAILED),
        ("a/test_b.py::test_left_out", Standing.OPEN),
        ("a/test_b.py", Standing.FAILED),
        ("a/test_c.py", Standing.OPEN),
    ],
)
def test_pytest_evidence(review, node, standing):
    cases = {"good": "", "mixed[1]": "", "mixed[2]": "<failure/>", "left_out": "<skipped/>"}
    xml = "".join(
        f'<testcase classname="a.test_b" name="test_{name}">{mark}</testcase>'
        for name, mark in cases.items()
    )
    testpoints = [Testpoint("a.md", "Text.", pytest=[node])]
    assert (
        review(passing(), testpoints=testpoints, pytest_cases=xml).testpoints[0].standing
        is standing
    )


def test_a_skipped_test_leaves_its_testpoint_open(review):
    testpoints = [Testpoint("a.md", "Half.", tests=["First", "Second"])]
    problem = only_problem(review(passing(), (Verdict.SKIPPED, [], ""), testpoints=testpoints))
    assert problem.endswith("Half. [Second (1 skipped)]")


def test_a_range_of_bits_waives_no_other(review):
    some = Waiver("toggle", "a.sv", "if", "Tied.", ["x[3:2]:*"])
    missed = [("toggle", line) for line in range(1, 5)]
    assert {point.line for point in review(passing(missed), waivers=[some]).reasons} == {2, 3}


def test_the_page_shows_each_gap(review, tmp_path):
    missed = [("branch", 7), ("line", 9), ("toggle", 5)]
    write_page(review(passing(missed, "p"), waivers=[WAIVER]), tmp_path / "index.html")
    page = (tmp_path / "index.html").read_text()
    assert "It &lt;works&gt;." in page
    assert "if (x7) y;<em>waived: x7 is tied low.</em>" in page
    assert "if (x9) y;<em>never reached: block</em>" in page
    assert "<td>5</td><td><code>x</code></td><td>5</td>" in page
    assert '<span class="chip missed" title="">p: 0</span>' in page


GOOD = '[[waiver]]\nkind = "line"\nfile = "a.sv"\nsource = "x"\nreason = "Tied."\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOOD + GOOD.replace('"Tied."', '" "'), r"toml:7: this waiver needs a reason"),
        (GOOD.replace("reason", "raeson"), r"toml:2: .* 'raeson' \(did you mean reason"),
        (GOOD.replace('"x"', "3"), "needs a text for source"),
        (GOOD.replace('"line"', '"lines"'), "toml:2: unknown kind=lines"),
        (GOOD.replace("[[waiver]]", "[waiver]"), r"under a line \[\[waiver\]\]"),
    ],
)
def test_a_bad_waiver_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "w.toml").write_text(f"version = 1\n{text}")
    with pytest.raises(UdecError, match=message):
        read_waivers(tmp_path / "w.toml")
