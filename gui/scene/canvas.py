"""An off-screen vispy canvas, whose pictures are painted like any other image.

The window, exported stills and films thus share one path. With a GL widget on screen, Qt would
composite the whole window through GL, which doubles the cost of a frame in software rendering. It
also keeps clear of the troubles of on-screen contexts: re-parenting (vispy 1759), changing screens
(napari 566) and uploads that pile up while minimised (vispy 1871).
"""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from vispy import app, gloo

_FIRST_SIZE = (16, 16)


class Canvas:
    def __init__(self) -> None:
        # Without a dpi, vispy runs xdpyinfo to find one, and warns where that is not installed.
        self._canvas = app.Canvas(app="pyside6", size=_FIRST_SIZE, dpi=96, vsync=False)
        self._canvas.native.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._canvas.native.grabFramebuffer()  # makes Qt create the context, though the widget is never shown
        self._target = gloo.FrameBuffer(gloo.Texture2D((*_FIRST_SIZE, 4)), gloo.RenderBuffer(_FIRST_SIZE, "depth"))

    def capture(self, width: int, height: int, draw: Callable[[], None]) -> QImage:
        """What `draw` draws, in a framebuffer of this size."""
        self._canvas.set_current()
        if self._target.shape != (height, width):
            self._target.resize((height, width))
        with self._target:
            draw()
            self._canvas.context.flush_commands()
            data = gloo.gl.glReadPixels(0, 0, width, height, gloo.gl.GL_RGBA, gloo.gl.GL_UNSIGNED_BYTE)
            gloo.gl.check_error("drawing")
        image = QImage(data, width, height, QImage.Format.Format_RGBX8888).convertToFormat(QImage.Format.Format_RGB32)
        image.flip()
        return image

    def close(self) -> None:
        self._canvas.close()
        self._canvas.native.deleteLater()
