"""The picture dialog offers what was probably meant, in one click."""

import numpy as np
import pytest
from PIL import Image

import sierpinski
from sierpinski.gui.dialogs.picture import PictureDialog
from support.driver import click, settle, until
from support.scans import smooth


@pytest.mark.usefixtures("no_ensemble")
def test_one_click_gives_the_medium_that_was_meant(launch, tmp_path):
    window, carpet, rock = launch(), sierpinski.medium("carpet", 3).cells(), smooth((19, 25, 14))
    Image.fromarray(~carpet).save(tmp_path / "ink.png")
    Image.fromarray(np.pad(carpet, 5)).save(tmp_path / "framed.png")
    Image.fromarray(np.pad(~carpet, 5, constant_values=True)).save(tmp_path / "paper.png")
    rock.T.tofile(tmp_path / "rock_14x25x19.raw")

    def open_dialog():
        return next((dialog for dialog in window.findChildren(PictureDialog) if dialog.isVisible()), None)

    for name, verb, meant in [
        ("ink.png", "Invert", carpet),
        ("framed.png", "Crop it off", carpet),
        ("paper.png", "Crop and invert", carpet),
        ("rock_14x25x19.raw", "Use the other order", rock),
    ]:
        window.opener.open(tmp_path / name)
        until(lambda: open_dialog() and open_dialog().advice.isVisible())
        settle(window)
        dialog = open_dialog()
        assert dialog.advice.button.text() == verb
        click(dialog.advice.button)
        settle(window)
        assert not dialog.advice.isVisible()
        click(dialog.confirm)
        settle(window)
        assert window.model.running.experiment.medium == sierpinski.medium(meant)
    assert window.model.running.experiment.medium.recipe["fastest"] == "z"
