"""The keys of a case file with which its configurations refer to each other."""

from collections.abc import Mapping

import attrs

from wakescale.base.errors import located
from wakescale.base.validation import check_type
from wakescale.readers.documents import optional, pick
from wakescale.readers.tables.advice import Spec
from wakescale.records.configuration import Configuration
from wakescale.records.links import REFERENCES, Link, link_configurations
from wakescale.records.measurements import Water
from wakescale.records.particulars import Ship

SHIP_KEYS = tuple(dict.fromkeys([*attrs.fields_dict(Ship), *attrs.fields_dict(Water)]))
DESCRIPTION_KEYS = ("device", *REFERENCES, "loading", "as_built", "title", "test_day")


def read_links(root: Spec) -> dict[str, Link]:
    """Each configuration comes after those that it refers to. No table is read for this."""
    keys = {}
    for name, spec in optional(root, "configurations", Mapping, {}).items():
        check_type(spec, Mapping, f"configurations.{name}")
        with located(place=f"configurations.{name}"):
            described = Configuration(**pick(spec, DESCRIPTION_KEYS))
        has_more = pick(spec, ("propulsion", "ship", *SHIP_KEYS))
        ship = spec.get("ship")
        keys[name] = described._keys._replace(
            has_propulsion="propulsion" in spec,
            changes_propeller_only="open_water" in spec and not has_more,
            ship_keys=len({*pick(spec, SHIP_KEYS), *(ship if isinstance(ship, Mapping) else ())}),
        )
    return link_configurations(keys)
