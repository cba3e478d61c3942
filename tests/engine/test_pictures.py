"""However an ordinary file was saved, it must give the same medium."""

import struct
import zlib

import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image

import sierpinski
from sierpinski.engine.files.media import save_generator

FLAT = np.kron(np.random.default_rng(1).random((5, 7)) < 0.65, np.ones((4, 4), bool))
STACK = np.random.default_rng(2).random((12, 5, 7)) < 0.6
GREY = FLAT * np.uint8(255)


def cells(path, **options):
    return sierpinski.medium(path, **options).cells()


def paletted(path):
    image = Image.fromarray((~FLAT).astype(np.uint8)).convert("P")
    image.putpalette([255, 255, 255, 0, 0, 0])
    image.save(path)


def turned(path):
    exif = Image.Exif()
    exif[274] = 6
    Image.fromarray(np.rot90(GREY)).save(path, exif=exif)


def rgba(colour, alpha):
    return lambda path: Image.fromarray(np.dstack([colour] * 3 + [alpha])).save(path)


FORMS = {
    "grey.png": lambda p: Image.fromarray(GREY).save(p),
    "zero-one.png": lambda p: Image.fromarray(GREY // 255).save(p),
    "one-bit.png": lambda p: Image.fromarray(FLAT).save(p),
    "sixteen-bit.png": lambda p: Image.fromarray(FLAT * np.uint16(60_000)).save(p),
    "palette.png": paletted,
    "palette.bmp": paletted,
    "palette.tif": paletted,
    "opaque.png": rgba(GREY, GREY | 255),
    "black-on-clear.png": rgba(GREY * 0, ~GREY),
    "white-on-clear.png": rgba(GREY | 255, GREY),
    "alpha.tif": rgba(GREY, GREY | 255),
    "yellow-on-blue.png": lambda p: Image.fromarray(np.dstack([GREY, GREY, ~GREY])).save(p),
    "lossy.jpg": lambda p: Image.fromarray(GREY).save(p, quality=60),
    "colour.JPEG": lambda p: Image.fromarray(GREY).convert("RGB").save(p, quality=85),
    "misnamed.png": lambda p: Image.fromarray(GREY).save(p, "JPEG"),
    "turned.png": turned,
    "turned.tif": lambda p: tifffile.imwrite(p, np.rot90(GREY), extratags=[(274, 3, 1, 6)]),
    "min-is-white.tif": lambda p: tifffile.imwrite(p, ~FLAT, photometric="miniswhite"),
    "min-is-white-8.tif": lambda p: tifffile.imwrite(p, ~GREY, photometric="miniswhite"),
    "lzw.tif": lambda p: Image.fromarray(GREY).save(p, compression="tiff_lzw"),
    "fax.tif": lambda p: Image.fromarray(FLAT).save(p, compression="group4"),
    "float.tif": lambda p: tifffile.imwrite(p, FLAT * np.float32(1), byteorder=">"),
    "rgb.tif": lambda p: tifffile.imwrite(p, np.dstack([GREY] * 3)),
    "fortran.npy": lambda p: np.save(p, np.asfortranarray(FLAT * 1.0)),
    "one-slice.npy": lambda p: np.save(p, FLAT[None]),
    "numpy.txt": lambda p: np.savetxt(p, FLAT, header="a comment"),
    "pandas.csv": lambda p: pd.DataFrame(FLAT * 1).to_csv(p),
    "pandas-no-index.csv": lambda p: pd.DataFrame(FLAT).to_csv(p, index=False),
    "german.csv": lambda p: pd.DataFrame(FLAT * 1.0).to_csv(p, sep=";", decimal=",", header=False, index=False),
    "excel.txt": lambda p: pd.DataFrame(FLAT * 1).to_csv(p, sep="\t", encoding="utf-16", header=False, index=False),
    "named.csv": lambda p: pd.DataFrame(FLAT * 1).add_prefix("c").add_prefix("r", axis=0).to_csv(p, quoting=1),
    "titled.csv": lambda p: p.write_bytes(
        "sep=;\r\nÉchantillon 3;;\r\n\r\n".encode("cp1252")
        + b"".join(b"; ".join(b"%d" % c for c in r) + b";\r\n" for r in FLAT)
        + b";;\r\n"
    ),
    "packed.txt": lambda p: p.write_text("\r".join("".join(str(int(c)) for c in row) for row in FLAT), "utf-8-sig"),
}


@pytest.mark.parametrize("name", FORMS)
def test_flat_forms(name, tmp_path):
    FORMS[name](path := tmp_path / f"пористый {name}")
    assert np.array_equal(cells(path), FLAT)


@pytest.mark.parametrize("depth", [2, 3, 4, 12])
@pytest.mark.parametrize("form", ["pages", "imagej", "appended", "planes", "pillow"])
def test_stacks_keep_their_axes(form, depth, tmp_path):
    stack, path = STACK[:depth] * np.uint8(255), tmp_path / "stack.tif"
    if form == "appended":
        for page in stack:
            tifffile.imwrite(path, page, append=True)
    elif form == "pillow":
        Image.fromarray(stack[0]).save(path, save_all=True, append_images=list(map(Image.fromarray, stack[1:])))
    elif form == "planes" and depth in (3, 4):
        tifffile.imwrite(path, stack, photometric="rgb", planarconfig="separate")
    else:
        tifffile.imwrite(path, stack, imagej=form == "imagej", photometric="minisblack")
    assert np.array_equal(cells(path), STACK[:depth])


def test_a_folder_is_read_in_natural_order_whatever_each_slice_is(tmp_path):
    for z, plane in enumerate(STACK, 1):
        Image.fromarray(plane).convert(("1", "L", "RGB")[z % 3]).save(
            tmp_path / f"{'sS'[z % 2]}{z}.{('png', 'tif')[z % 4 == 0]}"
        )
    (tmp_path / "Thumbs.db").write_text("x")
    (tmp_path / "._s1.png").write_text("x")
    assert np.array_equal(cells(tmp_path), STACK)
    Image.fromarray(GREY).save(tmp_path / "s13.png")
    with pytest.raises(sierpinski.InputError, match=r"s13.png is 28×20, but each slice must be 7×5"):
        cells(tmp_path)


def test_labels_and_greyscale_are_asked_about(tmp_path):
    labels = (np.arange(560).reshape(20, 28) % 3 * 85).astype(np.uint8)
    Image.fromarray(labels).save(path := tmp_path / "labels.png")
    with pytest.raises(sierpinski.InputError, match=r"0 \(33.4%\), 85 .*170 .*--phase"):
        cells(path)
    with pytest.raises(sierpinski.InputError, match="no site has the phase 1;"):
        cells(path, phase=1)
    assert np.array_equal(cells(path, phase=0), labels == 0)
    assert np.array_equal(cells(path, phase=[0, 170], invert=True), labels == 85)
    assert np.array_equal(cells(path, threshold=(85, 255)), labels > 0)
    for name in ("ramp.png", "ramp.jpg"):
        Image.linear_gradient("L").save(tmp_path / name)
        with pytest.raises(sierpinski.InputError, match=r"grey levels from 0 to 255.*--threshold"):
            cells(tmp_path / name)


def test_colours_of_equal_brightness_are_not_merged(tmp_path):
    Image.fromarray(np.where(FLAT[..., None], (255, 0, 0), (0, 130, 0)).astype(np.uint8)).save(tmp_path / "a.png")
    with pytest.raises(sierpinski.InputError, match="#008200 and #ff0000"):
        cells(tmp_path / "a.png")


@pytest.mark.parametrize("ink", [0, 255])
def test_a_stack_has_one_backdrop_and_may_be_named_by_depth(ink, tmp_path):
    stack = np.stack([FLAT, FLAT & False, FLAT | True, ~FLAT])
    for depth, plane in zip(("0.25", "0.5", "1", "1.25"), stack, strict=True):
        rgba(GREY * 0 + ink, (plane == bool(ink)) * np.uint8(255))(tmp_path / f"z{depth}.png")
    assert np.array_equal(cells(tmp_path), stack)


@pytest.mark.parametrize(
    "options", [{}, {"index": False}, {"header": False}, {"sep": " ", "decimal": ",", "index": False}]
)
def test_a_greyscale_table_loses_its_row_and_column_numbers(options, tmp_path):
    grey = np.random.default_rng(1).integers(256, size=(12, 12)) + 0.5
    pd.DataFrame(grey).to_csv(tmp_path / "t.csv", **options)
    assert np.array_equal(cells(tmp_path / "t.csv", threshold=(60, 256)), grey >= 60)


@pytest.mark.parametrize("name", ["grey.png", "lossy.jpg", "lzw.tif", "float.tif", "fortran.npy", "numpy.txt"])
def test_a_file_cut_short_is_named(name, tmp_path):
    FORMS[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 11 // 20 - 30])
    with pytest.raises(sierpinski.InputError, match=name):
        cells(path)


def test_a_stack_cut_short_is_not_read_as_a_thinner_one(tmp_path):
    for page in STACK:
        tifffile.imwrite(path := tmp_path / "stack.tif", page * np.uint8(255), append=True, metadata=None)
    path.write_bytes(path.read_bytes()[:1500])
    with pytest.raises(sierpinski.InputError, match=r"stack\.tif"):
        cells(path)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,0,1\n1,0\n1,1,1\n", "line 2: 2 cells"),
        ("1,0,1\n1,x,1\n1,1,1", "line 2, column 2"),
        ("1,0\nnan,1\n", "NaN"),
        ("hello", "no table"),
        ("#N/A,0,1\n1,0,1\n1,1,1", "line 1, column 1"),
    ],
)
def test_bad_tables_name_the_place(text, words, tmp_path):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(sierpinski.InputError, match=words):
        cells(tmp_path / "t.csv")


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([[{}, 1], [1, 1]], object))
    with pytest.raises(sierpinski.InputError, match="object"):
        cells(tmp_path / "a.npy")


def test_huge_files_are_refused_from_their_headers(tmp_path):
    with (tmp_path / "a.npy").open("wb") as stream:
        np.lib.format.write_array_header_1_0(stream, {"descr": "|u1", "fortran_order": False, "shape": (5000,) * 3})
    Image.fromarray(GREY).save(png := tmp_path / "a.png")
    header = b"IHDR" + struct.pack(">II", 90_000, 90_000) + png.read_bytes()[24:29]
    png.write_bytes(png.read_bytes()[:12] + header + struct.pack(">I", zlib.crc32(header)) + png.read_bytes()[33:])
    tifffile.imwrite(tmp_path / "a.tif", shape=(700, 700, 700), dtype=np.uint8)  # sparse on disk
    for name in ("a.npy", "a.png", "a.tif"):
        with pytest.raises(sierpinski.InputError, match="past the limit of 268,435,456"):
            cells(tmp_path / name)


@pytest.mark.parametrize("shape", [(2, 2), (4, 4), (7, 7), (2, 2, 2), (3, 3, 3), (5, 5, 5)])
def test_generators_survive_saving(shape, tmp_path):
    pattern = np.random.default_rng(3).random(shape) < 0.7
    save_generator(tmp_path / "g.txt", pattern)
    assert np.array_equal(sierpinski.medium(tmp_path / "g.txt", generator=True).pattern, pattern)
