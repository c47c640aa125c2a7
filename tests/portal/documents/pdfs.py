"""Reading, signing and altering PDFs as a person outside the portal would."""

import io
import json
import subprocess
from functools import cache

from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.generic import ArrayObject, NumberObject, StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.pdf_utils.writer import PageObject
from pyhanko.sign import PdfSignatureMetadata, sign_pdf
from pypdf import PdfReader

from portal.documents.signing.pades import signer_for
from portal.documents.typesetting import typeset
from tests.tools import tool, tool_environment


def opened(content):
    return PdfReader(io.BytesIO(content))


def page_texts(content):
    return [" ".join(page.extract_text().split()) for page in opened(content).pages]


def signers(content):
    signatures = PdfFileReader(io.BytesIO(content)).embedded_signatures
    return [each.signer_cert.subject.native["common_name"] for each in signatures]


def paper(*boxes, reference=None):
    """One real page with these boxes: quicker to make than a plan, and signed the same way."""
    context = {"title": "A paper", "boxes": boxes}
    return typeset("documents/print/signed.html", context, reference=reference)


def pem_file(folder, root):
    path = folder / f"{root.certificate.serial_number}.pem"
    path.write_bytes(root.certificate.public_bytes(Encoding.PEM))
    return path


@cache
def _signer_under(root):
    return signer_for(root.issue("Outside Signer", "Director", "Outside LLC"))


def signed(content, box, root, change=None, **options):
    """Signed under this root. `change` alters the file in the same revision as the signature."""
    writer = IncrementalPdfFileWriter(io.BytesIO(content))
    if change:
        change(writer)
    metadata = PdfSignatureMetadata(field_name=box, **options)
    return sign_pdf(writer, metadata, _signer_under(root)).getvalue()


def updated(content, change):
    stream = io.BytesIO(content)
    writer = IncrementalPdfFileWriter(stream)
    change(writer)
    writer.write_in_place()
    return stream.getvalue()


def _black_square(writer):
    return writer.add_object(StreamObject(stream_data=b"100 100 200 200 re f"))


def add_page(writer):
    size = ArrayObject(map(NumberObject, (0, 0, 595, 842)))
    writer.insert_page(PageObject(_black_square(writer), size))


def paint_over(writer):
    writer.add_stream_to_page(0, _black_square(writer))


def with_changed_byte(content):
    """One digit of the header, so that the file still opens."""
    changed = content.replace(b"%PDF-1.7", b"%PDF-1.6", 1)
    assert changed != content
    return changed


def pdfa_faults(folder, *contents):
    """The rules of PDF/A-3b that veraPDF finds broken in any of these files."""
    paths = [folder / f"checked-{number}.pdf" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content)
    command = [tool("verapdf"), "--flavour", "3b", "--format", "json", *paths]
    done = subprocess.run(command, env=tool_environment(), capture_output=True, text=True)
    results = [job["validationResult"][0] for job in json.loads(done.stdout)["report"]["jobs"]]
    assert len(results) == len(contents), done.stderr
    return [
        f"{rule['clause']}: {rule['description']}"
        for result in results
        for rule in result["details"]["ruleSummaries"]
    ]
