"""Long tables, drawn straight into the PDF.

A cell costs WeasyPrint about a millisecond and 10 kB. So rows that stay together are drawn here
as a strip, and WeasyPrint gets one empty box of the strip's height. It still breaks the pages
and repeats the header, and each strip is then put where its box came to lie. The measures and
colours are those of the tables in `document.css`.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import pydyf
import weasyprint

from portal.documents.lettering import BOLD, REGULAR, WITHOUT_GEORGIAN_CAPITALS, Face, added
from portal.documents.plan.tables import Printed, PrintedBlock, Table
from portal.documents.typesetting import PT_PER_PX

_ANCHOR = "strip-"
_UPRIGHT_PT, _WIDE_PT = 172 * 72 / 25.4, 269 * 72 / 25.4  # between the page's margins
_LINE_HEIGHT, _RULE_PT, _GAP_PT = 1.3, 0.4, 0.75
_LONG_TABLE_ROWS = 40
_MOST_ROWS_AS_CELLS = 300  # in one document; after them, short tables are drawn too
_MOST_REMEMBERED = 20_000  # cells; names and codes repeat, and figures do not
_ROWS_IN_A_STRIP = 4  # of a block that may run over a page's end
_TALLEST_WHOLE_PT, _TALLEST_PT = 240, 330  # the second fits under any header on a wide page


def _rgb(colour: str) -> str:
    return " ".join(f"{each / 255:.4f}" for each in bytes.fromhex(colour)) + " rg"


_INK, _DEEP, _SOFT, _ALARM = map(_rgb, ("1b262c", "12343b", "52616a", "a3201a"))
_RULE, _FIRST_RULE, _WASH, _HEAD_WASH = map(_rgb, ("d5dce0", "8c9aa2", "f2f6f7", "e6eff0"))


class Look(NamedTuple):
    size: float
    ink: str = _INK
    is_bold: bool = False
    leaning: float = 0  # 0 is flush left, and 1 flush right
    left: float = 3
    right: float = 3
    above: float = 2 + _RULE_PT
    below: float = 2
    rule: str = ""
    wash: str = ""
    is_head: bool = False


class Lettered(NamedTuple):
    """A cell's text, to be shown from the cell's upper left corner."""

    height: float
    operators: str


@dataclass(frozen=True)
class Strip:
    anchor: str
    width: float
    height: float
    ground: bytes
    text: bytes  # compressed, since the largest plan's strips all wait for the layout's end

    @property
    def css_height(self) -> str:
        return f"{self.height:.2f}pt"


class _NeedsShaping(Exception):
    """The text is in a script, or has a sign, that only WeasyPrint can set."""


class Strips:
    """Those of one document."""

    def __init__(self) -> None:
        self._strips: dict[str, Strip] = {}
        self._faces: dict[bool, Face] = {}
        self._lettered: dict[tuple[str, Look, float], Lettered] = {}
        self._rows_as_cells = 0
        self._places: list[list[tuple[Strip, float, float]]] = []  # by page

    def parts_of(self, table: Table, is_roomy: bool, is_wide: bool) -> dict[str, Any]:
        """For `table.html`: the header's strip if it has one, and each block or run of strips."""
        rows = sum(len(block.rows) for block in table.blocks)
        if rows <= _LONG_TABLE_ROWS and self._rows_as_cells + rows <= _MOST_ROWS_AS_CELLS:
            self._rows_as_cells += rows
            return {"body": [{"block": block} for block in table.body]}
        widths = [column.width for column in table.columns]
        scale = (_WIDE_PT if is_wide else _UPRIGHT_PT) / sum(widths)
        edges = [scale * each for each in accumulate(widths, initial=0)]
        body: list[dict[str, Any]] = []
        for block in table.printed_blocks():
            if not (strips := self._of_block(table, block, edges, 8 if is_roomy else 7.2)):
                body.append({"block": block})
            elif body and "strips" in body[-1]:
                body[-1]["strips"] += strips
            else:
                body.append({"strips": strips})
        return {"head": self._of_header(table, edges, 7.4 if is_roomy else 6.6), "body": body}

    def _of_header(self, table: Table, edges: list[float], size: float) -> Strip | None:
        head = Look(size, _DEEP, False, 0.5, 1.5, 1.5 + _GAP_PT, 2.5, 2.5 + _GAP_PT)
        head = head._replace(wash=_HEAD_WASH, is_head=True)
        rows = [[(cell, head) for cell in row] for row in table.header]
        if rows and table.numbered:
            look = head._replace(ink=_SOFT, wash=_WASH, above=1, below=1 + _GAP_PT)
            rows.append([(Printed(str(number)), look) for number in table.numbers])
        try:
            return self._kept(self._drawn(rows, edges)) if rows else None
        except _NeedsShaping:
            return None

    def _of_block(
        self, table: Table, block: PrintedBlock, edges: list[float], size: float
    ) -> list[Strip]:
        """Empty for a block that is left to WeasyPrint."""
        rows = [[(cell, _look(cell.style, size, False)) for cell in row] for row in block.rows]
        heading, total = [], []
        if block.heading:
            look = Look(size, _DEEP, is_bold=True, rule=_FIRST_RULE, wash=_WASH)
            heading = [[(Printed(block.heading, colspan=len(table.columns)), look)]]
        if block.total:
            total = [[(cell, _look(cell.style, size, True)) for cell in block.total]]
        has_spans = any(cell.rowspan > 1 for cell in block.rows[0])
        try:
            drawn = [self._drawn(heading + rows + total, edges)] if block.is_whole else []
            if not has_spans and not (drawn and drawn[0][1] <= _TALLEST_WHOLE_PT):
                runs = [
                    rows[i : i + _ROWS_IN_A_STRIP] for i in range(0, len(rows), _ROWS_IN_A_STRIP)
                ]
                runs[0][:0] = heading
                runs[-1] += total
                drawn = [self._drawn(run, edges) for run in runs]
        except _NeedsShaping:
            return []
        return [] if any(each[1] > _TALLEST_PT for each in drawn) else list(map(self._kept, drawn))

    def _kept(self, drawn: tuple[float, float, bytes, bytes]) -> Strip:
        strip = Strip(f"{_ANCHOR}{len(self._strips)}", *drawn[:3], zlib.compress(drawn[3], 1))
        self._strips[strip.anchor] = strip
        return strip

    def _drawn(
        self, rows: Sequence[Sequence[tuple[Printed, Look]]], edges: list[float]
    ) -> tuple[float, float, bytes, bytes]:
        """Width, height, ground and text, with the origin at the upper left corner."""
        cells, tops = [], [0.0] * (len(rows) + 1)
        for row, column, cell, look in _in_their_columns(rows, len(edges)):
            x, end = edges[column], row + cell.rowspan
            width = edges[column + cell.colspan] - x
            lettered = self._letter(cell.text, look, width)
            tops[end] = max(tops[end], tops[row] + lettered.height)
            cells.append((x, width, row, end, look, lettered))
        fills, text = defaultdict(list), []
        for x, width, row, end, look, lettered in cells:
            y, height = tops[row], tops[end] - tops[row]
            if look.wash:
                gap = _GAP_PT * look.is_head
                fills[look.wash].append(f"{x:.2f} {-y:.2f} {width - gap:.2f} {gap - height:.2f} re")
            if look.rule:
                fills[look.rule].append(f"{x:.2f} {-y:.2f} {width:.2f} {-_RULE_PT} re")
            if lettered.operators:
                y += (height - lettered.height) / 2 * look.is_head
                text.append(f"1 0 0 1 {x:.2f} {-y:.2f} Tm {lettered.operators}")
        ground = "\n".join(f"{colour} {' '.join(boxes)} f" for colour, boxes in fills.items())
        return edges[-1], tops[-1], ground.encode(), "\n".join(["BT", *text, "ET"]).encode()

    def _letter(self, text: str, look: Look, width: float) -> Lettered:
        if known := self._lettered.get((text, look, width)):
            return known
        if look.is_bold not in self._faces:
            self._faces[look.is_bold] = Face(BOLD if look.is_bold else REGULAR)
        face, plain = self._faces[look.is_bold], text.translate(WITHOUT_GEORGIAN_CAPITALS)
        if not face.can_set(plain):
            raise _NeedsShaping
        room, unit = width - look.left - look.right, look.size / 1000
        lines = face.wrapped(plain, room / unit) if plain.strip() else []
        leading, metrics = _LINE_HEIGHT * look.size, face.metrics
        down = look.above + (leading + (metrics.ascent + metrics.descent) * unit) / 2
        operators, before = [f"{look.ink} /Strip{look.is_bold:d} {look.size} Tf"] * bool(lines), 0.0
        for line in lines:
            x = look.left + look.leaning * (room - face.width(line) * unit)
            operators.append(f"{x - before:.2f} {-down:.2f} Td {face.shown(line)}")
            before, down = x, leading
        lettered = Lettered(look.above + len(lines) * leading + look.below, " ".join(operators))
        if len(self._lettered) == _MOST_REMEMBERED:
            self._lettered.clear()
        self._lettered[text, look, width] = lettered
        return lettered

    def find_places(self, pages: Sequence[weasyprint.Page]) -> None:
        """Take the strips' anchors out of the laid-out pages, since no link leads to them."""
        self._lettered.clear()
        for page in pages:
            self._places.append([])
            for anchor in [each for each in page.anchors if each in self._strips]:
                left, top, right, bottom = (PT_PER_PX * each for each in page.anchors.pop(anchor))
                strip, y = self._strips[anchor], PT_PER_PX * page.height - top
                if abs(right - left - strip.width) > 0.5 or abs(bottom - top - strip.height) > 0.5:
                    raise RuntimeError("A table's rows do not fit the room that was left for them.")
                self._places[-1].append((strip, left, y))
        if len({each[0].anchor for places in self._places for each in places}) < len(self._strips):
            raise RuntimeError("Some rows of a table got no place on any page.")

    def draw(self, document: weasyprint.Document, pdf: pydyf.PDF) -> None:
        """A finisher for `write_pdf`. The ground goes under the page, and so under a watermark."""
        if not self._strips:
            return

        def target(reference: bytes) -> Any:
            return pdf.objects[int(reference.split()[0])]

        pages = [target(reference) for reference in pdf.page_references]
        fonts = target(target(pages[0]["Resources"])["Font"])  # which all pages share
        for is_bold, face in self._faces.items():
            if face.used:
                fonts[f"Strip{is_bold:d}"] = face.embed(pdf)
        for page, places in zip(pages, self._places, strict=True):
            if places:
                at = b"q 1 0 0 1 %.2f %.2f cm\n%b\nQ"
                under = [*(at % (x, y, strip.ground) for strip, x, y in places), b"q\n"]
                over = [b"\nQ", *(at % (x, y, zlib.decompress(s.text)) for s, x, y in places)]
                first, last = (added(pdf, _deflated(each)) for each in (under, over))
                page["Contents"] = pydyf.Array([first, page["Contents"], last])


def _deflated(lines: list[bytes]) -> pydyf.Stream:
    """Compressed now, where pydyf would hold every page's plain text until it writes the file."""
    return pydyf.Stream([zlib.compress(b"\n".join(lines))], {"Filter": "/FlateDecode"})


@cache
def _look(style: str, size: float, is_total: bool) -> Look:
    classes = style.split()
    look = Look(size, is_bold=is_total, rule=_FIRST_RULE if "first" in classes else _RULE)
    if "figure" in classes:
        look = look._replace(leaning=1, left=0, right=6)
    if "centred" in classes:
        look = look._replace(leaning=0.5)
    return look._replace(ink=_ALARM, is_bold=True) if "over" in classes else look


def _in_their_columns(
    rows: Sequence[Sequence[tuple[Printed, Look]]], columns: int
) -> Iterator[tuple[int, int, Printed, Look]]:
    """Each cell with its row and column, passing over those that a cell above still spans."""
    free_from = [0] * columns
    for row, cells in enumerate(rows):
        column = 0
        for cell, look in cells:
            while free_from[column] > row:
                column += 1
            yield row, column, cell, look
            free_from[column : column + cell.colspan] = [row + cell.rowspan] * cell.colspan
            column += cell.colspan
