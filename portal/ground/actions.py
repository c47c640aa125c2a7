"""Replacing the ground data. Until a load has finished, everything reads the old data."""

import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from django.db import transaction

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.ground.models import Dataset

_ENDINGS = {
    Dataset.Kind.MAP: (".osm", ".pbf", ".osm.bz2", ".osm.gz"),
    Dataset.Kind.HEIGHTS: (".tif", ".tiff"),
}


def load(
    paths: Sequence[Path],
    progress: Callable[[str, int], None] = lambda what, count: None,
    *,
    map_credit: str = "",
    heights_credit: str = "",
) -> Counter[str]:
    """Map files replace the whole map, and elevation files all the heights."""
    files = {
        kind: [path for path in paths if path.name.lower().endswith(endings)]
        for kind, endings in _ENDINGS.items()
    }
    for path in paths:
        if not any(path in each for each in files.values()):
            raise refusal(str(path), _("Give a file that ends in .osm, .osm.pbf or .tif."))
        if not path.is_file():
            raise refusal(str(path), _("There is no such file."))
    counts: Counter[str] = Counter()
    fresh = {kind: Dataset.objects.create(kind=kind) for kind in files if files[kind]}
    try:
        if dataset := fresh.get(Dataset.Kind.HEIGHTS):
            from portal.ground.height_loading import load_heights

            dataset.credit = heights_credit[:300]
            counts["tiles of heights"] = load_heights(
                dataset, files[Dataset.Kind.HEIGHTS], progress
            )
        if dataset := fresh.get(Dataset.Kind.MAP):
            from portal.ground.map_loading import CREDIT, load_map

            dataset.credit = map_credit or CREDIT
            with tempfile.TemporaryDirectory() as folder:
                counts += load_map(dataset, files[Dataset.Kind.MAP], Path(folder), progress)
    except BaseException:
        for dataset in fresh.values():
            _discard(dataset)
        raise
    with transaction.atomic():
        Dataset.objects.filter(kind__in=fresh).update(is_current=False)
        for dataset in fresh.values():
            dataset.is_current = True
            dataset.save()
    # The one just replaced stays, for a request that is reading it. Older ones and killed loads go.
    for kind, dataset in fresh.items():
        older = list(Dataset.objects.filter(kind=kind, pk__lt=dataset.pk).order_by("-pk"))
        replaced = next((each for each in older if each.credit), None)
        for each in older:
            if each != replaced:
                _discard(each)
    return counts


def _discard(dataset: Dataset) -> None:
    """In short writes, since the portal may be serving."""
    for rows in (dataset.tiles, dataset.names, dataset.areas):
        while some := list(rows.values_list("pk", flat=True)[:500]):
            rows.filter(pk__in=some).only("pk").delete()
    dataset.delete()
