"""JSON, CSV and pandas tables, with numbers unrounded."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from wakescale.output.blocks import printable
from wakescale.records.quantities import OWN_VALUES
from wakescale.records.results import Result

if TYPE_CHECKING:
    import pandas

FORMAT = 1


def to_json(head: Mapping[str, Any], results: Iterable[Result], tail: Mapping[str, Any]) -> str:
    document = {"format": FORMAT, **head, "results": [_result(x) for x in results], **tail}
    return json.dumps(_plain(document), indent=2, allow_nan=False, default=str) + "\n"


def _result(result: Result) -> dict[str, Any]:
    keys = (
        "configuration",
        "method",
        "device",
        "baseline",
        "status",
        "reason",
        "settings",
        "plugins",
    )
    fixed = {key: getattr(result, key) for key in (*keys, "warnings")}
    if result.loading is not None:
        fixed |= {key: getattr(result, key) for key in ("loading", "devices", "as_built")}
    return {**fixed, **result.details, "points": result.points}


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value  # numpy's, from a plugin


def _headings(rows: Sequence[Mapping[str, Any]], last: Sequence[str]) -> list[str]:
    """Long texts follow the numbers, and the columns `last` and the parameters end a row."""
    keys = dict.fromkeys(key for row in rows for key in row)
    last = [*last, *(key for key in keys if key.startswith("parameters."))]
    first = sorted((x for x in keys if x not in last), key=lambda x: x in ("reason", "warnings"))
    return first + [key for key in last if key in keys]


def to_frame(rows: Iterable[Mapping[str, Any]], last: Sequence[str] = ()) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        text = "to_frame needs pandas. Install it with `pip install pandas`."
        raise ImportError(text, name="pandas") from error
    rows = list(rows)
    columns = {
        key: [math.nan if (x := row.get(key)) is None else x for row in rows]
        for key in _headings(rows, last)
    }
    return pandas.DataFrame(columns)


def to_csv(rows: Iterable[Mapping[str, Any]], last: Sequence[str] = ()) -> str:
    rows = list(rows)
    keys = _headings(rows, last)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_cell, keys))
    writer.writerows([_cell(row.get(key)) for key in keys] for row in rows)
    return stream.getvalue()


def point_rows(result: Result, with_details: bool = True) -> Iterator[dict[str, Any]]:
    names = {"configuration": result.configuration} if result.configuration is not None else {}
    names |= {"method": result.method, "status": result.status}
    more = {"reason": result.reason}
    if with_details:
        more |= _parameters(result.settings)
        more |= scalars(result.details) | {"warnings": " | ".join(result.warnings)}
    for point in result.points or [{}]:
        row: dict[str, Any] = dict(names)
        for key, value in point.items():
            if key.endswith("_interval"):
                stem = key.removesuffix("interval")
                row[f"{stem}low"], row[f"{stem}high"] = value or (None, None)
            elif key == "values":
                row |= {OWN_VALUES + name: x for name, x in value.items()}
            else:
                row[key] = value
        yield row | more


def _parameters(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Such as "parameters.factor_axial", and "parameters.roughness.function" for another step."""
    found = {f"parameters.{name}": x for name, x in settings.get("parameters", {}).items()}
    for key, choice in settings.items():
        if key != "parameters" and isinstance(choice, Mapping) and "name" in choice:
            found |= {f"parameters.{key}.{name}": x for name, x in choice.items() if name != "name"}
    return {
        key: x if isinstance(x, str | int | float) else json.dumps(x, default=_as_json)
        for key, x in found.items()
    }


def _as_json(value: Any) -> Any:
    return dict(value) if isinstance(value, Mapping) else str(value)


def scalars(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: x for key, x in values.items() if not isinstance(x, Mapping | tuple)}


def _cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
