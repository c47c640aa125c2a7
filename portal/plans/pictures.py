"""Uploaded drawings, checked by their content."""

import io
import warnings

from django.core.files.base import ContentFile
from django.utils.translation import gettext_noop
from PIL import Image, ImageFile, ImageOps

from calculations.messages import refusal
from portal.core.digests import sha256
from portal.plans.content.narrative import Drawing
from portal.plans.models import Facility, Upload

MAX_PICTURE_BYTES = 10 * 2**20
MAX_PIXELS = 40_000_000
_EXIF_ORIENTATION = 0x0112


def store_picture(facility: Facility, name: str, content: bytes, place: str) -> Drawing:
    """Keep a PNG or JPEG for the facility. A refusal names `place`."""
    if len(content) > MAX_PICTURE_BYTES:
        raise refusal(
            place, gettext_noop("The file is larger than {size} MB."), size=MAX_PICTURE_BYTES >> 20
        )
    image = decoded_picture(content, place)
    kind = "png" if image.format == "PNG" else "jpeg"
    if image.getexif().get(_EXIF_ORIENTATION, 1) != 1:
        # Turned once here, so that pixel positions mean the same in a browser and in the PDF.
        image, upright = ImageOps.exif_transpose(image), io.BytesIO()
        image.save(upright, kind, quality=92)
        content = upright.getvalue()
    digest = sha256(content)
    if not facility.uploads.filter(sha256=digest).exists():
        Upload.objects.get_or_create(
            facility=facility,
            sha256=digest,
            defaults={
                "media_type": f"image/{kind}",
                "file": ContentFile(content, f"{digest}.{kind}"),
            },
        )
    printable = "".join(letter for letter in name if letter.isprintable())
    return Drawing(
        sha256=digest, name=printable[:200], width_px=image.width, height_px=image.height
    )


def decoded_picture(content: bytes, place: str) -> Image.Image:
    too_large = refusal(
        place,
        gettext_noop("The picture has over {count} million pixels. Scale it down."),
        count=MAX_PIXELS // 10**6,
    )
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the process
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if image.width * image.height > MAX_PIXELS or max(image.size) > 100_000:
            raise Image.DecompressionBombError
        image.load()
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise refusal(place, gettext_noop("This is not a whole PNG or JPEG picture.")) from None
    return image
