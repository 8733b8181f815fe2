"""summary.json: the headline figures, the notices, and all that is needed to repeat the run."""

import math
import platform
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyproj
import scipy
import shapely

from resagis.analyses.findings import Findings
from resagis.inputs.study import Study
from resagis.notices import for_json
from resagis.outputs.sections import sections_of
from resagis.version import FORMAT, __version__


def plain(value: Any) -> Any:
    """Turn a value into what JSON can hold. It has no NaN, so that becomes null."""
    if isinstance(value, pd.DataFrame):
        return plain(value.drop(columns="geometry", errors="ignore").to_dict("records"))
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return (
        None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value
    )


def provenance_of(study: Study) -> dict[str, Any]:
    libraries = {module.__name__: module.__version__ for module in (np, scipy, pd, shapely, pyproj)}
    return {
        "resagis": __version__,
        "versions": {"python": platform.python_version(), **libraries},
        "inputs": study.hashes,
        "models": [
            {
                "analysis": analysis,
                "kind": kind,
                "name": model.name,
                "status": model.status,
                "source": model.source,
            }
            for analysis, kind, model in study.models_used
        ],
        "settings": study.settings.model_dump(mode="json", exclude_none=True),
    }


def ledger_of(study: Study) -> dict[str, Any]:
    """Give what was read of each input, and what was not."""
    return dict(plain({name: entry.for_json() for name, entry in study.ledger.items()}))


def summary_of(found: Findings) -> dict[str, Any]:
    study = found.study
    summary: dict[str, Any] = {
        "format": FORMAT,
        "name": study.name,
        "crs": study.plane.name,
        **for_json(found.notices),
        "checks": [
            {"name": check.name, "passed": check.passed, "detail": check.detail}
            for check in found.checks
        ],
    }
    if study.movements:
        summary["movements_per_year"] = study.movements
    for section in sections_of(found):
        if part := section.summary():
            summary[section.name] = part
    summary["inputs"] = ledger_of(study)
    return dict(plain(summary | {"provenance": provenance_of(study)}))
