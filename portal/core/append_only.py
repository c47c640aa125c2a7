"""Rows that can be added and never changed or removed."""

from typing import Any, NoReturn

from django.db import models


class FrozenRecordError(Exception):
    pass


class AppendOnlyQuerySet(models.QuerySet[Any]):
    def update(self, **fields: Any) -> NoReturn:
        raise FrozenRecordError(f"{self.model.__name__} rows cannot be changed.")

    def delete(self) -> NoReturn:
        raise FrozenRecordError(f"{self.model.__name__} rows cannot be removed.")


class AppendOnly(models.Model):
    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise FrozenRecordError(f"{type(self).__name__} rows cannot be changed.")
        options["force_insert"] = True
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise FrozenRecordError(f"{type(self).__name__} rows cannot be removed.")
