"""Turns the traffic into flights, each with every factor that a frequency model reads."""

from collections.abc import Collection, Iterable, Iterator

import pandas as pd

from resagis.geometry.sun import daylight
from resagis.inputs.study import Study
from resagis.inputs.traffic_facts import field_lengths
from resagis.models.frequency import FrequencyModel
from resagis.notices import Log
from resagis.traffic.approaches import with_approaches
from resagis.traffic.conditions import columns_needed, with_runway_conditions
from resagis.traffic.seasons import season_of
from resagis.traffic.tables import FLIGHTS
from resagis.traffic.weather import with_weather


def flights_of(
    study: Study, model: FrequencyModel, log: Log, on: Collection[str] | None = None
) -> Iterator[pd.DataFrame]:
    """Yield the flights in parts, since a row of traffic may meet thousands of kinds of weather.

    The `movements` of all parts add up to those of the traffic. With `on`, they are only those on
    these runways.
    """
    flights = _with_sizes(_with_movements(study, model, on), model, log)
    parts: Iterable[pd.DataFrame] = [flights]
    if study.weather is not None:
        parts = with_weather(flights, study.weather, study, model, log)
    for part in parts:
        kept = part if on is None else part[part["runway"].isin(on)]
        if len(kept):
            complete = with_runway_conditions(kept, study, model, log)
            if "approach" in complete:
                complete = with_approaches(complete, study, log)
            yield model.assuming(complete, log)


def _with_movements(
    study: Study, model: FrequencyModel, on: Collection[str] | None
) -> pd.DataFrame:
    """Give the rows of the traffic that have movements, with only the columns that matter."""
    runway = study.traffic["runway"]
    is_wanted = runway.isna() | runway.isin(study.runways if on is None else on)
    is_wanted &= study.traffic["movements"] > 0
    # A long flight log mostly has no other rows, and is then spared a copy.
    traffic = (study.traffic if is_wanted.all() else study.traffic[is_wanted]).reset_index(
        drop=True
    )
    wanted = {*FLIGHTS.names, *columns_needed(model)}
    flights = traffic[[name for name in traffic.columns if name in wanted]].assign(
        # From here on, a runway's code is its position among the study's runways.
        runway=traffic["runway"].cat.set_categories(list(study.runways)),
        field_length=field_lengths(traffic),
        season=season_of(traffic["date"].to_numpy(), latitude=study.lonlat[1]),
    )
    if "daylight" in flights:
        by_the_sun = daylight(flights["time"].to_numpy(), *study.lonlat)
        flights["daylight"] = flights["daylight"].fillna(pd.Series(by_the_sun))
    return flights


def _with_sizes(flights: pd.DataFrame, model: FrequencyModel, log: Log) -> pd.DataFrame:
    """Split flights of unknown size into large and small, if the model knows the usual split."""
    unknown = flights["size"].isna()
    if model.large_share is None or not unknown.any():
        return flights
    log.caution(
        "size_unknown",
        f"Flights without an MTOW are taken as {model.large_share:.0%} large aircraft and the rest "
        f"small, as in the normal operations of {model.name}.",
    )
    unsized = flights[unknown]
    split = [
        unsized.assign(size=unsized["size"].fillna(size), movements=unsized["movements"] * share)
        for size, share in (("large", model.large_share), ("small", 1 - model.large_share))
    ]
    return pd.concat([flights[~unknown], *split], ignore_index=True)
