"""Runs every case in validation/, whose README says what a case is."""

import os
import re
import subprocess
import sys

import expectations
import figures
import pytest
from conftest import ROOT

CASES = sorted(path for path in (ROOT / "validation").iterdir() if (path / f"{path.name}.py").exists())
PAGE = (ROOT / "docs/validation.md").read_text()
TABLES = figures.tables(PAGE)


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.name)
def test_each_case_gives_its_documented_figures_within_its_tolerances(tmp_path, case):
    modules = os.pathsep.join(str(ROOT / folder) for folder in ("examples/python", "validation/common"))
    environment = {**os.environ, "PYTHONPATH": modules}
    data = ["--data", environment["THERMOFLEET_DATA"]] if "THERMOFLEET_DATA" in environment else []
    command = [sys.executable, case / f"{case.name}.py", "--plots", tmp_path, *data]
    computed = figures.tables(subprocess.check_output(command, env=environment, text=True))
    documented = {name for name in TABLES if name.startswith(f"{case.name}: ")}
    due = {name for name in documented if figures.IN_FULL not in name}
    assert set(computed) == {name for name in due if data or not name.endswith(figures.NEEDS_DATA)}
    stale = f"is stale; run scripts/validate {case.name}, and reread the text around it"
    for name, table in computed.items():
        assert [len(row) for row in table] == [len(row) for row in TABLES[name]], f"{name} {stale}"
        for now, written in zip(table, TABLES[name], strict=True):
            pairs = (pair for pair in zip(now, written, strict=True) if pair[0] != figures.SKIPPED)
            assert all(figures.agree(*pair) for pair in pairs), f"{name} {stale}:\n{written}\nis now\n{now}"
    plots = {path.name for path in tmp_path.glob("*.png")}
    assert plots and all(f"(images/{plot})" in PAGE for plot in plots)
    # The page has the figures that were just computed, and also those that take too long for a test.
    assert expectations.misses(case.name, (case / "expected.toml").read_text(), TABLES) == []


def test_every_table_is_written_by_a_case_or_names_tests_that_exist():
    assert {name.partition(":")[0] for name in TABLES} == {case.name for case in CASES}
    sources = "".join(path.read_text() for path in (ROOT / "tests/suite").glob("*.rs"))
    others = re.findall(r"(?:^\|.*\n)+", figures.NAMED_TABLE.sub("", PAGE), re.MULTILINE)
    for header, _, *rows in (table.splitlines() for table in others):
        assert header.endswith(("| Test |", "| Credit |")), header
        for name in re.findall(r"\| `(\w+)` \|$", "\n".join(rows), re.MULTILINE):
            assert re.search(rf"fn \w*{name}", sources), name


def test_a_figure_agrees_only_to_its_last_decimal():
    assert figures.agree("0.63 %, 0.980", "0.64 %, 0.979")
    for other in ("0.65 %, 0.980", "0.63 %, 0.978", "nan %, 0.980", "-0.63 %, 0.980", "0.63 %"):
        assert not figures.agree(other, "0.63 %, 0.980")


@pytest.mark.parametrize(
    ("keys", "missing"),
    [
        ("expected = 1, within = 0.1", []),
        ("expected = 1, within = 0.09", ["low", "high"]),
        ("expected = 1, above = 0", ["high"]),
        ("expected = 1, below = 0", ["low"]),
        ("expected = 1, within = 0, except_rows = ['high | 2.2']", ["low"]),
        ("expected = 1, within = 0, rows = ['high']", ["high"]),
        ("expected = 5, within = 1, number = 2", ["high"]),
        ("expected = [1, 5], within = [0.1, 1]", ["high"]),
        ("expected = { column = 'Theirs', times = 0.5 }, within = 0", ["low"]),
        ("expected = { row = 'low', plus = 0.2 }, within = 0", ["low"]),
    ],
)
def test_a_check_names_each_row_that_misses(keys, missing):
    tables = {"a: b": [["Row", "Theirs", "Ours"], ["low", "1.0", "0.9 %, 5"], ["high", "2.2", "1.1 %, 7"]]}
    text = f"source = 'made up'\ncheck = [{{ tables = ['b'], columns = ['Ours'], {keys} }}]"
    assert [miss.split(", ")[1] for miss in expectations.misses("a", text, tables)] == missing
    for fault in (("'Ours'", "'Our'"), ("'b'", "'c'"), ("columns", "colums"), ("source", "sauce")):
        with pytest.raises(ValueError):
            expectations.misses("a", text.replace(*fault), tables)


def test_the_readme_quotes_the_documented_scores():
    table = expectations.table(TABLES, "real_weather", "RegD")
    readme = " ".join((ROOT / "README.md").read_text().split())
    quoted = re.search(
        r"scores ([\d.]+) in the worst hour.*? and ([\d.]+) with.*? falls to (\d\.\d+)", readme
    )
    cases = [("Chicago", "Recommended"), ("Chicago", "Imperfect"), ("Tucson", "Recommended")]
    for figure, (place, column) in zip(quoted.groups(), cases, strict=True):
        (row,) = expectations.rows_named(table, f"`central-air`, {place}")
        assert float(figure) == pytest.approx(float(expectations.number(row[column], 2)), abs=0.0051)
