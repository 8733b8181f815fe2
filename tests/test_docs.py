"""The commands and examples that the docs show do work."""

import re
import shlex
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import resagis
from resagis.analyses.preview import PREVIEWED
from resagis.analyses.table import MODEL_KINDS
from resagis.cli.demo import EXAMPLES
from resagis.inputs.settings import Settings
from resagis.models.catalogue import built_in, read_model
from resagis.schema import validate
from resagis.serving.server import Server
from tests.studies import command, example, summary

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    """The line before each block of code, its language and its text."""
    return re.findall(r"([^\n]*)\n\n```(\w*)\n(.*?)```", page.read_text("utf-8"), re.S)


def follow(page):
    """Do as a reader would: save each block under the file name before it, and run the commands."""
    ran = 0
    for lead, language, text in blocks(page):
        if language == "sh":
            for program, *words in (shlex.split(line, comments=True) for line in text.splitlines()):
                if program == "resagis":
                    result = command(*words)
                    assert result.exit_code == 0, (words, result.stderr)
                    ran += 1
        else:
            with Path(re.search("`(.*?)`", lead)[1]).open("a" if "end of" in lead else "w") as file:
                file.write(text)
    return ran


def test_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert follow(ROOT / "README.md") == 5
    assert Path("schiphol-2010-results/map.html").stat().st_size < 5_000_000
    for file in EXAMPLES["one-runway"].parent.glob("*.*"):
        assert Path(file.name).read_text() == file.read_text()


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert follow(ROOT / "docs" / "tutorial.md") == 10
    today, change = summary(Path("today")), summary(Path("change"))
    assert {"map.html", "report.html", "growth_limits.csv"} <= set(today["files"])
    assert {"map.html", "report.html", "site_changes.csv"} <= set(change["files"])
    assert today["sites"]["verdicts"] == {"not_allowed": 1, "allowed": 1}
    assert today["people"]["contours"][-1]["houses"] > 0
    assert all(row["area_gained_m2"] > 0 for row in change["comparison"]["contours"])


def test_the_python_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = ROOT / "docs" / "python.md"
    exec(blocks(page)[0][2], {})
    assert Path("from-python/individual_risk.tif").exists()
    assert all(f"`{name}" in page.read_text("utf-8") for name in resagis.__all__)


def test_the_what_if_page(tmp_path, monkeypatch):
    monkeypatch.chdir(example("one-runway", tmp_path).parent)
    (_, _, program), (_, _, requests) = blocks(ROOT / "docs" / "what-if.md")
    exec(program, names := {})
    answers = []
    Server(answers.append).serve(requests.encode().splitlines())
    _, preview, whole = (answer for answer in answers if answer["type"] != "progress")
    today, more = (names[name].layers["contours"]["area_m2"] for name in ("today", "more"))
    assert [row["area_m2"] for row in preview["contours"]] == pytest.approx(today.tolist())
    assert [row["area_m2"] for row in whole["individual_risk"]["contours"]] == pytest.approx(
        more.tolist()
    )
    assert (more > today).all()
    assert all(
        f"`{name}`" in (ROOT / "docs" / "what-if.md").read_text("utf-8") for name in PREVIEWED.names
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_settings_and_flags(page, tmp_path):
    text = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    for _, language, block in blocks(page):
        if language == "toml" and "kind" in tomllib.loads(block):
            (tmp_path / "model.toml").write_text(block)
            assert read_model(tmp_path / "model.toml", MODEL_KINDS).name
        elif language == "toml":
            content = tomllib.loads(block)
            assert validate(
                Settings,
                content | {"inputs": {"runways": "r"} | content.get("inputs", {})},
                page.name,
            )
    for name, rest in re.findall(r"(?:^|`)resagis ((?:fit )?[a-z-]{2,})\b([^`\n]*)", text, re.M):
        if flags := re.findall(r"--[a-z-]+", rest):
            shown = command(*name.split(), "--help").stdout
            assert [flag for flag in flags if flag not in shown] == [], name


def keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield from (name, *keys(field.annotation))
    for inner in get_args(annotation):
        yield from keys(inner)


def test_every_key_model_and_example_is_documented():
    def missing(names, page):
        words = set(re.findall(r"[\w-]+", (ROOT / page).read_text("utf-8")))
        return set(names) - words

    assert missing(keys(Settings), "docs/study.md") == set()
    assert (
        missing((name for kind in MODEL_KINDS for name in built_in(kind)), "docs/models.md")
        == set()
    )
    assert missing(EXAMPLES, "README.md") <= {"one-runway", "schiphol-2010"}
