"""Writes slides as a PowerPoint file, with films that start by themselves and text that can be edited."""

import io
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, NamedTuple

from sierpinski import resources
from sierpinski.engine.charts.colours import theme_entries
from sierpinski.engine.files.slide_text import fitting_size, on_one_line, runs_of
from sierpinski.engine.simulation.scene import Scene

if TYPE_CHECKING:
    from pptx.shapes.autoshape import Shape
    from pptx.slide import Slide
    from pptx.text.text import TextFrame

# Lengths are in English Metric Units, as in the file.
_LONGER_SIDE, _SHORTEST_SIDE, _POINT = 12_192_000, 914_400, 12_700  # a wide slide's width; the format's limit
_WITH_A_BODY, _TITLE_ONLY = 1, 5  # layouts of python-pptx's template
_BODY = 1  # the index of that placeholder
_FONT = "Arial"  # every system has it, or another with the same widths
_THEME_ROLES = {"dk1": "text", "lt1": "background", "dk2": "muted", "lt2": "panel", "accent1": "accent"}
_CAPTION_TYPE, _CAPTION_MARGIN = 0.42, 0.5  # as shares of the caption's height
_QUESTION_SHARE, _QUESTION_TYPE = 0.48, 0.36  # of that height, where a question is above the caption
_WORDS_TYPE, _HEADING_TYPE, _WORDS_MARGIN = 1 / 17, 1.6 / 17, 0.07  # as shares of the room for the words
_HEADING_SHARES = {0: 1.0, 1: 0.55, 2: 0.45}  # of that room's height, by the number of statements below
_LEAST_HEADING_SHARE = 0.25
_STATEMENT_GAP = 0.8  # relative to the type's size
_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"


class Shown(NamedTuple):
    """The picture on a slide: its width and height in pixels, a PNG, and any MP4 for which that is the poster."""

    size: tuple[int, int]
    png: bytes
    mp4: bytes | None = None
    seconds: float = 0.0


class _Box(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    def split(self, share: float) -> tuple["_Box", "_Box"]:
        """The upper part, which has this share of the height, and the lower part."""
        upper = round(share * self.height)
        return self._replace(height=upper), self._replace(top=self.top + upper, height=self.height - upper)

    def inset(self, across: int, down: int) -> "_Box":
        return _Box(self.left + across, self.top + down, self.width - 2 * across, self.height - 2 * down)


def _place(shape: "Shape", box: _Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box


def _remove(shape: "Shape") -> None:
    shape.element.getparent().remove(shape.element)


def _fill(frame: "TextFrame", lines: Sequence[str]) -> None:
    """Give an empty text frame a paragraph for each line."""
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        for text, raised_by in runs_of(line):
            run = paragraph.add_run()
            run.text = text
            if raised_by:  # python-pptx has no property for it
                run.font._element.set("baseline", str(1000 * raised_by))


def _write(
    shape: "Shape", lines: Sequence[str], box: _Box, largest: float, anchor: str = "MIDDLE", gap: float = 0.0
) -> None:
    """Put centred lines in a text shape, in type that fits `box`. `anchor` is TOP, MIDDLE or BOTTOM."""
    from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
    from pptx.util import Pt

    _place(shape, box)
    frame = shape.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, getattr(MSO_ANCHOR, anchor)
    _fill(frame, lines)
    points = max(1, int(fitting_size(lines, box.width, box.height, largest, gap) / _POINT))
    for paragraph in frame.paragraphs:
        paragraph.alignment = PP_ALIGN.CENTER
        paragraph.space_before, paragraph.space_after = Pt(0), Pt(gap * points)
        for run in paragraph.runs:
            run.font.size = Pt(points)


def _emphasise(shape: "Shape") -> None:
    from pptx.enum.dml import MSO_THEME_COLOR

    for run in shape.text_frame.paragraphs[0].runs:
        run.font.bold, run.font.color.theme_color = True, MSO_THEME_COLOR.ACCENT_1


def _start_by_itself(slide: "Slide", film: "Shape", seconds: float) -> None:
    """Replace python-pptx's timing, which waits for a click, with that of PowerPoint's "Start: Automatically"."""
    from pptx.oxml import parse_xml

    timing = Template(resources.text("slide_timing.xml"))
    (waiting,) = slide.element.xpath("p:timing")
    starting = parse_xml(timing.substitute(shape=film.shape_id, milliseconds=round(1000 * seconds)))
    slide.element.replace(waiting, starting)


class PowerPoint:
    """A deck that is being put together, in the colours of one of the app's themes.

    `size` is a slide's width and height in pixels, and `caption_height` that of the strip along its foot.
    """

    def __init__(self, size: tuple[int, int], caption_height: int, theme: str) -> None:
        import pptx

        self._pixel = max(_LONGER_SIDE / max(size), _SHORTEST_SIDE / min(size))
        self._whole = self._box_of(size)
        self._above, self._strip = self._whole.split(1 - caption_height / size[1])
        self._file = pptx.Presentation()
        self._with_a_body, self._title_only = (self._file.slide_layouts[index] for index in (_WITH_A_BODY, _TITLE_ONLY))
        self._reshape_the_template()
        self._restyle_the_template(theme)
        properties = self._file.core_properties  # which otherwise name the template's author
        properties.title = properties.last_modified_by = properties.comments = ""

    def _box_of(self, size: tuple[int, int]) -> _Box:
        return _Box(0, 0, round(size[0] * self._pixel), round(size[1] * self._pixel))

    def _reshape_the_template(self) -> None:
        """Give the template this deck's proportions, so that slides that are added by hand suit it too."""
        across, down = self._whole.width / self._file.slide_width, self._whole.height / self._file.slide_height
        self._file.slide_width, self._file.slide_height = self._whole.width, self._whole.height
        self._file.element.sldSz.attrib.pop("type", None)  # which says 4:3
        for layout in list(self._file.slide_layouts):
            if layout not in (self._with_a_body, self._title_only):
                self._file.slide_layouts.remove(layout)
        for shape in self._file.slide_master.placeholders:
            stretched = (shape.left * across, shape.top * down, shape.width * across, shape.height * down)
            _place(shape, _Box(*map(round, stretched)))

    def _restyle_the_template(self, theme: str) -> None:
        """Set the colours and font of the file's own theme, which all text and the background then take."""
        from lxml import etree
        from pptx.opc.constants import RELATIONSHIP_TYPE

        part = self._file.slide_master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        root = etree.fromstring(part.blob)
        for name, role in _THEME_ROLES.items():
            colour = etree.Element(f"{_DRAWING}srgbClr", val=theme_entries(theme)[role].removeprefix("#").upper())
            root.find(f".//{_DRAWING}clrScheme/{_DRAWING}{name}")[:] = [colour]
        for font in root.iterfind(f".//{_DRAWING}fontScheme//{_DRAWING}latin"):
            font.set("typeface", _FONT)
        part.blob = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)

    def _new_slide(self, layout: object, scene: Scene) -> "Slide":
        slide = self._file.slides.add_slide(layout)
        if scene.notes.strip():
            _fill(slide.notes_slide.notes_text_frame, scene.notes.strip().splitlines())
        return slide

    def _add_caption(self, slide: "Slide", scene: Scene, title: "Shape | None") -> None:
        """Fill the strip along the slide's foot. Its first line goes in the slide's `title`, if that is given."""
        from pptx.enum.dml import MSO_THEME_COLOR
        from pptx.enum.shapes import MSO_SHAPE

        strip = self._strip
        panel = slide.shapes.add_shape(MSO_SHAPE.RECTANGLE, *strip)
        panel.name, panel.shadow.inherit = "Caption strip", False
        panel.fill.solid()
        panel.fill.fore_color.theme_color = MSO_THEME_COLOR.BACKGROUND_2
        panel.line.fill.background()
        if title is not None:
            panel.element.addnext(title.element)  # in front of it
        first = slide.shapes.add_textbox(*strip) if title is None else title
        room = strip.inset(round(_CAPTION_MARGIN * strip.height), 0)
        if scene.question.strip() and scene.caption.strip():
            upper, lower = room.split(_QUESTION_SHARE)
            _write(first, [scene.question], upper, _QUESTION_TYPE * strip.height, "BOTTOM")
            _write(slide.shapes.add_textbox(*strip), [scene.caption], lower, _QUESTION_TYPE * strip.height, "TOP")
        else:
            _write(first, [scene.question.strip() or scene.caption], room, _CAPTION_TYPE * strip.height)
        if scene.question.strip():
            _emphasise(first)

    def add_picture(self, scene: Scene, shown: Shown) -> None:
        """Add a slide with a film or a still, and under it the scene's caption. Its title is its question, or that."""
        slide, box = self._new_slide(self._title_only, scene), self._box_of(shown.size)
        if shown.mp4 is None:
            picture = slide.shapes.add_picture(io.BytesIO(shown.png), *box)
        else:
            picture = slide.shapes.add_movie(io.BytesIO(shown.mp4), *box, io.BytesIO(shown.png), "video/mp4")
            _start_by_itself(slide, picture, shown.seconds)
        (properties,) = picture.element.xpath("p:nvPicPr/p:cNvPr")
        properties.set("descr", on_one_line(scene.caption or scene.experiment.medium.title))  # for screen readers
        if scene.caption or scene.question:
            self._add_caption(slide, scene, slide.shapes.title)
        else:
            _remove(slide.shapes.title)

    def add_words(self, scene: Scene) -> None:
        """Add a slide of the scene's words: a heading, and the statements under it."""
        heading, *statements = (line for line in scene.words.splitlines() if line.strip())
        slide = self._new_slide(self._with_a_body if statements else self._title_only, scene)
        has_a_caption, title = bool(scene.caption or scene.question), slide.shapes.title
        outer = self._above if has_a_caption else self._whole
        room = outer.inset(round(_WORDS_MARGIN * outer.width), round(_WORDS_MARGIN * outer.height))
        upper, lower = room.split(_HEADING_SHARES.get(len(statements), _LEAST_HEADING_SHARE))
        is_a_backup = bool(scene.question.strip())
        heading_shape = slide.shapes.add_textbox(*upper) if is_a_backup else title
        _write(heading_shape, [heading], upper, _HEADING_TYPE * outer.height, "BOTTOM" if statements else "MIDDLE")
        _emphasise(heading_shape)
        if statements:
            body = slide.placeholders[_BODY]
            lower = lower.inset(0, round(_STATEMENT_GAP * _WORDS_TYPE * outer.height))
            _write(body, statements, lower, _WORDS_TYPE * outer.height, "TOP", _STATEMENT_GAP)
            for properties in body.element.xpath(".//a:pPr"):  # python-pptx has no way to turn bullets off
                properties.attrib.update({"marL": "0", "indent": "0"})
                properties.append(properties.makeelement(f"{_DRAWING}buNone"))
        if has_a_caption:
            self._add_caption(slide, scene, title if is_a_backup else None)

    def _list_the_notes_master(self) -> None:
        """Name the notes' master among the file's masters. python-pptx does not, and Keynote then refuses the file."""
        from pptx.opc.constants import RELATIONSHIP_TYPE
        from pptx.oxml import parse_xml
        from pptx.oxml.ns import nsdecls

        link = self._file.part.relate_to(self._file.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
        listing = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{link}"/></p:notesMasterIdLst>'
        if not self._file.element.xpath("p:notesMasterIdLst"):
            self._file.element.sldMasterIdLst.addnext(parse_xml(listing))

    def save(self, path: Path) -> None:
        self._list_the_notes_master()
        self._file.save(str(path))
