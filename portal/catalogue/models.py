from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from portal.core.translating import in_language

_code = RegexValidator(r"\A[0-9]{4}\Z", _("A code has four digits, such as 0301."))
_positive = MinValueValidator(1e-12)


def _figure(label: Any, least: float, most: float) -> "models.FloatField[Any, Any]":
    limits = [MinValueValidator(least), MaxValueValidator(most)]
    return models.FloatField(label, null=True, blank=True, validators=limits)


class Substance(models.Model):
    code = models.CharField(_("Code"), primary_key=True, max_length=4, validators=[_code])
    name = models.CharField(_("Name"), max_length=200)
    name_ka = models.CharField(_("Name in Georgian"), max_length=200, blank=True)
    tlvc_single = models.FloatField(
        _("Single TLVC, mg/m³"), null=True, blank=True, validators=[_positive]
    )
    tlvc_daily = models.FloatField(
        _("Daily TLVC, mg/m³"), null=True, blank=True, validators=[_positive]
    )
    hazard_class = models.PositiveSmallIntegerField(
        _("Hazard class"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(4)],
    )
    particulate = models.BooleanField(_("Particulate"), default=False)
    confirmed = models.BooleanField(
        _("Confirmed"), default=False, help_text=_("Checked against Georgia's official order.")
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Substance")
        verbose_name_plural = _("Substances")
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} {self.local_name}"

    @property
    def local_name(self) -> str:
        return in_language(self.name, self.name_ka)


class SummationGroup(models.Model):
    """Substances of combined impact (Art. 5.2)."""

    code = models.CharField(_("Code"), primary_key=True, max_length=4, validators=[_code])
    members = models.CharField(
        _("Member codes"),
        max_length=200,
        validators=[
            RegexValidator(
                r"\A[0-9]{4}( [0-9]{4})+\Z", _("Give two or more codes with a space between them.")
            )
        ],
    )
    limit = models.FloatField(
        _("Limit of the sum"), default=1, validators=[MinValueValidator(0.1), MaxValueValidator(10)]
    )
    confirmed = models.BooleanField(_("Confirmed"), default=False)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Summation group")
        verbose_name_plural = _("Summation groups")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code


class Region(models.TextChoices):
    ABKHAZIA = "abkhazia", _("Abkhazia")
    AJARA = "ajara", _("Ajara")
    GURIA = "guria", _("Guria")
    IMERETI = "imereti", _("Imereti")
    KAKHETI = "kakheti", _("Kakheti")
    KVEMO_KARTLI = "kvemo_kartli", _("Kvemo Kartli")
    MTSKHETA_MTIANETI = "mtskheta_mtianeti", _("Mtskheta-Mtianeti")
    RACHA_LECHKHUMI = "racha_lechkhumi", _("Racha-Lechkhumi and Kvemo Svaneti")
    SAMEGRELO = "samegrelo", _("Samegrelo-Zemo Svaneti")
    SAMTSKHE_JAVAKHETI = "samtskhe_javakheti", _("Samtskhe-Javakheti")
    SHIDA_KARTLI = "shida_kartli", _("Shida Kartli")
    TBILISI = "tbilisi", _("Tbilisi")


REPUBLICS = (Region.ABKHAZIA, Region.AJARA)


class Municipality(models.Model):
    name = models.CharField(_("Name"), max_length=80, unique=True)
    name_ka = models.CharField(_("Name in Georgian"), max_length=80, blank=True)
    region = models.CharField(_("Region"), max_length=20, choices=Region)
    # The seat, to within a few kilometres: enough to notice a facility filed in the wrong place.
    latitude = models.FloatField(_("Latitude"))
    longitude = models.FloatField(_("Longitude"))
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Municipality")
        verbose_name_plural = _("Municipalities")
        ordering = ["name"]

    def __str__(self) -> str:
        return in_language(self.name, self.name_ka)

    @property
    def republic(self) -> str:
        """The autonomous republic whose agency approves first (Art. 4.8), or nothing."""
        return self.region if self.region in REPUBLICS else ""


class LocalClimate(models.Model):
    """What the ministry offers to the plans of a municipality, for Annex 2 and the background."""

    municipality = models.OneToOneField(
        Municipality, models.CASCADE, related_name="climate", verbose_name=_("Municipality")
    )
    source = models.CharField(_("Where the figures come from"), max_length=200)
    hottest_c = _figure(_("Mean maximum temperature of the hottest month"), -60, 60)
    coldest_c = _figure(_("Mean temperature of the coldest month"), -60, 60)
    wind_5pct_ms = _figure(_("Wind speed exceeded 5 per cent of the time"), 0.5, 50)
    north = _figure(_("North wind"), 0, 100)
    north_east = _figure(_("North-east wind"), 0, 100)
    east = _figure(_("East wind"), 0, 100)
    south_east = _figure(_("South-east wind"), 0, 100)
    south = _figure(_("South wind"), 0, 100)
    south_west = _figure(_("South-west wind"), 0, 100)
    west = _figure(_("West wind"), 0, 100)
    north_west = _figure(_("North-west wind"), 0, 100)
    description = models.TextField(_("Nature and climate of the area"), max_length=5000, blank=True)
    population = models.PositiveIntegerField(
        _("Population of the municipality's seat"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(10_000_000)],
    )
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Climate of a municipality")
        verbose_name_plural = _("Climates of municipalities")
        ordering = ["municipality"]

    def __str__(self) -> str:
        return str(self.municipality)


class AgencyBackground(models.Model):
    """A figure of the National Environmental Agency for a municipality (Art. 5.8)."""

    municipality = models.ForeignKey(
        Municipality, models.CASCADE, "backgrounds", verbose_name=_("Municipality")
    )
    substance = models.ForeignKey(Substance, models.PROTECT, verbose_name=_("Substance"))
    mg_m3 = models.FloatField(_("Background, mg/m³"), validators=[MinValueValidator(0)])
    letter = models.CharField(_("The agency's letter"), max_length=200)
    history = HistoricalRecords()

    class Meta:
        verbose_name = _("Agency background figure")
        verbose_name_plural = _("Agency background figures")
        ordering = ["municipality", "substance"]
        constraints = [
            models.UniqueConstraint(fields=["municipality", "substance"], name="one_background")
        ]

    def __str__(self) -> str:
        return f"{self.municipality}: {self.substance}"
