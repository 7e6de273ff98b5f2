"""The recordings of one part of the split, in the forms that examples are drawn from."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.random import Generator

from ...golden.spec.errors import VitalvoteError
from ...golden.spec.formats import Floats
from ...golden.spec.timing import frames
from ..scoring.suite import records_with, waveform_records
from .databases import DATABASES, OWN, noises
from .split import NOISE_SHARES, Part, split
from .strip import Kind, Known, Strip, band, pick

MOST_RECORDS = 1800  # of one folder; more would only take memory


@dataclass(frozen=True)
class Corpus:
    leads: Sequence[Strip]
    odds: Floats  # of each lead
    noise: Mapping[str, Sequence[Floats]]  # by record: `bw`, `em`, `ma`

    @classmethod
    def of(
        cls,
        groups: Sequence[tuple[Sequence[Strip], float]],
        noise: Mapping[str, Sequence[Floats]],
        parts: Collection[Part],
    ) -> "Corpus":
        """Each group of leads comes with its share. The noise is whole, and is cut here."""
        groups = [([x for x in leads if x.known.any()], share) for leads, share in groups]
        odds = np.array([share / len(leads) for leads, share in groups for _ in leads])
        low, high = min(NOISE_SHARES[p][0] for p in parts), max(NOISE_SHARES[p][1] for p in parts)
        own = {
            name: [x[int(low * len(x)) : int(high * len(x))] / band(x).std() for x in signals]
            for name, signals in noise.items()
        }
        return cls([lead for leads, _ in groups for lead in leads], odds / odds.sum(), own)

    def lead(self, random: Generator) -> Strip:
        return self.leads[pick(random, self.odds)]

    @cached_property
    def ectopic_odds(self) -> Floats:
        """They grow slowly with a lead's ventricular beats, so no patient crowds out others."""
        return np.array([np.sum(lead.kinds == Kind.VENTRICULAR) for lead in self.leads]) ** 0.3

    @cached_property
    def with_lethal(self) -> list[Strip]:
        return [lead for lead in self.leads if (lead.known & (Known.VT | Known.VF)).any()]

    @cached_property
    def lethal(self) -> dict[int, list[list[Strip]]]:
        """For VT and for VF: each lead's spells of it that last 4 s or more."""
        found: dict[int, list[list[Strip]]] = {Known.VT: [], Known.VF: []}
        for bit, leads in found.items():
            for lead in self.leads:
                edges = np.flatnonzero(np.diff(lead.known & bit != 0, prepend=False, append=False))
                spells = [lead.cut(a, b) for a, b in edges.reshape(-1, 2) if b - a >= frames(4)]
                if spells:
                    leads.append(spells)
        return found

    @cached_property
    def alarms(self) -> list[list[Strip]]:
        """The leads that end in a true alarm for VT or VF, and those that end in another alarm."""
        ends = [(lead, lead.known[-frames(10) :]) for lead in self.leads if len(lead) > frames(60)]
        false = [
            x for x, end in ends if (end & Known.NO_VF).all() and not (end & Known.COUNTED).all()
        ]
        return [[lead for lead, end in ends if (end & Known.VT_NEAR).any()], false]


def check_folders(data: Path, own: Sequence[Path], needed: Iterable[str]) -> None:
    names = dict.fromkeys([*needed, "noise"])
    if missing := [name for name in names if not (data / name).is_dir()]:
        raise VitalvoteError(f"{data} has no {', '.join(missing)}: run `make data`")
    for folder in own:
        records_with(folder, ".atr", "beat annotations (.atr)")


def read_corpus(
    data: Path, own: Sequence[Path], parts: Collection[Part], names: Collection[str] = (*DATABASES,)
) -> Corpus:
    """From the folders of `data` that have these names, and from the user's `own` folders."""
    check_folders(data, own, names)
    folders = [(data / name, *DATABASES[name]) for name in names]
    groups = []
    for folder, read, share in [*((folder, *OWN) for folder in own), *folders]:
        chosen = [r for r, part in list(split(folder).items())[:MOST_RECORDS] if part in parts]
        leads = [x.with_uv(x.uv.astype(np.float32)) for record in chosen for x in read(record)]
        if Part.TRAIN in parts and not any(lead.known.any() for lead in leads):
            raise VitalvoteError(f"{folder} has no labelled ECG to train on")
        groups.append((leads, share))
    return Corpus.of(groups, read_noise(data), parts)


def read_noise(data: Path) -> dict[str, list[Floats]]:
    return {record.name: noises(record) for record in waveform_records(data / "noise")}
