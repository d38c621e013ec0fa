"""How time and memory grow with the size of a table and of a wake survey.

pip install ".[test]" && python tests/benchmarks/sizes.py
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import xlsxwriter

import wakescale

HEADINGS = ["speed [m/s]", "resistance [N]"]
CASE = """
format = 1
ship = {{ scale = 40, length_m = 300, wetted_surface_m2 = 25000, form_factor = 0.2 }}
propeller = {{ diameter_m = 9, blades = 4 }}
open_water.data = "J, KT, 10KQ\\n0, 0.31, 0.32\\n0.7, 0.04, 0.07"
[configurations.bare]
resistance = {{ temperature_c = 15, file = "{}" }}
propulsion = {{ temperature_c = 15, data = "speed [m/s], w, t, eta_r\\n1, 0.4, 0.2, 1" }}
"""
FIELD = """
format = 1
model.file = "survey.csv"
methods.sasajima-tanaka = { potential_wake = 0.1, contraction = 0.45 }
"""


def measure(job, path):
    """Seconds, and the peak of Python's memory in MB."""
    start = time.perf_counter()
    job(path)
    seconds = time.perf_counter() - start
    tracemalloc.start()
    job(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def table(folder, name, size):
    speed = np.linspace(0.9, 1.3, size).round(6)
    rows = np.column_stack([speed, (25 * speed**2).round(4)])
    if name.endswith(".csv"):
        np.savetxt(folder / name, rows, "%g", ",", header=",".join(HEADINGS), comments="")
    else:
        with xlsxwriter.Workbook(folder / name) as book:
            sheet = book.add_worksheet()
            for i, row in enumerate([HEADINGS, *rows.tolist()]):
                sheet.write_row(i, 0, row)
    (folder / "case.toml").write_text(CASE.format(name))
    return measure(wakescale.load_case, folder / "case.toml")


def survey(folder, name, size):
    if name == "rings":
        grid = np.meshgrid(np.linspace(0.2, 1.2, size // 500), np.arange(500) * 0.72)
    else:
        grid = np.random.default_rng(0).uniform([0.2, 0], [1.2, 360], (size, 2)).T
    radius, angle = map(np.ravel, grid)
    wake = 0.1 + 0.5 * np.exp(-((radius * np.sin(np.radians(angle)) / 0.4) ** 2))
    rows = np.column_stack([radius, angle, wake])
    np.savetxt(folder / "survey.csv", rows, "%.6f", ",", header="r/R,angle [deg],w", comments="")
    (folder / "field.toml").write_text(FIELD)
    return measure(wakescale.scale_field, folder / "field.toml")


def main():
    jobs = [
        (table, "runs.csv", [100, 1000, 100_000, 1_000_000]),
        (table, "runs.xlsx", [100, 1000, 10_000, 100_000]),
        (survey, "rings", [10_000, 100_000]),
        (survey, "scattered", [10_000, 100_000]),
    ]
    with tempfile.TemporaryDirectory() as folder:
        for job, name, sizes in jobs:
            job(Path(folder), name, sizes[0])  # imports
            for size in sizes:
                seconds, peak = job(Path(folder), name, size)
                print(f"{name:10} {size:>9,} rows {seconds:8.3f} s {peak:8.2f} MB")


if __name__ == "__main__":
    main()
