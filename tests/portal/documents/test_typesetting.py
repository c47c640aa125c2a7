import pytest
import weasyprint
from django.template.loader import render_to_string
from weasyprint.urls import FatalURLFetchingError

from portal.documents.plan.tables import Block, Share, Table, amount, key
from portal.documents.typesetting import AssetFetcher, typeset
from tests.portal.documents.pdfs import page_texts

DOT = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'


def laid_out(body, assets=None):
    return weasyprint.HTML(string=body, url_fetcher=AssetFetcher(assets or {})).render()


def test_picture_comes_from_the_given_assets_and_never_from_a_file(tmp_path):
    (tmp_path / "dot.svg").write_text(DOT)
    assert laid_out('<img src="asset:dot.svg">', {"dot.svg": DOT.encode()}).pages
    for address in ((tmp_path / "dot.svg").as_uri(), f"asset:{tmp_path}/dot.svg"):
        with pytest.raises(FatalURLFetchingError):
            laid_out(f'<img src="{address}">')


def test_nothing_is_fetched_from_the_network(local_service):
    service = local_service(lambda body: ("image/svg+xml", DOT.encode()))
    with pytest.raises(FatalURLFetchingError):
        laid_out(f'<img src="{service.url}">')
    assert service.requests == []


def test_long_table_repeats_its_grouped_header_and_loses_no_row():
    columns = [key(1, "Source"), amount(1, "Emitted", "g/s"), amount(1, "Emitted", "t/year")]
    table = Table(columns, [Block([(f"e-{n}", n, 2 * n) for n in range(120)])], numbered=True)
    body = render_to_string("documents/print/table.html", {"table": table})
    texts = page_texts(
        laid_out(f'<link rel="stylesheet" href="asset:document.css">{body}').write_pdf()
    )
    assert len(texts) > 1
    assert all(text.startswith("Source Emitted g/s t/year 1 2 3 ") for text in texts)
    assert all(f"e-{n} {n} {2 * n} " in " ".join(texts) for n in range(120))


@pytest.mark.parametrize(
    ("cell", "printed"),
    [(Share(1.0002, 1), "1.001 ▲"), (Share(0.80004, 0.8), "0.801 ▲"), (Share(1, 1), "1.000")],
)
def test_share_just_over_its_limit_does_not_print_as_equal_to_it(cell, printed):
    [block] = Table([amount(1)], [Block([(cell,)])]).body
    assert block.rows[0][0].text == printed


def test_georgian_capitals_become_letters_that_the_font_has():
    [text] = page_texts(typeset("documents/print/signed.html", {"title": "ბათუმი".upper()}))
    assert "ბათუმი" in text
