"""Files of flat records, CSV or JSON, as dictionaries of text."""

import csv
import itertools
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from orbitrisk.base import limits
from orbitrisk.formats.source import Source

_DELIMITERS = ",;\t|"
_LINES_BEFORE_HEADER = 50
_LINES_PER_ROW = 5
_BRACKETED = re.compile(r"[\[(].*")
_SPACE = re.compile(r"[\s,]*")


@dataclass
class Record:
    """Keys are as `keyword` gives them. Empty values are absent."""

    place: str
    values: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    fault: str | None = None
    """Why the record as a whole cannot be trusted."""
    conflicts: set[str] = field(default_factory=set)
    """The keys that came twice, with different values."""
    names: Mapping[str, str] = field(default_factory=dict)
    """By key, as the file spells it. Known for CSV and JSON."""

    def put(self, key: str, value: str, unit: str | None = None) -> None:
        if value := value.strip():
            self.values[key] = value
        if unit:
            self.units[key] = unit.strip().lower()


def keyword(text: str) -> str:
    """`Mean motion`, `meanMotion` and `MEAN_MOTION` are all `MEANMOTION`."""
    return "".join(filter(str.isalnum, text)).upper()


def is_json(source: Source) -> bool:
    return re.match(r'\{\s*["}]|\[\s*[\[\]{]', source.head) is not None


def json_records(source: Source) -> Iterator[Record]:
    """From an array, one object, an object that wraps an array, or several such in a row."""
    keys: dict[str, str] = {}
    names: dict[str, str] = {}
    for number, item in enumerate(_json_items(source), 1):
        record = Record(f"record {number}", names=names)
        if not isinstance(item, dict):
            record.fault = "is not a JSON object"
            check_nesting(source, [item])
            item = {}
        for name, value in item.items():
            if name not in keys:
                keys[name] = keyword(name)
                names[keys[name]] = name
            if isinstance(value, list | dict):
                check_nesting(source, value)
            elif value is not None:
                record.put(keys[name], str(value))
        if "ERROR" in record.values:
            raise source.error(f"holds a server's error, {record.values['ERROR']!r}, and no data")
        yield record


def check_nesting(source: Source, value: Any) -> None:
    level = [value]
    for _ in range(limits.MAX_NESTING):
        containers = [one.values() if isinstance(one, dict) else one for one in level]
        level = [item for one in containers for item in one if isinstance(item, list | dict)]
        if not level:
            return
    raise source.too_deep()


def _json_items(source: Source) -> Iterator[Any]:
    source.check_count(",", limits.MAX_VALUES, "values")
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, strict=False)
    position = 0
    while (gap := _SPACE.match(source.text, position)) and gap.end() < len(source.text):
        try:
            value, position = decoder.raw_decode(source.text, gap.end())
        except json.JSONDecodeError as error:
            raise source.error(
                f"is not valid JSON ({error.msg}). If it was cut short, fetch it again.",
                f"line {error.lineno}, column {error.colno}",
            ) from None
        except RecursionError:
            raise source.too_deep() from None
        if isinstance(value, dict):
            arrays = [
                v for v in value.values() if isinstance(v, list) and v and isinstance(v[0], dict)
            ]
            value = arrays[0] if len(arrays) == 1 else [value]
        yield from value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    keys: list[str]
    names: list[str]


def find_header(source: Source, is_header: Callable[[set[str]], bool]) -> Header | None:
    """The first line that some delimiter splits into the wanted keys. Titles may lie above it."""
    lines = (item for item in enumerate(source.text[:65536].split("\n"), 1) if item[1].strip())
    for number, line in itertools.islice(lines, _LINES_BEFORE_HEADER):
        for delimiter in _DELIMITERS:
            keys = [_column_key(cell) for cell in line.split(delimiter)]
            if is_header(set(keys)):
                return Header(number, delimiter, keys, line.split(delimiter))
    return None


def _column_key(cell: str) -> str:
    return keyword(_BRACKETED.sub("", cell))


def csv_records(source: Source, header: Header) -> Iterator[Record]:
    counts = Counter(header.keys)
    if repeated := next((key for key in counts if key and counts[key] > 1), None):
        raise source.error(f"has two columns named {repeated}. Remove one.", f"line {header.line}")
    width = max(column for column, key in enumerate(header.keys, 1) if key)
    lines, names = source.lines(), dict(zip(header.keys, header.names, strict=True))
    for number, cells in _rows(lines, header):
        if not "".join(cells).strip() or (len(cells) < width and cells[0].startswith("#")):
            continue
        if _column_key(cells[0]) == header.keys[0] and list(map(_column_key, cells)) == header.keys:
            continue  # files joined end to end repeat their header
        record = Record(f"line {number}", names=names)
        if len(cells) < width or "".join(cells[len(header.keys) :]).strip():
            record.fault = f"has {len(cells)} fields where the header has {width}"
            # Of a file cut short, the cells before the cut still tell whose row it was.
            cells = cells[:-1] if number == len(lines) and len(cells) < width else []
        for key, cell in zip(header.keys, cells, strict=False):
            record.put(key, cell)
        yield record


def _rows(lines: list[str], header: Header) -> Iterator[tuple[int, list[str]]]:
    """A quoted cell may run over a few lines, but only if that gives a whole row: a stray quote
    must not swallow the rows after it."""

    def cells_of(text: str) -> list[str]:
        if '"' not in text or len(text) >= csv.field_size_limit():
            return text.split(header.delimiter)
        return next(csv.reader([text], delimiter=header.delimiter, skipinitialspace=True))

    start = header.line
    while start < len(lines):
        stop = start + 1
        cells = cells_of(lines[start])
        if len(cells) < len(header.keys) and lines[start].count('"') % 2:
            ends = range(stop, min(start + _LINES_PER_ROW, len(lines)))
            end = next((k for k in ends if lines[k].count('"') % 2), start)
            if len(joined := cells_of(" ".join(lines[start : end + 1]))) == len(header.keys):
                cells, stop = joined, end + 1
        yield start + 1, cells
        start = stop


def has_key(source: Source, key: str) -> bool:
    """Whether JSON has a key like this pattern, in which _ stands for any separator or none."""
    pattern = '"' + key.replace("_", r"[\W_]?") + r'[^"]{0,60}"\s*:'
    return is_json(source) and re.search(pattern, source.text, re.IGNORECASE) is not None


def is_empty_list(source: Source) -> bool:
    """How the services answer a query of any kind that finds nothing."""
    return re.fullmatch(r"\[\s*\]\s*", source.head) is not None
