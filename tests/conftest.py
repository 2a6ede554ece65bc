import gc
import os

from hypothesis import HealthCheck, settings

from tests.support.serving import served  # noqa: F401 (a fixture)

settings.register_profile(
    "bench",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("bench")

# Reports and prompts follow the locale.
os.environ["LANGUAGE"] = "en"
# As the command does: looking for cycles often, and among all that was collected, is wasted work.
gc.set_threshold(20_000)


def pytest_collection_finish():
    gc.freeze()
