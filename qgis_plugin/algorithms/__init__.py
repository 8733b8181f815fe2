"""One module for each algorithm. Ids and parameter names are in users' scripts: keep them."""

from .check_sites import CheckSites
from .compare_results import CompareResults
from .create_layers import CreateLayers
from .individual_risk import IndividualRisk
from .install_engine import InstallEngine
from .obstacle_risk import ObstacleRisk
from .run_example import RunExample
from .run_study import RunStudy
from .safety_area import SafetyArea
from .start_study import StartStudy

ALGORITHMS = (
    InstallEngine,
    RunExample,
    StartStudy,
    CreateLayers,
    RunStudy,
    IndividualRisk,
    SafetyArea,
    ObstacleRisk,
    CheckSites,
    CompareResults,
)
