"""Finds and reads conjunction messages."""

from pathlib import Path
from typing import Any, TypeAlias

from orbitrisk.arguments import PathLike, as_list
from orbitrisk.errors import FileError, InputError, Problem, refuse_if_strict, summarise, warn
from orbitrisk.formats.cdm import parse_cdms, salvaged_fields
from orbitrisk.formats.source import Source, load
from orbitrisk.probability.cdm import Cdm
from orbitrisk.probability.cdm_values import cdm_from
from orbitrisk.probability.unread import Label, UnreadMessage

Loaded: TypeAlias = Cdm | Source | Problem


def files_in(item: PathLike) -> list[PathLike]:
    """A folder's files at any depth, in order of name, without hidden ones."""
    if not isinstance(item, str | Path) or not (folder := Path(item)).is_dir():
        return [item]
    found = (path for path in folder.rglob("*") if path.is_file())
    visible = sorted(
        str(p) for p in found if not any(n.startswith(".") for n in p.relative_to(folder).parts)
    )
    if not visible:
        raise InputError(f"{item}: the folder holds no files")
    return list(visible)


def expanded(items: Any) -> list[Cdm | PathLike]:
    """With each folder replaced by its files, and each path given once. A wrong path is refused."""
    flat: list[Cdm | PathLike] = []
    for item in as_list(items):
        if isinstance(item, str | Path) and not Path(item).exists():
            raise InputError(f"{item}: no such file or folder. Check the path.")
        flat += [item] if isinstance(item, Cdm) else files_in(item)
    if not flat:
        raise InputError("give at least one conjunction message, or a folder of them")
    return list(dict.fromkeys(flat))


def loaded(item: Cdm | PathLike) -> Loaded:
    try:
        return item if isinstance(item, Cdm) else load(item)
    except FileError as error:
        return error.problem


def messages_in(item: Loaded) -> list[Cdm | Problem]:
    """Each message of a file, or what is wrong with it."""
    if not isinstance(item, Source):
        return [item]
    messages: list[Cdm | Problem] = []
    problems, labels = item.problems(), []
    try:
        for fields in parse_cdms(item):
            try:
                messages.append(cdm_from(fields, item.origin))
            except ValueError as error:
                problems.add(fields.header.place, str(error))
                labels.append(Label.among(fields))
    except FileError as error:
        labels = list(map(Label.among, salvaged_fields(item)))
        return [*messages, UnreadMessage(**vars(error.problem), labels=tuple(labels))]
    messages += [
        UnreadMessage(**vars(problem), labels=(label,))
        for problem, label in zip(problems, labels, strict=True)
    ]
    return messages or [Problem(item.name, "", "holds no message.")]


def refuse_if_none(count: int, problems: list[Problem]) -> None:
    if not count:
        others = f" (None of the other {len(problems) - 1:,} can be used either.)"
        raise InputError(f"{problems[0]}{others * (len(problems) > 1)}")


def read_cdms(*paths: Any, strict: bool = False) -> list[Cdm]:
    """Read all the messages of files and folders. A faulty one is warned of and left out."""
    items = expanded([path for group in paths for path in as_list(group)])
    found = [one for item in items for one in messages_in(loaded(item))]
    messages = [one for one in found if isinstance(one, Cdm)]
    problems = [one for one in found if isinstance(one, Problem)]
    refuse_if_none(len(messages), problems)
    refuse_if_strict(problems, strict)
    warn(summarise(problems))
    return messages


def read_cdm(path: PathLike | Cdm) -> Cdm:
    """Read one message: CCSDS CDM as KVN or XML, or Space-Track's JSON or CSV."""
    first, *others = messages_in(loaded(path))
    if others:
        raise InputError(f"{path}: holds {len(others) + 1} messages. Use read_cdms.")
    if isinstance(first, Problem):
        raise InputError(str(first))
    return first
