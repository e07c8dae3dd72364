"""Windows' own folders, and its shortcuts, through the shell's IShellLinkW and IPersistFile."""

import ctypes
import sys
from pathlib import Path
from uuid import UUID

assert sys.platform == "win32"

START_MENU, DOCUMENTS, DESKTOP = 0x02, 0x05, 0x10
_CREATE_FOLDER = 0x8000
_IN_THIS_PROCESS = 1
_SHELL_LINK = UUID("00021401-0000-0000-c000-000000000046").bytes_le
_I_SHELL_LINK = UUID("000214f9-0000-0000-c000-000000000046").bytes_le
_I_PERSIST_FILE = UUID("0000010b-0000-0000-c000-000000000046").bytes_le

# The place of each method in its interface's table.
_QUERY_INTERFACE, _RELEASE, _SAVE = 0, 2, 6
_SET_DESCRIPTION, _SET_WORKING_DIRECTORY, _SET_ARGUMENTS, _SET_ICON, _SET_PATH = 7, 9, 11, 17, 20


def folder(which: int) -> Path:
    """Asked of Windows, since OneDrive and company rules move these."""
    path = ctypes.create_unicode_buffer(32768)
    ctypes.oledll.shell32.SHGetFolderPathW(None, which | _CREATE_FOLDER, None, 0, path)
    return Path(path.value)


def write_shortcut(path: Path, program: Path, arguments: str, description: str, icon: Path) -> None:
    link, file = ctypes.c_void_p(), ctypes.c_void_p()
    ctypes.windll.ole32.CoInitialize(None)
    try:
        ctypes.oledll.ole32.CoCreateInstance(_SHELL_LINK, None, _IN_THIS_PROCESS, _I_SHELL_LINK, ctypes.byref(link))
        _call(link, _SET_PATH, str(program))
        _call(link, _SET_ARGUMENTS, arguments)
        _call(link, _SET_DESCRIPTION, description)
        _call(link, _SET_WORKING_DIRECTORY, str(folder(DOCUMENTS)))
        _call(link, _SET_ICON, str(icon), 0)
        _call(link, _QUERY_INTERFACE, _I_PERSIST_FILE, ctypes.byref(file))
        _call(file, _SAVE, str(path), 1)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        for interface in filter(None, (file, link)):
            _call(interface, _RELEASE)
        ctypes.windll.ole32.CoUninitialize()


def _call(interface: ctypes.c_void_p, place: int, *arguments: object) -> None:
    """Raises OSError where the method fails."""
    table = ctypes.cast(interface, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    ctypes.WINFUNCTYPE(ctypes.HRESULT, *[ctypes.c_void_p] * (1 + len(arguments)))(table[place])(interface, *arguments)
