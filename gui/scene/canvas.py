"""An off-screen vispy canvas, whose pictures are painted like any other image.

The window, exported stills and films thus share one path. With a GL widget on screen, Qt would
composite the whole window through GL, which doubles the cost of a frame in software rendering. It
also keeps clear of the troubles of on-screen contexts: re-parenting (vispy 1759), changing screens
(napari 566) and uploads that pile up while minimised (vispy 1871).
"""

import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtOpenGL import QOpenGLFramebufferObject
from vispy import app, gloo

_WIDGET_SIZE = (16, 16)
_WITH_DEPTH = QOpenGLFramebufferObject.Attachment.CombinedDepthStencil
_EVERY_BUFFER = gloo.gl.GL_COLOR_BUFFER_BIT | gloo.gl.GL_DEPTH_BUFFER_BIT | gloo.gl.GL_STENCIL_BUFFER_BIT


class Backdrop(NamedTuple):
    """The background layer of a picture. It is cached for as long as its key stays the same and is not None."""

    draw: Callable[[], None]
    key: Hashable


class Canvas:
    """An off-screen OpenGL context that renders to QImages.

    It uses Qt's framebuffers, since vispy's have only 16 bits of depth and no stencil.
    """

    def __init__(self) -> None:
        # Without a dpi, vispy runs xdpyinfo to find one, and warns where that is not installed.
        self._canvas = app.Canvas(app="pyside6", size=_WIDGET_SIZE, dpi=96, vsync=False)
        self._canvas.native.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._canvas.native.grabFramebuffer()  # makes Qt create the context, though the widget is never shown
        self._canvas.set_current()
        limits = gloo.gl.GL_MAX_TEXTURE_SIZE, gloo.gl.GL_MAX_RENDERBUFFER_SIZE  # for a framebuffer's colour and depth
        self.largest_side: int = min(map(gloo.gl.glGetParameter, limits))
        self.seconds_waited = 0.0  # for the last capture's pixels
        self.drew_backdrop = False  # whether the last capture drew it, rather than copying it from the cache
        self._kept_key: Hashable = None
        self._targets: dict[str, QOpenGLFramebufferObject] = {}

    def _target(
        self, purpose: str, size: QSize, attachment: QOpenGLFramebufferObject.Attachment
    ) -> QOpenGLFramebufferObject:
        if purpose not in self._targets or self._targets[purpose].size() != size:
            self._targets.pop(purpose, None)  # first, to free its memory
            self._targets[purpose] = QOpenGLFramebufferObject(size, attachment)
        return self._targets[purpose]

    @contextmanager
    def _waiting(self) -> Iterator[None]:
        """Time a call that blocks until OpenGL has finished drawing, and add that to `seconds_waited`."""
        began = time.perf_counter()
        yield
        self.seconds_waited += time.perf_counter() - began

    def _draw_backdrop(self, target: QOpenGLFramebufferObject, backdrop: Backdrop) -> None:
        """Draw the backdrop into `target`, or copy its colour and depth from the cache if its key is unchanged."""
        key = backdrop.key, target.size()
        can_keep = backdrop.key is not None and QOpenGLFramebufferObject.hasOpenGLFramebufferBlit()
        self.drew_backdrop = not can_keep or key != self._kept_key
        if not can_keep:
            target.bind()
            backdrop.draw()
            return
        kept = self._target("backdrop", target.size(), _WITH_DEPTH)
        if self.drew_backdrop:
            kept.bind()
            backdrop.draw()
            self._canvas.context.flush_commands()
            self._kept_key = key
        with self._waiting():
            QOpenGLFramebufferObject.blitFramebuffer(target, kept, _EVERY_BUFFER)
        target.bind()

    def capture(self, drawn: QSize, wanted: QSize, backdrop: Backdrop, draw: Callable[[], None]) -> QImage:
        """Render `backdrop` and then `draw` at the size `drawn`, and return an image no larger than `wanted`."""
        self._canvas.set_current()
        self._canvas.context.flush_commands()  # now, since vispy's first flush binds the widget's own framebuffer
        self.seconds_waited = 0.0
        target = self._target("drawing", drawn, _WITH_DEPTH)
        try:
            self._draw_backdrop(target, backdrop)
            draw()
        finally:
            self._canvas.context.flush_commands()
        gloo.gl.check_error("drawing")
        with self._waiting():
            return self._read(target, wanted)

    def _read(self, target: QOpenGLFramebufferObject, wanted: QSize) -> QImage:
        drawn = target.size()
        if drawn.width() > wanted.width() and QOpenGLFramebufferObject.hasOpenGLFramebufferBlit():
            small = self._target("shrinking", wanted, QOpenGLFramebufferObject.Attachment.NoAttachment)
            whole_small, whole = QRect(QPoint(), wanted), QRect(QPoint(), drawn)
            QOpenGLFramebufferObject.blitFramebuffer(
                small, whole_small, target, whole, gloo.gl.GL_COLOR_BUFFER_BIT, gloo.gl.GL_LINEAR
            )
            target = small
        image = target.toImage()
        image.reinterpretAsFormat(QImage.Format.Format_RGB32)
        return image

    def close(self) -> None:
        self._canvas.set_current()
        self._targets.clear()
        self._canvas.close()
        self._canvas.native.deleteLater()
