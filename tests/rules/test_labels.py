import pytest

import nest_core
from nest_core.model import Feature, Pattern, Piece, Role
from nest_core.options import Options
from nest_core.rules.labels import material_in, read_label, says_one_way_up
from nest_core.rules.quantities import cuts_of
from tests.rules.makers import BOOT, answered, box, job_of, label


def boot(*texts, **rules):
    return Piece("boot", BOOT, tuple(map(label, texts)), **rules)


@pytest.mark.parametrize(
    ("text", "count", "paired"),
    [
        *((text, 2, False) for text in ("x2", "X 2", "×2", "х2", "2x", "2 ×", "Sole (x2)", "sole_x2", "sole×2")),
        *((text, 2, False) for text in ("cut 2", "CUT: 2", "Cut x2", "cut 2x", "Cut two", "cut2", "Qty. 2", "2 pcs")),
        *((text, 2, False) for text in ("2 дет.", "2дет", "Полочка — 2 детали", "2 шт.", "Кроить 2", "cut\u00a02")),
        *((text, 2, False) for text in ("Pocket 120 x 140, cut 2", "Cut 2 in fabric", "Size 44, 2 дет.", "Cut 2.")),
        *((text, 2, False) for text in ("Panel 3 x2", "3. Sleeve - cut 2", 'Cut 2 - 4" x 6"', "Деталь 5 х2")),
        *((text, 2, True) for text in ("cut 1 pair", "Cut 2 mirrored", "1 пара", "2 дет. (зеркально)", "cut one pair")),
        ("Cut 2 (1 pair)", 2, True),
        ("plugin-annotations:cut,2,plugin-annotations:mirrored", 2, True),
        ("Cut 2 pairs", 4, True),
        ("cut 1 on fold", 1, False),
        ("Cut 1 mirror line", 1, False),
        ("12 деталей", 12, False),
    ],
)
def test_a_count_is_read(text, count, paired):
    (piece,) = job_of(box(features=(label(text),))).pieces
    assert (piece.quantity, piece.mirrored) == (count, count // 2 if paired else 0)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "100 x 200",
            "4“ x 2“",
            "4” x 2”",
            "100 x200",
            "cut 40 x 60",
            "cut 4x6",
            "10x10 cm",
            '4" x 6"',
            "5 cm x 5 cm",
            "2 х 3",
            "2XL",
            "size 2X",
            "box2",
            "flex 2",
            "Scale x2",
        ),
        *("cut 2 cm from the edge", "cut 1/4 inch", "cut 2.5", "cut 3mm", "cut 2 in", "Cut line", "shortcut 2"),
        *("Деталь 2", "2 детских", "x=2", "x0", "x2000", "cut 2-3", "2 x-large", "припуск 2 см", "W10 x H20"),
    ],
)
def test_other_numbers_are_no_count(text):
    assert read_label(text) == []


def test_a_setting_and_the_file_come_before_a_label():
    assert job_of(boot("x2"), piece="boot:quantity=1").pieces[0].quantity == 1
    assert job_of(boot("x2", quantity=3)).pieces[0].quantity == 3
    assert cuts_of(Pattern((boot("x2", settings=(("quantity", "5"),)),)), Options())[0][0].quantity == 5


def test_a_count_in_the_name_is_read_and_reported():
    job = job_of(box("strap x3"), copies=2)
    assert job.pieces[0].quantity == 6
    assert any("labels" in note and "strap x3" in note for note in job.notes)


def cut_of(*texts, name="flap"):
    job = job_of(Piece(name, BOOT, tuple(map(label, texts))))
    assert [question.about for question in job.questions if question.about == "quantity"] == []
    return " ".join(f"{one.material}{one.quantity}/{one.mirrored}" for one in job.pieces)


WORDINGS = {
    "2/1": (
        "2 x zuschneiden (1x gespiegelt)",
        *("Cut twice", "Cut out 2 pieces", "cut 2, right sides together", "Cut 2 (1 left, 1 right)", "Cut a pair"),
        *("Cut 1 left and 1 right", "Cut 1 + 1 reversed", "Cut 1|Cut 1 mirrored", "Cut 2, 1 reversed", "Cut|2"),
        *("Cut 1 face up, 1 face down", "x2|mirrored", "Cut 2, attach to lining", "Cut 2 without lining", "Cut 1pr"),
        *("Cut 2 self or contrast", "Cut 2 / Couper 2 / Cortar 2", "Cut 2|2 notches|Fold twice", "3|Cut 2|Size 12"),
        *("2x zuschneiden", "zweimal zuschneiden", "2 x gegengleich", "2-mal aus Oberstoff zuschneiden", "1 Paar"),
        *("Couper deux fois", "À couper 2 fois", "2 x en miroir", "Couper 2 dans le tissu", "Cortar dos veces"),
        *("Corte 2 piezas", "две детали", "Выкроить дважды", "2 парные детали", "1 левая, 1 правая", "Cut 2 size M"),
        *("Cut 2 pieces, 10 x 20 cm", "Cut two sleeves", "Cut 2 (1 pair)", "Cut 2|Lengthen or shorten the lining here"),
    ),
    "2/0": (
        *("Cut 2 right side up", "Cut 2 R.S.U.", "Cut 2 identical", "Cut 2, do not mirror", "Cut 2|Face up", "2 шт."),
        *("2x zuschneiden, nicht gegengleich", "Couper 2 identiques", "Cortar 2 iguales", "2 одинаковые детали"),
        *("Cut 2 left", "Cut 2 (not mirrored)", "zweimal", "deux fois", "Cut 2 the same|2 дет."),
    ),
    "1/0": (
        "8 pieces in this pattern",
        "Cut out 2",
        "4 x2 cm",
        "Manga dos piezas",
        "Fold twice",
        "2x umschlagen",
        "Sizes 1X 2X 3X",
        "2 lining",
    ),
    "2/1 lining2/1": (
        *("Cut 2 self, 2 lining", "Cut 2 self|2 lining", "Cut 2 each of fabric and lining", "Cut 4 (2 self, 2 lining)"),
        *("Self: cut 2, Lining: cut 2", "Self|Cut 2|Lining|Cut 2", "Cut 2|Self|Cut 2|Lining", "Cut:|2 self|2 lining"),
        *("Cut 2 from main fabric and|2 from lining fabric", "Cut 2 Main + 2 Lining", "Cut 2 self/lining"),
        *(
            "je 2x aus Oberstoff und Futter zuschneiden",
            "Zuschnitt: Stoff 2x, Futter 2x",
            "Cortar 2 en tela y 2 en forro",
        ),
        *("Couper 2 fois dans le tissu et 2 fois dans la doublure", "Cut 1 pair self, 1 pair lining"),
        *("Cut 2 self, 2 lining|Couper 2 tissu, 2 doublure", "Cut 2 self & 2 lining|2 дет. верха, 2 дет. подкладки"),
    ),
    "2/1 interfacing1/0": (
        *("Cut 2, interface one", "Cut 2|Interface 1", "Couper 2 pièces de tissu et 1 pièce d'entoilage"),
        *("Cut 2 fabric and 1 interfacing", "Cut two in fabric, one in fusible interfacing", "Cut 2 + 1 interfacing"),
        *("2x Stoff, 1x Einlage|gegengleich", "Cut 2, 1 interfacing|2 дет., 1 дет. из дублерина"),
    ),
    "lining2/1": (
        "Cut 2 lining / Подкладка 2 дет.",
        "Cut 2 lining|2 дет. из подкладки",
        "Cut 2 (1 pair) lining",
        "Cut 2 from|lining",
        "Pocket lining, cut 2",
    ),
    "2/1 подкладка2/1": ("Ткань - 2 дет., подкладка - 2 дет.", "по 2 дет. из основной ткани и подкладки"),
    "2/1 felt2/1": ("Cut 2 fabric, 2 felt",),
    "2/1 contrast2/1": ("Cut 2 fabric A, cut 2 fabric B", "Cortar x2|Tela secundaria x2"),
    "подкладка2/1": ("2 дет. (подкл. ткань)", "Подкладка 2 дет. / Cut 2 lining"),
    "дублерин1/0 флизелин1/0": ("1 дет. дублерин, 1 дет. флизелин",),
}


@pytest.mark.parametrize(("text", "cut"), [(text, cut) for cut, texts in WORDINGS.items() for text in texts])
def test_a_wording_gives_what_a_cutter_would_cut(text, cut):
    assert cut_of(*text.split("|")) == cut


def test_lines_are_joined_by_where_they_stand_and_not_by_their_order():
    def text(words, x, y):
        return Feature(Role.LABEL, ((x, y),), text=words, size=3)

    below = Piece("flap", BOOT, (text("lining", 10, 40), text("Cut 2", 10, 45)))
    apart = Piece("flap", BOOT, (text("Cut 2", 10, 45), text("lining", 90, 5)))
    assert [job_of(piece).pieces[0].material for piece in (below, apart)] == ["lining", ""]


def test_a_name_gives_the_material_only_where_it_is_plain():
    assert cut_of("Cut 2", name="Front lining") == "lining2/1"
    assert cut_of("Cut 2 self", name="Front lining") == cut_of("Cut 2", name="Rib 3") == "2/1"


def test_the_material_and_the_way_up_in_any_text():
    texts = ("SELF", "POCKET_LINING", "lining fabric", "fusing", "подкладочная ткань", "Futter", "outlining")
    assert list(map(material_in, texts)) == ["", "lining", "lining", "fusing", "подкладка", "lining", None]
    assert list(map(says_one_way_up, ("FACE UP", "facing"))) == [True, False]


def test_counts_that_disagree_are_a_question_and_the_least_is_cut():
    piece = boot("Cut 4", "Cut 2", "Cut 1 interfacing")
    assert [one.quantity for one in job_of(piece).pieces] == [2, 1]
    assert answered(piece, "quantity") == [[(2, 1), (1, 0)], [(4, 2), (1, 0)]]


def test_counts_that_disagree_in_a_further_material_can_be_answered():
    assert answered(boot("Cut 1 self, 1 lining", "Cut 2 lining"), "quantity") == [[(1, 0), (1, 0)], [(1, 0), (2, 1)]]


@pytest.mark.parametrize("texts", [("Cut 1 interfacing, cut 2 fabric",), ("cut 2", "cut 1 from interfacing")])
def test_a_label_for_each_material_gives_a_piece_of_each(texts):
    job = job_of(box("collar", features=tuple(map(label, texts))))
    found = [(piece.name, piece.material, piece.quantity) for piece in job.pieces]
    assert found == [("collar", "", 2), ("collar interfacing", "interfacing", 1)]


@pytest.mark.parametrize(
    ("setting", "quantity", "mirrored"), [("quantity=4", 4, 2), ("quantity=4,pair", 8, 4), ("quantity=4,pair=no", 4, 0)]
)
def test_a_new_quantity_keeps_the_labels_pairs(setting, quantity, mirrored):
    job = job_of(boot("cut 1 pair"), piece=f"boot:{setting}")
    assert (job.pieces[0].quantity, job.pieces[0].mirrored, job.warnings) == (quantity, mirrored, ())


def test_a_new_quantity_keeps_the_labels_other_materials_and_says_so():
    job = job_of(boot("cut 4", "cut 2 interfacing"), piece="boot:quantity=8")
    assert [(piece.material, piece.quantity) for piece in job.pieces] == [("", 8), ("interfacing", 2)]
    assert "in interfacing it is still cut as its label says: 2" in job.warnings[0]


def test_a_quantity_of_0_leaves_the_piece_out_of_every_material():
    job = job_of(boot("x4", "x2 interfacing"), box("tab"), piece="boot:quantity=0")
    assert [piece.name for piece in job.pieces] == ["tab"]


def test_a_marker_nested_again_does_not_count_its_labels_again(tmp_path):
    first = nest_core.nest(job_of(boot("x1", "x1 interfacing"), method="quadratic"))
    (path,) = nest_core.write(first, tmp_path / "marker.svg")
    again = nest_core.read(path)
    assert [(piece.material, piece.quantity) for piece in again.pieces] == [("", 1), ("interfacing", 1)]
