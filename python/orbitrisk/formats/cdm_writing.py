"""Writes a conjunction data message, version 1.0, as KVN or XML."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

from orbitrisk.formats.tables import printable


class Value(NamedTuple):
    key: str
    text: str
    unit: str | None = None


class Section(NamedTuple):
    """A level of the XML. KVN has the same values in the same order, with no levels."""

    tag: str
    items: "list[Item]"


Item: TypeAlias = Value | Section


def _values(items: list[Item]) -> Iterator[Value]:
    for item in items:
        if isinstance(item, Section):
            yield from _values(item.items)
        else:
            yield item


def as_kvn(items: list[Item]) -> str:
    lines = [f"{'CCSDS_CDM_VERS':28} = 1.0"]
    for key, text, unit in _values(items):
        start = "COMMENT" if key == "COMMENT" else f"{key:28} ="
        lines.append(f"{start} {printable(text)}{f' [{unit}]' if unit else ''}")
    return "\n".join(lines) + "\n"


def _add_elements(parent: ElementTree.Element, items: list[Item]) -> None:
    for item in items:
        if isinstance(item, Section):
            _add_elements(ElementTree.SubElement(parent, item.tag), item.items)
        else:
            units = {"units": item.unit} if item.unit else {}
            ElementTree.SubElement(parent, item.key, units).text = printable(item.text)


def as_xml(items: list[Item]) -> str:
    root = ElementTree.Element("cdm", id="CCSDS_CDM_VERS", version="1.0")
    _add_elements(root, items)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
