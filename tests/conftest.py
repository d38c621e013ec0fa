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


@pytest.fixture
def _unprinted_plots(monkeypatch):
    """For tests that read no plot. The plots are still made, but not laid out, which is slow."""
    monkeypatch.setattr("wakescale.output.page.inline_svg", lambda figure, prefix: "")


@pytest.fixture
def _first_failure(monkeypatch):
    """For tests that expect a check to fail, and do not read the simplest ship that fails it."""
    from wakescale.testing import checks

    settings = hypothesis.settings(checks._SETTINGS, phases=[hypothesis.Phase.generate])
    monkeypatch.setattr(checks, "_SETTINGS", settings)
