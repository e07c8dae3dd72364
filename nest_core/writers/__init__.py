"""Verified layouts to files. The suffix names the format."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from nest_core.errors import CheckError, InputError
from nest_core.files import check_targets, write_whole
from nest_core.i18n import tr
from nest_core.model import Layout, Violation
from nest_core.model.affine import bounds
from nest_core.options import Options
from nest_core.writers.output import Output

_MOST_VIOLATIONS_SHOWN = 20


def check_outputs(paths: Sequence[Path], inputs: Iterable[Path], options: Options) -> None:
    """Refuse a bad target or machine now, so that no search is spent on it."""
    from nest_core import cutting

    inputs, writable = list(inputs), (".svg", ".json", ".pdf", *cutting.SUFFIXES)
    for path in paths:
        if path.suffix.lower() not in writable:
            known = " ".join(writable)
            raise InputError(tr("Cannot write {path}: end its name with one of {known}.", path=path, known=known))
    check_targets(paths, inputs)
    if options.remnants:
        from nest_core.marker import remnants

        remnants.check_target(Path(options.remnants))
        check_targets([Path(options.remnants)], inputs)
    suffixes = {path.suffix.lower() for path in paths}
    if suffixes.intersection(cutting.SUFFIXES):
        cutting.load_machine(options.machine)
    if options.into_drawing and ".svg" in suffixes:
        _drawing_among(inputs)


def write_layout(layout: Layout, paths: Sequence[Path], options: Options) -> Output:
    """Verify the layout, then write all the files or none."""
    from nest_core.verify import verify

    check_outputs(paths, layout.job.sources, options)
    if violations := verify(layout):
        raise refusal(violations, layout)
    outputs = [_render(layout, path, options) for path in dict.fromkeys(paths)]
    if options.remnants:
        from nest_core.marker import remnants

        outputs.append(remnants.render(layout, Path(options.remnants)))
    files: dict[Path, bytes] = {}
    for path, content in (item for output in outputs for item in output.files.items()):
        if path.resolve() in {
            other.resolve() for other, its in files.items() if other.name == path.name and its != content
        }:
            raise InputError(tr("Two of the outputs would both be {path}. Give them other names.", path=path))
        files[path] = content
    write_whole(files, layout.job.sources)
    notes = dict.fromkeys(note for output in outputs for note in output.notes)
    warnings = dict.fromkeys(warning for output in outputs for warning in output.warnings)
    return Output(files, tuple(notes), tuple(warnings))


def refusal(violations: Sequence[Violation], layout: Layout) -> CheckError:
    lines = listed([placed_message(violation, layout) for violation in violations])
    return CheckError("\n".join([tr("The marker failed its check, so nothing was written."), *lines]))


def placed_message(violation: Violation, layout: Layout) -> str:
    """With where to look, since the copies of a piece all have one name."""
    if violation.sheet is None or not violation.region:
        return violation.message
    left, bottom, right, top = bounds(violation.region)
    x, y, _, _ = bounds(layout.sheets[violation.sheet].outline)
    place = {"x": (left + right) / 2 - x, "y": (bottom + top) / 2 - y}
    if len(layout.sheets) == 1:
        return f"{violation.message} " + tr("See x {x:.0f}, y {y:.0f} mm.", **place)
    return f"{violation.message} " + tr("See marker {n}, x {x:.0f}, y {y:.0f} mm.", n=violation.sheet + 1, **place)


def listed(messages: Sequence[str]) -> list[str]:
    rest = len(messages) - _MOST_VIOLATIONS_SHOWN
    return [*messages[:_MOST_VIOLATIONS_SHOWN], tr("And {n} more.", n=rest)] if rest > 0 else list(messages)


def _render(layout: Layout, path: Path, options: Options) -> Output:
    suffix = path.suffix.lower()
    if suffix == ".json":
        from nest_core.marker.record import writing as layout_json

        return Output({path: layout_json.render(layout)})
    if suffix == ".svg":
        from nest_core.marker.svg import writing as svg

        if options.into_drawing:
            return Output({path: svg.render_into(_drawing_among(layout.job.sources), layout, options)})
        return Output({path: svg.render(layout, path, options)})
    if suffix == ".pdf":
        from nest_core import printing as pdf

        return pdf.render(layout, path, options)
    if not layout.sheets:
        return Output({}, warnings=(tr("{path} was not written, as there is no piece to cut.", path=path),))
    from nest_core import cutting

    return cutting.render(layout, path, options)


def _drawing_among(inputs: Iterable[Path]) -> Path:
    for path in inputs:
        if path.suffix.lower() in (".svg", ".svgz"):
            return path
    raise InputError(tr("--into-drawing needs an SVG drawing as input. Leave it out to get a marker by itself."))
