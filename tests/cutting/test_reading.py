import math
import random
from collections import Counter

import pytest
import shapely

from nest_core import read
from nest_core.api import read_pattern
from nest_core.cutting.dialects import read_plot
from nest_core.errors import InputError
from nest_core.model import Piece, Placement, Role, Stock
from nest_core.options import Options
from tests.cutting.layouts import BOOTS, box, distance, drawn, marker, only_file, profile
from tests.cutting.outside_readers import by_ezdxf_hpgl2
from tests.support import public_file

SQUARE = "PU0,0;PD4000,0,4000,4000,0,4000,0,0;PU;"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="old.plt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def lines_of(path):
    return [[(point.real, point.imag) for point in trace.points] for trace in read_plot(path, profile()).traces]


def encoded(number):
    value, digits = 2 * abs(number) + (number < 0), []
    while value >= 32:
        value, digit = divmod(value, 32)
        digits.append(63 + digit)
    return bytes([*digits, 95 + value]).decode()


def size_of(lines):
    left, bottom, right, top = shapely.MultiPoint([point for line in lines for point in line]).bounds
    return right - left, top - bottom


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("ggt_marker.ggt", (2905.3, 1400.0)),
        ("lectra_astm_marker.hpgl", (6491.6, 1638.3)),
        ("nctools_busgang_csm.nc", (1600, 960)),
        ("film_cutter_test.plt", (94.08, 113.72)),
    ],
)
def test_real_files_have_their_true_size(name, size):
    assert size_of(lines_of(public_file(f"cutfiles/{name}"))) == pytest.approx(size, abs=0.15)


def test_a_gerber_marker_gives_each_piece_once_whatever_its_label_says():
    job = read(public_file("cutfiles/ggt_marker.ggt"), width=1400)
    assert sum(piece.quantity for piece in job.pieces) == 42
    assert sum(piece.area * piece.quantity for piece in job.pieces) / (2905.3 * 1400) == pytest.approx(0.8474, abs=5e-5)
    assert Counter(feature.role for piece in job.pieces for feature in piece.features) == {Role.NOTCH: 24}
    assert Counter(piece.name.partition(" #")[0] for piece in job.pieces)["BK PKT POTTY X4"] == 8
    assert {piece.size for piece in job.pieces} == {"36"}  # one waistband's label lies beside it
    assert any("84.74 %" in note for note in job.notes)


def test_a_plotted_marker_gives_its_pieces_and_none_of_its_arrows_is_cut():
    pieces = read_pattern(public_file("cutfiles/lectra_astm_marker.hpgl"), Options()).pieces
    # Its own title states an efficiency of 90,20.
    assert sum(piece.area for piece in pieces) / (6491.6 * 1638.3) == pytest.approx(0.902, abs=0.003)
    assert len(pieces) == 162  # as many as it has labels
    assert Counter(piece.size for piece in pieces) == {"36": 27, "40": 54, "42": 27, "44": 54}  # its stated ratio
    assert not {feature.role for piece in pieces for feature in piece.features} & {Role.SLIT, Role.HOLE}


def test_one_size_can_be_taken_from_an_old_marker(saved):
    text = "IN;" + SQUARE + "PU9,9;LBvamp\r\n40\x03PU5000,0;EA7000,2000;PU5900,900;LBvamp\r\nXL\x03"
    (piece,) = read_pattern(saved(text), Options(size="xl")).pieces
    assert (piece.title, piece.area) == ("vamp (XL)", 2500)
    with pytest.raises(InputError, match=r"no size 44\. Its sizes are: 40, XL"):
        read_pattern(saved(text), Options(size="44"))


def test_a_notch_plotted_as_a_hair_wide_slot_is_a_notch(saved):
    text = "IN;PU0,0;PD2000,0,2000,200,2004,200,2004,0,4000,0,4000,4000,0,4000,0,0;PU;"
    (piece,) = read_pattern(saved(text), Options()).pieces
    assert piece.area == 10_000 and [(one.role, one.points) for one in piece.features] == [
        (Role.NOTCH, ((50, 0), (50, 5)))
    ]


@pytest.mark.parametrize("suffix", [".plt", ".nc"])
@pytest.mark.parametrize(
    "toml",
    ["", "knife.overcut = 1", "knife.overcut = 1\nknife.lift_corners = true", 'axes.origin = "upper-left"'],
)
def test_our_own_files_read_back_as_the_same_pieces(saved, suffix, toml):
    path = saved(only_file(marker(*BOOTS), suffix, toml), "old" + suffix)
    pieces = read_pattern(path, Options(machine=str(saved(toml + "\nformat = 1", "mine.toml")))).pieces
    found = [Placement(piece, y=300 * ("upper" in toml)) for piece in pieces]
    assert len(found) == 2
    for role in (None, Role.HOLE, Role.SLIT, Role.NOTCH, Role.MARK):
        assert distance([line.coords for line in drawn(found, role).geoms], drawn(BOOTS, role)) < 0.1, role
    assert sum(feature.role is Role.DRILL for piece in pieces for feature in piece.features) == 2


@pytest.mark.parametrize("suffix", [".plt", ".nc"])
@pytest.mark.parametrize("direction", ["clockwise", "anticlockwise"])
def test_pieces_that_share_edges_read_back_and_the_waste_between_them_does_not(saved, suffix, direction):
    rng = random.Random(1)
    cell = Piece("cell", ((12, 0), (48, 0), (60, 12), (60, 28), (48, 40), (12, 40), (0, 28), (0, 12)))
    placements = [Placement(cell, x=60 * i + 0.13, y=40 * j + 0.17) for i in range(5) for j in range(4)]
    rng.shuffle(placements)
    content = only_file(marker(*placements, gap=0), suffix, f'knife.direction = "{direction}"')
    pieces = read_pattern(saved(content, "old" + suffix), Options()).pieces
    assert [piece.area for piece in pieces] == pytest.approx([cell.area] * 20, rel=0.005)
    assert not any(piece.features for piece in pieces)


def test_frames_in_one_file_read_back_apart(saved):
    toml = '[bed]\nlength = 100\n[hpgl]\nfeed = "FF{units};"'
    layout = marker(*(Placement(box(90, 50), x=5 + 95 * n, y=5) for n in range(3)), stock=Stock.roll(60))
    options = Options(machine=str(saved(toml, "mine.toml")))
    assert [piece.area for piece in read_pattern(saved(only_file(layout, toml=toml)), options).pieces] == [4500] * 3


@pytest.mark.parametrize(
    "commands",
    [
        "PU400,400;PR;PD800,0,0,400,-800,0;PA;PD400,400;",
        "PU2000,2000;CI800;",
        "PU2000,1000;PD;AA1000,1000,135;PD0,0;PU3000,0;PD;AR0,500,-90;",
        "IP0,0,4000,2000;SC0,100,0,50;PU10,10;PD90,10,50,40;",
        "PE7<=" + "".join(map(encoded, (400, 800, 1200, -40, -333, 2000))) + ";",
    ],
)
def test_hpgl_commands_mean_what_they_mean_to_ezdxf(saved, commands):
    content = f"IN;SP1;{commands}PU;".encode()
    theirs = shapely.MultiLineString([points for _, points in by_ezdxf_hpgl2(content)])
    assert distance(lines_of(saved(content)), theirs) < 0.06


@pytest.mark.parametrize(
    "text",
    [
        "in;sp1;pu 0 0;pd 4000 0 4000 4000\r\n0 4000 0 0;pu;",
        "\x1b.(\x1b.I81;;17:\x1b.N;19:INSP1PU0,0PD4000,0,4000,4000,0,4000,0,0PU;",
        "\ufeffIN;\nSP1\nPA0,0\nPD\nPA4000.0,0\nPA4000,4000\nPA0,4000\nPA0,0\nPU\n\x1a",
        'IN;CO"PD9,9; not a move";PU9,9;LBPD9000,9000;\x03' + SQUARE,
        "IN;DT*,1;PU9,9;LBPD9000,9000;*;" + SQUARE,
        "IN;CMD:32,19000,13000;!FS80;DT;PU0,0;EA4000,4000;",
    ],
)
def test_hpgl_as_drivers_spell_it(saved, text):
    assert distance(lines_of(saved(text)), shapely.box(0, 0, 100, 100).exterior) == 0


@pytest.mark.parametrize(
    ("text", "side"),
    [
        ("H1*N1*X0Y0*M14*X100Y0*X100Y100*X0Y100*X0Y0*M15*M0*", 25.4),
        ("H1*G91*N1*AX0Y0*B*X100*Y100*X0*Y0*A*M00*", 25.4),
        ("h1*\r\ng70*\r\nX0Y0*\r\nm14*\r\nX100Y0*X100Y100*X0Y100*X0Y0*M15*M0", 2.54),
        ("H1*G71*M20*G70*M31*X5Y5*M14*X0Y0*M14*X100Y0*X100Y100*X0Y100*X0Y0*M15*M31*X9Y9*M0*M0*", 10),
    ],
)
def test_gerber_units_short_codes_and_texts_that_look_like_commands(saved, text, side):
    assert distance(lines_of(saved(text, "old.cut")), shapely.box(0, 0, side, side).exterior) < 1e-9


def test_gcode_arcs_and_inches_are_shown(saved):
    text = "%\n$H\nM117 Boots\nG20 G90 (inch)\nG0 X1 Y0\n"
    text += "G1 Z-0.1 F10\nG3 X0 Y1 I-1 J0 ; quarter\nG2 X1 Y2 R1\nG0 Z1\nG0 X9\nM30\n"
    (line,) = lines_of(saved(text, "old.nc"))
    assert shapely.LineString(line).length == pytest.approx(25.4 * math.pi, abs=0.1)
    assert line[-1] == pytest.approx((25.4, 50.8))


def test_a_cyrillic_label_in_a_windows_code_page_names_its_piece(saved):
    text = "IN;" + SQUARE + "PU900,900;LBСоюзка\x03"
    assert [piece.name for piece in read_pattern(saved(text.encode("cp1251")), Options()).pieces] == ["Союзка"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dear Sir, the marker follows.", "holds no HP-GL"),
        ("IN;" + SQUARE + "PU5000,0;PD9000,40", "stops before its end"),
        ("IN;" + SQUARE + "PD1,2,3;", 'the command "PD1,2,3"'),
        ("IN;" + SQUARE + "PD1.2.3,4;", "the command"),
        ("IN;PU0,0;PD99999999999,0;", "kilometre"),
        ("IN;PU0,0;PU9,9;", "never puts a tool down"),
        ("IN;SC0,100,0,100;" + SQUARE, "depends on the plotter's paper"),
        ("IN;PU0,0;PD;BZ1,1,2,2,3,3;", "BZ"),
        ("IN;PU0,0;PD4000,0;PU;", "old.nc"),
        ("H1*N1*X0Y0*M14*X100Y0*X100Y100*X0Y0*M15*N2*X2", "stops before its end"),
        ("H1*X0Y0*M14*X1.5Y2*M0*", 'the command "X1.5Y2"'),
        ("%FSLAX26Y26*%\nX0Y0*\nX100Y0D01*\nM02*", "circuit boards"),
        ("G21\nG0 X0 Y0\nG1 X9 Y9\n", "G-code"),
        ("G21\nG0 X0 Y0\nG1 X[#1*2] Y9\n", "the command"),
        ("  0\nSECTION\n", "DXF"),
    ],
)
def test_bad_files_are_refused_with_the_cause(saved, text, message):
    with pytest.raises(InputError) as refusal:
        read_pattern(saved(text, "old.nc"), Options())
    assert "old.nc" in str(refusal.value) and message in str(refusal.value)


@pytest.mark.parametrize("suffix", [".plt", ".nc"])
def test_damaged_files_never_crash(saved, suffix):
    rng, content = random.Random(2), only_file(marker(*BOOTS), suffix)
    outcomes = Counter()
    for _ in range(30):
        damaged = bytearray(content)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(damaged))
            damaged[at : at + rng.choice([0, 1, 30])] = rng.choice(
                [b"", b"9", b"-", b"*", b";", b"\xff", b"M19*", b"PD;"]
            )
        try:
            outcomes[bool(read_pattern(saved(bytes(damaged), "old" + suffix), Options()).pieces)] += 1
        except InputError:
            outcomes["refused"] += 1
    assert set(outcomes) == {True, "refused"}
