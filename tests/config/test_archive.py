import io
import zipfile
from pathlib import Path

import pytest

from bench.base.errors import InputError
from bench.config import archive

ROW = "<row><c><v>1</v></c></row>"
EMPTY = '<row><c s="1"/></row>'


def ods(rows=1, columns=1, value=' office:value-type="string"'):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}"{value}/>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


def check(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as file:
        for name, text in parts.items():
            file.writestr(name, text)
    return archive.check_archive(Path("book"), data.getvalue())


@pytest.fixture(autouse=True)
def few_rows(monkeypatch):
    monkeypatch.setattr(archive, "MOST_ROWS", 10)


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ({"sheet1.xml": ROW * 11}, "more than 10 rows"),
        ({"sheet1.xml": ROW * 6, "sheet2.xml": ROW * 6}, "more than 10 rows"),
        ({"s.xml": "<x:row><x:c><x:is>a</x:is></x:c></x:row>" * 11}, "more than 10 rows"),
        ({"content.xml": ods(rows=10**9)}, "more than 10 rows"),
        ({"content.xml": ods(columns=10**9)}, "more than 4,000,000 cells"),
    ],
)
def test_a_workbook_past_a_limit_is_refused_unparsed(parts, said):
    with pytest.raises(InputError, match=said):
        check(parts)


def test_empty_rows_do_not_count():
    assert check({"sheet1.xml": ROW * 10 + EMPTY * 99})
    assert check({"content.xml": ods(10, 5) + ods(2**20, 2**14, value="")})
