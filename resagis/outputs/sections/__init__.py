"""One section for each analysis: its files, summary, headlines, map layers and part of the report.

A section is NAME.py, with the template of its part of the report beside it in NAME.html.jinja.
"""

from typing import Any

from resagis.analyses.findings import Findings
from resagis.outputs.products import Product, is_empty
from resagis.outputs.sections.airfield import AirfieldSection
from resagis.outputs.sections.base import Section
from resagis.outputs.sections.energy import EnergySection
from resagis.outputs.sections.helipads import HelipadSection
from resagis.outputs.sections.individual_risk import IndividualRiskSection
from resagis.outputs.sections.obstacles import ObstacleSection
from resagis.outputs.sections.people import PeopleSection
from resagis.outputs.sections.rates import RatesSection
from resagis.outputs.sections.safety_areas import SafetyAreaSection
from resagis.outputs.sections.sites import SiteSection
from resagis.outputs.sections.uncertainty import UncertaintySection
from resagis.outputs.sections.zones import ZoneSection

# In the order in which the terminal, the summary and the report give them.
SECTIONS: list[type[Section[Any]]] = [
    IndividualRiskSection,
    UncertaintySection,
    PeopleSection,
    SiteSection,
    SafetyAreaSection,
    ZoneSection,
    ObstacleSection,
    EnergySection,
    HelipadSection,
    AirfieldSection,
    RatesSection,
]


def sections_of(found: Findings) -> list[Section[Any]]:
    """Give the sections that this run has a result for."""
    results = {kind: kind.result_in(found) for kind in SECTIONS}
    return [kind(found, result) for kind, result in results.items() if result]


def products_of(found: Findings) -> list[Product]:
    """Give all that a run writes, apart from its summary, its map and its report."""
    products = (product for section in sections_of(found) for product in section.products())
    return [product for product in products if not is_empty(product)]
