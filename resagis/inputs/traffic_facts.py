"""What follows for each row of the traffic, or of the flights, from its own columns."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from resagis.arrays import Floats, by_category
from resagis.geometry.runway import Runway


def is_commercial(traffic: pd.DataFrame) -> "pd.Series[bool]":
    """Mark all but general aviation. Without a `user_class`, that is the small aircraft."""
    user_class, is_small = traffic["user_class"], traffic["size"] == "small"
    return ~((user_class == "general") | (user_class.isna() & is_small))


def field_lengths(traffic: pd.DataFrame) -> "pd.Series[float]":
    """Give the field length for each row's operation, or NaN if it is unknown."""
    is_takeoff = traffic["operation"] == "takeoff"
    return traffic["takeoff_distance_m"].where(is_takeoff, traffic["landing_distance_m"])


def distances_available(traffic: pd.DataFrame, runways: Mapping[str, Runway]) -> Floats:
    """Give each row's LDA or TORA, which is shorter from an intersection; NaN without a runway."""
    tora, lda = declared_for(traffic, runways, "takeoff"), declared_for(traffic, runways, "landing")
    return np.where(traffic["operation"] == "takeoff", np.fmin(tora, traffic["tora_m"]), lda)


def declared_for(traffic: pd.DataFrame, runways: Mapping[str, Runway], operation: str) -> Floats:
    """Give the distance that each row's runway declares for an operation; NaN without a runway."""
    distances = {name: runway.distance_available(operation) for name, runway in runways.items()}
    return by_category(traffic["runway"], lambda name: distances.get(name, np.nan), np.nan)
