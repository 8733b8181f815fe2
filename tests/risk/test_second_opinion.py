"""The band between location models, and the range that it gives the headline areas."""

import pytest

import resagis
from resagis.language import ENGLISH
from resagis.models.catalogue import built_in
from tests.studies import both_ways, command, example, noticed, run, study, summary

MODELS_ONLY = {"rates": False, "estimates": False, "upper_limit": False}
COARSE = {"cell": 50, "veer_offs": "acrp-50"}


def with_models(*names, **more):
    settings = {"individual_risk": COARSE, "uncertainty": MODELS_ONLY | {"models": list(names)}}
    return run(settings, traffic=both_ways(), **more)


def test_the_band_is_what_separate_runs_share_and_span():
    results = with_models("byrne-1997")
    other = run({"individual_risk": COARSE | {"location": "byrne-1997"}}, traffic=both_ways())
    first, second = (one.layers["contours"].geometry for one in (results, other))
    cases = dict(list(results.layers["uncertainty"].groupby("case")))
    assert set(cases) == {"models_inner", "models_outer"}
    inner, outer = (cases[case]["area_m2"].to_numpy() for case in sorted(cases))
    assert inner == pytest.approx(first.intersection(second).area.to_numpy())
    assert outer == pytest.approx(first.union(second).area.to_numpy())
    assert (inner < outer).all()
    models = [(one["analysis"], one["name"]) for one in results.summary["provenance"]["models"]]
    assert ("uncertainty", "byrne-1997") in models


def test_the_studys_own_model_alone_gives_no_band():
    results = with_models("nlr-2000-provisional")
    assert "uncertainty" not in results.layers
    assert noticed(results, "no_uncertainty_limits", "only the study's own")


def test_an_event_that_the_other_model_lacks_is_named():
    assert noticed(
        with_models("easa-2014"), "event_left_out", "For the band with easa-2014", "overshoot"
    )


def test_a_model_file_is_hashed_and_its_folder_is_not_named(tmp_path):
    (path := tmp_path / "own.toml").write_bytes(built_in("location")["byrne-1997"].read_bytes())
    provenance = with_models(str(path)).summary["provenance"]
    assert provenance["settings"]["uncertainty"]["models"] == ["own.toml"]
    assert "own.toml" in provenance["inputs"]


def test_an_unknown_model_is_refused():
    with pytest.raises(resagis.InputError, match=r"uncertainty.models: 'byrne'.*byrne-1997"):
        study({"individual_risk": {}, "uncertainty": {"models": "byrne"}}, traffic=both_ways())


def test_the_terminal_and_page_1_give_the_range(tmp_path):
    path = example("one-runway", tmp_path)
    path.write_text(f"{path.read_text()}cell = 50\n[uncertainty]\nmodels = 'byrne-1997'\n")
    off = [f"--set=uncertainty.{case}=false" for case in ("estimates", "rates", "upper_limit")]
    printed = command("run", path, *off).stdout
    folder = path.with_name("results")
    area = {
        (c["case"], c["level"]): c["area_m2"] for c in summary(folder)["uncertainty"]["contours"]
    }
    inner, outer = area["models_inner", 1e-6], area["models_outer", 1e-6]
    assert f"{inner / 1e6:.3f} to {outer / 1e6:.3f}" in printed
    first_page = (folder / "report.html").read_text("utf-8").partition("<nav")[0]
    assert f"{ENGLISH.land(inner)} to {ENGLISH.land(outer)}" in first_page
