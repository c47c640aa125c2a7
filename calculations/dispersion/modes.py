"""Operating modes: sets of emissions that never run together.

Each name makes one mode, of the emissions that give it and those that give none.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from calculations.dispersion.source import Emission, Source

MAX_MODES = 64


def modes_of(source: Source, emission: Emission) -> tuple[str, ...]:
    """The modes in which it runs. Empty if it always does."""
    return emission.modes or source.modes


def mode_names(sources: Iterable[Source]) -> list[str]:
    """In the order in which the site first gives them."""
    lists = (
        names
        for source in sources
        for names in (source.modes, *(e.modes for e in source.emissions))
    )
    return list(dict.fromkeys(name for names in lists for name in names))


def emissions_by_mode(source: Source) -> list[list[Emission]]:
    """What the source emits in each mode that tells its emissions apart."""
    names = dict.fromkeys(name for each in source.emissions for name in each.modes)
    return [
        [each for each in source.emissions if not each.modes or name in each.modes]
        for name in names or [""]
    ]


def side_by_side(plants: Sequence[Sequence[Source]]) -> list[Source]:
    """Several plants as one site. Each chooses its mode alone, so a mode here is a combination.

    If the combinations are too many, the last plants run all their modes at once, which errs high.
    """
    choices: list[list[str]] = []
    for sources in plants:
        names = mode_names(sources)
        fits = len(names) * math.prod(map(len, choices)) <= MAX_MODES
        choices.append(names if len(names) > 1 and fits else [""])
    combinations = {f"#{number}": each for number, each in enumerate(product(*choices), start=1)}

    def combined(plant: int, own: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name, each in combinations.items() if each[plant] in own)

    def renamed(plant: int, source: Source) -> Source:
        rates: dict[tuple[Any, ...], float] = {}
        for each in source.emissions:
            key = (each.code, each.settling, combined(plant, modes_of(source, each)))
            rates[key] = rates.get(key, 0) + each.g_s
        emissions = tuple(
            Emission.model_construct(code=code, settling=settling, modes=modes, g_s=g_s)
            for (code, settling, modes), g_s in rates.items()
        )
        return source.model_copy(update={"modes": (), "emissions": emissions})

    return [renamed(plant, each) for plant, sources in enumerate(plants) for each in sources]
