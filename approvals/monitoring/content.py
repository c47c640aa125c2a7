"""What a laboratory enters for one test."""

from typing import Annotated

from calculations.emissions.stack_tests.measurement import MeasurementProtocol
from calculations.messages import gettext_noop as _
from calculations.records import Record, about
from portal.plans.content.fields import Line, Name

# The register answers these, whatever a laboratory sends.
FROM_THE_REGISTER = ("accredited_from", "accredited_until")


class Heading(Record):
    source: Annotated[Name, about(_("Emission source"), max_length=20)]
    own_number: Annotated[Line, about(_("The laboratory's own number for the test"))] = ""


class StackTestContent(MeasurementProtocol, Heading):
    """The measurement protocol of one emission source."""
