"""Which kinds of finding are likely causes, and which only follow from them."""

# What goes wrong in the propulsion factors and beyond, once an input before them is wrong.
_IN_THE_FACTORS = (
    "factor-range",
    "device-effect",
    "tow-force",
    "speed-not-reduced",
    "run-not-reduced",
    "ship-wake-range",
    "ship-value-range",
    "wake-above-model",
)
_IN_THE_HULL = (
    "negative-residuary",
    "small-form-factor",
    "prohaska-fit",
    "prohaska-hump",
    "prohaska-reach",
    "appendages-swapped",
    "appendages-size",
)
_IN_THE_RESULTS = ("gap", "scatter-matters", "engine-gap", "engine-rate", "light-running")
_AFTER_TESTS = (*_IN_THE_HULL, *_IN_THE_FACTORS, *_IN_THE_RESULTS, "suspect-run", "large-scatter")
_AFTER_SIZES = ("blade-reynolds", "blade-reynolds-size", *_AFTER_TESTS)
_DISAGREEMENTS = ("test-speed", "resistance-size", "reading", "side-test")

# The likeliest cause first, each with the kinds that it explains. Those are not shown for the
# same configuration until the cause is mended.
CAUSES: dict[str, tuple[str, ...]] = {
    "model-size": ("wrong-baseline", "hull-reynolds", "scale", *_DISAGREEMENTS, *_AFTER_SIZES),
    "main-dimension": ("scale", *_DISAGREEMENTS, *_AFTER_SIZES),
    "scale": ("scale-range", "hull-reynolds", *_AFTER_SIZES),
    "scale-range": (*_DISAGREEMENTS, *_AFTER_SIZES),
    "same-surface": ("resistance-size", "reading", "negative-residuary", "tow-force"),
    "open-water-size": ("scale", "test-speed", "reading", "side-test", *_IN_THE_FACTORS),
    "test-speed": ("hull-reynolds", *_AFTER_TESTS),
    "form-factor-size": ("tow-force", "wake-above-model"),
    "wrong-baseline": ("device-effect", "resistance-size", "negative-residuary", "tow-force"),
    "resistance-size": _AFTER_TESTS,
    "reading": _AFTER_TESTS,
    "side-test": (),
    "tank-size": ("tank-range", "shallow-tank"),
    "midship-area": ("section-range",),
    "tank-range": (),
    "section-range": (),
    "unusual-value": (),
    "series-order": (),
    "unusual-setting": ("tow-force", "ship-wake-range", "wake-above-model"),
    "pitch": (),
    "blade-reynolds-size": ("blade-reynolds",),
    "curves-swapped": (),
    "other-water": ("sea-water",),
    "sea-water": (),
    "other-temperature": ("test-temperatures", "device-effect"),
    "test-temperatures": (),
    "one-sided-curves": (),
    "other-ship": (),
    "suspect-run": (),
    "two-sets-of-runs": (),
    "large-scatter": (),
    "prohaska-hump": ("prohaska-fit", "negative-residuary", "tow-force"),
    "prohaska-reach": ("prohaska-fit", "negative-residuary", "tow-force"),
    "prohaska-fit": ("negative-residuary", "tow-force"),
    "negative-residuary": ("tow-force", "device-effect"),
    "small-form-factor": ("tow-force",),
    "field-upside-down": (),
    "field-mean": (),
}
# These come last, in this order. Every other kind stands between the two.
CONSEQUENCES = (*_IN_THE_FACTORS, "scatter-matters", "gap", "unusual-uncertainty")

RANK = {kind: i - len(CAUSES) for i, kind in enumerate(CAUSES)}
RANK |= {kind: i for i, kind in enumerate(CONSEQUENCES, 1)}
EXPLAINS = {**CAUSES, "factor-range": ("device-effect",)}
