import gc
import os
from pathlib import Path

# Before NumPy loads: the tests run in several processes already.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

PUBLIC_DATA = Path(
    os.environ.get("RESAGIS_PUBLIC_DATA", Path(__file__).parents[2] / "shared" / "public-data")
)


def pytest_collection_finish():
    # Or the collector would walk all that has been imported again and again, for 5 % of the time.
    gc.freeze()
    gc.set_threshold(20_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("public_data") and not PUBLIC_DATA.is_dir():
        pytest.skip("set RESAGIS_PUBLIC_DATA to the folder of real files")


@pytest.fixture(scope="session")
def public_data():
    return PUBLIC_DATA
