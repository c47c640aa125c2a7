from django.db import models
from django.db.models import Q
from django.utils import timezone

from portal.core.translating import in_language


class Dataset(models.Model):
    """One load of the map or of the heights. Nothing reads it until it is current."""

    class Kind(models.TextChoices):
        MAP = "map"
        HEIGHTS = "heights"

    kind = models.CharField(max_length=7, choices=Kind)
    is_current = models.BooleanField(default=False)
    dated = models.DateField(null=True)  # of the data, where its files say
    credit = models.CharField(max_length=300)
    loaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["kind"], condition=Q(is_current=True), name="one_current_dataset"
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind}: {self.credit}"


class Tile(models.Model):
    """All of a dataset in one cell of `portal.ground.tiling`, compressed.

    A look-up reads a few rows by key, so it costs the same in any size of country and needs no
    spatial extension of the database.
    """

    dataset = models.ForeignKey(Dataset, models.CASCADE, "tiles")
    key = models.IntegerField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["dataset", "key"], name="one_tile_a_key")]

    def __str__(self) -> str:
        return str(self.key)


class Named(models.Model):
    name = models.CharField(max_length=200)  # in Latin letters, where the data has that
    name_ka = models.CharField(max_length=200)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return in_language(self.name, self.name_ka)


class Area(Named):
    """An administrative or protected area."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, "areas")
    level = models.PositiveSmallIntegerField(null=True)  # OpenStreetMap's; None if protected
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()
    shape = models.BinaryField()  # WKB, in longitude and latitude


class Name(Named):
    """A settlement, street or landmark that can be searched for."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, "names")
    kind = models.CharField(max_length=20)  # for a settlement, OpenStreetMap's `place`
    folded = models.CharField(max_length=600)  # every spelling, for searching
    population = models.PositiveIntegerField(null=True)
    longitude = models.FloatField()
    latitude = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["dataset", "kind", "latitude"])]
