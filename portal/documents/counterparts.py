"""Printable counterparts (Art. 11.8): the signed pages, each set naming its holder."""

import io

from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject

from portal.core.digests import sha256
from portal.documents.typesetting import lay_out


def counterpart(signed: bytes, number: int, count: int, holder: str) -> bytes:
    """Its signatures are pictures: a real one would read as broken once the holder is added."""
    context = {"number": number, "count": count, "holder": holder, "sha256": sha256(signed)}
    label = lay_out("documents/print/counterpart.html", context).write_pdf()
    writer = PdfWriter(clone_from=io.BytesIO(signed))
    title_page = writer.pages[0]
    for annotation in (each.get_object() for each in title_page.annotations or ()):
        if annotation["/Subtype"] == "/Widget":
            annotation[NameObject("/Subtype")] = NameObject("/Stamp")
            for key in ("/FT", "/V"):
                annotation.pop(key, None)
    for key in ("/AcroForm", "/Perms"):
        writer.root_object.pop(key, None)
    title_page.merge_page(PdfReader(io.BytesIO(label)).pages[0])
    content = io.BytesIO()
    writer.write(content)
    return content.getvalue()
