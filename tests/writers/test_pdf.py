"""`report.pdf`, read back with pypdf."""

import hashlib
import io
import math
import os
import re
import subprocess
import sys
import unicodedata
from functools import cache
from typing import NamedTuple

import pytest
from helpers import DATA, MODELS, VALVE, needs_program, run_process
from pypdf import PdfReader

import hiphops_py as hh
from hiphops_py.diagnostics import limits
from hiphops_py.writers.pdf import write_pdf
from hiphops_py.writers.pdf.grids import cell_text
from hiphops_py.writers.reasons import Reasons


class Piece(NamedTuple):
    """A run of text: where it starts, and its size on paper."""

    text: str
    x: float
    y: float
    size: float


def pieces_of(page):
    """A picture's text is set letter by letter, so letters that follow each other are joined."""
    pieces, last_x = [], 0

    def visit(text, cm, tm, _font, size):
        nonlocal last_x
        if text := text.strip():
            x, y = (tm[4] * cm[i] + tm[5] * cm[2 + i] + cm[4 + i] for i in (0, 1))
            size *= math.hypot(*(tm[2] * cm[i] + tm[3] * cm[2 + i] for i in (0, 1)))
            if pieces and len(text) == 1 and abs(y - pieces[-1].y) < 0.01 and 0 <= x - last_x < 1.3 * size:
                gap = " " if x - last_x > 1.1 * size else ""
                pieces[-1] = pieces[-1]._replace(text=pieces[-1].text + gap + text, size=min(size, pieces[-1].size))
            else:
                pieces.append(Piece(text, x, y, size))
            last_x = x

    page.extract_text(visitor_text=visit)
    return pieces


def squeezed(text):
    """A cell may wrap anywhere."""
    return re.sub(r"\s", "", unicodedata.normalize("NFC", text))


class Pdf:
    def __init__(self, data, notes=()):
        self.data, self.notes, self.reader = data, list(notes), PdfReader(io.BytesIO(data))
        self.numbers = range(1, len(self.reader.pages) + 1)
        self.pieces = cache(lambda number: pieces_of(self.reader.pages[number - 1]))

    def text(self, number):
        return " ".join(piece.text for piece in self.pieces(number))

    @property
    def all_pieces(self):
        return [piece for number in self.numbers for piece in self.pieces(number)]

    def says(self, text, *on_pages):
        return all(squeezed(text) in squeezed(self.text(number)) for number in on_pages)

    @classmethod
    def of(cls, result, listed=1000):
        file = io.BytesIO()
        notes = write_pdf(result, listed, Reasons(result), file)
        return cls(file.getvalue(), notes)

    def __contains__(self, text):
        return any(self.says(text, number) for number in self.numbers)

    def target_of(self, link):
        """The number of the page that a link leads to."""
        place = link.get("/Dest") or link["/A"]["/D"]
        place = place.get_object()
        if isinstance(place, str):
            return self.reader.get_destination_page_number(self.reader.named_destinations[place]) + 1
        return self.reader.get_page_number(place[0].get_object()) + 1


COVER, VERDICTS = 1, 3


@pytest.fixture(scope="module")
def bmu():
    """The one among the shared cases has no evidence and misses a target. Ours stands in where that is absent."""
    shared = DATA.parent / "cases" / "bmu.yaml"
    result = hh.analyze(hh.load(shared if shared.exists() else MODELS / "bmu.yaml"))
    return result, Pdf.of(result)


def test_the_bmu_names_every_fault_of_its_cut_sets(bmu):
    result, pdf = bmu
    events = {event for hazard in result.hazards.values() for cut_set in hazard.cut_sets for event in cut_set}
    faults = {event for event in events if not event.startswith("uncovered(")}
    text = " ".join(map(pdf.text, pdf.numbers))
    assert len(faults) > 80
    assert [fault for fault in faults if not re.search(rf"(?<![\w.]){re.escape(fault)}(?![\w.])", text)] == []


def test_the_bmu_is_short_and_legible(bmu):
    _, pdf = bmu
    assert len(pdf.numbers) < 120
    assert (
        7 <= min(piece.size for piece in pdf.all_pieces) < 7.5
    )  # the smallest is in the pictures, so they have been measured
    assert pdf.notes == []


def test_every_transfer_leads_to_its_page(bmu):
    """By what the page says: "T5, sheet 3" must be a link to the page with "Sheet 3:" and the other "T5"."""
    _, pdf = bmu
    outgoing = 0
    for number, page in enumerate(pdf.reader.pages, 1):
        pieces = pdf.pieces(number)
        links = [link.get_object() for link in page.get("/Annots", [])]
        for label in (piece for piece in pieces if re.fullmatch(r"T\d+", piece.text) and piece.size < 7.5):
            [link] = [link for link in links if is_inside(label, link["/Rect"])]
            words = " ".join(piece.text for piece in pieces if is_inside(piece, link["/Rect"]))
            target = pdf.target_of(link)
            if named := re.search(r"sheet (\d+)", words):
                assert pdf.says(f"Sheet {named[1]}:", target)
                outgoing += "from" not in words
            else:
                assert "this sheet" in words and target == number
            ends = [piece for piece in pdf.pieces(target) if piece.text == label.text]
            assert len(ends) >= (2 if target == number else 1)
    assert outgoing >= 5


def is_inside(piece, rectangle):
    left, bottom, right, top = rectangle
    return left <= piece.x <= right and bottom - 3 <= piece.y <= top  # a baseline may lie just under it


def test_the_contents_lead_to_the_chapters(bmu):
    _, pdf = bmu
    chapters = [entry for entry in pdf.reader.outline if not isinstance(entry, list)]
    titles = [entry.title.split(" ", 1)[1] for entry in chapters]
    wanted = ["Goals and verdicts", "Architecture", "Fault trees", "Leading cut sets", "FMEDA", "Safety mechanisms"]
    wanted += ["Dependent failures", "Accepted warnings", "Assumptions", "Inputs"]
    assert [title for title in titles if title in wanted] == wanted
    for entry in chapters:
        assert pdf.says(entry.title, 2, pdf.reader.get_destination_page_number(entry) + 1)


RELAY = """
document: {title: Relay driver, number: HSA-7, revision: A, author: Hardware team, date: 2026-12-01}
components:
  K1:
    rate: 50 FIT
    source: Field returns of 2025
    failure_modes: {welded: 40%, open: 50%, noisy: 10%}
    safe: {open: An open relay is the safe state, noisy: }
mechanisms:
  read-back: {rationale: Tested by injection, covers: {K1.welded: {dc_single: 99%, dc_latent: 100%}}}
hazards:
  Energised: {cause: K1.welded, asil: B, safe_state: Load off}
"""


def test_the_figures_and_their_evidence(work):
    """20 FIT, of which 1% escapes: 0.2 of 50 FIT."""
    pdf = Pdf.of(work.analyze(RELAY))
    assert all(
        pdf.says(text, COVER) for text in ("Relay driver", "HSA-7", "Hardware team", "2026-12-01", "not qualified")
    )
    assert "K1 50 welded 40% X read-back 99% 0.2 X read-back 100% 0" in pdf
    assert pdf.says("Energised ASIL B targets met, with 1 open warning 99.600%", VERDICTS)
    assert all(
        text in pdf
        for text in ("Field returns of 2025", "An open relay is the safe state", "Tested by injection", "Load off")
    )
    assert f"model.yaml {hashlib.sha256((work.folder / 'model.yaml').read_bytes()).hexdigest()}" in pdf


def test_an_accepted_warning_has_its_reason(work):
    pdf = Pdf.of(work.analyze(RELAY + "accept: [{code: W206, reason: The read-back has an FMEDA of its own}]"))
    assert "The read-back has an FMEDA of its own" in pdf
    assert pdf.says("0 open warnings, 1 accepted", COVER)


def test_what_limits_a_verdict_stands_beside_it(work):
    pdf = Pdf.of(work.analyze("{failure_modes: {a: 1 FIT, b: }, hazards: {H: {cause: a OR b, asil: B}}}"))
    assert pdf.says("1 event unquantified: b.", VERDICTS)
    pdf = Pdf.of(
        work.analyze("{failure_modes: {a: 1 FIT, b: 1 FIT, c: 1 FIT}, hazards: {H: a OR (b AND c)}}", max_order=1)
    )
    assert pdf.says("The cut sets are incomplete.", VERDICTS) and pdf.says("at least 1", VERDICTS)


def test_bounds_stand_beside_the_verdict():
    pdf = Pdf.of(hh.analyze(hh.load(MODELS / "standby_cooling.yaml"), max_states=2))
    assert pdf.says("the probability has only bounds", VERDICTS) and pdf.says("between", VERDICTS)


def test_a_search_that_was_not_made_is_not_called_empty(work):
    pdf = Pdf.of(work.analyze("{failure_modes: {a: 1 FIT}, hazards: {H: a}}", cut_sets=False))
    assert "not looked for in `H`" in pdf and "None were found" not in pdf
    assert "the cut sets were not computed" in pdf


def test_second_hand_rates_are_on_the_cover_and_beside_the_verdicts():
    pdf = Pdf.of(hh.analyze(hh.load(MODELS / "cutoff" / "cutoff.net", catalog="mil217", assume_failures=True)))
    assert pdf.says("which are second-hand", COVER, VERDICTS)


def test_the_cover_has_lines_to_sign(work):
    pdf = Pdf.of(work.analyze("{name: Empty}"))
    assert pdf.says("Reviewed by Date Signature Approved by Date Signature", COVER)


def test_a_sheet_alone_has_no_trees(work):
    pdf = Pdf.of(work.analyze("Component,Mode,FIT,SPF\nR1,open,9,X\nR1,short,1,\n", "p.csv"))
    assert "R1 10 open 90% X 0% 9" in pdf
    assert "rest on the ticks" in pdf and "Fault trees" not in pdf and "Leading cut sets" not in pdf


def test_a_model_with_nothing_in_it(work):
    assert Pdf.of(work.analyze("{name: Empty}")).says("The model has no hazards.", VERDICTS)


MARKUP = [
    '#panic("x") $a^2$ *b* _c_',
    "<b>&amp;</b> @ref <label> `raw`",
    '= "q" -- ... ~ // /* \\u{41} ]',
    "Ventil öffnet, déjà fini, Łódź",
    "De\u0301composed, Ωμέγα, клапан",
]


def named(name):
    """The name in every place that takes a user's text."""
    return {
        "document": {"title": name, "author": name},
        "components": {"K": {"description": name, "source": name, "outputs": ["o"], "failure_modes": {"m": "1 FIT"}, "effects": {"m": "Omission"}}},
        "hazards": {name: {"cause": "Omission-K.o", "description": name}},
    }  # fmt: skip


@pytest.mark.parametrize("name", MARKUP)
def test_text_comes_out_as_it_was_typed(work, name):
    pdf = Pdf.of(work.analyze(named(name)))
    assert pdf.says(name, COVER, 2, VERDICTS)
    assert squeezed(name) in squeezed(text_in_pictures(pdf))
    assert pdf.notes == []


def text_in_pictures(pdf):
    return "".join(piece.text for piece in pdf.all_pieces if piece.size < 7.5)


def test_control_characters_and_very_long_texts(work):
    word, essay = "".join(f"w{n}" for n in range(300)), " ".join(f"word{n}" for n in range(3000))
    pdf = Pdf.of(
        work.analyze(
            {"failure_modes": {"a": {"rate": "1 FIT", "description": f"bell\a {word} {essay}"}}, "hazards": {"H": "a"}}
        )
    )
    assert "bell\ufffd" in pdf and pdf.notes == []
    pieces = pdf.all_pieces
    assert all(0 < piece.x < 842 and 0 < piece.y < 595 for piece in pieces)
    assert set(essay.split()) <= set(re.findall(r"word\d+", " ".join(map(pdf.text, pdf.numbers))))


CHINESE = "继电器粘连"


def written_by_the_command(work, **environment):
    done = run_process(
        "analyze", work.write(named(CHINESE)), "-o", "out", "--formats", "pdf", env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr
    return Pdf((work.folder / "out/report.pdf").read_bytes()), done.stderr


@needs_program("fc-list")
def test_chinese_with_a_font_for_it(work):
    if not subprocess.run(["fc-list", ":lang=zh-cn"], capture_output=True).stdout:
        pytest.skip("no font for Chinese is installed")
    pdf, messages = written_by_the_command(work)
    assert pdf.says(CHINESE, COVER, 2, VERDICTS)
    assert CHINESE in text_in_pictures(pdf)
    assert any("DejaVu" not in name for name in re.findall(r"/BaseFont\s*/(\S+)", pdf.data.decode("latin-1")))
    assert "N308" not in messages and "no font" not in pdf.text(COVER).lower()


@pytest.mark.skipif(sys.platform != "linux", reason="the system's fonts are hidden through fontconfig")
def test_chinese_without_a_font_for_it(work):
    configuration = work.write(f"<fontconfig><dir>{work.folder}</dir></fontconfig>", "fonts.conf")
    pdf, messages = written_by_the_command(work, FONTCONFIG_FILE=str(configuration))
    assert "[N308]" in messages and "Noto Sans CJK" in messages and "U+7EE7" in messages
    assert pdf.says("Install Noto Sans CJK", COVER)


def test_the_same_input_gives_the_same_bytes(work):
    for seed in "12":
        run_process("analyze", VALVE, "-o", seed, "--formats", "pdf", env=os.environ | {"PYTHONHASHSEED": seed})
    first, second = ((work.folder / seed / "report.pdf").read_bytes() for seed in "12")
    assert first == second and b"CreationDate" not in first


def test_each_limit_is_announced(monkeypatch):
    for limit, value in {"PDF_GOALS": 2, "PDF_ROWS": 60, "PDF_DIAGRAMS": 2, "PDF_TREE_SHEETS": 3}.items():
        monkeypatch.setattr(limits, limit, value)
    pdf = Pdf.of(hh.analyze(hh.load(MODELS / "bmu.yaml")))
    [note] = pdf.notes
    assert note.code == "N309"
    for notice in (
        "Only the first 2 of 3 hazards",
        "The FMEDAs have at most 60 rows in all",
        "“Faults and their effects” has only its first 60 rows",
        "The architecture stops after 2 pictures",
        "The fault trees stop at 3 sheets",
    ):
        assert notice in note.message and pdf.says(notice, COVER)
    assert "Only the first 30 of" in pdf
    assert all(pdf.says(goal, VERDICTS) for goal in ("SG1", "SG2", "SG3"))


def test_rounding_never_flatters():
    assert cell_text(0.9999999, "percent") == "99.99999%"
    assert cell_text(0.98999, "percent") == "98.999%"
    assert cell_text(1e-9, "fit") == "1e-09"


def test_a_board_says_that_its_nets_are_not_followed_and_what_its_parts_are():
    board = MODELS / "cutoff"
    model = hh.load(board / "cutoff.net", annotations=[board / "goal.yaml"], catalog=board / "rates.yaml")
    pdf = Pdf.of(hh.analyze(model))
    assert "None were found. Only what the model shows can be found. The board's nets are not followed" in pdf
    assert "fuse 500mA" in pdf
