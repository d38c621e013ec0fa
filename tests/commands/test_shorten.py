"""`shorten`, after Johannsen (26th ITTC, wake field scaling, 8.3.3)."""

import pytest

from support import run, run_json

KNOTS = 12.35 * 3600 / 1852


def arguments(length=230, speed=KNOTS, tunnel=6, scale=31.6):
    return (
        "shorten",
        "--length",
        length,
        "--speed",
        speed,
        "--tunnel-speed",
        tunnel,
        "--scale",
        scale,
    )


def test_the_check_value():
    document = run_json(*arguments())
    assert (round(document["length_m"], 3), document["warnings"]) == (4.579, [])
    assert "4.579 m" in run(*arguments()).stdout
    assert run(*arguments(), "--format", "csv").stdout.startswith("length_m,")


def test_a_flat_plates_boundary_layer_is_then_to_scale():
    """δ ∝ L Re^−0.1 gives the exponents 1/9 and 10/9, which the source rounds."""
    length = run_json(*arguments())["length_m"]
    model, ship = (x * (v * x) ** -0.1 for x, v in ((length, 6), (230, 12.35)))
    assert 31.6 * model == pytest.approx(ship, rel=1e-3)


@pytest.mark.parametrize(
    "slip",
    [{"scale": 1 / 31.6}, {"length": -230}, {"speed": 0}, {"tunnel": "nan"}, {"length": 230e3}],
)
def test_what_is_impossible_is_refused(slip):
    outcome = run(*arguments(**slip))
    assert (outcome.exit_code, next(iter(slip)) in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"length": 7.28}, "not the model's"),
        ({"tunnel": 24}, "in m/s"),
        ({"length": 8, "scale": 1.5, "speed": 6}, "needs no shortening"),
    ],
)
def test_what_is_doubtful_draws_a_warning(slip, words):
    (warning,) = run_json(*arguments(**slip))["warnings"]
    assert words in warning
