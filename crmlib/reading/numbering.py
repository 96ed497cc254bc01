"""Tell numbers that name things, such as strain numbers, from numbers that measure them."""

import re
from itertools import chain, islice
from typing import NamedTuple

from crmlib.reading.cells import is_number, is_text, to_float
from crmlib.reading.headings import names_data, names_labels, names_strains

# pandas writes 101.0 in a column that once had a gap.
is_whole = re.compile(r"[0-9]{1,15}|[0-9]{3,15}[.,]0").fullmatch
_ENOUGH_RATES, _ENOUGH_NEIGHBOURS = 2_000, 30


class Line(NamedTuple):
    """A row or a column that might hold labels."""

    #: Empty if there is none.
    heading: str
    cells: list[str]
    #: The headings of the lines parallel to it, and their cells.
    neighbours: list[str]
    others: list[list[str]]

    @property
    def is_measured(self) -> bool:
        """Whether its heading names something that is measured."""
        return names_data(self.heading, self.neighbours[:_ENOUGH_NEIGHBOURS])

    @property
    def is_odd_one_out(self) -> bool:
        """Whether all the neighbours are recognisable as labels of data, and its heading is not."""
        few = self.neighbours[:_ENOUGH_NEIGHBOURS]
        known = all(is_number(other) or names_data(other, few) for other in few)
        return bool(few) and known and not self.is_measured


def counts_up(cells: list[str]) -> bool:
    """Tell whether cells run 0, 1, 2 or 1, 2, 3."""
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))


def could_be_labels(cells: list[str]) -> bool:
    """Tell whether cells all differ, and are words or whole numbers."""
    return len(set(cells)) == len(cells) and all(is_whole(c) or is_text(c) for c in cells)


def could_be_codes(cells: list[str]) -> bool:
    """Tell whether the numbers among the cells are whole or like 3.1, as no label is 0.2."""
    numbers = [cell for cell in cells if is_number(cell)]
    return bool(numbers) and all(is_whole(cell) or to_float(cell) >= 1 for cell in numbers)


def judge(line: Line) -> bool | None:
    """Tell whether numbers are labels: yes if heading and numbers say so, and None if one does."""
    heading, cells = line.heading, line.cells
    if not names_labels(heading):
        return None if stands_apart(line) else False
    if line.is_measured:
        return None
    if names_strains(heading):
        return could_be_labels(cells) or (None if could_be_codes(cells) else False)
    # 'substrate' may head concentrations, and two numbers are too few to show a pattern.
    patterned = any(map(is_text, cells)) or (len(cells) >= 3 and stands_apart(line))
    return True if patterned and could_be_labels(cells) else None


def stands_apart(line: Line, *, glaringly: bool = False) -> bool:
    """Tell whether a line holds whole numbers that are unlike the rest of the table.

    ``glaringly`` asks for more, as suits a line where no labels are expected.
    """
    if not line.cells or not all(map(is_whole, line.cells)):
        return False
    others = islice(chain.from_iterable(line.others), _ENOUGH_RATES)
    if not (rates := [abs(rate) for rate in map(to_float, filter(is_number, others)) if rate]):
        return False
    codes = [to_float(cell) for cell in line.cells]
    kinds, least, gap = len(set(codes)), min(codes), min(codes) / max(rates)
    fractional = sum(not rate.is_integer() for rate in rates) / len(rates)
    numbering = kinds >= 3 and counts_up(line.cells)
    distinct = kinds == len(codes)
    # People choose round numbers for amounts, and seldom get them for strains.
    arbitrary = least > 0 and any(code % (5 if code < 100 else 10) for code in codes)
    large = arbitrary and least >= 100
    worded = names_labels(line.heading)
    odd = bool(line.heading) and (worded or line.is_odd_one_out)
    # They are glaring if they count the lines, or tower over the rest; replicates may repeat.
    far = gap >= 10 or (gap > 1 and kinds >= 3 and fractional >= 0.9)
    towering = large and far and (kinds >= 2 or (odd and distinct))
    glaring = (odd or kinds >= 4) if numbering else towering

    if not line.heading:
        from_zero = numbering and least == 0 and fractional > 0
        return (glaring and fractional >= 0.5) or (from_zero and not glaringly)
    catalogued = distinct and kinds >= 2 and least >= 1000
    if not glaringly and fractional > 0 and (numbering or catalogued):
        return True
    if line.is_measured:
        return False
    if glaring and fractional >= 0.5:
        return True
    if glaringly or not distinct or kinds < 2:
        return False
    if fractional < 0.5:
        in_order = kinds >= 3 and codes == sorted(codes) and (odd or gap > 1)
        return glaring or (large and in_order)
    if odd:
        return arbitrary or not worded
    hints = [kinds >= 3, max(codes) >= 10, fractional == 1 and gap > 1]
    return arbitrary and sum(hints) >= 2
