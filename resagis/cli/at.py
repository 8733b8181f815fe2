"""resagis at"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from resagis.cli.notices import show_briefly
from resagis.cli.terminal import (
    AsJson,
    Changes,
    StudyPath,
    emit,
    reporting,
    say,
    show_table,
)
from resagis.errors import refuse
from resagis.notices import for_json
from resagis.wording import NOT_COVERED, as_odds, figure, in_words, rough_percent

if TYPE_CHECKING:
    from resagis.analyses.sites.lookup import Answer

_SHOWN = 8


def at(
    study: StudyPath,
    x: Annotated[
        str,
        typer.Argument(help="A site's name; or x, in the study's CRS or else that of its results."),
    ],
    y: Annotated[float | None, typer.Argument(help="With x, for a point.")] = None,
    lonlat: Annotated[
        bool, typer.Option("--lonlat", help="X and Y are longitude and latitude.")
    ] = False,
    changes: Changes = None,
    as_json: AsJson = False,
) -> None:
    """Give the risk at a site or a point, what may be built there, and what causes it."""
    with reporting(as_json):
        from resagis.analyses.sites import lookup
        from resagis.api import load_study
        from resagis.inputs.changes import parse_changes

        point = _point(x, y, lonlat)
        loaded = load_study(study, changes=parse_changes(changes or []))
        answer = lookup.at_point(loaded, *point, lonlat) if point else lookup.at_site(loaded, x)
    if as_json:
        emit("summary", **_for_json(answer, point or answer.peak, is_site=not point))
        return
    site = answer.cases.iloc[0]
    _show_risk(answer, f"{point[0]:.10g}, {point[1]:.10g}" if point else site["name"])
    _show_verdicts(answer, is_site=not point)
    split = answer.contributions
    for by, part in split[split["share"] >= 0.0005].groupby("by", sort=False):
        rows = [
            (name, f"{value:.3e}", f"{share:.1%}")
            for _, name, value, share in part.head(_SHOWN).to_numpy()
        ]
        show_table(f"By {by}", [str(by).capitalize(), "Per year", "Share"], rows)
    show_briefly(answer.notices, "the output of --json")


def _point(x: str, y: float | None, lonlat: bool) -> tuple[float, float] | None:
    """Give the coordinates that were typed, or None for the name of a site."""
    if y is None:
        if lonlat:
            raise refuse("", "--lonlat needs both a longitude and a latitude")
        return None
    try:
        return float(x), y
    except ValueError:
        cause = f"'{x}' is not a coordinate; put a site's name in \"quotes\" if it has a space"
        raise refuse("", cause) from None


def _for_json(answer: "Answer", xy: tuple[float, float], is_site: bool) -> dict[str, Any]:
    from resagis.analyses.sites.rule import SCREENING
    from resagis.outputs.summary import plain

    cases, rule = answer.cases, answer.rule
    content = {
        "x": xy[0],
        "y": xy[1],
        "individual_risk": answer.risk,
        "covered": cases["covered"].iloc[0],
        "band": cases["band"].iloc[0],
        "rule": rule.name if rule else None,
        "screening": SCREENING if rule else None,
        "verdicts": cases[["use", "status", "verdict", "reason", "firm", "doubt"]] if rule else [],
        "contributions": answer.contributions,
    }
    if is_site:
        content["site"] = cases.drop(columns=["x", "y", "risk_found"]).iloc[0].to_dict()
    return dict(plain(content | for_json(answer.notices)))


def _show_risk(answer: "Answer", where: str) -> None:
    risk, site = answer.risk, answer.cases.iloc[0]
    odds = f" ({as_odds(risk)})" if risk > 1e-12 else ""
    words = f"{risk:.3e} per year{odds}" if site["covered"] else "not covered"
    say(f"Individual risk at {where}: {words}", "bold")
    if not site["covered"]:
        say(NOT_COVERED + (f" Other accidents alone give {risk:.3e} per year." if odds else ""))
    elif site["risk_mean"] < site["risk_max"] * (1 - 1e-9):
        x, y = answer.peak
        say(f"That is its highest, at {x:.0f}, {y:.0f}. Its mean is {site['risk_mean']:.3e}.")
    if site["expected_deaths"] > 0:
        deaths = figure(site["expected_deaths"])
        say(f"Expected deaths among its {site['people']:,.10g} people: {deaths} per year.")


def _show_verdicts(answer: "Answer", is_site: bool) -> None:
    from resagis.analyses.sites.rule import SCREENING

    cases, rule, first = answer.cases, answer.rule, answer.cases.iloc[0]
    share = f", with {rough_percent(first['share_in_band'])} of the site" * int(
        first["share_in_band"] < 1
    )
    basis = f"under {rule.name}" if rule else "by the study's contours (it has no rule)"
    say(f"\nBand {basis}: {first['band']}{share}", "bold")
    if rule is None:
        return
    use = first["use_given"] or first["use"]
    say(f"{first['status'].capitalize()} {use}: {in_words(first['verdict'])}. {first['reason']}")
    if not first["firm"] and first["verdict"] != "not_covered":
        say(f"That is not firm. {first['doubt']}", "yellow")
    if 0 < first["share_allowed"] < 1:
        say(f"It would be allowed on {rough_percent(first['share_allowed'])} of the site.")
    if not is_site and cases["verdict"].nunique() > 1:
        words = cases["verdict"].map(in_words) + cases["firm"].map({True: "", False: "*"})
        rows = [[use, *row] for use, row in words.groupby(cases["use"], sort=False)]
        header = ["Use", *map(str.capitalize, cases["status"].unique())]
        show_table(
            "Every use here" + " (* not firm)" * (not cases["firm"].all()),
            header,
            rows,
            len(header),
        )
    say(SCREENING)
