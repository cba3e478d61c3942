"""Makes every picture in docs/images from the real window. Run `python -m support.screenshots` in the tests folder."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageSequence

from support.display import isolate

isolate("1280x720")

from sierpinski.engine.analyses.catalogue import TABS  # noqa: E402
from sierpinski.engine.analyses.fit import FitAnalysis  # noqa: E402
from sierpinski.engine.analyses.inspect import Inspect  # noqa: E402
from sierpinski.engine.commands.options import opening  # noqa: E402
from sierpinski.engine.commands.parser import parse  # noqa: E402
from sierpinski.engine.files.tours import load_tour, read_slides  # noqa: E402
from sierpinski.engine.simulation.inspection import Inspection, WalkerId  # noqa: E402
from sierpinski.engine.simulation.scene import for_inspecting  # noqa: E402
from sierpinski.gui.dialogs.figure import FigureChoices  # noqa: E402
from sierpinski.gui.films.recorder import record  # noqa: E402
from sierpinski.gui.talk import thumbnails  # noqa: E402
from support.driver import camera_arrived, idle, open_window, page_shown, pixels, press, spin, until  # noqa: E402

IMAGES = Path(__file__).parents[2] / "docs" / "images"
_GIF_COLOURS = 40


def scene_of(arguments):
    return opening(parse(arguments.split()))[0]


def save(picture, name):
    picture = picture.convert("RGB")
    picture = picture.quantize(255, dither=Image.Dither.NONE) if name.endswith(".png") else picture
    picture.save(IMAGES / name, optimize=True, quality=85)


def grab(widget):
    return Image.fromarray(pixels(widget.grab().toImage()))


def sheet(pictures, columns):
    width, height = pictures[0].size
    whole = Image.new("RGB", (columns * width, len(pictures) // columns * height))
    for index, picture in enumerate(pictures):
        whole.paste(picture, (index % columns * width, index // columns * height))
    return whole


def still(scratch, scene, size, seconds=0.1):
    record(scratch / "still.png", scene, size, seconds)
    return Image.open(scratch / "still.png").convert("RGB")


def small_gif(scratch, name, scene, size, seconds, fps):
    """A film with one small palette, which keeps the repository light."""
    record(scratch / name, scene, size, seconds, fps=fps)
    frames = [frame.convert("RGB") for frame in ImageSequence.Iterator(Image.open(scratch / name))]
    palette = sheet(frames[len(frames) // 2 :: len(frames) // 4][:2], 2).quantize(
        _GIF_COLOURS, Image.Quantize.FASTOCTREE
    )
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(IMAGES / name, save_all=True, append_images=rest, duration=1000 // fps, loop=0, optimize=True)


def the_window(window, name, scene):
    model = window.model
    model.play(False)
    model.open(replace(scene, paused=True, fit_steps=scene.fit_steps or 3 * 10**9))
    until(lambda: not model.starting and model.runs[0].tally.steps > 0.99 * model.requested.fit_steps, 300)
    until(lambda: all(map(model.studies.finished_results().get, window.tabs.open_tab.analysis.studies(scene))), 300)
    if scene.inspection:
        until(lambda: model.running.findings.is_complete and model.running.surveys)
        until(lambda: model.running.surveys[0].done == scene.experiment.walkers)
        model.show_stay(1)
    if scene.view.shows_the_scene:
        camera_arrived(window)
        until(lambda: window.scene_widget.at_rest)
    page_shown(window)
    save(grab(window), name)


def the_speakers_view(window):
    press(window, "Ctrl+Return")
    view = window.presenter.stage.speaker_view
    view.resize(1280, 800)
    view.show()
    window.presenter.show_scene(4)
    until(lambda: window.model.running.crowd_runs and window.model.running.time > 500)
    window.model.play(False)
    spin(1.5)  # its preview is refreshed on a timer
    save(grab(view).resize((960, 600), Image.Resampling.LANCZOS), "speaker.jpg")
    press(view, "O")
    save(grab(view), "tour.jpg")
    window.presenter.stop()


def the_tours_thumbnails(scratch):
    """Redraw the thumbnails that come with the program."""
    thumbnails.draw_thumbnails([slide for slide in read_slides() if not slide.words], scratch / "small", lambda _: None)
    shutil.rmtree(thumbnails.BUILT_IN, ignore_errors=True)
    thumbnails.BUILT_IN.mkdir()
    for path in (scratch / "small").iterdir():
        Image.open(path).convert("RGB").save(thumbnails.BUILT_IN / f"{path.stem}.jpg", quality=80)


def main(scratch):
    the_tours_thumbnails(scratch)
    window, tour = open_window(), load_tour()
    the_window(window, "window.png", replace(scene_of("carpet"), time=510.0))
    the_window(window, "sponge.jpg", replace(scene_of("sponge"), time=139.0))
    ripple = scene_of("vicsek --rule attempt")
    view = ripple.view.with_options(FitAnalysis(exact=True, ripple=True))
    the_window(window, "ripple.png", replace(ripple, view=view, time=600.0, fit_steps=10**10))
    inspected = replace(scene_of("menger"), time=20_000.0, inspection=Inspection(WalkerId(0), stay_width=9))
    view = for_inspecting(inspected.experiment.medium, inspected.view).with_options(Inspect("time_average"))
    the_window(window, "inspect.png", replace(inspected, view=replace(view, plot="inspect")))
    the_window(window, "five-media.png", tour[8])
    window.saver.export_plot(scratch / "five.png", FigureChoices("lower", "slide", "dark", notes=False))
    idle(window)
    save(Image.open(scratch / "five.png").resize((960, 540), Image.Resampling.LANCZOS), "five-media.png")
    the_speakers_view(window)
    window.quit_now()

    dyed = [replace(scene_of(f"{name} --mode release --layout scene"), time=150.0) for name in ("sponge", "menger")]
    save(sheet([still(scratch, scene, (900, 680)) for scene in dyed], 2), "dye.jpg")
    further = [("carpet --walkers 1", "escape", "both"), *(("vicsek", page, "plot") for page in TABS["Further"][1:])]
    scenes = [(scene_of(arguments), page, layout) for arguments, page, layout in further]
    scenes = [
        replace(scene, time=3000.0, view=replace(scene.view, plot=page, layout=layout))
        for scene, page, layout in scenes
    ]
    save(sheet([still(scratch, scene, (1280, 720)).reduce(2) for scene in scenes], 2), "further.png")
    small_gif(scratch, "ensemble.gif", scene_of("carpet --mode ensemble"), (768, 432), 19, fps=6)
    small_gif(scratch, "race.gif", scene_of("carpet --mode release --versus --layout scene"), (600, 280), 9, fps=5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
