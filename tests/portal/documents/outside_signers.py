"""Signing with other people's programs, as the holder of a certificate would."""

import subprocess
from pathlib import Path

from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from pypdf import PdfReader

from tests.tools import java_libraries, tool

_PASSWORD = "secret"


def _run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def _poppler(pdf, box, key, signed):
    store = f"sql:{key.parent}"
    _run(tool("certutil"), "-N", "-d", store, "--empty-password")
    _run(tool("pk12util"), "-i", key, "-d", store, "-W", _PASSWORD)
    # Older releases know a field only by its place.
    place = list(PdfReader(pdf).get_fields()).index(box)
    _run(tool("pdfsig"), "-nssdir", store, "-nick", "signer", "-sign", place + 1, pdf, signed)


def _pdfbox(pdf, box, key, signed):
    libraries = java_libraries(
        "pdfbox2", "fontbox2", "commons-logging", "bcpkix", "bcprov", "bcutil"
    )
    source = Path(__file__).with_name("SignWithPdfBox.java")
    java = (tool("java"), "-XX:TieredStopAtLevel=1", "-cp", libraries)
    _run(*java, source, pdf, box, key, _PASSWORD, signed)


def _mupdf(pdf, box, key, signed):
    fields = PdfReader(pdf).root_object["/AcroForm"]["/Fields"]
    [number] = (each.idnum for each in fields if each["/T"] == box)
    _run(tool("mutool"), "sign", "-s", key, "-P", _PASSWORD, "-o", signed, pdf, number)


PROGRAMS = {"poppler": _poppler, "pdfbox": _pdfbox, "mupdf": _mupdf}


def signed_with(program, content, box, identity, folder):
    folder = folder / f"{program}-{box}"
    folder.mkdir()
    pdf, key, signed = folder / "given.pdf", folder / "signer.p12", folder / "signed.pdf"
    pdf.write_bytes(content)
    locked = BestAvailableEncryption(_PASSWORD.encode())
    parts = (identity.key, identity.certificate, identity.chain)
    key.write_bytes(pkcs12.serialize_key_and_certificates(b"signer", *parts, locked))
    PROGRAMS[program](pdf, box, key, signed)
    return signed.read_bytes()
