"""`tlve verify`: a PDF's signatures, checked with no portal and no network."""

import warnings
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from calculations.messages import gettext_noop as _
from calculations.messages import refusal
from portal.cli.console import AsJson, print_json, read_file, refusing_bad_input
from portal.core.digests import sha256
from portal.documents.limits import MAX_PDF_BYTES

if TYPE_CHECKING:
    from asn1crypto.crl import CertificateList
    from cryptography.x509 import Certificate

    from portal.documents.signing.checking import SignatureCheck

app = typer.Typer()

NOT_VALID = 1
_MAX_ROOTS_BYTES = 2**20


@app.command()
def verify(
    pdf: Annotated[Path, typer.Argument(help="A signed plan or letter.")],
    roots: Annotated[
        Path | None, typer.Option(help="Trusted roots as PEM: the portal's /verify/roots.pem.")
    ] = None,
    as_json: AsJson = False,
    revocation_lists: Annotated[
        Path | None, typer.Option(help="A file or folder of CRLs, beside those in the PDF.")
    ] = None,
) -> None:
    """Check a PDF's signatures offline. Exits 1 if it is unsigned, altered or not trusted."""
    with warnings.catch_warnings(action="ignore"):  # pyHanko imports algorithms that are deprecated
        from portal.documents.signing.checking import check_signatures, is_unaltered

    with refusing_bad_input(roots):
        trusted_roots = _read_roots(roots) if roots else []
    with refusing_bad_input(revocation_lists):
        lists = _read_lists(revocation_lists) if revocation_lists else []
    with refusing_bad_input(pdf):
        content = read_file(pdf, MAX_PDF_BYTES)
        checks = check_signatures(content, trusted_roots, lists)
    unaltered = is_unaltered(checks)
    trusted = bool(checks) and all(check.trusted for check in checks) if roots else None
    if as_json:
        signatures = [_as_data(check, bool(roots)) for check in checks]
        summary = {"sha256": sha256(content), "unaltered": unaltered, "trusted": trusted}
        print_json(summary | {"signatures": signatures})
    else:
        for check in checks:
            typer.echo(_described(check, bool(roots)))
        typer.echo(f"SHA-256: {sha256(content)}\n{_conclusion(bool(checks), unaltered, trusted)}")
    if not unaltered or trusted is False:
        raise typer.Exit(NOT_VALID)


def _read_roots(path: Path) -> "list[Certificate]":
    from cryptography.x509 import load_pem_x509_certificates

    content = read_file(path, _MAX_ROOTS_BYTES)
    try:
        return load_pem_x509_certificates(content)
    except ValueError:
        raise refusal("", _("This file holds no PEM certificates.")) from None


def _read_lists(path: Path) -> "list[CertificateList]":
    from portal.documents.signing.trust import read_revocation_lists

    try:
        return read_revocation_lists(path)
    except (OSError, ValueError):
        raise refusal("", _("This is not a revocation list, or a folder of them.")) from None


def _as_data(check: "SignatureCheck", has_roots: bool) -> dict[str, object]:
    times = {"claimed_time": check.claimed_time, "stamped_time": check.stamped_time}
    written = {name: time and time.isoformat() for name, time in times.items()}
    return asdict(check) | written | {"trusted": check.trusted if has_roots else None}


def _described(check: "SignatureCheck", has_roots: bool) -> str:
    state = "intact" if check.only_signed_since else "intact, but the file was CHANGED afterwards"
    trust = ("trusted" if check.trusted else "NOT TRUSTED") if has_roots else "not checked"
    trust = "REVOKED" if check.revoked else trust
    clock = "time-stamp service" if check.stamped_time else "the signer's own clock"
    lines = (
        f"{check.box}: {state if check.intact else 'BROKEN'}",
        f"  Signer: {check.signer}",
        f"  Issuer: {check.issuer} ({trust})",
        f"  Time:   {check.stamped_time or check.claimed_time} ({clock})",
        *["  Warning: its digest is SHA-1. Compare the file on the portal."] * check.weak_digest,
    )
    # Names come from the file, and must not steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _conclusion(is_signed: bool, unaltered: bool, trusted: bool | None) -> str:
    if not is_signed:
        return "The file has no signature."
    if not unaltered:
        return "The file has been ALTERED since it was signed."
    if trusted is None:
        return "The file is unaltered. Anybody could have made these certificates: give --roots."
    if not trusted:
        return (
            "The file is unaltered, but a certificate has expired, is revoked, "
            "or chains to no given root."
        )
    return "The file is unaltered, and every signature is trusted."
