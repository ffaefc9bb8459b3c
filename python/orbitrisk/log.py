"""What an analysis has to say besides its rows."""

from dataclasses import dataclass, field
from typing import Any

from orbitrisk.errors import Problem, summarise


@dataclass
class Log:
    warnings: list[str] = field(default_factory=list)
    left_out: list[dict[str, Any]] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    coverage: list[dict[str, Any]] = field(default_factory=list)

    def leave_out(self, object_id: int | None, name: str, reason: str, detail: str) -> None:
        """`reason` is one of a few fixed phrases, so that a summary can count them."""
        self.left_out.append(
            {"object": object_id, "name": name, "reason": reason, "detail": detail}
        )

    def add_problems(self, problems: tuple[Problem, ...]) -> None:
        self.warnings += summarise(problems)
        for problem in problems:
            if problem.left_out:
                self.leave_out(problem.object_id, "", "faulty record", str(problem))


def label(object_id: int, name: str) -> str:
    return f"{object_id} ({name})" if name else str(object_id)
