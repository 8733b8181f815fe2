"""A comparison in sentences and small tables, for the terminal, the map and the report."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from resagis import wording
from resagis.analyses.sites.rule import SCREENING
from resagis.comparing.comparison import Comparison
from resagis.comparing.pairing import SIDES
from resagis.comparing.places import factor
from resagis.outputs.not_covered import FAINTEST, known_risks
from resagis.outputs.sections import SECTIONS
from resagis.outputs.sections.sites import verdict_in_words
from resagis.wording import TextTable, Write, as_odds, each, in_words, listing, whole

NOTABLE = 1.1  # a risk that changes by a smaller factor than this is much as it was


def notable(places: pd.DataFrame) -> pd.DataFrame:
    """Give the sites and places whose risk changes by more than a tenth, in their order."""
    factors = factor(places)
    return places[(factors > NOTABLE) | (factors < 1 / NOTABLE)]


def times(before: float, after: float) -> str:
    """Word the risk after as a multiple of that before."""
    if math.isnan(before) or math.isnan(after):
        return ""
    if min(before, after) < FAINTEST:
        return "from nil" if after > FAINTEST else "to nil" if before > FAINTEST else "nil"
    ratio = after / before
    return f"{wording.significant(ratio, 3 if 0.9 < ratio < NOTABLE else 2)} times"


def findings(comparison: Comparison) -> Iterator[str]:
    """Yield the answer in a few sentences, in ASCII but for users' own names."""
    tables, places = comparison.tables, comparison.places
    for status, routes in tables["route_changes"].groupby("status")["route"]:
        if status != "kept":
            yield f"{wording.count(len(routes), 'route')} {status}: {listing(routes, 6)}."
    if (counts := tables.get("occupant_changes")) is not None and len(counts):
        first = counts.iloc[0]
        rises, falls = (whole(first[way]) if first[way] else "none" for way in ("rises", "falls"))
        yield (
            f"Of {whole(first['counted'])} {first['what']}, the risk rises by more than half for "
            f"{rises}, and falls by more than half for {falls}."
        )
    changed = notable(places)
    is_rise = changed["risk_after"] > changed["risk_before"]
    for word, rows in (("rise", changed[is_rise]), ("fall", changed[~is_rise])):
        for name, old, new in rows[["name", "risk_before", "risk_after"]].head(1).to_numpy():
            risks = " to ".join(known_risks(as_odds, [old, new], [True, True]))
            yield f"The largest {word} is at {name}: from {risks} a year ({times(old, new)})."
    if len(places) and changed.empty and factor(places).notna().all():
        yield "At no site or named place does the risk change by more than a tenth."
    yield from _verdict_changes(places)


def _verdict_changes(places: pd.DataFrame) -> Iterator[str]:
    judged = places.dropna(subset=["verdict_before", "verdict_after"])
    changed = judged[judged["verdict_before"] != judged["verdict_after"]]
    for (old, new), names in changed.groupby(["verdict_before", "verdict_after"])["name"]:
        yield f"From {in_words(str(old))} to {in_words(str(new))}: {listing(names, 6)}."
    if len(judged) and changed.empty:
        yield "No site's verdict changes."
    if places[["verdict_before", "verdict_after"]].notna().to_numpy().any():
        yield SCREENING


def _verdicts(place: Mapping[Any, Any]) -> str:
    """Word a site's verdict, or both if they differ. A named place has none."""
    old, new = (verdict_in_words(place[f"verdict{side}"], place[f"firm{side}"]) for side in SIDES)
    return f"{old}, then {new}" if old and new and old != new else old or new


def place_words(places: pd.DataFrame, write: Write) -> dict[str, list[str]]:
    """Word the two risks, their ratio and any verdicts of each site and place, by heading."""
    known = places["risk_after"].where(factor(places).notna())
    return {
        "Before": known_risks(write, places["risk_before"], places["covered_before"]),
        "After": known_risks(write, places["risk_after"], places["covered_after"]),
        "Change": list(map(times, places["risk_before"], known)),
        "Verdict": list(map(_verdicts, places.to_dict("records"))),
    }


def differences_table(comparison: Comparison) -> TextTable:
    rows = comparison.tables["differences"][["key", "before", "after"]].replace("", "(none)")
    return TextTable("What differs", ["Key", "Before", "After"], rows.to_numpy().tolist(), left=3)


def places_table(comparison: Comparison, write: Write, most: int) -> TextTable:
    places = comparison.places.head(most)
    columns = {"Name": list(places["name"]), "Kind": list(places["kind"])} | place_words(
        places, write
    )
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    title = "Sites and places, from the largest change"
    if len(comparison.places) > most:
        title += f": {most} of {len(comparison.places):,}"
    return TextTable(title, list(columns), list(zip(*columns.values(), strict=True)), len(columns))


def occupant_tables(comparison: Comparison) -> Iterator[TextTable]:
    """Yield a table for the people and one for the houses, if either result has them."""
    counts = comparison.tables.get("occupant_changes")
    for what, rows in () if counts is None else counts.groupby("what", sort=False):
        levels = [f"{as_odds(level)} or more" if level else "any" for level in rows["level"]]
        columns = [levels, *(each(whole, rows[column]) for column in ("rises", "falls"))]
        title = f"{str(what).capitalize()} whose risk changes by more than half"
        header = ["Risk, before or after", "Rises", "Falls"]
        yield TextTable(title, header, list(zip(*columns, strict=True)))


def contour_tables(
    comparison: Comparison, land: Write, steps: tuple[str, ...]
) -> Iterator[TextTable]:
    """Yield the land, houses and people inside each contour: before, after, gained or lost."""
    changes = comparison.tables.get("contour_changes", pd.DataFrame())
    for what, column, write in (
        ("Land", "area_{}_m2", land),
        ("Houses", "houses_{}", whole),
        ("People", "people_{}", whole),
    ):
        if column.format("before") in changes:
            columns = [each(write, changes[column.format(step)], "not counted") for step in steps]
            rows = list(zip(each(as_odds, changes["level"]), *columns, strict=True))
            yield TextTable(
                f"{what} inside the contours", ["Per year", *map(str.capitalize, steps)], rows
            )


def safety_area_table(comparison: Comparison, write: Write) -> TextTable:
    areas, rows = comparison.tables.get("safety_area_changes", pd.DataFrame()), []
    for area in areas.to_dict("records"):
        cells = []
        for side in ("before", "after"):
            met, outside = area[f"meets_target_{side}"], area[f"p_outside_{side}"]
            verdict = "no verdict" if pd.isna(met) else "meets" if met else "misses"
            cells.append(verdict + ("" if pd.isna(outside) else f" ({write(outside)})"))
        rows.append([area["name"], *cells])
    title = "Safety areas against their target, per movement"
    return TextTable(title, ["Area", "Before", "After"], rows)


def totals_table(comparison: Comparison, write: Write) -> TextTable:
    labels = {f"{one.name}.{key}": text for one in SECTIONS for key, text in one.totals.items()}
    rows = [
        [labels.get(key) or wording.as_heading(key), write(total["before"]), write(total["after"])]
        for key, total in comparison.totals.items()
    ]
    return TextTable("Totals", ["Figure", "Before", "After"], rows)
