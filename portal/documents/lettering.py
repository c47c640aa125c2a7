"""Measuring, wrapping and embedding text in scripts that take one glyph for each character."""

import io
import re
import unicodedata
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import pydyf
from fontTools import subset
from fontTools.ttLib import TTFont

from portal.core.digests import sha256

_FOLDER = Path(str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf")))
REGULAR, BOLD = _FOLDER / "DejaVuSans.ttf", _FOLDER / "DejaVuSans-Bold.ttf"
# DejaVu lacks Mtavruli, the Georgian capitals, so those that a user typed become plain letters.
WITHOUT_GEORGIAN_CAPITALS = {code: chr(code).lower() for code in range(0x1C90, 0x1CC0)}

# Latin, Greek, Cyrillic, Armenian, Georgian, and signs. Other scripts need Pango to shape them.
_PLAIN_RANGES = ((0x20, 0x58F), (0x10A0, 0x10FF), (0x1E00, 0x26FF))
_WORD = re.compile(r"[^ ]+?(?:[-–](?=[^\W\d])|(?= )|$) ?")
_SYMBOLIC = 4  # ISO 32000-1, table 123
_MOST_IN_A_CMAP_BLOCK = 100


class Metrics:
    """In thousandths of the font's size, as a PDF has them."""

    def __init__(self, path: Path) -> None:
        font = TTFont(path)
        scale, head = 1000 / font["head"].unitsPerEm, font["head"]
        names = {
            chr(code): name
            for code, name in font.getBestCmap().items()
            if any(first <= code <= last for first, last in _PLAIN_RANGES)
            and unicodedata.category(chr(code))[0] not in "MC"
        }
        letters = {name: letter for letter, name in names.items()}
        self.name = font["name"].getDebugName(6)
        self.glyphs = {letter: font.getGlyphID(name) for letter, name in names.items()}
        self.widths = {letter: round(font["hmtx"][n][0] * scale) for letter, n in names.items()}
        self.kerning = {
            letters[left] + letters[right]: round(shift * scale)
            for (left, right), shift in font["kern"].kernTables[0].kernTable.items()
            if left in letters and right in letters
        }
        self.ascent, self.descent = font["hhea"].ascent * scale, font["hhea"].descent * scale
        self.box = [round(each * scale) for each in (head.xMin, head.yMin, head.xMax, head.yMax)]


_metrics_of = cache(Metrics)


class Face:
    """A font in one document, which remembers the letters that it has set."""

    def __init__(self, path: Path) -> None:
        self.path, self.metrics = path, _metrics_of(path)
        self.used: set[str] = set()

    def can_set(self, text: str) -> bool:
        return set(text.replace("\n", "")) <= self.metrics.glyphs.keys()

    def width(self, text: str) -> int:
        widths, kerning = self.metrics.widths, self.metrics.kerning
        return sum(widths[each] + kerning.get(text[i : i + 2], 0) for i, each in enumerate(text))

    def wrapped(self, text: str, room: float) -> list[str]:
        """Lines break at spaces and after hyphens, and a word that is wider than a line is cut."""
        lines = []
        for paragraph in text.split("\n"):
            line = ""
            for word in _WORD.findall(paragraph):
                if line and self.width((line + word).rstrip(" ")) > room:
                    lines.append(line.rstrip(" "))
                    line = ""
                line += word
                while len(bare := line.rstrip(" ")) > 1 and self.width(bare) > room:
                    cut = next(n for n in range(1, len(bare)) if self.width(bare[: n + 1]) > room)
                    lines.append(line[:cut])
                    line = line[cut:]
            lines.append(line.rstrip(" "))
        return lines

    def shown(self, line: str) -> str:
        """The operator that shows a line."""
        self.used.update(line)
        glyphs, kerning = self.metrics.glyphs, self.metrics.kerning
        codes = "".join(
            f"{glyphs[each]:04x}"
            + (f">{-shift}<" if (shift := kerning.get(line[i : i + 2])) else "")
            for i, each in enumerate(line)
        )
        return f"[<{codes}>]TJ"

    def embed(self, pdf: pydyf.PDF) -> bytes:
        """Add the letters used as a composite font (ISO 32000-1, 9.7), and give its reference."""
        metrics = self.metrics
        letters = dict(sorted((metrics.glyphs[each], each) for each in self.used))
        tag = "".join(chr(65 + int(digit, 16)) for digit in sha256(repr(letters))[:6])
        name, program = f"/{tag}+{metrics.name}", self._subset(list(letters))
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": name,
            "Flags": _SYMBOLIC,
            "FontBBox": pydyf.Array(metrics.box),
            "ItalicAngle": 0,
            "Ascent": round(metrics.ascent),
            "Descent": round(metrics.descent),
            "CapHeight": round(metrics.ascent),
            "StemV": 80,
            "FontFile2": added(pdf, pydyf.Stream([program], {"Length1": len(program)}, True)),
        }
        system = {"Registry": "(Adobe)", "Ordering": "(Identity)", "Supplement": 0}
        glyphs = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": name,
            "CIDSystemInfo": pydyf.Dictionary(system),
            "CIDToGIDMap": "/Identity",
            "W": pydyf.Array(f"{glyph} [{metrics.widths[x]}]" for glyph, x in letters.items()),
            "FontDescriptor": added(pdf, pydyf.Dictionary(descriptor)),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": name,
            "Encoding": "/Identity-H",
            "DescendantFonts": pydyf.Array([added(pdf, pydyf.Dictionary(glyphs))]),
            "ToUnicode": added(pdf, pydyf.Stream(_to_unicode(letters), compress=True)),
        }
        return added(pdf, pydyf.Dictionary(font))

    def _subset(self, glyphs: list[int]) -> bytes:
        options = subset.Options(retain_gids=True, hinting=False, notdef_outline=True)
        options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "kern", "FFTM"]
        subsetter, font = subset.Subsetter(options), TTFont(self.path, recalcTimestamp=False)
        subsetter.populate(gids=glyphs)
        subsetter.subset(font)
        font.save(content := io.BytesIO())
        return content.getvalue()


def added(pdf: pydyf.PDF, part: pydyf.Object) -> bytes:
    pdf.add_object(part)
    return part.reference


def _to_unicode(letters: dict[int, str]) -> list[str]:
    """What makes the text searchable (ISO 32000-1, 9.10.3)."""
    pairs = [f"<{glyph:04x}> <{ord(letter):04x}>" for glyph, letter in letters.items()]
    lines = [
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap",
        "/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def",
        "/CMapName /Adobe-Identity-UCS def /CMapType 2 def",
        "1 begincodespacerange\n<0000> <ffff>\nendcodespacerange",
    ]
    for start in range(0, len(pairs), _MOST_IN_A_CMAP_BLOCK):
        block = pairs[start : start + _MOST_IN_A_CMAP_BLOCK]
        lines += [f"{len(block)} beginbfchar", *block, "endbfchar"]
    return [*lines, "endcmap CMapName currentdict /CMap defineresource pop end end"]
