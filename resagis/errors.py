"""The problems that stop a run. What does not stop one is in `notices`."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Problem:
    """One thing wrong with the input. The cause ends with the remedy, where there is one."""

    file: str
    place: str
    cause: str

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        return f"{where}: {self.cause}" if where else self.cause


class ResagisError(Exception):
    """The base of every error that resagis raises on purpose."""


class InputError(ResagisError):
    """The input cannot be used. `problems` lists all that is wrong with it."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class OutputError(ResagisError):
    """The results could not be written. Earlier results are as they were."""


def problems_of(error: ResagisError) -> tuple[Problem, ...]:
    """Give the problems of an InputError, or any other error as one problem."""
    return error.problems if isinstance(error, InputError) else (Problem("", "", str(error)),)


def error_for_json(error: ResagisError) -> dict[str, Any]:
    """Give the keys under which a JSON line holds an error."""
    return {"message": str(error), "problems": [asdict(problem) for problem in problems_of(error)]}


def refuse(file: object, cause: str, place: str = "") -> InputError:
    """Make an error of a single problem, to raise."""
    return InputError(Problem(str(file), place, cause))
