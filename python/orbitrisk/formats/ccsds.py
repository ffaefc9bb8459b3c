"""The two encodings that all CCSDS messages share: KVN and XML."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from orbitrisk.formats.records import Record, keyword
from orbitrisk.formats.source import Source

_COMMENT = re.compile(r"comment\b|#", re.IGNORECASE)
_NUMBER_WITH_UNIT = re.compile(r"([-+.,\d][^\s\[]*)\s*\[([^\]]*)\]")

_key = functools.lru_cache(maxsize=1024)(keyword)


class KvnLine(NamedTuple):
    number: int
    key: str
    """Empty on a line with no `=`, whose whole text is then the value."""
    value: str
    unit: str | None = None

    @property
    def place(self) -> str:
        return f"line {self.number}"


def kvn_lines(source: Source) -> Iterator[KvnLine]:
    """Every line but blank ones and comments."""
    for number, raw in enumerate(source.text.split("\n"), 1):
        line = raw.strip()
        if not line or _COMMENT.match(line):
            continue
        name, equals, value = line.partition("=")
        if not equals:
            yield KvnLine(number, "", line)
        elif match := _NUMBER_WITH_UNIT.fullmatch(value.strip()):
            yield KvnLine(number, _key(name), match[1], match[2])
        else:
            yield KvnLine(number, _key(name), value.strip())


def is_xml(source: Source) -> bool:
    return re.match(r"<(\?xml|!|(\w+:)?(ndm|omm|oem|cdm)\b)", source.head, re.I) is not None


def parse_xml(source: Source) -> Element:
    """The tree, with tags as `keyword` gives them and without namespaces."""
    text = source.text.lstrip()
    try:
        root: Element = ElementTree.fromstring(text)
    except ParseError as error:
        skipped = source.text[: len(source.text) - len(text)].count("\n")
        raise source.error(
            f"is not valid XML ({str(error).partition(':')[0]}). If it was cut short, fetch "
            "it again.",
            f"line {error.position[0] + skipped}",
        ) from None
    except DefusedXmlException:
        raise source.error(
            "declares XML entities, which are never expanded. Remove them."
        ) from None
    for element in root.iter():
        element.tag = _key(element.tag.rpartition("}")[2])
    return root


def xml_record(parent: Element, place: str) -> Record:
    """The values of all elements below `parent`."""
    record = Record(place)
    for element in parent.iter():
        record.put(element.tag, element.text or "", element.get("units"))
    return record
