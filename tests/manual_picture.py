"""Draws the manual's picture of how the methods scale the wake of the example tanker's stator.

python tests/manual_picture.py engine/docs/plots/wake-scaling.png
"""

import sys

from matplotlib.figure import Figure

import wakescale

RUDDER_WAKE = 0.04
PARTS = {
    "t + rudder wake: never scaled": "#b8bec5",
    "hull's viscous wake": "#17456b",
    "device's wake": "#e69f00",
}


def bars():
    """The three parts of the wake, for the model and for the ship by each method."""
    study = wakescale.compare(wakescale.load_example("tanker"), speed_kn=15)
    found = {}
    for method in ("ittc1978", "ittc2021", "ittc1999-b"):
        (point,) = study.result("stator", method).points
        unscaled = point["t_bare" if method == "ittc1999-b" else "t"] + RUDDER_WAKE
        hull = point["w_bare"] - unscaled
        found.setdefault("Model", (unscaled, hull, point["w_model"] - point["w_bare"]))
        hull *= point["friction_ratio"]
        found[f"Ship by {method}"] = (unscaled, hull, point["w_ship"] - unscaled - hull)
    return found


def main(path):
    figure = Figure(figsize=(7.5, 2.7), layout="constrained")
    axes, found = figure.subplots(), bars()
    left = [0.0] * len(found)
    for i, (label, colour) in enumerate(PARTS.items()):
        widths = [parts[i] for parts in found.values()]
        drawn = axes.barh(list(found), widths, left=left, color=colour, label=label)
        axes.bar_label(drawn, fmt="%.3f", label_type="center", color="w" if i == 1 else "k", size=9)
        left = [start + width for start, width in zip(left, widths, strict=True)]
    axes.bar_label(drawn, [f"w = {total:.3f}" for total in left], padding=4)
    axes.set(xlabel="Wake fraction", xlim=(0, 0.6))
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    main(sys.argv[1])
