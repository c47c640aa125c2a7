"""Every uploaded file goes through ClamAV's daemon, where the deployment names one."""

import logging
import socket
import struct
from urllib.parse import urlsplit

from django.conf import settings
from django.core.files.uploadhandler import FileUploadHandler
from django.utils.translation import gettext

from portal.core.refusals import Unavailable, UnsafeFile

logger = logging.getLogger("portal.security")

_TIMEOUT_SECONDS = 60


def _connected(url: str) -> socket.socket:
    parts = urlsplit(url)
    if parts.scheme != "unix":
        return socket.create_connection((parts.hostname, parts.port or 3310), _TIMEOUT_SECONDS)
    daemon = socket.socket(socket.AF_UNIX)
    daemon.settimeout(_TIMEOUT_SECONDS)
    daemon.connect(parts.path)
    return daemon


class ScanningHandler(FileUploadHandler):
    """Streams each file to clamd's INSTREAM command, and passes it on to the next handler."""

    daemon: socket.socket | None = None

    def receive_data_chunk(self, raw_data: bytes, start: int) -> bytes:
        if settings.CLAMAV_URL and raw_data:  # an empty chunk would end the stream
            try:
                if self.daemon is None:
                    self.daemon = _connected(settings.CLAMAV_URL)
                    self.daemon.sendall(b"zINSTREAM\0")
                self.daemon.sendall(struct.pack("!I", len(raw_data)) + raw_data)
            except OSError as error:
                raise _unscanned(error) from None
        return raw_data

    def file_complete(self, file_size: int) -> None:
        daemon, self.daemon = self.daemon, None
        if daemon is None:
            return
        try:
            with daemon, daemon.makefile("rb") as answer:
                daemon.sendall(struct.pack("!I", 0))
                verdict = answer.read(1000).decode(errors="replace").strip("\0\n")
        except OSError as error:
            raise _unscanned(error) from None
        if verdict.endswith(" FOUND"):
            logger.warning("upload refused", extra={"verdict": verdict})
            cause = gettext("The virus scanner has refused the file “{name}”.")
            raise UnsafeFile(cause.format(name=self.file_name))
        if verdict != "stream: OK":
            raise _unscanned(verdict)


def _unscanned(cause: object) -> Unavailable:
    logger.error("The virus scanner fails: %s", cause)
    return Unavailable(gettext("The file could not be scanned for viruses. Try again later."))
