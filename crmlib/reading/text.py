"""Decode a text file, and find what separates its cells."""

import csv
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

from crmlib.reading.cells import SLACK, TOO_LARGE, Grid, Row, count_numbers, gather, is_number

# UTF-32 comes first, as one of its marks starts with one of UTF-16's.
_MARKS = {"\ufeff".encode(f"utf-{n}-{end}"): f"utf-{n}" for n in (32, 16) for end in ("le", "be")}
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*+)"(?!\S)|(\S+)')
_PADDING = re.compile(r'" +(?=[,;\t]|$)')
_SAMPLE_CHARACTERS, _SAMPLE_ROWS, _LONGEST_ROW = 200_000, 60, 1_000_000


def split_text(content: bytes, encoding: str | None, decimal: str | None, most_rows: int) -> Grid:
    """Return the cells of a text file."""
    text = decode(content, encoding) + "\n"
    if hint := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = find_separator(text)
        if separator == decimal and '"' not in text:
            separator = " "
    # Counting rows is far quicker than splitting them. Those with a # may yet be comments.
    records = _records(text, separator)
    first = list(islice(records, most_rows + 2 * SLACK))
    for number in [number for number, record in first if "#" not in record][most_rows + SLACK :]:
        raise ValueError(f"at row {number} {TOO_LARGE}")
    grid = gather(_split(chain(first, records), separator, strict=True), separator, most_rows)
    return grid._replace(quoted='"' in text)


def decode(content: bytes, encoding: str | None) -> str:
    """Return a file's text, with one kind of line ending."""
    encoding = encoding or next((_MARKS[mark] for mark in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = content.decode(attempt)
        except LookupError:
            raise ValueError(f"encoding {attempt!r} is not known") from None
        except UnicodeDecodeError as error:
            if not (encoding or 0 in content or content.decode("utf-8", "ignore").isascii()):
                row = content.count(b"\n", 0, error.start) + 1
                raise ValueError(
                    f"row {row} is not UTF-8, though other text is; retype the row, or, if the "
                    "whole file has another encoding, pass that as encoding="
                ) from None
            continue
        # Old DOS programs end a file with a control character.
        text = text.removeprefix("\ufeff").removesuffix("\x1a")
        if not any(chr(code) in text for code in (*range(9), *range(14, 32))):
            return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    raise ValueError(
        f"it is not {encoding or 'UTF-8, UTF-16 or Windows-1252'} text or an xlsx workbook; "
        "save it as CSV or xlsx, or, if it is text, pass its encoding as encoding="
    )


def _records(text: str, separators: str) -> Iterator[tuple[int, str]]:
    """Yield each row that holds anything, with its number; a quoted cell may span lines."""
    marks = re.escape(separators)
    # One match passes over many lines. Repeats are bounded, as each takes memory.
    blank = rf'[\s{marks}]*\n| *#+(?: .*)?\n|(?:""[{marks}]){{0,20000}}""\n'
    cell = rf'(?: *"[^"]*+(?:""[^"]*+){{0,100}}")?[^\n{marks}]*'
    row = ".*" if separators == " " else rf'[^"\n]*+(?=\n)|{cell}(?:[{marks}]+{cell}){{0,20000}}.*'
    number = 1
    for match in re.finditer(rf"(?:{blank}){{1,1000}}|({row})\n", text):
        if record := match[1]:
            if len(record) > _LONGEST_ROW and len(record.rstrip(separators + " ")) > _LONGEST_ROW:
                raise ValueError(f"at row {number}, over {_LONGEST_ROW:,} characters, {TOO_LARGE}")
            yield number, record
        number += text.count("\n", *match.span())


def _split(records: Iterable[tuple[int, str]], separator: str, *, strict: bool) -> Iterator[Row]:
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=True, strict=strict)
    for number, record in records:
        filled = record.rstrip(separator + " ")
        if '"' not in filled:
            cells = filled.split(None if separator == " " else separator)
        elif separator == " ":
            cells = [word[2] or re.sub(r'[\\"]"', '"', word[1]) for word in _WORD.finditer(filled)]
        else:
            try:
                [cells] = parse([_PADDING.sub('"', filled)])
            except csv.Error as error:
                if not strict:
                    return
                raise ValueError(
                    f"row {number} has an unmatched quotation mark or an overlong cell ({error})"
                ) from None
        trailing = 0 if separator == " " else record.count(separator, len(filled))
        yield Row(number, cells, len(cells) + trailing, record if separator == " " else "")


def _split_sample(sample: str, separator: str) -> list[list[str]]:
    split = _split(_records(sample, separator), separator, strict=False)
    rows = (row for row in split if row.span > 1)
    return [[cell.strip() for cell in row.cells] for row in islice(rows, _SAMPLE_ROWS)]


def _count_numbers(sample: str, separator: str) -> int:
    """Count the cells that are numbers, in rows that this separator splits."""
    count = 0
    for cells in _split_sample(sample, separator):
        loose_comma = separator == " " and any(map(_has_separating_comma, cells))
        if not (loose_comma or cells[0].startswith("#")):
            count += _between_commas(cells) if separator == "," else count_numbers(cells)
    return count


def _between_commas(parts: list[str]) -> int:
    """Count numbers, but not digits that run on into a word, as in 1,2,3-propanetriol."""
    count, in_word = 0, False
    for part in reversed(parts):
        in_word = in_word if part.isdigit() else part[:1].isdigit() and not is_number(part)
        count += bool(is_number(part)) and not in_word
    return count


def _has_separating_comma(word: str) -> bool:
    """Spot a piece of a comma-separated row, whose remarks may hold spaces and numbers."""
    parts = word.split(",")
    mixed = _between_commas(parts) > 0 and any(part[:1].isalpha() for part in parts)
    return mixed or word.strip(",") != word


def find_separator(text: str) -> str:
    """Return the tab, semicolon, comma or space that sets the most numbers apart."""
    records = (record for _, record in islice(_records(text, "\t;,"), 10 * _SAMPLE_ROWS))
    sample = re.sub(r"(?<=[0-9])[ \t]+#+ .*", "", "\n".join(records)[:_SAMPLE_CHARACTERS]) + "\n"
    tabs, semicolons, commas, spaces = (_count_numbers(sample, mark) for mark in "\t;, ")
    # Labels often hold spaces, and numbers commas, so the rarer marks win ties.
    if max(tabs, semicolons) >= max(commas, 1):
        return "\t" if tabs >= semicolons else ";"
    if commas > spaces or not spaces:
        return ","
    rows = _split_sample(sample, ",")
    if commas == spaces and all(len(cells) == 2 and not is_number(cells[0]) for cells in rows):
        # Only a header settles it, and not one such as 'strain 2,3-butanediol'.
        if not (is_number(rows[0][1]) or re.search(r" .*[0-9],[0-9]", ",".join(rows[0]))):
            return ","
        raise ValueError(
            f"{','.join(rows[0])!r} could be split at its comma or at its space; "
            "save the file with tabs or semicolons"
        )
    return " "
