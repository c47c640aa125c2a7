"""What may be appended to a PDF without changing what its reader sees.

pyHanko refuses every appended object that no rule explains. Its own rules expect a signer to
leave the rest of the file as it was written. These also explain what other programs do.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.generic import IndirectObject, PdfObject, Reference
from pyhanko.pdf_utils.reader import HistoricalResolver
from pyhanko.sign import diff_analysis as diff
from pyhanko.sign.diff_analysis import ModificationLevel, ReferenceUpdate, SuspiciousModification
from pyhanko.sign.diff_analysis.constants import ROOT_EXEMPT_STRICT_COMPARISON, VALUE_UPDATE_KEYS

# Poppler dates the box, PDFBox shrinks it to nothing, and others style it or list what it locks.
_SET_BY_SIGNERS = frozenset({"/M", "/Rect", "/MK", "/Lock"})
_NO_ZOOM_OR_ROTATE = 8 | 16  # with either flag a box's picture can leave its place on the page


def _objects_restating(before: Any, after: Any, old: HistoricalResolver) -> Iterator[Reference]:
    """The new objects through which `after` says what `before` did. Raises if it says otherwise."""
    if isinstance(after, IndirectObject):
        if isinstance(before, IndirectObject) and before.reference == after.reference:
            return  # a change to that object needs an explanation of its own
        is_defined = not isinstance(after.get_object(), generic.NullObject)
        if not (is_defined and old.is_ref_unassignable(after.reference)):
            raise SuspiciousModification("A reference leads to another object.")
        yield after.reference
    before, after = before.get_object(), after.get_object()
    if _kind_and_value(before) != _kind_and_value(after):
        raise SuspiciousModification("A value has changed.")
    if isinstance(before, generic.DictionaryObject | generic.ArrayObject):
        keys: Iterable[Any] = before if isinstance(before, dict) else range(len(before))
        for key in keys:
            yield from _objects_restating(before.raw_get(key), after.raw_get(key), old)


def _kind_and_value(item: PdfObject) -> tuple[object, ...]:
    """Without the values that it contains."""
    match item:
        case generic.StreamObject():
            return "stream", set(item), item.encoded_data
        case generic.DictionaryObject():
            return "dictionary", set(item)
        case generic.ArrayObject():
            return "array", len(item)
        case generic.NumberObject() | generic.FloatObject():
            return "number", float(item)
        case generic.TextStringObject() | generic.ByteStringObject():
            return "string", item.original_bytes
    return type(item), item


class _RestatedCatalogue(diff.QualifiedWhitelistRule):
    """PDFBox moves parts of the catalogue into objects of their own."""

    def apply_qualified(
        self, old: HistoricalResolver, new: HistoricalResolver
    ) -> Iterable[tuple[ModificationLevel, ReferenceUpdate]]:
        fixed = set(old.root) - ROOT_EXEMPT_STRICT_COMPARISON
        for key in fixed:
            after = new.root.raw_get(key) if key in new.root else generic.NullObject()
            for reference in _objects_restating(old.root.raw_get(key), after, old):
                yield ModificationLevel.LTA_UPDATES, ReferenceUpdate(reference)
        the_rest = diff.CatalogModificationRule(fixed | ROOT_EXEMPT_STRICT_COMPARISON)
        yield from the_rest.apply_qualified(old, new)


class _RestatedObjects(diff.WhitelistRule):
    """An object that is written again in other words, such as 62.0 for 62."""

    def apply(self, old: HistoricalResolver, new: HistoricalResolver) -> Iterable[ReferenceUpdate]:
        for reference in new.explicit_refs_in_revision():
            if old.reader.xrefs.get_historical_ref(reference, old.revision) is None:
                continue
            try:
                parts = list(_objects_restating(old(reference), new(reference), old))
            except SuspiciousModification:
                continue  # another rule may explain it
            yield from map(ReferenceUpdate, [reference, *parts])


class _ReusedNumbers(diff.WhitelistRule):
    """Poppler gives its objects numbers that were never used, and that of the box's blank picture.

    To pyHanko a number with a new generation is a new object, while a viewer loses the old one.
    """

    def apply(self, old: HistoricalResolver, new: HistoricalResolver) -> Iterable[ReferenceUpdate]:
        used = {
            reference.idnum: reference.generation
            for revision in range(old.revision + 1)
            for reference in old.reader.xrefs.explicit_refs_in_revision(revision)
        }
        for reference in new.explicit_refs_in_revision():
            generation = used.get(reference.idnum)
            if generation == reference.generation:
                continue
            if generation is not None:
                replaced = Reference(reference.idnum, generation, old.reader)
                if not _was_a_boxes_picture(replaced, old):
                    raise SuspiciousModification(f"Object {reference.idnum} has been replaced.")
            if _is_blank(new(reference)):
                yield ReferenceUpdate(reference)


def _is_blank(item: PdfObject) -> bool:
    return isinstance(item, generic.StreamObject) and not item.data.strip()


def _was_a_boxes_picture(reference: Reference, old: HistoricalResolver) -> bool:
    boxes = (each.get_object() for each in old.root["/AcroForm"]["/Fields"])
    empty = (box for box in boxes if "/V" not in box and "/AP" in box)
    return any(box["/AP"].get_value_as_reference("/N") == reference for box in empty)


class _SignedBox(diff.SigFieldModificationRule):
    def __init__(self) -> None:
        super().__init__(value_update_keys=VALUE_UPDATE_KEYS | _SET_BY_SIGNERS)

    def check_form_field(
        self, fq_name: str, spec: diff.FieldComparisonSpec, context: diff.FieldComparisonContext
    ) -> Iterable[tuple[ModificationLevel, diff.FormUpdate]]:
        yield from super().check_form_field(fq_name, spec, context)
        before, after = spec.old_field, spec.new_field
        if spec.field_type != "/Sig" or not before or not after:
            return
        if "/V" in before or "/V" not in after:
            return
        if not _stays_within(before, after):
            raise SuspiciousModification(f"The box {fq_name} has moved or grown.")
        for key in _SET_BY_SIGNERS & set(after):
            since = context.old.revision + 1
            for reference in context.new.collect_dependencies(after.raw_get(key), since):
                update = diff.FormUpdate(updated_ref=reference, field_name=fq_name)
                yield ModificationLevel.FORM_FILLING, update


def _stays_within(before: generic.DictionaryObject, after: generic.DictionaryObject) -> bool:
    if "/F" in after and after["/F"] & _NO_ZOOM_OR_ROTATE:
        return False
    (xs, ys), (old_xs, old_ys) = _edges(after), _edges(before)
    is_empty = xs[0] == xs[1] and ys[0] == ys[1]
    return is_empty or all(
        outer[0] <= inner[0] and inner[1] <= outer[1]
        for inner, outer in ((xs, old_xs), (ys, old_ys))
    )


def _edges(box: generic.DictionaryObject) -> tuple[list[float], list[float]]:
    left, bottom, right, top = (float(each.get_object()) for each in box["/Rect"])
    return sorted([left, right]), sorted([bottom, top])


POLICY = diff.StandardDiffPolicy(
    global_rules=[
        _RestatedCatalogue(),
        *(
            rule.as_qualified(ModificationLevel.LTA_UPDATES)
            for rule in (
                _RestatedObjects(),
                _ReusedNumbers(),
                diff.DocInfoRule(),
                diff.XrefStreamRule(),
                diff.ObjectStreamRule(),
                diff.DSSCompareRule(),
                diff.MetadataUpdateRule(),
            )
        ),
    ],
    # Our files have no fields but signatures, so no rule lets another kind be filled in.
    form_rule=diff.FormUpdatingRule([diff.SigFieldCreationRule(), _SignedBox()]),
)
