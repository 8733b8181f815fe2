"""Puts frequency, location and consequence together, as the Hazard of a study."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from resagis.analyses.individual_risk.hazard import CRASHES, WITH_DISCS, Hazard
from resagis.analyses.individual_risk.helicopters import helicopter_accidents, helicopter_plumes
from resagis.engine import Plume, Renderer
from resagis.errors import refuse
from resagis.geometry.frames import Alignment, straight_alignment, with_lead_in
from resagis.geometry.route import rounded
from resagis.geometry.runway import Runway
from resagis.inputs.settings import IndividualRiskSettings
from resagis.inputs.study import Study
from resagis.models.events import operation_of
from resagis.models.location import AS_GIVEN, Spread, Stretch
from resagis.notices import Log
from resagis.traffic.rates import Rates
from resagis.traffic.tables import ACCIDENT_COUNTS


class _Feed(NamedTuple):
    """A share of some rows of WITH_DISCS, which ends in one plume."""

    rows: pd.Index
    plume: Plume
    share: float = 1.0


def hazard_of(
    study: Study,
    settings: IndividualRiskSettings,
    rates: Rates | None,
    log: Log,
    renderer: Renderer | None = None,
    *,
    upper: bool = False,
    stretch: Stretch = AS_GIVEN,
) -> Hazard:
    """Give each accident its disc and its plumes. `upper` takes the discs' upper limits."""
    tables, feeds = list[pd.DataFrame](), list[_Feed]()
    if rates:
        accidents = rates.accidents[rates.accidents["accidents"] > 0].reset_index(drop=True)
        if accidents.empty:
            raise refuse(rates.frequency.name, "gives this traffic no accidents at all")
        area, lethality = study.consequence.discs(accidents, settings.terrain, log, upper)
        tables.append(accidents.assign(radius=np.sqrt(area / np.pi), lethality=lethality))
        feeds += _feeds_of_aeroplanes(study, settings, rates, accidents, stretch)
    if study.helicopters:
        accidents = helicopter_accidents(study.helicopters)
        accidents.index += sum(map(len, tables))
        tables.append(accidents)
        feeds += [_Feed(*one) for one in helicopter_plumes(study.helicopters, accidents)]

    with_discs = pd.concat(map(WITH_DISCS.of, tables))
    numbers = {plume: n for n, plume in enumerate(dict.fromkeys(feed.plume for feed in feeds))}
    sizes = [len(feed.rows) for feed in feeds]
    crashes = with_discs.iloc[np.concatenate([feed.rows for feed in feeds])].reset_index(drop=True)
    crashes[ACCIDENT_COUNTS.names] *= np.repeat([feed.share for feed in feeds], sizes)[:, None]
    crashes["plume"] = np.repeat([numbers[feed.plume] for feed in feeds], sizes)
    plumes, renderer = list(numbers), renderer or Renderer()
    return Hazard(study, settings, rates, with_discs, plumes, CRASHES.of(crashes), renderer)


def _feeds_of_aeroplanes(
    study: Study,
    settings: IndividualRiskSettings,
    rates: Rates,
    accidents: pd.DataFrame,
    stretch: Stretch,
) -> Iterator[_Feed]:
    for runway, _, group, spreads in rates.located(accidents, stretch):
        routes = group["route"].to_numpy()
        for spread in spreads:
            for route in pd.unique(routes) if spread.follows_route else [None]:
                alignment = _alignment(study, runway, spread, route, settings.turn_radius)
                rows = group.index if route is None else group.index[routes == route]
                yield _Feed(rows, Plume(alignment, spread.along, spread.across), spread.weight)


def _alignment(
    study: Study, runway: Runway, spread: Spread, route: str | None, turn_radius: float
) -> Alignment:
    frame = runway.event_frame(spread.measured_as)
    drawn = study.routes.get((runway.name, operation_of(spread.measured_as), route or ""))
    if drawn is None:
        return straight_alignment(frame.moved(-spread.shift))
    return with_lead_in(rounded(drawn.points, turn_radius), frame, spread.shift)
