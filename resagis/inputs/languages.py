"""Reads the message file that `[map] language` names."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from resagis.bundled import bundled
from resagis.errors import InputError, Problem, refuse
from resagis.files import toml_text
from resagis.language import PLACEHOLDER, Language, english_texts, flattened
from resagis.notices import Log
from resagis.reading.reader import Reader
from resagis.reading.source import Source
from resagis.schema import Format, Schema, parse_toml, validate
from resagis.wording import count, listing, suggest

_NAMES = {"english": "en", "dutch": "nl", "nederlands": "nl"}
_MAY_BE_BLANK = ("page.translation", "risk.comparison", "numbers.thousands_mark")


def _language_tag(code: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*", code):
        raise ValueError('should be the code of a language, such as "de" or "pt-BR"')
    return code


class _Head(Schema):
    """The keys of a message file that are not texts."""

    format: Format = 1
    code: Annotated[str, AfterValidator(_language_tag)]
    quotes: dict[str, str] = Field(default_factory=dict)


def bundled_language(name: str) -> Path | None:
    """Find the bundled message file of a language, by its code or its name."""
    code = _NAMES.get(name.casefold(), name.casefold())
    return bundled("data", "languages", f"{code}.toml") if code in _NAMES.values() else None


def read_language(name: str, reader: Reader, study_file: str) -> Language:
    """Give a bundled language, or the one in the file of this name."""
    if path := bundled_language(name):
        return language_in(path, path.name, reader.log)
    if not name.lower().endswith(".toml"):
        choices = listing(sorted(set(_NAMES.values())))
        cause = f"'{name}' is not bundled, as {choices} are; give the path of a .toml message file"
        raise refuse(study_file, cause, "map.language")
    source = Source(path=name)
    language = language_in(reader.path(source), source.file, reader.log)
    reader.record(reader.path(source))
    return language


def language_in(path: Path, file: str, log: Log) -> Language:
    """Read a message file, which messages call `file`. Raises InputError with every problem."""
    content = parse_toml(toml_text(path, file, log), file)
    given = {key: content.pop(key) for key in _Head.model_fields if key in content}
    head, texts = validate(_Head, given, file), flattened(content)
    if problems := [Problem(file, key, cause) for key, cause in _faults(texts)]:
        raise InputError(*problems)
    lacking = [key for key in english_texts() if key not in texts and key != "page.translation"]
    if lacking and head.code.split("-")[0].lower() != "en":
        log.note(
            "texts_in_english",
            f"{file} lacks {count(len(lacking), 'text')}, which the map gives in English: "
            f"{listing(lacking, 6)}.",
        )
    return Language(head.code, texts, head.quotes)


def _faults(texts: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the key and the cause for each text that the map cannot use."""
    english = english_texts()
    for key, text in texts.items():
        if key not in english:
            yield key, f"unknown key; {suggest(key, english)}"
        elif not isinstance(text, str):
            yield key, 'should be text in "quotes"'
        elif not text.strip() and key not in _MAY_BE_BLANK:
            yield key, "is blank; leave the key out to keep the English text"
        elif set(PLACEHOLDER.findall(text)) != set(wanted := PLACEHOLDER.findall(english[key])):
            names = listing(f"{{{name}}}" for name in wanted) or "no name in braces"
            yield key, f'should hold {names}, as the English does: "{english[key]}"'
    marks = [texts.get(key, english[key]) for key in english if key.endswith("_mark")]
    if marks[0] == marks[1]:
        yield "numbers.decimal_mark", "should differ from thousands_mark; give both"
