"""Refusals that Django has no exception for. Bad input is `calculations.messages.InputError`."""

from http import HTTPStatus


class WrongState(Exception):
    """The action is allowed to this person, but not as things stand."""

    status = HTTPStatus.CONFLICT.value


class TooManyTries(Exception):
    status = HTTPStatus.TOO_MANY_REQUESTS.value


class UploadRefused(Exception):
    """Raised while a request's body is read, and so before any form can show it."""

    status: int


class UnsafeFile(UploadRefused):
    status = HTTPStatus.BAD_REQUEST.value


class Unavailable(UploadRefused):
    status = HTTPStatus.SERVICE_UNAVAILABLE.value
