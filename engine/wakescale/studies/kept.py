"""The last case's model-scale analyses, kept for further comparisons of that same case.

A sweep over a method's parameter then pays for the wake stage and the operating point alone.
Only the work of built-in stages is used again: another plugin may read a file or keep a state.
"""

from functools import lru_cache

from wakescale.pipeline.configurations import resolve
from wakescale.pipeline.sharing import Work
from wakescale.records.case import Case
from wakescale.registry.entries import BrokenEntry, Extrapolation, PredictionMethod

Entries = list[PredictionMethod | BrokenEntry]


class Kept:
    """The first comparison's work stays as it is, so memory does not grow with the later ones."""

    def __init__(self, case: Case) -> None:
        self.models = resolve(case)
        self.work: Work | None = None
        self._extrapolations: list[Extrapolation] = []

    def keep(self, entries: Entries, work: Work) -> None:
        if self.work is None:
            self._extrapolations = [
                x.extrapolation for x in entries if isinstance(x, PredictionMethod)
            ]
            self.work = work

    def resumed(self, entries: Entries) -> Entries:
        """The same entries, each with the extrapolation under which its work is kept, if any."""
        return [
            x._replace(extrapolation=self._same(x.extrapolation))
            if isinstance(x, PredictionMethod)
            else x
            for x in entries
        ]

    def _same(self, new: Extrapolation) -> Extrapolation:
        for old in self._extrapolations:
            if old.settings == new.settings and all(
                x.provider.built_in and x.declaration is old.plugins[key].declaration
                for key, x in new.plugins.items()
            ):
                return old
        return new


@lru_cache(maxsize=1)  # a case is frozen, and equal only to itself
def kept_for(case: Case) -> Kept:
    return Kept(case)
