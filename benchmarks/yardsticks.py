"""Schiphol 2010 beside the floor and the baseline, and its accuracy."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

from benchmarks.scale import write
from benchmarks.timing import in_turns, measure, resagis


def speed(folder: Path) -> None:
    demo = ("-m", "resagis", "demo", "--out")
    floor, ours, pages = in_turns(
        ("-m", "benchmarks.floor", folder / "floor.tif"),
        (*demo, folder / "ours", "--no-report"),
        (*demo, folder / "with pages"),
        repeats=9,
    )
    print(f"floor                  {floor}")
    print(f"resagis --no-report    {ours}   {ours.seconds / floor.seconds:.2f} times the floor")
    print(f"resagis, with pages    {pages}   {pages.seconds / floor.seconds:.2f} times the floor")
    print(f"resagis --help         {resagis('--help', repeats=7)}", flush=True)
    baseline = measure("-m", "benchmarks.baseline", folder / "baseline.tif")
    print(f"baseline               {baseline}   {baseline.seconds / ours.seconds:.0f} times ours")


def what_if(folder: Path) -> None:
    """Run that part in a process of its own, since a child starts with its parent's peak memory."""
    subprocess.run([sys.executable, "-m", "benchmarks.what_if", folder / "what if"], check=True)


def uncertainty(folder: Path) -> None:
    """Time Schiphol with its seven uncertainty cases beside Schiphol alone."""
    write("uncertainty", folder / "cases")
    alone, cases = in_turns(
        ("-m", "resagis", "demo", "--out", folder / "no cases", "--no-report"),
        ("-m", "resagis", "run", folder / "cases", "--no-report"),
        repeats=5,
    )
    print(f"Schiphol alone         {alone}")
    print(
        f"with [uncertainty]     {cases}   {cases.seconds - alone.seconds:.1f} s more", flush=True
    )


def models(folder: Path) -> None:
    """Time Schiphol under byrne-1997 beside the default."""
    run = ("demo", "--out", folder / "models", "--no-report")
    default = resagis(*run, repeats=5)
    byrne = resagis(*run, "--set", "individual_risk.location=byrne-1997", repeats=5)
    print(f"nlr-2000-provisional   {default}")
    print(f"byrne-1997             {byrne}   {byrne.seconds / default.seconds:.2f} times that")


def accuracy(folder: Path) -> None:
    """Against the tests' quadrature. Only the corners of the routes come from resagis."""
    import numpy as np
    import rasterio

    from resagis.api import load_study
    from resagis.bundled import bundled
    from tests import reference

    if not (folder / "ours").exists():
        resagis("demo", "--out", folder / "ours", "--no-report")
    study, model = (
        load_study(bundled("examples", "schiphol-2010")),
        reference.read_model("nlr-2000-provisional"),
    )
    # NLR table 2-2, per million, by generation
    rates = {
        "takeoff_overrun": {2: 0.109, 3: 0.062},
        "takeoff_overshoot": {2: 0.046, 3: 0.046},
        "landing_overrun": {2: 0.200, 3: 0.062},
        "landing_undershoot": {2: 0.145, 3: 0.124},
    }
    accidents: dict[tuple[str, int, tuple[complex, ...]], float] = {}
    for row in study.traffic.to_dict("records"):
        for event in (event for event in rates if event.startswith(row["operation"])):
            axis = (
                study.runways[row["runway"]]
                .event_frame(event)
                .to_ground(np.array([[0.0, 0], [1, 0]]))
            )
            route = study.routes[row["runway"], row["operation"], row["route"]].points
            for number, part in enumerate(model[event]):
                key = (
                    event,
                    number,
                    tuple((route if part["frame"] == "route" else axis) @ np.array([1, 1j])),
                )
                accidents[key] = (
                    accidents.get(key, 0) + row["movements"] * rates[event][row["generation"]] / 1e6
                )
    sources = [
        reference.Source(
            np.array(corners), model[event][number], 1.0, (reference.nlr_disc(100_800, yearly),)
        )
        for (event, number, corners), yearly in accidents.items()
    ]
    ends = list({corners[0] for _, _, corners in accidents})
    for name, path in (
        ("resagis", folder / "ours" / "individual_risk.tif"),
        ("baseline", folder / "baseline.tif"),
    ):
        if path.exists():
            with rasterio.open(path) as image:
                raster = SimpleNamespace(values=image.read(1), transform=image.transform)
            sample, sharpest = reference.errors(raster, sources, ends, 1500)
            print(
                f"{name:9} 95 % of {len(sample):,} random cells within "
                f"{np.percentile(sample, 95):.2%}, "
                f"all within {sample.max():.2%}; all {len(sharpest)} cells round the thresholds "
                f"within {sharpest.max():.2%}"
            )


def sites(folder: Path) -> None:
    """Time Schiphol with 10,000 parcels beside Schiphol alone."""
    alone = resagis("demo", "--out", folder / "alone", "--no-report", repeats=3)
    print(f"Schiphol alone                {alone}")
    for title, *sizes in (
        ("within 28 km", 28_000),
        ("within 10 km", 10_000),
        ("within 10 km, with people", 10_000, 10),
        ("within 3 km", 3000),
    ):
        write("parcels", folder / title, 10_000, *sizes)
        cost = resagis("run", folder / title, "--no-report", repeats=3)
        print(f"{title:29} {cost}   {cost.seconds - alone.seconds:.1f} s more", flush=True)
    write("aircraft_types", folder / "fleet", 30)
    write("parcels", folder / "fleet and parcels", 10_000, 10_000, 0, 30)
    for title in ("fleet", "fleet and parcels"):
        print(f"30 types: {title:19} {resagis('run', folder / title, '--no-report')}", flush=True)
