"""Writes examples/campaign.xlsx: the constructed tanker's runs, with a good tank's scatter.

Run this file to write it again.
"""

from pathlib import Path

import numpy as np
import xlsxwriter

import wakescale

PATH = Path(wakescale.__file__).parent / "examples" / "campaign.xlsx"
ORIGIN = "Constructed, not measured: wakescale's example tanker, with random scatter added"


def sheets():
    """Each sheet's rows. Forces and torque scatter by 0.3 %, and the rate by 0.1 %."""
    case, rng = wakescale.load_example("tanker"), np.random.RandomState(0)  # its stream is fixed

    def scattered(values, share, decimals):
        return np.round(values * rng.normal(1, share, values.size), decimals)

    test = case.open_water
    found = {"Open water": {"J": test.j, "KT": test.kt, "10KQ": np.round(10 * test.kq, 4)}}
    for name in ("bare", "stator"):
        towed, run = case.configurations[name].resistance, case.configurations[name].propulsion
        found[f"Resistance {name}"] = {
            "Speed [m/s]": towed.speed_m_s,
            "Resistance [N]": scattered(towed.resistance_n, 0.003, 2),
            "Temperature [°C]": np.full(towed.speed_m_s.size, towed.water.temperature_c),
        }
        found[f"Propulsion {name}"] = {
            "Speed [m/s]": run.speed_m_s,
            "Rate [1/s]": scattered(run.rate_rps, 0.001, 3),
            "Thrust [N]": scattered(run.thrust_n, 0.003, 2),
            "Torque [Nm]": scattered(run.torque_nm, 0.003, 4),
            "Tow force [N]": scattered(run.tow_force_n, 0.003, 2),
            "Temperature [°C]": np.full(run.speed_m_s.size, run.water.temperature_c),
        }
    return {
        name: [[ORIGIN], [], list(columns), *np.column_stack(list(columns.values())).tolist()]
        for name, columns in found.items()
    }


if __name__ == "__main__":
    with xlsxwriter.Workbook(PATH) as book:
        for name, rows in sheets().items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 5, 16)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
