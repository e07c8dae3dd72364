import datetime
import random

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
        "size,to cut,units on hand\nS,12,3\nM,1200,4\n",
        "Order no.,size,Pcs per carton,Order,Amount\n77,S,6,12,60\n77,M,6,1200,6000\n",
        "Размер;Остаток, шт;Заказано;Цена\nS;1;12;500\nM;2;1200;500\n",
        "#,size,No. of pairs\n1,S,12\n2,M,1200\n",
        "size,qty,note\nS,12,white label\nM,1200,\n",
        "S,12,urgent\nM,1200\n",
        "S,12,check the size\nM,1200,by Friday\n",
        "Size,S,M\nChest,92,96\nQty,12,1200\nRetail,9,9\n",
        "Размер;S;M\nОбхват груди;92;96\n;12;1200\n",
        "S,M,Size\n92,96,Chest\n12,1200,Qty\n",
        "Sample size,XL\nS,M\n12,1200\n",
        "Sample size,XL\nS,12\nM,1200\n",
        "Size,S,M,Price,Note\nQty,12,1200,7,total due in May\n",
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
        ("S,M,piece\n1,2,front\n", GRADED, {("front", "S"): 1, ("front", "M"): 2}),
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
        ("size,qty,size,qty\nS,1,M,2\n", "head the same thing"),
        ("size,qty,qty\nS,1,2\n", '"qty" could each be'),
        ("size,Ordered,Qty\nS,1,2\n", '"Ordered", "Qty" could each be'),
        ("size,qty March,qty April\nS,1,2\n", '"qty March", "qty April" could each be'),
        ("size,Want,Qty on shelf\nS,1,2\n", '"Want", "Qty on shelf" could each be'),
        ("size,red,Ocean\nS,1,2\n", '"red", "Ocean" could each be'),
        ("size,red,blue,qty\nS,1,2,4\n", '"red", "blue", "qty" could each be'),
        ("Size,S,M\nShop A,1,2\nShop B,3,4\n", '"Shop A", "Shop B" could each be'),
        ("S,M\n1,2\n3,4\n", "line 2, line 3 could each be"),
        ("Size,S,M\nQty,1,2\nSize,XL,42\nQty,3,4\n", "could each be"),
        ("size,price\nS,5\nM,6\n", 'nothing is headed as the quantity ordered, only "price"'),
        ("size,qty in stock\nS,5\n", 'only "qty in stock"'),
        ("Size,S,M\nChest,92,96\n", 'only "Chest"'),
        ("size,qty\nS,10\nPrices\nS,5\n", 'line 3: .* only "Prices"'),
        ("S,10,5\nM,20,6\n", "line 1: it has several numbers"),
        ("S,10\nsize,qty\nM,20\n", "line 1: it looks like a row of the order"),
        ("size,colour,qty\nS,red,1\nM,,2\n", "line 3: it names no colour"),
        ("colour,S,M\nred,1,2\n,3,4\n", "line 3: it names no colour"),
        ("red\nsize,qty\nS,1\nblue\nS,2\n", "line 3: it names no colour"),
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
    order = read(tmp_path, "size,shop,qty\nS,north,5\nS,south,7\nM,north,\nTotal,,20\n")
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


@pytest.mark.parametrize(
    "text",
    [
        "size,colour,qty\nS,Red,1\nM,red.,2\nS,dark blue,3\nTotal,,6\n",
        "size,Qty Red,Qty dark blue\nS,1,3\nM,2,\n",
        "size,Red,dark blue,Qty,Price\nS,1,3,4,9\nM,2,0,2,9\nTotal,3,3,6,\n",
        "Colour,S,M,Total\nRed,1,2,3\ndark blue,3,,3\nTotal,4,2,6\n",
        "Size,S,M\nChest,92,96\nRed,1,2\ndark blue,3,-\n",
        "size,qty\nRed\nS,1\nM,2\ndark blue\nS,3\n",
        "S,1,Red\nM,2,Red\nS,dark blue,3\n",
    ],
)
def test_colours_are_kept_apart(tmp_path, text):
    order = read(tmp_path, text)
    assert order.colours == {"Red": {("", "S"): 1, ("", "M"): 2}, "dark blue": {("", "S"): 3}}
    assert (order.quantities, order.warnings) == ({("", "S"): 4, ("", "M"): 2}, ())
    assert order.lines()[0] == "Ordered in Red: S × 1, M × 2; in all: 3"


@pytest.mark.parametrize(
    ("text", "pieces", "colours"),
    [
        ("Размер;Чёрный;Кол-во тёмно-синий\nS;1;2\n", GRADED, ["Чёрный", "тёмно-синий"]),
        ("size,colour 12,qty colour Ocean\nS,1,2\n", GRADED, ["12", "Ocean"]),
        ("size,colour code,qty\nS,101,1\nS,102,2\n", GRADED, ["101", "102"]),
        ("colour,pairs\nOcean,1\nDune,2\n", UNGRADED, ["Ocean", "Dune"]),
    ],
)
def test_a_colour_may_have_any_name(tmp_path, text, pieces, colours):
    order = read(tmp_path, text, pieces)
    assert {name: sum(own.values()) for name, own in order.colours.items()} == dict(zip(colours, (1, 2), strict=True))


def test_what_is_assumed_or_left_out_is_told(tmp_path):
    assert '"Wanted" was taken for the quantity' in read(tmp_path, "size,Wanted\nS,4\n").warnings[0]
    assert "line 1: it has a size and a number" in read(tmp_path, "Sample,M,2\nsize,qty\nS,4\n").warnings[0]
    assert read(tmp_path, "size,qty,stock\nS,4,9\n").lines()[1] == 'Counted: "qty". Not counted: "stock".'


@pytest.mark.parametrize("seed", range(40))
def test_other_numbers_in_the_table_never_change_the_order(tmp_path, seed):
    rng = random.Random(seed)
    sizes = rng.sample(["S", "M", "XL", "42", "Большой"], rng.randint(2, 5))
    others = ["Price", "Рост", "Waist, cm", "Qty in stock", "Pcs per box", "Retail", "Lead time", "Кол-во в упаковке"]
    quantity = rng.choice(["Quantity", "Ordered", "Кол-во, шт.", "Qty to cut"])
    numbers = {title: [rng.randint(1, 300) for _ in sizes] for title in (quantity, *rng.sample(others, 3))}
    rows = [["Size", *sizes], *([title, *numbers[title]] for title in rng.sample(list(numbers), 4))]
    text = "\n".join(";".join(map(str, row)) for row in (zip(*rows, strict=True) if seed % 2 else rows))
    expected = {("", size): count for size, count in zip(sizes, numbers[quantity], strict=True)}
    assert read(tmp_path, text).quantities == expected
