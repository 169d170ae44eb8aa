"""The tables of docs/validation.md that the experiments write, each after a comment with its name."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

NAMED_TABLE = re.compile(r"^<!-- (.+) -->\n((?:\|.*\n)*)", re.MULTILINE)
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
# Ends the name of a table that can be computed only with `--data`.
NEEDS_DATA = ", on third-party data"
# Stands in the name of a table that takes too long for the tests, and is computed only with `--full`.
IN_FULL = ", in full"
# Stands for a single such cell.
SKIPPED = "(in full)"


def markdown(name: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (f"| {' | '.join(cells)} |\n" for cells in (header, ["---"] * len(header), *rows))
    return f"<!-- {name} -->\n{''.join(lines)}"


def tables(text: str) -> dict[str, list[list[str]]]:
    """The cells of each named table: its header, then its rows."""
    return {
        name: [line[2:-2].split(" | ") for line in lines.splitlines() if not line.startswith("| ---")]
        for name, lines in NAMED_TABLE.findall(text)
    }


def rewrite(page: Path, name: str, table: str) -> None:
    """A table that the page does not have yet goes to its end."""
    text = page.read_text(encoding="utf-8")
    if name not in tables(text):
        text += f"\n{table}"
    page.write_text(NAMED_TABLE.sub(lambda old: table if old[1] == name else old[0], text), encoding="utf-8")


def agree(first: str, second: str) -> bool:
    """Whether two cells differ by no more than 1 in the last decimal of each number."""
    pairs = zip(NUMBER.findall(first), NUMBER.findall(second), strict=False)
    return NUMBER.sub("0", first) == NUMBER.sub("0", second) and all(
        abs(float(a) - float(b)) <= ("." in a) * 1.001 * 10 ** -len(a.partition(".")[2]) for a, b in pairs
    )
