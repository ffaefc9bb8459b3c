"""What an analysis has to say besides its rows."""

from dataclasses import dataclass, field

from orbitrisk.base.errors import Problem, summarise
from orbitrisk.base.meta import Coverage, LeftOut


@dataclass
class Log:
    warnings: list[str] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    groups: list[list[int]] = field(default_factory=list)
    coverage: list[Coverage] = field(default_factory=list)

    def leave_out(self, object_id: int | None, name: str, reason: str, detail: str) -> None:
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
