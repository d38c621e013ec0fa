"""The jobs as Python functions; the command line calls these.

`methods` is a methods file or a `Methods` record. Without it: methods.toml beside the case, then
in the working folder, then every installed wake method. `only` picks entries by name. `plugins`
registers .py files, modules or declarations for this call alone. Bad input raises `InputError`.

Each function imports its own study, so that one command does not pay for another's libraries.
"""

from wakescale import writers
from wakescale.records.results import Study

Study._renderer = staticmethod(writers.render)
