"""What `raising` finds. Importing this does not load the compiled kernel."""

from calculations.messages import Message
from calculations.records import Record


class Raise(Record):
    id: str
    height_m: float
    needed_m: float


class Raises(Record):
    feasible: bool
    raises: tuple[Raise, ...]
    notices: tuple[Message, ...]
