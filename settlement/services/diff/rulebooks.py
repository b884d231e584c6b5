"""The tariff figures, index values and corrections behind a moved line, found by settling again without each change."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from auction.errors import Findings, InputError
from auction.exact.numbers import plain
from auction.indices.series import Indices
from auction.market.gasdays import Month
from auction.pricing.rulebook import Rulebook
from auction.tariffs.catalogue import Catalogue
from auction.tariffs.files import figures
from settlement.charges import engine
from settlement.model.inputs import Inputs
from settlement.model.lines import Amounts, Lines, difference
from settlement.revisions import corrections
from settlement.services.diff.rows import Cause

_TRIED_SINGLY = 30  # changed index values; past that they are tried a series at a time
_FIGURES_SHOWN = 5


def rulebook_causes(
    old: Inputs, new: Inputs, month: Month, lines: Amounts, revisions: tuple[int, int]
) -> list[list[Cause]]:
    causes: list[list[Cause]] = [[] for _ in range(len(lines))]
    was, now, unmade = old.rulebook, new.rulebook, corrections.made_after(revisions[1])
    undone = [(cause, replace(now, tariffs=each), unmade) for cause, each in _tariffs_undone(was.tariffs, now.tariffs)]
    undone += [(cause, replace(now, indices=each), unmade) for cause, each in _indices_undone(was.indices, now.indices)]
    for correction in corrections.made_after(revisions[0]):
        if correction not in unmade:
            text = f"correction {correction.name} ({correction.paragraph})"
            cause = Cause(text, f"the charge is corrected to follow {correction.paragraph}")
            undone.append((cause, now, [correction, *unmade]))
    due = _settled(new, now, month, unmade) if undone else None
    for cause, rulebook, reverted in undone:
        if due is not None and (without := _settled(new, rulebook, month, reverted)) is not None:
            for row in np.flatnonzero(lines.rows_in(difference(due, without)) >= 0):
                causes[row].append(cause)
    return causes


def _settled(inputs: Inputs, rulebook: Rulebook, month: Month, reverted: list[corrections.Correction]) -> Lines | None:
    """None where the month cannot be settled, as without a value that was added for new input."""
    with suppress(InputError), corrections.without(reverted):
        return engine.lines_due(replace(inputs, rulebook=rulebook), [month], Findings())
    return None


def _tariffs_undone(old: Catalogue, new: Catalogue) -> Iterator[tuple[Cause, Catalogue]]:
    """Each change, and the later tariffs as they would be without it."""
    for name in sorted(old.files.keys() & new.files.keys()):
        was, now = (dict(figures(each.files[name].content)) for each in (old, new))
        if keys := sorted(key for key in {*was, *now} if was.get(key) != now.get(key)):
            text = ", ".join(f"{key} {was.get(key)} → {now.get(key)}" for key in keys[:_FIGURES_SHOWN])
            more = ", …" * (len(keys) > _FIGURES_SHOWN)
            cause = Cause(f"tariff {name}: {text}{more}", f"the tariff of {new.files[name].decision.number} changed")
            yield cause, Catalogue({**new.files, name: old.files[name]})
    if swapped := old.files.keys() ^ new.files.keys():
        kept = {name: new.files.get(name, file) for name, file in old.files.items()}
        text = f"tariffs added or removed: {', '.join(sorted(swapped))}"
        yield Cause(text, "another price decision applies"), Catalogue(kept)


def _indices_undone(old: Indices, new: Indices) -> Iterator[tuple[Cause, Indices]]:
    was, now = old.vintages, new.vintages
    changed = sorted(key for key in {*was, *now} if was.get(key) != now.get(key))
    for _, alike in groupby(changed, key=lambda key: key if len(changed) <= _TRIED_SINGLY else key[0]):
        first, *others = keys = list(alike)
        before, after = ("/".join(plain(each.value) for each in side.get(first, ())) or "none" for side in (was, now))
        more = f", and {len(others)} more of its values" * bool(others)
        undone = now | {key: was.get(key, ()) for key in keys}
        indices = Indices({key: each for key, each in undone.items() if each}, new.holidays)
        text = f"index {first[0]} {first[1]}: {before} → {after}{more}"
        yield Cause(text, f"the index {first[0].upper()} for {first[1]} was revised{more}"), indices
