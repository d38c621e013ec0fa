import os

# Each core has its own pytest worker, and numpy's threads would only compete with the others.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import hypothesis
import pytest

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _empty_working_folder(tmp_path, monkeypatch):
    """So that no test finds a methods.toml, or leaves a file, in the checkout."""
    monkeypatch.chdir(tmp_path)
