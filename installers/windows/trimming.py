"""What the set-up leaves out of Python and the libraries, since Raskroy never loads it."""

import shutil
from pathlib import Path

OF_PYTHON = (
    *("Doc", "include", "libs", "Scripts", "tcl", "*.pdb", "DLLs/_test*", "DLLs/_tkinter*", "DLLs/t[ck]*.dll"),
    *("Lib/ensurepip", "Lib/idlelib", "Lib/test", "Lib/tkinter", "Lib/turtledemo", "Lib/venv"),
)
OF_LIBRARIES = (
    *("bin", "**/tests", "**/__pycache__", "*.whl", "*.dist-info/direct_url.json"),
    *(f"**/*.{suffix}" for suffix in ("a", "c", "cpp", "lib", "pxd", "pxi", "pyi", "pyx")),
    *("cv2/data/*.xml", "cv2/*ffmpeg*.dll", "lxml/includes", "sklearn/datasets/images", "PIL/_avif*"),
    *("PySide6/plugins/platforms/qdirect2d.dll", "PySide6/plugins/platforms/qminimal.dll"),
)
OF_QT_KEPT = (
    *("*.py", "pyside6.abi3.dll", "*140*.dll", "plugins", "support", "translations"),
    *(f"Qt{prefix}{module}.*" for module in ("Core", "Gui", "Widgets") for prefix in ("", "6")),
)
OF_QT_PLUGINS_KEPT = ("platforms", "styles")


def trim(python: Path, libraries: Path) -> None:
    unused = [path for pattern in OF_PYTHON for path in python.glob(pattern)]
    unused += [path for pattern in OF_LIBRARIES for path in libraries.glob(pattern)]
    qt = libraries / "PySide6"
    for folder, kept in (("", OF_QT_KEPT), ("plugins", OF_QT_PLUGINS_KEPT), ("translations", ("qtbase_ru.qm",))):
        unused += [path for path in (qt / folder).glob("*") if not any(map(path.match, kept))]
    for path in unused:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
