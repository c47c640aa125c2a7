"""What a column of a source table can hold, and the words by which its header says so."""

import re
from functools import lru_cache

from calculations import units
from calculations.messages import Message, message
from calculations.messages import gettext_noop as _
from calculations.records import Record
from portal.tables.conversion import DEGREES, fits
from portal.tables.unit_spellings import split_units


class SourceColumn(Record):
    """Each pattern is searched for in `plain_words`, in English, Georgian and Russian."""

    label: str
    unit: str = ""
    words: str  # finds its header
    unless: str = ""  # finds a header that only looks like it, also in the headers above
    wrong_units: str = ""  # finds a basis that is not ours, where the unit's symbol does not tell

    def is_in_another_unit(self, header: str) -> bool:
        stated = [unit.symbol for unit in split_units(header)[0] if fits(unit, self.unit)]
        return self.is_on_another_basis(header) or bool(set(stated) - {self.unit})

    def is_on_another_basis(self, header: str) -> bool:
        return bool(self.wrong_units and re.search(self.wrong_units, header))


DEGREE_WORDS = r"longitude|latitude|\b(lon|long|lng|lat)\b|долгот|широт|გრძედ|განედ"

_LONGEST_HEADER = 600  # characters; anything longer is prose
_SOURCE = r"source|stack|წყარო|источник|\bист\b|\bизав?\b"
_NUMBER = r"number|\bno\b|\bid\b|\bcode\b|#|\bn\b|ნომერ|номер|\bкод\b"
_RELEASE = "release source|source of release|გამოყოფის|выделени"
_FUEL = r"fuel|raw material|საწვავ|ნედლეულ|топлив|сырь"
_OUTLET = r"outlet|mouth|rectang|усть|сечени|прямоугольн|კვეთ"
_COORDINATE = r"coord|utm|cent(er|re)|axis|\bend\b|point|коорд|ось|центр|კოორდ|ცენტრ"
_NOT_EMITTED = rf"{_FUEL}|{_RELEASE}|captured|trapped|уловлен|დაჭერილ"


def _length(label: str, words: str, unless: str = "") -> SourceColumn:
    return SourceColumn(label=label, unit=units.M, words=words, unless=unless)


def _coordinate(label: str, letters: str, names: str, end: str = "") -> SourceColumn:
    by_letter = rf"^(.*({_COORDINATE})(.*\W)?)?[{letters}]"
    # What follows tells an axis from the Russian preposition "у".
    after = (
        r"(?![ -]?[12]\b| (len|wid|size|dim))"
        r"(?=$| ?[^\w ]| \w{1,6}$| (in|coord|коорд|ос|ღერძ|კოორდ))"
    )
    number = f"[ -]?{end}" if end else "[c0ц]?"
    return _length(label, rf"{by_letter}{number}{after}|({names}){number}(?!\w| [12]\b)")


_EAST = r"easting|^east|longitude|\b(lon|long|lng)|долгота|გრძედი"
_NORTH = r"northing|^north|latitude|\blat|широта|განედი"

# In the order in which they are tried: "outlet width" must not be taken for "width".
SOURCE_COLUMNS = {
    "x": _coordinate("x", "xх", _EAST),
    "y": _coordinate("y", "yу", _NORTH),
    "x1": _coordinate("x₁", "xх", _EAST, "1"),
    "y1": _coordinate("y₁", "yу", _NORTH, "1"),
    "x2": _coordinate("x₂", "xх", _EAST, "2"),
    "y2": _coordinate("y₂", "yу", _NORTH, "2"),
    "count": SourceColumn(
        label=_("Number of like stacks"),
        words=r"^count$|like stacks|number of (stacks|sources)$|ერთნაირი მილებ"
        r"|(число|количество|колво) (изав?|источник)|под одним номером",
        unless=rf"{_RELEASE}|\bив\b",
    ),
    "variant": SourceColumn(
        label=_("Variant"),
        words=r"^(source )?variant|^(operating )?(mode|scenario)( no\.?| number)?$|^вар\b|^вариант"
        r"|(номер|no\.?) (режима|вар)|^режим($| \(стадия| работы| выброса)|^ვარიანტ"
        r"|რეჟიმი$|რეჟიმის (ნომერ|no)",
        unless=rf"{_RELEASE}|час|\bч\b|сут|дней|საათ|\bსთ\b",
    ),
    "use": SourceColumn(label=_("Counted or not"), words="^уч[её]т( при|$)|^აღრიცხვა"),
    "name": SourceColumn(
        label=_("Name"),
        words=rf"^(?=.*({_SOURCE}))(?=.*(\bname|დასახელ|наименов|назван))",
        unless=_RELEASE,
    ),
    "source": SourceColumn(
        label=_("Number"),
        words=rf"^(id|(emission )?source|წყარო|источник( выбросов| выброса)?|изав?)$"
        rf"|^(?=.*({_SOURCE}))(?=.*({_NUMBER}))",
        unless=_RELEASE,
    ),
    "kind": SourceColumn(
        label=_("Kind"),
        words=r"^((source )?(kind|type)|(kind|type) of (the )?source|(წყაროს )?(ტიპი|სახე)"
        r"|(тип|вид) ?(ист.*|изав?)|тип)$",
        unless=rf"{_RELEASE}|{_FUEL}|очист|device|მოწყობილ",
    ),
    "height_m": _length(
        _("Height"),
        r"height|სიმაღლ|высот|^[hн]s?($|,| ?[(\[])",
        r"sea level|\ba\.?s\.?l\b|building|effective|plume|ზღვის|შენობ|моря|здани|эффектив",
    ),
    "outlet_length_m": _length(_("Outlet length"), "outlet length|длина устья|^კვეთის სიგრძ"),
    "outlet_width_m": _length(_("Outlet width"), "outlet width|ширина устья|^კვეთის სიგან"),
    "diameter_m": _length(
        _("Diameter or cut size"),
        r"\bdiam|\bdia\b|cut.size|დიამეტრ|კვეთის|диам|^[dдø]s?($|,| ?[(\[])",
        "particle|частиц|ნაწილაკ",
    ),
    "angle_deg": SourceColumn(
        label=_("Angle of an area"),
        unit=DEGREES,
        words="angle|azimuth|bearing|rotation|კუთხ|აზიმუტ|угол|азимут",
        unless="deflect|გადახრ|отклонени",
    ),
    "width_m": _length(_("Width"), "width|სიგანე|ширин", "building|შენობ|здани"),
    "length_m": _length(_("Length of an area"), "length|სიგრძ|длин[аы]", "building|შენობ|здани"),
    "speed_ms": SourceColumn(
        label=_("Exit speed"),
        unit=units.M_S,
        words=r"^(?!.*(volum|მოცულობით|объ[её]мн)).*(speed|veloc|\bvel\b|სიჩქარ|скорост)",
        unless=r"\bwind|vertical|(^| )ქარის|ветра|вертикальн|скорость выброса.*г ?/",
    ),
    "flow_m3s": SourceColumn(
        label=_("Flow"),
        unit=units.M3_S,
        words=r"\bflow|airflow|volum|მოცულ|ხარჯ|объ[её]м|расход",
        unless=rf"{_FUEL}|\bmass|массов|temp|темп|ტემპ|выброс\w*\W+к?[гт] ?/",
        wrong_units=r"normal|standard|\b(stp|ntp)\b|нормальн|\bн\. ?у\b|ნორმალურ",
    ),
    "temperature_c": SourceColumn(
        label=_("Gas temperature"),
        unit=units.CELSIUS,
        words=r"\btemp(?!or)|ტემპ|\bтемп",
        unless="ambient|outside|^air temp|გარემო|окружающ|наружн|температура воздуха",
    ),
    "code": SourceColumn(
        label=_("Substance code"),
        words=r"\bcode\b|კოდი|\bкод\b",
        unless=rf"{_FUEL}|\bцеха|предприяти|производства|очистк",
    ),
    # Only the unit tells these two apart, so it counts before their words.
    "g_s": SourceColumn(
        label=_("Emission rate"),
        unit=units.G_S,
        words=r"^(max\w* )?(emissions?|rate)\b(?! (source|factor))|emission rate"
        r"|^(макс\S* )?(выбросы?|мощность)\b|^გაფრქვევ(ა|ის სიმძლავრე)",
        unless=_NOT_EMITTED,
    ),
    "t_year": SourceColumn(
        label=_("Yearly emission"),
        unit=units.T_YEAR,
        words=r"(annual|yearly) emission|валов\w+ выброс|годов\w+ выброс|წლიური გაფრქვევა",
        unless=_NOT_EMITTED,
    ),
    "settling": SourceColumn(
        label=_("Settling coefficient F"), words=r"settling|^f$|დალექ|оседани"
    ),
}
ANNEX_5_COLUMNS = (
    *("source", "height_m", "diameter_m", "speed_ms", "flow_m3s", "temperature_c"),
    *("code", "g_s", "t_year", "x", "y", "x1", "y1", "x2", "y2"),
)
COORDINATE_KEYS = ("x", "y", "x1", "y1", "x2", "y2")
AMOUNT_KEYS = ("g_s", "t_year")
# The English text of Annex 5 misprints t/year so.
MISPRINTED_UNIT = "t/s"

EKOLOG_TAGS = {
    "XCODE": "source",
    "IST_VN": "variant",
    "FUSE": "use",
    "IST_NAME": "name",
    "IST_TP": "kind",
    "IST_KOL": "count",
    "IST_H": "height_m",
    "IST_D": "diameter_m",
    "IST_W": "speed_ms",
    "IST_V": "flow_m3s",
    "IST_T": "temperature_c",
    "IST_X1": "x1",
    "IST_Y1": "y1",
    "IST_X2": "x2",
    "IST_Y2": "y2",
    "IST_Z": "width_m",
    "CNT_CP": "code",
    "CNT_GRS": "g_s",
    "CNT_TG": "t_year",
    "CNT_F": "settling",
}
# Headers whose format defines their meaning and their unit.
DEFINED_HEADERS = {key: key for key in SOURCE_COLUMNS} | EKOLOG_TAGS | {"IST_NN": "source"}


def field_named(key: str) -> Message:
    return message("{label} ({key})", label=Message(SOURCE_COLUMNS[key].label), key=key)


def about_field(key: str, cause: Message) -> Message:
    return message(_("{cause} Field: {field}."), field=field_named(key), cause=cause)


@lru_cache(maxsize=4096)
def meaning_of(header: str, context: str = "") -> str | None:
    """`context` is the header with those above and below it."""
    if len(header) > _LONGEST_HEADER:
        return None
    context = context or header

    def is_possible(key: str) -> bool:
        unless = SOURCE_COLUMNS[key].unless
        return not (unless and re.search(unless, context))

    named = [key for key, column in SOURCE_COLUMNS.items() if re.search(column.words, header)]
    key = next(filter(is_possible, named), None)
    if key in (None, *AMOUNT_KEYS) or (key in ("source", "name") and "/" in header):
        key = amount_by_unit(header) or amount_by_unit(context if key else "") or key
    if key in ("length_m", "width_m") and re.search(_OUTLET, context) and "площад" not in header:
        return f"outlet_{key}"
    return key if key and is_possible(key) else None


def amount_by_unit(header: str) -> str | None:
    for unit in split_units(header)[0]:
        if unit.symbol == MISPRINTED_UNIT or fits(unit, units.T_YEAR):
            return "t_year"
        if fits(unit, units.G_S):
            return "g_s"
    return None
