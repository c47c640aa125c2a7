"""One spelling of JSON, so that equal data has an equal SHA-256."""

import hashlib
import json


def canonical_json(data: object) -> str:
    return json.dumps(
        data, sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False
    )


def sha256(content: bytes | str) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def digest_of(data: object) -> str:
    return sha256(canonical_json(data))
