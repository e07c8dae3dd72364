import datetime

import pytest
from openpyxl import Workbook

from nest_core import InputError
from nest_core.planning.orders.order import read_order

GRADED = [(name, size) for name in ("front", "спинка") for size in ("S", "M", "XL", "08", "42", "Большой")]
UNGRADED = [("sole", ""), ("верх", ""), ("côté", "")]
BY_SIZE = {("", "S"): 12, ("", "M"): 1200}


def read(tmp_path, content, pieces=GRADED, encoding="utf-8"):
    path = tmp_path / "order.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return read_order(path, pieces)


def workbook(tmp_path, *sheets):
    book = Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "order.xlsx")
    return tmp_path / "order.xlsx"


@pytest.mark.parametrize(
    "text",
    [
        "size,quantity\nS,12\nM,1200\n",
        "Quantity\tSize\r\n12\ts\r\n1200\tm\r\n",
        "size|qty\rS|12 pcs\rM|1'200\r",
        "size quantity\nS   12\nM 1200",
        'sep=;\n"Size";"Qty, pcs"\n="S";12,0\n\'M;1\u00a0200,00\n',
        'Order 17, size run for March\nCustomer:,Ivanov\n\n,Size,Qty\n,S,12\n,,\n,M,"1,200"\n,XL,0\n,Total,1212\n',
        "Заказ № 5;;;\n№;Наименование;Размер изделия;Кол-во, шт.\n1;Футболка;S;12\n2;Футболка;М;1200\nИтого;;;1212\n",
        "Größe;Quantity\nS;12\nM;1200\n",
        "S,12\nM,1200\n",
        "Größe;Menge\nS;12\nM;1200\n",
        "S,M,XL\n12,1200,\n",
        "Spring order\nSize,S,M,XL,Total\nQuantity,12,1200,-,1212\n",
        "Model;S;M\nTee;12;1200\nВсего;12;1200\n",
        "size,pieces\n# the first delivery\nS,12\nsize,pieces\nM,1200\n",
    ],
)
def test_an_order_by_size_reads_however_it_is_laid_out(tmp_path, text):
    order = read(tmp_path, text)
    assert (order.quantities, order.warnings) == (BY_SIZE, ())


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "koi8-r", "cp866"]
)
def test_russian_reads_in_any_encoding(tmp_path, encoding):
    order = read(tmp_path, "Деталь;Размер;Количество\r\nСпинка;большой;7\r\nfront;ХL;3\r\n", encoding=encoding)
    assert order.quantities == {("спинка", "Большой"): 7, ("front", "XL"): 3}


@pytest.mark.parametrize("encoding", ["cp1252", "mac-roman", "cp850"])
def test_a_western_code_page_is_told_by_the_names(tmp_path, encoding):
    assert read(tmp_path, "piece,qty\ncôté,4\n", UNGRADED, encoding).quantities == {("côté", ""): 4}


@pytest.mark.parametrize(
    ("text", "pieces", "expected"),
    [
        ("size,qty\n8,5\n42.0,6\n", GRADED, {("", "08"): 5, ("", "42"): 6}),
        ("08,42\n42,8\n", GRADED, {("", "08"): 42, ("", "42"): 8}),
        ("piece,S,M\nfront,1,2\nспинка,,4\n", GRADED, {("front", "S"): 1, ("front", "M"): 2, ("спинка", "M"): 4}),
        ("Teil,S,M\nfront,1,2\n", GRADED, {("front", "S"): 1, ("front", "M"): 2}),
        ("Teil,size,qty\nfront,S,2\n", GRADED, {("front", "S"): 2}),
        ("piece,size,qty\nall,S,10\nfront,S,2\n", GRADED, {("", "S"): 10, ("front", "S"): 2}),
        ("name,count\nsole,40\nВерх,80\n", UNGRADED, {("sole", ""): 40, ("верх", ""): 80}),
        ("piece,qty,note\nверх,2,".encode() + b"\xff\n", UNGRADED, {("верх", ""): 2}),
        ("sole;40\n", UNGRADED, {("sole", ""): 40}),
        ("quantity\n40\n", UNGRADED, {("", ""): 40}),
    ],
)
def test_pieces_sizes_that_are_numbers_and_whole_patterns(tmp_path, text, pieces, expected):
    assert read(tmp_path, text, pieces).quantities == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,qty\nS,1\nXXL,2\n", 'line 3: there is no size "XXL".*sizes are: S, M, XL, 08, 42, Большой'),
        ("XS,S,M\n1,2,3\n", 'no size "XS"'),
        ("S,M,XXL\n1,2,3\n", 'no size "XXL"'),
        ("XS,1\nS,2\n", 'no size "XS"'),
        ("S,,M\n1,2,3\n", "no size or piece"),
        ("piece,size,qty\ncollar,S,1\n", 'no piece "collar".*front, спинка'),
        ("piece,qty\nfront,1\n", "front needs one of the sizes S, M"),
        ("piece,size,qty\nfront,S,1\n,M,1\n", "line 3: it names no piece"),
        ("size,qty\nS,1\n,5\n", "line 3: it has a quantity, but no size"),
        ("size,qty\nS,-3\n", '"-3" is not a quantity'),
        ("size,qty\nS,2.5\n", '"2.5" is not a quantity'),
        ("size,qty\nS,1e12\n", "from 0 to 1000000"),
        ("size;qty\nS;12,000\n", "can mean 12 or 12000"),
        ("size,qty\nS,1,200\n", "more cells than the header"),
        ("size,qty,qty\nS,1,2\n", "head the same thing"),
        ("size,qty\nS,0\n", "orders nothing"),
        ("size,qty\n", "holds no order"),
        ("size\nS\nM\n", "holds no order"),
        ("", "is empty"),
        (b"\xd0\xcf\x11\xe0old Excel", "as CSV or .xlsx"),
        (b"PK\x03\x04truncated", "as CSV or .xlsx"),
        ('size,qty,note\nS,1,"open\nM,2,x\n', "order.csv"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_added_rows_blank_quantities_and_a_wrong_total_are_reported(tmp_path):
    order = read(tmp_path, "size,colour,qty\nS,red,5\nS,blue,7\nM,red,\nTotal,,20\n")
    assert order.quantities == {("", "S"): 12}
    blank, added, total = order.warnings
    assert "line 4" in blank
    assert "rows for S were added up" in added
    assert "total of 20, but its rows add up to 12" in total


def test_a_workbook_reads_from_the_sheet_that_holds_the_order(tmp_path):
    rows = [["Заказ", datetime.date(2026, 3, 4)], [], [None, "Размер", "Кол-во"], [None, 42, 12.0], [None, "M", "7"]]
    order = read_order(workbook(tmp_path, [["Notes"]], rows), GRADED)
    assert (order.quantities, order.warnings) == ({("", "42"): 12, ("", "M"): 7}, ())


def test_a_second_worksheet_with_an_order_is_mentioned(tmp_path):
    order = read_order(workbook(tmp_path, [["S", 1]], [["M", 2]]), GRADED)
    assert order.quantities == {("", "S"): 1}
    assert "several worksheets" in order.warnings[0]


def test_a_formula_with_no_stored_result_is_not_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match=r'line 3: "=B2\*2" is not a quantity'):
        read_order(workbook(tmp_path, [["size", "qty"], ["S", 5], ["M", "=B2*2"]]), GRADED)
