"""What a program may ask of the engine, as one JSON object on a line."""

import json
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, StrictBool, StrictStr

from resagis.errors import refuse
from resagis.files import check_file
from resagis.inputs.loader import study_file
from resagis.running import default_folder
from resagis.schema import Number, Schema, validate
from resagis.wording import suggest

_FILE = "request"  # stands for the file in a problem


class Request(Schema):
    id: Any = None  # the caller's choice, which every answer repeats
    do: str

    def replaces(self, earlier: "Request") -> bool:
        """Tell whether nobody needs the answer to an earlier request any more."""
        return False


def _is_usable(path: str) -> str:
    try:
        if not path.strip():
            raise ValueError("it is blank")
        Path(path).resolve().exists()
    except (OSError, RuntimeError, ValueError) as error:
        raise ValueError(f"is not a path that can be used: {error}") from None
    return path


_Path = Annotated[StrictStr, AfterValidator(_is_usable)]


class StudyRequest(Request):
    study: _Path
    changes: dict[str, Any] = Field(default_factory=dict)  # as for `load_study`


class PreviewRequest(StudyRequest):
    do: Literal["preview"]

    def replaces(self, earlier: Request) -> bool:
        return isinstance(earlier, PreviewRequest)


class RunRequest(StudyRequest):
    do: Literal["run"]
    out: _Path | None = None
    report: StrictBool = True

    @cached_property
    def folder(self) -> Path:
        """Where the results go, in full."""
        return Path(self.out or default_folder(Path(self.study))).resolve()

    def replaces(self, earlier: Request) -> bool:
        return isinstance(earlier, RunRequest) and earlier.folder == self.folder


class CheckRequest(StudyRequest):
    do: Literal["check"]


class ScreenRequest(StudyRequest):
    do: Literal["screen"]
    rule: _Path | None = None  # in place of the study's own


class SettingsRequest(Request):
    do: Literal["settings"]
    study: _Path
    save: dict[str, Any] = Field(default_factory=dict)  # changes to write into the study file first


class AirportsRequest(Request):
    do: Literal["airports"]
    text: StrictStr


class StarterRequest(Request):
    do: Literal["starter"]
    airport: StrictStr


class TrafficRequest(StudyRequest):
    do: Literal["traffic"]


class RouteRequest(StudyRequest):
    do: Literal["route"]
    lonlats: Annotated[list[tuple[Number, Number]], Field(min_length=2)]


class CancelRequest(Request):
    do: Literal["cancel"]

    def replaces(self, earlier: Request) -> bool:
        return True


_KINDS: dict[str, type[Request]] = {
    "preview": PreviewRequest,
    "run": RunRequest,
    "check": CheckRequest,
    "screen": ScreenRequest,
    "cancel": CancelRequest,
    "settings": SettingsRequest,
    "airports": AirportsRequest,
    "starter": StarterRequest,
    "traffic": TrafficRequest,
    "route": RouteRequest,
}


def content_of(line: bytes) -> dict[str, Any]:
    """Give the JSON object on a line. Raises InputError if there is none."""
    try:
        content = json.loads(line.decode("utf-8-sig").strip())
        json.dumps(content, allow_nan=False)  # Python reads NaN and 1e999, but JSON has neither
    except (ValueError, RecursionError) as error:
        raise refuse(_FILE, f"is not JSON in UTF-8: {error}") from None
    if not isinstance(content, dict):
        raise refuse(_FILE, 'should be an object, such as {"do": "preview", "study": "study.toml"}')
    return content


def request_of(content: dict[str, Any]) -> Request:
    """Check the content of a line. Raises InputError with all its problems."""
    if "do" not in content:
        raise refuse(_FILE, f"is missing; it is one of {', '.join(_KINDS)}", "do")
    kind = str(content["do"])
    if kind not in _KINDS:
        raise refuse(_FILE, f"'{kind}' is unknown; {suggest(kind, _KINDS)}", "do")
    request = validate(_KINDS[kind], content, _FILE)
    if isinstance(request, RunRequest):  # a mistyped study must not replace a good run
        check_file(study_file(Path(request.study)))
    return request
