"""The few things that macOS must be asked for directly, since Qt has no call for them. Use them only there."""

import ctypes
import ctypes.util
from functools import cache

_USUAL, _AUTO_HIDE_DOCK, _AUTO_HIDE_MENU_BAR = 0, 1 << 0, 1 << 2  # NSApplicationPresentationOptions


@cache
def _runtime() -> ctypes.CDLL:
    objc = ctypes.CDLL(ctypes.util.find_library("objc"))
    objc.objc_getClass.restype = objc.sel_registerName.restype = ctypes.c_void_p
    return objc


def _send(receiver: int | str, selector: str, *arguments: int) -> int:
    """Send an Objective-C message to an object, or to a class by name.

    The arguments and the result are objects or unsigned integers, which are passed alike.
    """
    objc, word = _runtime(), ctypes.c_size_t
    target = objc.objc_getClass(receiver.encode()) if isinstance(receiver, str) else receiver
    # On Apple silicon, objc_msgSend must be called with the method's own signature, and not as a variadic function.
    signature = ctypes.CFUNCTYPE(word, word, word, *[word] * len(arguments))
    return ctypes.cast(objc.objc_msgSend, signature)(target, objc.sel_registerName(selector.encode()), *arguments)


def hide_menu_bar_and_dock(hidden: bool) -> None:
    """Hide or restore the menu bar and the Dock. Hidden ones come back while the pointer touches their edge."""
    options = _AUTO_HIDE_DOCK | _AUTO_HIDE_MENU_BAR if hidden else _USUAL
    _send(_send("NSApplication", "sharedApplication"), "setPresentationOptions:", options)


def resolve_clipboard_promises() -> None:
    """Read the clipboard in each of its formats, which makes Qt deliver the data that it had only promised."""
    pasteboard = _send("NSPasteboard", "generalPasteboard")
    formats = _send(pasteboard, "types")
    for index in range(_send(formats, "count")):
        _send(pasteboard, "dataForType:", _send(formats, "objectAtIndex:", index))
