"""How often helicopters crash, how far from their pad, and with what consequence."""

from typing import Annotated, Generic, Literal, Self, TypeVar, get_args

import numpy as np
from pydantic import Field, model_validator

from resagis.arrays import Floats
from resagis.language import ENGLISH
from resagis.models.base import Model
from resagis.models.consequence import Lethality
from resagis.models.location import Law
from resagis.notices import Log
from resagis.schema import NonNegative, Positive, Schema
from resagis.wording import listing

DEFAULT_MODEL = "nl-helicopter-2012"
HelicopterClass = Literal["piston-training", "piston", "single-turbine", "multi-turbine"]

Value = TypeVar("Value")


class ByOperation(Schema, Generic[Value]):
    """One value for take-offs, and one for landings."""

    takeoff: Value
    landing: Value

    def of(self, operation: str) -> Value:
        return self.takeoff if operation == "takeoff" else self.landing


class CrashArea(Schema):
    """The area is at_one_tonne_m2 + per_ln_tonnes_m2 * ln(MTOW in tonnes)."""

    at_one_tonne_m2: Positive
    per_ln_tonnes_m2: NonNegative = 0.0
    basis: str = ""

    def of(self, mtow_kg: Floats) -> Floats:
        """Give the areas in square metres. For a tiny mass, the formula falls below zero."""
        return np.asarray(self.at_one_tonne_m2 + self.per_ln_tonnes_m2 * np.log(mtow_kg / 1000))


class HelicopterModel(Model):
    """Frequency, location and consequence in one, since a helicopter has no runway and no route."""

    kind: Literal["helicopter"]
    per_million: dict[HelicopterClass, ByOperation[Annotated[Positive, Field(le=1e6)]]]
    distance: ByOperation[Law]  # from the pad, in metres
    crash_area: CrashArea
    lethality: Lethality
    most_mtow_kg: Positive

    def announce(self, log: Log) -> None:
        super().announce(log)
        log.caution("only_in_sectors", ENGLISH("helipads.meaning"))

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if lacking := [name for name in get_args(HelicopterClass) if name not in self.per_million]:
            raise ValueError(f"per_million lacks {listing(lacking)}")
        if {self.distance.takeoff.law, self.distance.landing.law} - {"weibull", "gamma", "beta"}:
            raise ValueError("a distance should be weibull, gamma or beta")
        if self.scope or self.assume:
            raise ValueError("a helicopter model takes no scope and no assume; see most_mtow_kg")
        return self
