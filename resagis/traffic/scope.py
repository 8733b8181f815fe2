"""Holds the flights against the scope of an analysis's models."""

from collections import defaultdict

import numpy as np
import pandas as pd

from resagis.arrays import Floats, Ints, sums_by
from resagis.inputs.study import Study
from resagis.models.base import Model, ScopeLimit
from resagis.notices import Log
from resagis.wording import listing, rough_percent

MATTERS = 0.1  # our own limit: this share of one runway's risk makes a notice critical


class ScopeTally:
    """Counts the flights that are outside each limit, and then says how much they matter."""

    def __init__(self, study: Study, analysis: str) -> None:
        self._study, self._analysis = study, analysis
        self._limits = [
            (model, limit)
            for (user, _), model in study.models.items()
            if user == analysis
            for limit in model.scope
        ]
        self._outside = defaultdict[int, list[pd.DataFrame]](list)  # by the number of the limit

    def add(
        self, flights: pd.DataFrame, accidents: Floats, groups: pd.DataFrame, group: Ints
    ) -> None:
        """Count some flights, given the yearly accidents of each and its row among `groups`."""
        for number, (_, limit) in enumerate(self._limits):
            if (outside := limit.excludes(flights)).any():
                amounts = {"movements": flights["movements"].to_numpy(), "accidents": accidents}
                sums = {k: sums_by(group, v * outside, len(groups)) for k, v in amounts.items()}
                self._outside[number].append(groups.assign(**sums))

    def report(self, groups: pd.DataFrame, accidents: pd.DataFrame, log: Log) -> set[str]:
        """Raise the notices, given all GROUPS and ACCIDENTS, and give the runways in doubt."""
        if not self._outside:
            return set()
        whole, in_doubt = self._by_runway(groups, accidents), set[str]()
        for number, parts in sorted(self._outside.items()):
            model, limit = self._limits[number]
            rows = pd.concat(parts, ignore_index=True)
            outside = self._by_runway(rows, rows).reindex(whole.index, fill_value=0)
            shares = (outside / whole).fillna(0)
            # A frequency model is a poor judge of the risk of flights that it was not made for.
            measures = ["risk", "movements"] if model.kind == "frequency" else ["risk"]
            worst = shares.index[shares[measures].max(axis=1) >= MATTERS].tolist()
            overall = (outside.sum() / whole.sum()).fillna(0)
            where = worst if overall[measures].max() < MATTERS else []
            text = self._words(model, limit, overall, where)
            if worst and limit.strict:
                log.critical("outside_scope", text)
                in_doubt.update(worst)
            else:
                log.caution("near_scope", text)
        return in_doubt

    def _by_runway(self, groups: pd.DataFrame, accidents: pd.DataFrame) -> pd.DataFrame:
        """Sum the `movements` and the `risk`. That is accidents, or with discs their volume."""
        study, risk = self._study, accidents["accidents"]
        has_discs = (self._analysis, "consequence") in study.models
        if has_discs and (settings := study.settings.individual_risk):
            risk = risk * np.prod(study.consequence.discs(accidents, settings.terrain, Log()), 0)
        sums = {
            "movements": groups["movements"].groupby(groups["runway"].astype(str)).sum(),
            "risk": risk.groupby(accidents["runway"].astype(str)).sum(),
        }
        return pd.DataFrame(sums).fillna(0)

    def _words(
        self, model: Model, limit: ScopeLimit, share: "pd.Series[float]", runways: list[str]
    ) -> str:
        locally = f", but much of that on runway {listing(runways)}" if runways else ""
        return (
            f"The {model.kind} model {model.name} is for {limit.says}. Outside that are "
            f"{rough_percent(share['movements'])} of the movements, which have "
            f"{rough_percent(share['risk'])} of the risk in [{self._analysis}]{locally}. "
            f"{limit.instead}"
        ).strip()
