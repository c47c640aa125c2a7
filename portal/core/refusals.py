"""Refusals that Django has no exception for. Bad input is `calculations.messages.InputError`."""

from http import HTTPStatus


class WrongState(Exception):
    """The action is allowed to this person, but not as things stand."""

    status = HTTPStatus.CONFLICT.value


class TooManyTries(Exception):
    status = HTTPStatus.TOO_MANY_REQUESTS.value
