"""Holds a validation case's tables to its expected.toml. validation/README.md gives the keys."""

import sys
from decimal import Decimal

import figures

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib  # pytest brings it.

TOLERANCES = {"within", "above", "below"}
KEYS = {"tables", "rows", "except_rows", "columns", "number", "expected", *TOLERANCES}


def table(tables, case, name):
    """Its rows, each as cells by their heading. `name` is without the marks for data and for full runs."""
    for title, (header, *rows) in tables.items():
        if title.removesuffix(figures.NEEDS_DATA).removesuffix(figures.IN_FULL) == f"{case}: {name}":
            return [dict(zip(header, row, strict=True)) for row in rows]
    raise ValueError(f"docs/validation.md has no table {name!r} of {case}; run scripts/validate {case}")


def is_named(row, name):
    """A row's name is its first cell, or its first cells with bars between them."""
    return " | ".join([*row.values(), ""]).startswith(f"{name} | ")


def rows_named(rows, name):
    if found := [row for row in rows if is_named(row, name)]:
        return found
    raise ValueError(f"no row is named {name!r}")


def number(cell, nth):
    """As a decimal, so that a figure exactly at its limit passes."""
    return Decimal(figures.NUMBER.findall(cell)[nth - 1])


def value_of(expected, rows, row, column, nth):
    """A number, or what another cell of the table holds."""
    if not isinstance(expected, dict):
        return expected
    if set(expected) - {"row", "column", "number", "times", "plus"}:
        raise ValueError(f"{expected} has an unknown key; see validation/README.md")
    (other,) = rows_named(rows, expected["row"]) if "row" in expected else [row]
    figure = number(other[expected.get("column", column)], expected.get("number", nth))
    return figure * expected.get("times", 1) + expected.get("plus", 0)


def for_each_number(check):
    """A check with lists of expected results and tolerances stands for one on each number of the cell."""
    if not isinstance(check["expected"], list):
        return [check]
    lists = {key: check[key] for key in ("expected", *TOLERANCES) if key in check}
    return [
        check | dict(zip(lists, values, strict=True), number=nth)
        for nth, values in enumerate(zip(*lists.values(), strict=True), start=1)
    ]


def misses_in(rows, check):
    chosen = [row for name in check["rows"] for row in rows_named(rows, name)] if "rows" in check else rows
    chosen = [row for row in chosen if not any(is_named(row, name) for name in check.get("except_rows", []))]
    if not (chosen and check["columns"] and set(check["columns"]) <= set(rows[0])):
        raise ValueError(f"{check} must choose rows, and columns from {list(rows[0])}")
    nth = check.get("number", 1)
    below, above = (check.get(side, check.get("within", Decimal("inf"))) for side in ("below", "above"))
    for row in chosen:
        for column in check["columns"]:
            figure, expected = number(row[column], nth), value_of(check["expected"], rows, row, column, nth)
            if not expected - below <= figure <= expected + above:
                label = next(iter(row.values()))
                yield f"{label}, {column}: {figure} is outside {expected - below} to {expected + above}"


def misses(case, text, tables):
    """A line for each figure that is outside its tolerance."""
    file, found = tomllib.loads(text, parse_float=Decimal), []
    if set(file) != {"source", "check"} or not all(file.values()):
        raise ValueError(f"{case}/expected.toml needs a source and a check, and takes nothing else")
    for check in file["check"]:
        if not ({"tables", "columns", "expected"} <= set(check) <= KEYS and TOLERANCES & set(check)):
            raise ValueError(f"{check} lacks a key or has an unknown one; see validation/README.md")
        for name in check["tables"]:
            for part in for_each_number(check):
                found += [f"{name}, {miss}" for miss in misses_in(table(tables, case, name), part)]
    return found
