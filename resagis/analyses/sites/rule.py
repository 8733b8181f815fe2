"""The schema of a land-use rule: bands, and in each a verdict for every use and status."""

from collections import Counter
from itertools import pairwise, product
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, StringConstraints, model_validator

from resagis.analyses.sites.uses import STATUSES, Status, Vocabulary, standard_uses
from resagis.inputs.study import Models
from resagis.models.base import Model
from resagis.notices import Log
from resagis.schema import Number, Schema, one_or_more
from resagis.wording import level_name, listing, suggest

OUTSIDE, UNCOVERED = "outside", "not covered"  # what stands for the band where there is none

Verdict = Literal["allowed", "needs_consent", "not_allowed", "withdraw"]  # from the mildest
ZoneKind = Literal["UK public safety restricted zone", "UK public safety controlled zone"]
Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class Clause(Schema):
    """One verdict, for each of these uses with each of these statuses."""

    uses: Annotated[list[str], one_or_more, Field(min_length=1)]
    statuses: Annotated[list[Status], one_or_more, Field(min_length=1)]
    verdict: Verdict
    says: Text  # the clause in plain words


class Band(Schema):
    """The ground inside a contour or a kind of zone, less that of the bands before it."""

    name: Text | None = None
    level: Annotated[Number, Field(ge=1e-10, lt=1)] | None = None
    traffic: Annotated[Number, Field(ge=0, le=10)] = 0.0  # the share more that it is drawn with
    zone: ZoneKind | None = None
    clause: list[Clause] = Field(default_factory=list)

    @property
    def title(self) -> str:
        return self.name or self.zone or level_name(self.level or 0)

    @property
    def least_risk(self) -> float | None:
        """The risk on its contour under today's traffic. A zone has none."""
        return self.level / (1 + self.traffic) if self.level else None

    def clause_for(self, use: str, status: str) -> Clause:
        return next(one for one in self.clause if use in one.uses and status in one.statuses)

    @model_validator(mode="after")
    def _has_one_outline(self) -> Self:
        if (self.level is None) == (self.zone is None) or (self.zone and self.traffic):
            raise ValueError("needs either a level, with any traffic margin, or a zone")
        return self


class LandUseRule(Model):
    """What may stand in each band. Outside them all, everything is allowed."""

    kind: Literal["land-use"]
    band: Annotated[list[Band], Field(min_length=1, max_length=12)]  # from the innermost
    outside: Text = "Outside its bands, the rule sets no limit."
    # Uses of its own, and words that it takes otherwise than the standard list does.
    uses: dict[str, list[str]] = Field(default_factory=dict)

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of(standard_uses(), self.uses)

    def announce(self, log: Log) -> None:
        title = f"The land-use rule {self.name}"
        if self.status == "provisional":
            log.caution("provisional_model", f"{title} is provisional. {self.caveat}".strip())
        elif self.status == "second-hand":
            log.caution("second_hand_model", f"{title} is second-hand. {self.caveat}".strip())
        elif self.caveat:
            log.caution("model_caveat", f"{title}: {self.caveat}")

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.scope or self.assume:
            raise ValueError("a land-use rule takes no scope and no assume")
        titles = [band.title for band in self.band]
        if len({*titles, OUTSIDE, UNCOVERED}) < len(titles) + 2:
            raise ValueError(
                f"each band needs a name of its own, other than '{OUTSIDE}' and '{UNCOVERED}'"
            )
        risks = [band.least_risk for band in self.band if band.least_risk]
        if any(inner <= outer for inner, outer in pairwise(risks)):
            raise ValueError("the bands should run from the highest level down")
        uses = self.vocabulary.terms
        for band in self.band:
            _check_clauses(band, uses)
        for inner, outer in pairwise(self.band):
            _check_order(inner, outer, uses)
        return self


def rule_in(models: Models) -> LandUseRule | None:
    """Give a study's rule, if it has one."""
    return next((model for model in models.values() if isinstance(model, LandUseRule)), None)


def _check_clauses(band: Band, uses: list[str]) -> None:
    """Raise ValueError unless each use and status has exactly one clause."""
    cases = Counter(case for one in band.clause for case in product(one.uses, one.statuses))
    for use, _ in cases:
        if use not in uses:
            raise ValueError(
                f"band {band.title}: '{use}' is not a use; {suggest(use, uses)} ([uses] adds one)"
            )
    gaps = [case for case in product(uses, STATUSES) if case not in cases]
    overlaps = [case for case, number in cases.items() if number > 1]
    for fault, found in (("no verdict", gaps), ("more than one verdict", overlaps)):
        if found:
            words = listing(f"{use} ({status})" for use, status in found)
            raise ValueError(f"band {band.title} has {fault} for {words}")


def _check_order(inner: Band, outer: Band, uses: list[str]) -> None:
    """Raise ValueError if the outer band is stricter, since a site takes its innermost band."""
    for use, status in product(uses, STATUSES):
        inside, outside = (band.clause_for(use, status).verdict for band in (inner, outer))
        if get_args(Verdict).index(outside) > get_args(Verdict).index(inside):
            raise ValueError(
                f"{use} ({status}) is {inside} in band {inner.title}, but {outside} in band "
                f"{outer.title}; list the bands from the innermost, which must be the strictest"
            )
