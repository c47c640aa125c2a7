"""How workers carry out a run: whole if it is small, and else in tiles on the bulk queue.

The engine is imported inside functions, so that only a process that calculates loads Numba.
"""

import io
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import F

from calculations.dispersion.result import Result
from calculations.dispersion.tiles import TILE_WORK, Tile, block_side, split_into_tiles
from calculations.dispersion.workload import work_at_places
from calculations.messages import Message
from portal.runs.models import Run, RunTile


class _LeaseLost(Exception):
    """The run was cancelled, or has gone to another worker."""


def begin(run: Run) -> None:
    tiles = split_into_tiles(run.site, block_side(run.site))
    run.is_large, run.progress = len(tiles) > 1 or work_at_places(run.site) > TILE_WORK, 0
    run.save(update_fields=["is_large", "progress"])
    if len(tiles) > 1:
        rows = (RunTile(run=run, **dict(tile)) for tile in tiles)
        for row in RunTile.objects.bulk_create(rows):
            row.nudge()
    run.start_again()


def fields_of(result: Result) -> dict[str, Any]:
    shares = [verdict.share for verdict in result.verdicts if verdict.share is not None]
    return {
        "result_json": result.model_dump_json(),
        "complies": result.complies,
        "has_reservations": result.has_reservations,
        "highest_share": max(shares, default=None),
        "progress": 1,
    }


def abandon(run_id: int, causes: Sequence[Message]) -> bool:
    return _end_as_failed(run_id, [asdict(cause) for cause in causes])


@transaction.atomic
def _end_as_failed(run_id: int, failure: list[dict[str, Any]]) -> bool:
    unfinished = Run.objects.filter(pk=run_id, state__in=Run.UNFINISHED)
    was_going = unfinished.update(state=Run.State.FAILED, failure=failure, lease=F("lease") + 1)
    RunTile.objects.filter(run=run_id).delete()
    return bool(was_going)


def _tiles_are_ready(run_id: int) -> bool:
    """A tile's failure is its run's."""
    tiles = RunTile.objects.filter(run=run_id)
    if failure := tiles.filter(state=Run.State.FAILED).values_list("failure", flat=True).first():
        _end_as_failed(run_id, failure)
        return False
    return not tiles.filter(state__in=Run.UNFINISHED).exists()


def work_on_run(run_id: int) -> None:
    from calculations.dispersion import engine

    if not _tiles_are_ready(run_id):
        return
    with Run.leased(run_id) as run:
        if run is None:
            return

        def note_progress(fraction: float) -> None:
            if not run.write(progress=fraction):
                raise _LeaseLost

        tiles = list(run.tiles.order_by("index").only("array", "side"))
        try:
            if values := [np.load(io.BytesIO(tile.array)) for tile in tiles]:
                result = engine.assemble(run.site, values, side=tiles[0].side)
            else:
                result = engine.calculate(run.site, note_progress)
        except _LeaseLost:
            return
        with transaction.atomic():
            if run.finish(**fields_of(result)):
                run.tiles.all().delete()


def work_on_tile(tile_id: int) -> None:
    from calculations.dispersion import engine

    run = Run.objects.filter(tiles=tile_id).only("is_large").first()
    if run is None:
        return
    with RunTile.leased(tile_id) as tile:
        if tile is not None:
            _note_tiles_done(run, tile.count)
            part = Tile(index=tile.index, count=tile.count, side=tile.side)
            values = engine.calculate_tile(run.site, part)
            np.save(array := io.BytesIO(), values)
            if tile.finish(array=array.getvalue()):
                _note_tiles_done(run, tile.count)
    if _tiles_are_ready(run.pk):
        run.nudge()


def _note_tiles_done(run: Run, count: int) -> None:
    """Joining the tiles counts as one more, and having begun as a part of one."""
    fraction = (run.tiles.filter(state=Run.State.DONE).count() + 0.1) / (count + 1)
    behind = Run.objects.filter(pk=run.pk, state=Run.State.QUEUED, progress__lt=fraction)
    behind.update(progress=fraction)
