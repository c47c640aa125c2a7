from random import Random

import pytest

from tests.portal.tables.rewriting import FILE_SAVES, TEXT_SAVES, random_sources, random_table
from tests.portal.tables.samples import imported


def flat(sources):
    return {
        (source["id"], place, key): value
        for source in sources
        for place, part in enumerate([source, *source["emissions"]])
        for key, value in part.items()
        if key != "emissions"
    }


@pytest.mark.parametrize(
    ("saves", "rounds"), [(TEXT_SAVES, 400), (FILE_SAVES, 32)], ids=["text", "files"]
)
def test_a_table_in_random_units_layouts_and_languages_reads_back_the_same(saves, rounds):
    for seed in range(rounds):
        random = Random(seed)
        sources = random_sources(random, random.randint(1, 5))
        rows = random_table(random, sources)
        found = imported(saves[seed % len(saves)](rows))
        expected = {
            key: value if isinstance(value, str) else pytest.approx(value, rel=1e-6)
            for key, value in flat(sources).items()
        }
        assert flat(found.sources) == expected, (seed, rows)
        assert found.warnings == [], (seed, rows)
