"""The totals of each input as it was read, by which a user can see that it was read rightly."""

import re
from typing import Any

import numpy as np
import pandas as pd

from resagis.geometry.helipad import Sector
from resagis.inputs.study import Occupants, Study
from resagis.models.factors import WEATHER_FLAGS
from resagis.reading.times import as_times

_LISTED_GAPS = 5


def totals_of(name: str, study: Study) -> dict[str, Any]:
    """Give the totals of the input that the ledger has under this name.

    An input that an analysis reads for itself gets its totals there.
    """
    if name == "runways":
        lengths = {name: runway.length for name, runway in study.runways.items()}
        return {"directions": len(lengths), "lengths_m": lengths}
    if name == "routes":
        return {"routes": len(study.routes)}
    if name == "map.context":
        return {"by_kind": study.context.table["kind"].value_counts().to_dict()}
    if name == "traffic":
        return _of_traffic(study.traffic, "runway") | {"years_covered": study.traffic_years}
    if name == "helipads" and study.helicopters:
        sectors = study.helicopters.sectors.values()
        return {"sectors": [_of_sector(sector) for sector in sectors]}
    if name == "helicopters" and study.helicopters:
        totals = _of_traffic(study.helicopters.flights, "pad")
        return totals | {"years_covered": study.helicopters.years}
    if name == "weather" and study.weather is not None:
        return _of_weather(study.weather, study.settings.weather.max_gap_minutes)
    if name == "obstacles":
        categories = study.obstacles.table["category"].value_counts().sort_index()
        by_category = {str(category): number for category, number in categories.items()}
        return {"obstacles": len(study.obstacles), "by_category": by_category}
    if name == "population" and study.population:
        return _of_population(study.population)
    if name == "houses" and study.houses:
        return {"houses": study.houses.amounts[:, 0].sum()}
    if name == "people.boundary" and study.boundary is not None:
        return {"area_m2": study.boundary.area}
    if number := re.fullmatch(r"safety_areas.area\[(\d+)\].polygon", name):
        area = study.areas[int(number[1]) - 1]
        return {"area_m2": area.outline.area, "length_m": area.length, "width_m": area.width}
    return {}


def _of_sector(sector: Sector) -> dict[str, Any]:
    bearings = {"from_deg": sector.from_deg, "to_deg": sector.to_deg}
    return {"pad": sector.pad, "sector": sector.name, **bearings, "width_deg": sector.width_deg}


def _of_traffic(traffic: pd.DataFrame, place: str) -> dict[str, Any]:
    """Sum the movements by `place`, which is the runway or the pad, and by type."""

    def summed(*keys: str) -> "pd.Series[float]":
        return traffic.groupby(list(keys), observed=True, dropna=False)["movements"].sum()

    by_place = summed(place, "operation").unstack(fill_value=0)
    by_place = by_place.reindex(columns=["takeoff", "landing"], fill_value=0.0)
    fleet = summed("aircraft").sort_values(ascending=False, kind="stable")
    return {
        "movements_per_year": traffic["movements"].sum(),
        f"by_{place}": [
            {place: name, "takeoffs": takeoffs, "landings": landings}
            for name, takeoffs, landings in by_place.itertuples()
        ],
        "fleet": [{"aircraft": code, "movements": number} for code, number in fleet.items()],
    }


def _of_weather(weather: pd.DataFrame, max_gap_minutes: float) -> dict[str, Any]:
    """A gap is a time in which a flight could be too far from any report."""
    time = weather["time"].to_numpy(float)
    hours = np.diff(time) / 3600
    gaps = np.flatnonzero(hours > 2 * max_gap_minutes / 60)
    longest = gaps[np.argsort(-hours[gaps], kind="stable")][:_LISTED_GAPS]
    first, last, *starts = as_times(time[[0, -1, *longest]]).strftime("%Y-%m-%d %H:%MZ")
    return {
        "reports": len(weather),
        "first": first,
        "last": last,
        "days_covered": weather["hours"].sum() / 24,
        "mean_wind_kt": weather["wind_speed_kt"].mean(),
        "gaps": len(gaps),
        "longest_gaps": [
            {"from": start, "hours": hours[gap]} for start, gap in zip(starts, longest, strict=True)
        ],
        "reports_with": {flag: int((weather[flag] == 1).sum()) for flag in WEATHER_FLAGS},
    }


def _of_population(population: Occupants) -> dict[str, Any]:
    day, night = population.amounts.sum(axis=0)
    return {"people": max(day, night), "by_day": day, "by_night": night}
