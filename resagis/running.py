"""A whole run as the commands make it: from a study file to a result folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from resagis.analyses.findings import Findings, assess
from resagis.analyses.memory import Memory
from resagis.analyses.table import NEEDS
from resagis.inputs.loader import load, study_file
from resagis.outputs.folder import write_findings
from resagis.outputs.publish import FolderKind, check_replaceable
from resagis.progress import Progress


def default_folder(path: Path) -> Path:
    """Give where the results of a study go unless the user says otherwise."""
    return study_file(path).parent / "results"


def run_into(
    folder: Path,
    path: Path,
    changes: Mapping[str, object],
    pages: bool,
    progress: Progress,
    memory: Memory | None = None,
) -> tuple[Findings, dict[str, Any]]:
    """Run the study at `path`, and give its findings and its summary as written.

    `pages` adds the map and the report. `progress` is not called once the writing has begun, so
    whoever stops a run through it leaves the folder as it was.
    """
    study = load(path, NEEDS, changes, memory.readings if memory else None)
    check_replaceable(folder, FolderKind.RUN)
    findings = assess(study, lambda stage, done: progress(stage, 0.1 + 0.7 * done), memory)
    progress("writing", 0.8)
    return findings, write_findings(findings, folder, pages)
