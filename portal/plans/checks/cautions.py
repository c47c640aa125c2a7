"""A cautious value in a plan, as the change that it makes to the site."""

from calculations.dispersion.doubt import AddedRate, Caution
from portal.plans.inventory import Stream


def replacing(*pairs: tuple[Stream, Stream]) -> Caution:
    """Each pair is a stream as stated, and as it would cautiously be."""
    return Caution(
        rates=tuple(
            AddedRate(
                source=stream.release.source,
                code=stream.code,
                g_s=sign * stream.emitted_g_s,
                settling=stream.settling,
                modes=stream.release.mode_names,
            )
            for pair in pairs
            for stream, sign in zip(pair, (-1, 1), strict=True)
        )
    )


def scaling(factor: float, *streams: Stream) -> Caution:
    return replacing(
        *(
            (each, each.model_copy(update={"emitted_g_s": factor * each.emitted_g_s}))
            for each in streams
        )
    )


def emitting(stream: Stream, g_s: float) -> Caution:
    return replacing((stream, stream.model_copy(update={"emitted_g_s": g_s})))
