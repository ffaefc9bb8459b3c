"""Lets subcommands declare the flags that they share once."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

_Command = TypeVar("_Command", bound=Callable[..., None])


def sharing_flags_of(runner: Callable[..., Any]) -> Callable[[_Command], _Command]:
    """Shows Typer the runner's keyword-only parameters in place of a command's `**flags`."""

    def decorate(command: _Command) -> _Command:
        own = [
            one
            for one in inspect.signature(command).parameters.values()
            if one.kind is not one.VAR_KEYWORD
        ]
        shared = [
            one
            for one in inspect.signature(runner).parameters.values()
            if one.kind is one.KEYWORD_ONLY
        ]
        command.__dict__["__signature__"] = inspect.Signature(own + shared)
        command.__annotations__ = {one.name: one.annotation for one in own + shared}
        return command

    return decorate
