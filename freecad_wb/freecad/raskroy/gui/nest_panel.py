"""The Nest panel: the pieces, the material and the rules, then the search as it goes."""

from __future__ import annotations

from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtGui

from raskroy_client import EngineError, stand_by, stand_down, tr

from .. import settings, storage
from ..assembly import STOCK_USES, ZONE_USES, hints
from ..errands import Errand
from ..figure import Figure
from ..nesting import FirstNesting, Nesting, Renesting
from ..placements import marker_and_kept
from ..sources import Pick, collect, collect_stock, picks_of
from . import fields
from .forms import Form, Pages
from .panel import Panel, look_at, mark_modified, require_alive, selection
from .preview import Preview
from .table import NAME, PieceTable

PROGRESS_STEPS = 1000
MOST_HINTS = 3


def open_nest_panel() -> Panel:
    again = marker_and_kept(pick.target for pick in picks_of(selection()))
    return RenestPanel(*again) if again else NestPanel()


class SearchPanel(Panel):
    """What nesting pieces and nesting a marker again have in common."""

    def __init__(self, document: FreeCAD.Document) -> None:
        stand_by()
        super().__init__(document, tr("Nest"), tr("Nest"))
        self._made = 0
        """The id of the marker that this panel made last. The next one replaces it."""
        self.stop_button = self.add_button("stop", tr("Stop and keep"), self._stop)
        self.buttons.insertWidget(0, self.stop_button)
        self.export_button = self.add_button("export", tr("Export to cutter"), self._export)
        self.preview = Preview()
        self.column.insertWidget(2, self.preview)

    def set_busy(self, busy: bool) -> None:
        super().set_busy(busy)
        self.stop_button.setVisible(busy)
        self.stop_button.setEnabled(True)
        self.preview.setVisible(busy)
        self.preview.show_sheets(None)
        self.export_button.setVisible(not busy and bool(self._made))

    def closing(self) -> None:
        stand_down()

    def watch(self, progress: dict[str, Any]) -> None:
        self.preview.show_sheets(progress.get("preview"))
        if progress.get("utilisation") is not None:
            self.progress.setRange(0, PROGRESS_STEPS)
            self.progress.setValue(round(progress["fraction"] * PROGRESS_STEPS))
            used = 100 * progress["utilisation"]
            if progress["sheets"] == 1 and progress["length"]:
                text = tr("{used:.1f} % used, {length:.0f} mm long", used=used, length=progress["length"])
            else:
                text = tr("{used:.1f} % used, sheets: {sheets}", used=used, sheets=progress["sheets"])
            self.progress.setFormat(text)

    def finish(self, errand: Nesting) -> None:
        marker = errand.finish(replacing=self._marker())
        self._made = marker.ID
        stand_by()
        tone = "error" if marker.Unplaced else "good"
        self.say(**{tone: marker.Summary}, warning=errand.warnings)
        if FreeCAD.ActiveDocument is self.document:
            look_at([one for one in marker.Group if "sheet" in (storage.stored(one, storage.MEMBER) or {})])

    def _marker(self) -> FreeCAD.DocumentObject | None:
        return next((one for one in self.document.Objects if self._made == one.ID), None)

    def _stop(self) -> None:
        self.errand.run.stop()
        self.stop_button.setEnabled(False)

    def _export(self) -> None:
        FreeCADGui.Selection.clearSelection()
        if marker := self._marker():
            FreeCADGui.Selection.addSelection(marker)
        FreeCADGui.runCommand("Raskroy_Export")


class NestPanel(SearchPanel):
    def __init__(self) -> None:
        super().__init__(FreeCAD.ActiveDocument)
        self._had_stock = self._model_changed = False
        self._added: list[Pick] = []
        self.table = PieceTable(self._figures_changed)
        self.table.clicked.connect(self._show_piece_tab)
        self.input_column.addWidget(self.table)
        row = QtGui.QHBoxLayout()
        self.add_button("add", tr("Add selection"), self._add_selection, row)
        self.add_button("remove", tr("Remove"), self._remove, row)
        self.input_column.addLayout(row)
        self.tabs = Pages()
        self.input_column.addWidget(self.tabs)

        main, rules, search = fields.nest_pages()
        self.main = Form([fields.STOCK_KIND, *main], lambda name: self._show_stock_kind())
        self.forms = [self.main, Form(rules), Form(search)]
        page = QtGui.QWidget()
        column = QtGui.QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.main)
        self.add_button("use_face", tr("Use the selected face as material"), self._use_selected_face, column)
        column.addStretch()
        self.tabs.addTab(page, tr("Material"))
        self.tabs.addTab(self.table.details, tr("Piece"))
        self.tabs.addTab(self.forms[1], tr("Rules"))
        self.tabs.addTab(self.forms[2], tr("Search"))
        saved = settings.saved_options(self.document, "nest")
        for form in self.forms:
            form.fill(saved)
        self._show_stock_kind()

    def opened(self) -> None:
        self.table.set_figures([])
        if selection():
            self._add_selection()
        else:
            self.say(warning=[tr("Select the pieces in the tree or in the view, and press Add selection.")])

    def begin(self) -> Errand:
        self._save()
        if self._model_changed:
            self._read_again()
        values = {name: value for form in self.forms for name, value in form.values().items()}
        kind = values.pop(fields.STOCK_KIND.name, fields.STOCK_KIND.default)
        figures = self.table.figures
        has_stock = any(figure.use in STOCK_USES for figure in figures)
        if kind == "drawn" and not has_stock:
            raise EngineError(
                tr('Select the material\'s face in the view, and press "Use the selected face as material".')
            )
        if kind in ("sheets", "file") and not values.keys() & {"sheet", "stock"}:
            raise EngineError(
                tr("Give the size of the sheets.") if kind == "sheets" else tr("Choose the file of hides.")
            )
        if has_stock and kind not in ("drawn", "several"):
            figures = [figure for figure in figures if figure.use not in STOCK_USES + ZONE_USES]
        return FirstNesting(self.document, figures, values)

    def closing(self) -> None:
        super().closing()
        self.table.counts.stop()
        self._save()

    def slotChangedObject(self, changed: FreeCAD.DocumentObject, name: str) -> None:
        if name in ("Shape", "Placement", "Scale"):
            self._model_changed = True

    def slotDeletedObject(self, deleted: FreeCAD.DocumentObject) -> None:
        self._model_changed = True
        self._added = [pick for pick in self._added if pick.root is not deleted]

    def finish(self, errand: Nesting) -> None:
        changed = self._model_changed
        super().finish(errand)
        self._model_changed = changed

    def _read_again(self) -> None:
        """The model can be edited while the panel is open, and an old shape must never be cut."""
        found = collect([pick for pick in self._added if pick.target is not None], [])
        settings.restore_figures(self.document, found)
        rows = self.table.figures
        edited = {(one.source, one.element) for one in rows if not any(map(one.is_same, found))}
        self.table.set_figures(
            [one for one in found if (one.source, one.element) in edited or any(map(one.is_same, rows))]
        )
        self._model_changed = False

    def _save(self) -> None:
        before = self.document.Meta
        values = {name: value for form in self.forms for name, value in form.values(hidden_too=True).items()}
        settings.save_options(self.document, "nest", values)
        settings.save_figures(self.document, self.table.figures)
        if self.document.Meta != before:
            mark_modified(self.document)

    def _add_selection(self) -> None:
        notes: list[str] = []
        self._save_table()
        picks = self._picks()
        found = collect(picks, notes)
        settings.restore_figures(self.document, found)
        self._merge(picks, found, notes)

    def _use_selected_face(self) -> None:
        notes: list[str] = []
        self._save_table()
        picks = self._picks()
        found = collect_stock(self.document, picks, notes)
        others = [one for one in self.table.figures if one.use == "piece" and not any(map(one.is_same, found))]
        if not found or (len(found) > 1 and not others):
            raise EngineError(
                tr('Select the material\'s face in the view, and press "Use the selected face as material".')
            )
        self._had_stock = False
        self._merge(picks, found, notes)

    def _picks(self) -> list[Pick]:
        return picks_of(entry for entry in selection() if entry[0].Document is self.document)

    def _save_table(self) -> None:
        if self.table.figures:
            settings.save_figures(self.document, self.table.figures)

    def _merge(self, picks: list[Pick], found: list[Figure], notes: list[str]) -> None:
        """An object that is added again takes the place of its earlier rows, as it may have been edited since."""
        self._added += picks
        renewed = {(figure.source, figure.element) for figure in found}
        figures = [one for one in self.table.figures if (one.source, one.element) not in renewed] + found
        self.table.set_figures(figures)
        self.say(warning=notes + hints(figures)[:MOST_HINTS])

    def _remove(self) -> None:
        self._save_table()
        rows = self.table.selected_rows()
        self.table.set_figures([figure for row, figure in enumerate(self.table.figures) if row not in rows])

    def _figures_changed(self) -> None:
        has_stock = any(figure.use in STOCK_USES for figure in self.table.figures)
        kind = self.main.fields[fields.STOCK_KIND.name]
        if has_stock and not self._had_stock and kind.value != "several":
            kind.value = "drawn"
        self._had_stock = has_stock

    def _show_stock_kind(self) -> None:
        self.main.hide_fields(fields.hidden_for(self.main.fields[fields.STOCK_KIND.name].value))

    def _show_piece_tab(self, index: Any) -> None:
        if index.column() == NAME:
            self.tabs.setCurrentWidget(self.table.details)


class RenestPanel(SearchPanel):
    def __init__(self, marker: FreeCAD.DocumentObject, kept: list[FreeCAD.DocumentObject]) -> None:
        super().__init__(marker.Document)
        self._earlier, self._kept = marker, kept
        self.options = Form(fields.renest_page())
        self.input_column.addWidget(self.options)

    def opened(self) -> None:
        names = ", ".join(copy.Label for copy in self._kept)
        self.say(
            good=[
                tr('"{name}" will be nested again by its own rules, as a new marker.', name=self._earlier.Label),
                tr("These stay where they are: {names}.", names=names)
                if names
                else tr("To keep some pieces where they are, select those before Nest."),
            ]
        )

    def begin(self) -> Errand:
        return Renesting(require_alive(self._earlier), self._kept, self.options.values())
