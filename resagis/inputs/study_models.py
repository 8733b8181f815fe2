"""Reads the models that a study names, and refuses one that cannot play its part."""

from collections.abc import Mapping

from resagis.errors import refuse
from resagis.inputs.needs import Needs
from resagis.inputs.settings import Settings
from resagis.inputs.study import Models
from resagis.models.base import Model
from resagis.models.catalogue import KINDS, built_in, find_model, kinds_of, read_model
from resagis.models.events import VEER_OFFS
from resagis.models.helicopter import DEFAULT_MODEL
from resagis.models.location import LocationModel
from resagis.reading.reader import Reader

# The keys of a section that name a model for aeroplanes, and the kind that each takes.
_KIND_BY_KEY = {
    "frequency": "frequency",
    "location": "location",
    "veer_offs": "location",
    "consequence": "consequence",
}


def read_models(
    settings: Settings, asked: Mapping[str, Needs], reader: Reader, file: str
) -> Models:
    """Give the models that the study's aircraft need. Problems go to the reader's log."""
    models: Models = {}
    for analysis, needs in asked.items():
        section = getattr(settings, analysis)
        names = {key: getattr(section, key, None) for key in _KIND_BY_KEY}
        if needs.takes_helicopters and settings.inputs.helicopters:
            names = names if settings.inputs.traffic else {}
            names["helicopter"] = section.helicopter or DEFAULT_MODEL
        for key, name in names.items():
            if name is None:
                continue
            with reader.log.about(analysis), reader.log.carrying_on():
                place = f"{analysis}.{key}"
                model = _read(KINDS[_KIND_BY_KEY.get(key, key)], name, reader, file, place)
                if isinstance(model, LocationModel) and (why := _why_unfit(model, analysis, key)):
                    raise refuse(file, why, place)
                model.announce(reader.log)
                models[analysis, key] = model
    return models


def read_own_models(
    settings: Settings, asked: Mapping[str, Needs], reader: Reader, file: str
) -> Models:
    """Give the models of a kind that only one analysis has, by that analysis and their kind."""
    models: Models = {}
    for analysis, needs in asked.items():
        for key, schema in needs.own_models.items():
            if (name := getattr(getattr(settings, analysis), key)) is not None:
                with reader.log.about(analysis), reader.log.carrying_on():
                    model = _read(schema, name, reader, file, f"{analysis}.{key}")
                    model.announce(reader.log)
                    models[analysis, model.kind] = model
    return models


def read_compared_locations(
    settings: Settings, models: Models, reader: Reader, file: str
) -> list[LocationModel]:
    """Give the models under [uncertainty], each once and without the study's own."""
    names = settings.uncertainty.models if settings.uncertainty else None
    own, others = models.get(("individual_risk", "location")), list[LocationModel]()
    for name in names or ():
        with reader.log.about("uncertainty"), reader.log.carrying_on():
            model = _read(LocationModel, name, reader, file, "uncertainty.models")
            assert isinstance(model, LocationModel)
            if own and model not in (own, *others):
                model.announce(reader.log)
                others.append(model)
    return others


def second_opinions(asked: Mapping[str, Needs], models: Models) -> Models:
    """Give each analysis the first of its bundled `second_opinions` that the study does not use."""
    others = {}
    for analysis, one in asked.items():
        names = [name for name in one.second_opinions if name != models[analysis, "frequency"].name]
        for kind in ("frequency", "location") if names else ():
            others[analysis, kind] = read_model(built_in(kind)[names[0]])
    return others


def _read(schema: type[Model], name: str, reader: Reader, file: str, place: str) -> Model:
    (kind,) = kinds = kinds_of(schema)
    try:
        path = find_model(kind, name, reader.folder)
    except LookupError as error:
        raise refuse(file, str(error), place) from None
    model = read_model(path, kinds, reader.log)
    if name not in built_in(kind):
        reader.record(path)
    return model


def _why_unfit(model: LocationModel, analysis: str, key: str) -> str | None:
    if key == "veer_offs" and set(model.events).isdisjoint(VEER_OFFS):
        return f"{model.name} has no law for veer-offs; acrp-50 has"
    if analysis != "individual_risk" and not all(map(model.tells_distance_past_end, model.events)):
        return (
            f"{model.name} is for [individual_risk] alone: its laws do not tell how far past a "
            "runway end an aircraft stops"
        )
    return None
