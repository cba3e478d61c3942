"""Makes vispy use the OpenGL that Qt chose, and checks that it can draw."""

import contextlib
import ctypes
import importlib
import os
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QOffscreenSurface, QOpenGLContext
from PySide6.QtOpenGL import QOpenGLFramebufferObject

LARGEST_TEXTURE = 2048  # texels a side. The scene makes none larger, and no driver that allows less is accepted.
_OLDEST_VERSION = (2, 1)
_QTS_SOFTWARE_LIBRARY = "opengl32sw.dll"
_LIBRARY_VARIABLE = "VISPY_GL_LIB"
_TRIAL_PIXELS = 4
_VERTEX_SHADER = "#version 120\nattribute vec2 corner; void main() { gl_Position = vec4(corner, 0.0, 1.0); }"
_GREEN_SHADER = "#version 120\nvoid main() { gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0); }"
_COVERING_TRIANGLE = np.array([(-1, -1), (3, -1), (-1, 3)], np.float32)


class Unusable(Exception):
    """Raised when OpenGL cannot draw the scene. The message says why, with no full stop."""


class Driver(NamedTuple):
    """What an OpenGL driver says of itself."""

    vendor: str
    renderer: str
    version: str
    largest_texture: int  # texels a side


def _qt_uses_its_software_library() -> bool:
    """Whether Qt has fallen back on its own OpenGL, as it does on Windows with no usable driver."""
    if sys.platform != "win32":
        return False
    module_handle = ctypes.WinDLL("kernel32").GetModuleHandleW
    module_handle.restype = ctypes.c_void_p
    return bool(module_handle(_QTS_SOFTWARE_LIBRARY))


def _share_qts_library() -> None:
    """Make vispy call Qt's software OpenGL, if Qt does. vispy would call the system's, which has no context.

    Qt chooses when it makes its first context, and vispy when it is imported, which may have been earlier. So the
    module that chooses is run again. It looks each function up at the first call, and none has been made yet.
    """
    if os.environ.get(_LIBRARY_VARIABLE) or not _qt_uses_its_software_library():
        return
    os.environ[_LIBRARY_VARIABLE] = _QTS_SOFTWARE_LIBRARY
    try:
        importlib.reload(importlib.import_module("vispy.gloo.gl.gl2"))
    finally:
        del os.environ[_LIBRARY_VARIABLE]  # in a job's process, Qt chooses afresh


@contextlib.contextmanager
def _current_context() -> Iterator[QOpenGLContext]:
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        raise Unusable("OpenGL is not available on this display")
    try:
        yield context
    finally:
        context.doneCurrent()


def _check_version(context: QOpenGLContext) -> None:
    major, minor = context.format().majorVersion(), context.format().minorVersion()
    framebuffers = QOpenGLFramebufferObject.hasOpenGLFramebufferObjects()  # remote desktops lack them (napari 804)
    if (major, minor) < _OLDEST_VERSION or not framebuffers or context.isOpenGLES():
        raise Unusable(f"the window needs desktop OpenGL 2.1 with framebuffers; this is {major}.{minor}")


def _colour_drawn_through_vispy() -> QColor:
    """Cover one of Qt's framebuffers with a green triangle, through vispy, and return the colour that Qt reads."""
    from vispy.gloo import gl

    target = QOpenGLFramebufferObject(_TRIAL_PIXELS, _TRIAL_PIXELS)
    target.bind()
    program = gl.glCreateProgram()
    for kind, source in ((gl.GL_VERTEX_SHADER, _VERTEX_SHADER), (gl.GL_FRAGMENT_SHADER, _GREEN_SHADER)):
        shader = gl.glCreateShader(kind)
        gl.glShaderSource(shader, source)
        gl.glCompileShader(shader)
        gl.glAttachShader(program, shader)
    gl.glBindAttribLocation(program, 0, "corner")
    gl.glLinkProgram(program)
    gl.glUseProgram(program)
    gl.glBindBuffer(gl.GL_ARRAY_BUFFER, gl.glCreateBuffer())
    gl.glBufferData(gl.GL_ARRAY_BUFFER, _COVERING_TRIANGLE, gl.GL_STATIC_DRAW)
    gl.glEnableVertexAttribArray(0)
    gl.glVertexAttribPointer(0, 2, gl.GL_FLOAT, False, 0, 0)
    gl.glViewport(0, 0, _TRIAL_PIXELS, _TRIAL_PIXELS)
    gl.glDrawArrays(gl.GL_TRIANGLES, 0, len(_COVERING_TRIANGLE))
    return target.toImage().pixelColor(0, 0)


def _current_driver() -> Driver:
    from vispy.gloo import gl

    names = gl.GL_VENDOR, gl.GL_RENDERER, gl.GL_VERSION, gl.GL_MAX_TEXTURE_SIZE
    return Driver(*map(gl.glGetParameter, names))


def checked_driver() -> Driver:
    """The OpenGL driver, once it has drawn through vispy. Raises Unusable if it cannot.

    Call it after the QApplication is made, and before anything else is drawn.
    """
    with _current_context() as context:
        _check_version(context)
        try:
            _share_qts_library()
            colour, driver = _colour_drawn_through_vispy(), _current_driver()
        except (OSError, RuntimeError) as error:
            raise Unusable(f"vispy cannot draw with this OpenGL: {' '.join(str(error).split()).rstrip('.')}") from None
    if colour != QColor(Qt.GlobalColor.green):
        raise Unusable(f"this OpenGL ({driver.renderer or 'unnamed'}) drew nothing through vispy")
    if driver.largest_texture < LARGEST_TEXTURE:
        raise Unusable(
            f"the scene needs OpenGL textures of {LARGEST_TEXTURE} a side; this driver allows {driver.largest_texture}"
        )
    return driver
