"""A site's sources as Ekolog's XML, so that a reviewer can repeat the calculation there."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from xml.etree import ElementTree

from calculations.dispersion.outlet import Outlet
from calculations.dispersion.site import Climate, Site, Source

_POINT, _LINE, _FUGITIVE, _MERGED_POINTS = 1, 2, 3, 4
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def write_ekolog_xml(site: Site, names: Mapping[str, str] | None = None) -> bytes:
    """In windows-1251, in which Georgian letters are character references."""
    root = ElementTree.Element("INTEGRAL")
    listed = ElementTree.SubElement(root, "IST")
    for source, number in zip(site.sources, _numbers(site.sources), strict=True):
        name = (names or {}).get(source.id) or source.id
        own = {"IST_NN": number, "IST_VN": 1, "XCODE": source.id, "IST_NAME": name}
        record = _add_record(listed, own | _parameters(source, site.climate))
        substances = ElementTree.SubElement(record, "CNT")
        for each in source.emissions:
            code = int(each.code) if re.fullmatch("[0-9]{4}", each.code) else each.code
            amounts = {"CNT_GRS": each.g_s, "CNT_GSGRS": each.g_s, "CNT_TG": each.t_year or 0}
            _add_record(substances, {"CNT_CP": code, **amounts, "CNT_F": each.settling})
    ElementTree.indent(root, " ")
    text = ElementTree.tostring(root, encoding="unicode")
    declared = f'<?xml version="1.0" encoding="windows-1251"?>\n{text}\n'
    return declared.encode("cp1251", "xmlcharrefreplace")


def _numbers(sources: Sequence[Source]) -> Sequence[int]:
    """Ekolog's own numbers are whole. Ours stay if they are such, and are always in XCODE."""
    own = [int(each.id) for each in sources if re.fullmatch("[0-9]{1,9}", each.id)]
    return own if len(set(own) - {0}) == len(sources) else range(1, len(sources) + 1)


def _parameters(source: Source, climate: Climate) -> dict[str, float]:
    outlet = Outlet.of(source, climate)
    kind = {"point": _POINT, "line": _LINE, "area": _MERGED_POINTS}[source.kind]
    diameter_m, flow_m3s = outlet.diameter_m, outlet.flow_m3s  # a rectangle's equivalent (6.60)
    if source.flow_m3s:
        diameter_m, flow_m3s = 0, source.flow_m3s
    elif not diameter_m:
        kind = _FUGITIVE
    elif source.kind == "line":
        kind = _MERGED_POINTS  # a row of outlets
    temperature_c = source.temperature_c
    if temperature_c is None:
        temperature_c = 0 if kind == _FUGITIVE else climate.air_temperature_c
    first, second = (source.x, source.y), source.end
    if second == (0, 0):  # which would mean a point
        first, second = second, first
    return {
        "IST_TP": kind,
        "IST_KOL": source.count,
        "IST_H": source.height_m,
        "IST_D": diameter_m,
        "IST_V": flow_m3s,
        "IST_W": outlet.speed_ms,
        "IST_T": temperature_c,
        "IST_X1": first[0],
        "IST_Y1": first[1],
        "IST_X2": second[0],
        "IST_Y2": second[1],
        "IST_Z": source.width_m or 0,
        "IST_RL": climate.relief,
    }


def _add_record(parent: ElementTree.Element, values: Mapping[str, object]) -> ElementTree.Element:
    record = ElementTree.SubElement(parent, "REC")
    for tag, value in values.items():
        text = f"{Decimal(f'{value:.12g}'):f}" if isinstance(value, float) else str(value)
        ElementTree.SubElement(record, tag).text = _NOT_IN_XML.sub(" ", text)
    return record
