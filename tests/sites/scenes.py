"""Small studies with sites. Runway 27 has the landings, so their risk lies east of END."""

import shapely

from tests.studies import layer, run, study, traffic

NL, UK = {"rule": "nl-regional-2009"}, {"rule": "uk-psz-2021"}
# The undershoots of this traffic give 1e-5 to about 1.3 km from the end, and 1e-6 to about 5 km.
LANDINGS = traffic(runway="27", movements=40_000)
NEARBY = {"bounds": [502_000, 5_599_500, 510_000, 5_600_500]}
INNER, OUTER, OUTSIDE = shapely.Point(400, 0), shapely.Point(3000, 0), shapely.Point(3000, 400)


def sites(shapes, **columns):
    return layer(shapes, **{"name": [f"Site {n}" for n in range(len(shapes))]} | columns)


def settings(section=NL, risk=None, **more):
    return {"individual_risk": NEARBY | (risk or {}), "sites": section} | more


def loaded(given, section=NL):
    return study(settings(section), traffic=LANDINGS, sites=given)


def screened(given, section=NL, risk=None, flights=LANDINGS, more=None, **inputs):
    return run(settings(section, risk, **more or {}), traffic=flights, sites=given, **inputs)
