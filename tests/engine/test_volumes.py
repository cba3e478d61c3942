"""Scans as people have them: each gives the clean volume, or says what was assumed, or is refused with the cause."""

import contextlib
import gzip
import io
import re
import struct
import zipfile

import nrrd
import numpy as np
import pytest
import scipy.io
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import sierpinski
from sierpinski.engine.readers import sources
from support import scans
from support.scans import FORMS, GREY, PORES, as_bytes

PLANE = PORES[5]
LABELS = np.random.default_rng(1).integers(3, size=(5, 6, 7), dtype=np.uint8)


def read(path, **options):
    """(cells, notes)."""
    medium = sierpinski.medium(path, **options)
    return medium.cells(), " ".join(medium.notes)


def refused(words):
    return pytest.raises(sierpinski.InputError, match=words)


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_volume_and_any_piece_of_it(name, tmp_path):
    FORMS[name](path := tmp_path / name)
    cells, notes = read(path)
    assert np.array_equal(cells, PORES)
    assert re.search(rf"Conducting: the (value|stored index) \d.* {PORES.mean():.1%}", notes) and "gap" not in notes
    assert np.array_equal(read(path, crop="3:11,2:,1:9")[0], PORES[1:9, 2:, 3:11])


@pytest.mark.parametrize("name", [name for name in FORMS if "." in name])
def test_damage_is_never_a_python_error(name, tmp_path):
    FORMS[name](path := tmp_path / name)
    whole, rng = path.read_bytes(), np.random.default_rng(0)
    for trial in range(6):
        data = bytearray(whole[: rng.integers(len(whole))] if trial < 3 else whole)
        if trial >= 3:
            data[rng.integers(min(len(data), 300))] ^= 0x55
        path.write_bytes(data)
        try:
            cells = read(path)[0]
        except sierpinski.InputError as error:
            assert not re.search(r"Error|Errno|object|attribute|reshape|buffer|'\w+'$", str(error))
        else:
            is_text = name.endswith((".txt", ".csv"))  # cut at the end of a row, a table is still a table
            assert trial >= 3 or is_text or np.array_equal(cells, PORES)


@pytest.mark.parametrize("name", ["imagej.tif", "halves.tif", "one-compressed.tif"])
def test_a_tiff_cut_anywhere_is_whole_or_refused(name, tmp_path):
    FORMS[name](path := tmp_path / name)
    whole = path.read_bytes()
    for length in range(8, len(whole), 13):
        path.write_bytes(whole[:length])
        with contextlib.suppress(sierpinski.InputError):
            assert np.array_equal(read(path)[0], PORES), length


def test_the_json_names_what_conducts(cli, tmp_path):
    tifffile.imwrite(path := tmp_path / "a.tif", PORES * np.uint16(300))
    expected = f"Conducting: the value 300, which is {PORES.mean():.1%} of the sites."
    for command in (["conductivity"], ["measure", "--steps", 1], ["distribution", "--time", 5, "--walks", 1000]):
        _, result, said = cli(command[0], path, *command[1:], "--json")
        assert expected in result["notes"] and expected in said


def test_the_command_line_reads_and_crops_raw_data(cli, tmp_path):
    (PORES * 300 + 5).astype(">u2").tofile(path := tmp_path / "scan.raw")
    options = "--shape", "14,9,12", "--dtype", "uint16be", "--phase", 305, "--crop", "1:9,0:7,2:8", "--axis", 2
    found = cli("conductivity", path, *options, "--json")[1]
    assert found["sigma"] == {"z": sierpinski.conductivity(PORES[2:8, :7, 1:9]).sigma["z"]}


def test_a_lone_boolean_page_says_that_it_is_ambiguous(tmp_path):
    tifffile.imwrite(path := tmp_path / "a.tif", PLANE)
    cells, notes = read(path)
    assert np.array_equal(cells, PLANE) and "--phase 0" in notes
    assert np.array_equal(read(path, phase=0)[0], ~PLANE)


def test_a_set_bit_is_1_or_255(tmp_path):
    FORMS["booleans"](tmp_path / "folder")
    FORMS["bool.tif"](tmp_path / "a.tif")
    for name in ("folder", "a.tif"):
        for options in ({"phase": 1}, {"phase": 255}, {"threshold": (0.5, 1)}, {"threshold": (128, 255)}):
            assert np.array_equal(read(tmp_path / name, **options)[0], PORES)


def save_labels(path):
    colours = np.array([[255, 255, 255], [255, 0, 0], [0, 0, 0]], np.uint8)
    if path.suffix == ".tif":
        colormap = np.pad(colours.T * np.uint16(257), ((0, 0), (0, 253)))
        return tifffile.imwrite(path, LABELS, photometric="palette", colormap=colormap)
    images = [Image.fromarray(plane).convert("P") for plane in LABELS]
    for image in images:
        image.putpalette(colours.tobytes())
    if path.suffix == ".gif":
        return images[0].save(path, save_all=True, append_images=images[1:], optimize=False, palette=colours.tobytes())
    scans.folder(path, {f"{z}.png": as_bytes(image.save, "PNG") for z, image in enumerate(images)})


@pytest.mark.parametrize("name", ["labels.tif", "labels.gif", "labels"])
def test_phase_is_brightness_and_label_is_the_index(name, tmp_path):
    save_labels(path := tmp_path / name)
    assert np.array_equal(read(path, label=[0, 1])[0], LABELS < 2)
    cells, notes = read(path, phase=0)
    assert np.array_equal(cells, LABELS == 2) and "--label" in notes and "stored index 2" in notes
    assert "--label" not in read(path, phase=255)[1]
    for options, words in (({}, "--label"), ({"phase": 1}, "--label"), ({"label": 7}, "the labels are 0")):
        with refused(words):
            read(path, **options)


GREYS = np.dstack([GREY[5]] * 3)
NOISE = GREY[0, ::-1]
FLAT_FORMS = {
    "extra.tif": lambda p: tifffile.imwrite(p, np.dstack([GREYS, NOISE]), photometric="rgb", extrasamples=[0]),
    "grey-extra.tif": lambda p: tifffile.imwrite(
        p, np.dstack([GREY[5], NOISE, ~NOISE]), photometric="minisblack", planarconfig="contig"
    ),
    "lab.tif": lambda p: tifffile.imwrite(p, np.dstack([GREY[5], ~GREY[5], NOISE]), photometric="cielab"),
    "a.gif": lambda p: Image.fromarray(GREY[5]).save(p),
    "a.pbm": lambda p: Image.fromarray(PLANE).save(p),
    "a.ppm": lambda p: Image.fromarray(GREYS).save(p),
    "plain.pgm": lambda p: np.savetxt(p, PLANE, "%d", header="P2\n# a comment\n14 9\n1", comments=""),
    "sparse.mat": lambda p: scipy.io.savemat(p, {"a": scipy.sparse.csc_matrix(PLANE * 1.0)}),
    "old.mat": lambda p: scipy.io.savemat(p, {"a": PLANE * 1.0}, format="4"),
    "sites.csv": lambda p: np.savetxt(p, [(x, y, PLANE[y, x]) for y, x in np.ndindex(PLANE.shape)], "%d", ","),
}


@pytest.mark.parametrize("name", FLAT_FORMS)
def test_flat_forms(name, tmp_path):
    FLAT_FORMS[name](path := tmp_path / name)
    assert np.array_equal(read(path)[0], PLANE)


def test_a_pgm_keeps_its_stored_values(tmp_path):
    (tmp_path / "a.pgm").write_bytes(b"P5 7 6 2\n" + LABELS[0].tobytes())
    assert np.array_equal(read(tmp_path / "a.pgm", phase=1)[0], LABELS[0] == 1)


def test_nan_never_conducts(tmp_path):
    values = np.where(LABELS == 2, np.nan, LABELS).astype(np.float32)
    tifffile.imwrite(path := tmp_path / "a.tif", values)
    cells, notes = read(path, threshold=(-5, 5))
    assert np.array_equal(cells, LABELS < 2) and f"{(LABELS == 2).mean():.1%} of the sites are NaN" in notes
    assert np.array_equal(read(path, threshold=(0.5, 1), invert=True)[0], LABELS == 0)
    with refused("NaN.*--threshold"):
        read(path)


@pytest.mark.parametrize("depth", [1, 3])
def test_voxels_that_are_not_cubes_get_a_note(depth, tmp_path):
    tags = {"resolution": (4, 4), "metadata": {"axes": "ZYX", "spacing": depth / 4}}
    tifffile.imwrite(tmp_path / "a.tif", GREY, imagej=True, **tags)
    sizes = {"PhysicalSizeX": 2, "PhysicalSizeY": 2, "PhysicalSizeZ": 2 * depth}
    tifffile.imwrite(tmp_path / "a.ome.tif", GREY, metadata={"axes": "ZYX"} | sizes)
    (tmp_path / "a.mha").write_bytes(scans.metaimage("LOCAL", f"ElementSpacing = 1 1 {depth}") + GREY.tobytes())
    nrrd.write(str(tmp_path / "a.nrrd"), GREY.T, {"space": "LPS", "space directions": np.diag([-1, 1, depth])})
    Image.fromarray(PLANE).save(tmp_path / "a.png", dpi=(300 * depth, 300))
    for path in tmp_path.iterdir():
        assert bool(re.search("1 : 3, but were taken as cubes", read(path)[1])) == (depth == 3), path.name


def test_text_whose_shape_is_open_to_doubt(tmp_path):
    cube, path = PORES[:9, :, :9], tmp_path / "a.txt"
    np.savetxt(path, cube.reshape(-1, 9), "%d")
    assert np.array_equal(read(path)[0], cube) and "--shape 9,81" in read(path)[1]
    assert np.array_equal(read(path, shape=(9, 81))[0], cube.reshape(-1, 9))
    for rows, separator in ((PORES.reshape(-1, 14), " "), (PORES.reshape(12, -1), ","), (PORES.reshape(-1, 14), "")):
        np.savetxt(path, rows, "%d", separator)
        assert "--shape X,Y,Z" in read(path)[1] and np.array_equal(read(path, shape="14,9,12")[0], PORES)
    for values in (PORES * 1, PORES * 100):
        np.savetxt(path, values.ravel(), "%d", header="phase", comments="")
        assert np.array_equal(read(path, shape="14x9x12")[0], PORES)
        with refused("1,512 values: give --shape"):
            read(path)
    np.savetxt(path, PORES.ravel(), "%d", header="a GSLIB file\n1\nphase", comments="")
    assert np.array_equal(read(path, shape="14,9,12")[0], PORES)
    np.savetxt(path, PORES.ravel(), "%d")
    with refused("1,512 values, but --shape asks for 1,386"):
        read(path, shape="14,9,11")
    np.savetxt(path, np.argwhere(PORES), "%d")
    with refused("list of sites.*--shape"):
        read(path)
    FORMS["commented.txt"](path)
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:-2]))
    with refused("from 7 to 9 rows"):
        read(path)


def test_raw_data_must_agree_with_its_shape(tmp_path):
    for name, options, words in (
        ("scan.raw", {}, "1,512 bytes, with no shape in its name: give --shape"),
        ("scan_14x9x13.raw", {}, "does not agree with the 14×9×13"),
        ("scan_14x9x12_uint16.raw", {}, "does not agree"),
        ("scan.raw", {"shape": (14, 9, 11)}, "take 1,386 bytes, but scan.raw has 1,512"),
        ("scan.raw", {"shape": (14, 9, 3)}, "4 bytes for each site: give --dtype"),
        ("scan.xyz", {}, "--shape"),
    ):
        PORES.tofile(tmp_path / name)
        with refused(words):
            read(tmp_path / name, **options)
    scans.folder(tmp_path / "raw", {f"{z}.raw": GREY[z].tobytes() for z in range(12)})
    assert np.array_equal(read(tmp_path / "raw", shape=(14, 9))[0], PORES)


def test_several_arrays_are_listed(tmp_path):
    arrays = {"grey": GREY[::-1], "pores": PORES}
    np.savez(tmp_path / "a.npz", **arrays)
    scans.hdf5(tmp_path / "a.h5", {f"scan/{name}": array for name, array in arrays.items()})
    scipy.io.savemat(tmp_path / "a.mat", {name: np.moveaxis(array, 0, 2) for name, array in arrays.items()})
    with tifffile.TiffWriter(tmp_path / "a.ome.tif") as writer:
        for name, array in arrays.items():
            writer.write(array * np.uint8(1), metadata={"axes": "ZYX", "Name": name})
    scans.zipped(tmp_path / "a.zip", {"only.h5": (tmp_path / "a.h5").read_bytes()})
    for path in tmp_path.iterdir():
        assert np.array_equal(read(path, dataset="pores")[0], PORES)
        for wanted in (None, "other"):
            with refused(r"--dataset from .*grey \((14×9×)?12.*, .*pores \((14×9×)?12"):
                read(path, dataset=wanted)


@pytest.mark.parametrize(
    ("first", "second", "choice"),
    [("grey{}.png", "seg{}.png", "seg*.png"), ("s{}_c1.png", "s{}_c2.png", "s*_c2.png")],
)
def test_two_stacks_in_one_folder_are_not_mixed(first, second, choice, tmp_path):
    scans.folder(path := tmp_path / "a", scans.slices(first, range(11, -1, -1)) | scans.slices(second))
    with refused(f"--dataset from .*{re.escape(choice)} \\(12 slices"):
        read(path)
    assert np.array_equal(read(path, dataset=choice)[0], PORES)


def test_gaps_in_the_numbering_are_named(tmp_path):
    scans.folder(path := tmp_path / "a", scans.slices("x7_s{:03}.png", [0, 1, 2, 3, 4, 6, 7, 8, 12, 13, 14, 15]))
    assert "missing x7_s005, x7_s009 to x7_s011." in read(path)[1]


def test_channels_are_not_taken_for_slices(tmp_path):
    both = np.stack([GREY, ~GREY], axis=1)
    tifffile.imwrite(tmp_path / "a.tif", both, imagej=True)
    tifffile.imwrite(tmp_path / "a.ome.tif", both, metadata={"axes": "ZCYX"})
    for path in tmp_path.iterdir():
        with refused("12 × 2 slices"):
            read(path)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("IM0001", bytes(128) + b"DICM", "DICOM.*Fiji"),
        ("a.nii.gz", gzip.compress(bytes(400), mtime=0), "NIfTI.*Fiji"),
        ("a.vtk", b"# vtk DataFile Version 3.0\n1 0\n0 1", "VTK.*ParaView"),
        ("a.xlsx", b"PK\5\6" + bytes(18), "spreadsheet.*CSV"),
        ("a.tar.gz", gzip.compress(bytes(257) + b"ustar", mtime=0), "tar.*unpack"),
        ("a.pkl", b"\x80\x04", "pickle"),
        ("a.mhd", scans.metaimage("gone.raw"), "gone.raw, which is not beside it"),
    ],
)
def test_other_formats_are_refused_by_name(name, data, words, tmp_path):
    (tmp_path / name).write_bytes(data)
    with refused(words):
        read(tmp_path / name)


HUGE = np.broadcast_to(np.uint8(0), (700, 700, 700))


class FirstBytes(io.BytesIO):
    """A writer that keeps a file's header, and throws its data away."""

    def write(self, data):
        return super().write(data) if self.tell() < 1000 else 0


def test_oversized_archives_are_refused_from_their_headers(tmp_path):
    """Each file stops long before its data would, so reading on would give another error."""
    scans.imagej_tiff(imagej := FirstBytes(), HUGE)
    npy = as_bytes(np.lib.format.write_array_header_1_0, {"descr": "|u1", "fortran_order": False, "shape": HUGE.shape})
    scans.zipped(tmp_path / "stack.zip", {"a.tif": imagej.getvalue()})
    scans.zipped(tmp_path / "slices.zip", {f"{z}.png": scans.png(HUGE[0]) if z == 0 else "x" for z in range(700)})
    scans.zipped(tmp_path / "a.npz", {"a.npy": npy})
    (tmp_path / "a.npy.gz").write_bytes(gzip.compress(npy))
    (tmp_path / "a_700x700x700.raw.gz").write_bytes(gzip.compress(bytes(99)))
    (tmp_path / "a.mhd").write_bytes(scans.metaimage("LOCAL", size="700 700 700"))
    (tmp_path / "a.nrrd").write_text("NRRD0004\ntype: uchar\ndimension: 3\nsizes: 700 700 700\nencoding: gzip\n\n")
    with scans.h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("a", HUGE.shape, np.uint8, chunks=True)
    scipy.io.savemat(path := tmp_path / "a.mat", {"a": GREY})
    path.write_bytes(path.read_bytes().replace(struct.pack("<3i", *GREY.shape), struct.pack("<3i", *HUGE.shape)))
    for path in tmp_path.iterdir():
        with refused("700×700×700, past the limit of 268,435,456"):
            read(path)


def test_unpacking_stops_at_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MOST_UNPACKED_BYTES", 3 << 20)
    scans.hdf5(path := tmp_path / "a.h5", {"a": PORES})
    padded = path.read_bytes() + bytes(8 << 20)
    (tmp_path / "a.h5.gz").write_bytes(gzip.compress(padded, 1))
    scans.zipped(tmp_path / "a.zip", {"a.h5": padded})
    for name in ("a.h5.gz", "a.zip"):
        with refused("unpacks past the limit"):
            read(tmp_path / name)
    header = "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 4 4\nencoding: gzip\n\n"
    (tmp_path / "a.nrrd").write_bytes(header.encode() + gzip.compress(padded, 1))
    with refused("take 16 bytes, but a.nrrd has more"):
        read(tmp_path / "a.nrrd")


def test_a_piece_of_an_oversized_scan_can_be_read(tmp_path):
    for volume in (
        np.memmap(tmp_path / "a_700x700x700.raw", np.uint8, "w+", shape=HUGE.shape),  # these are sparse on disk
        np.lib.format.open_memmap(tmp_path / "a.npy", "w+", np.uint8, HUGE.shape),
        tifffile.memmap(tmp_path / "a.tif", shape=HUGE.shape, dtype=np.uint8),
    ):
        volume[600:612, 300:309, 50:64] = GREY
        volume.flush()
    for path in tmp_path.iterdir():
        assert np.array_equal(read(path, crop=[(50, 64), (300, 309), (600, 612)])[0], PORES)


def test_a_zip_with_a_password_is_named(tmp_path):
    scans.zipped(path := tmp_path / "a.zip", {"a.png": scans.png(PLANE)})
    data = bytearray(path.read_bytes())
    data[data.index(zipfile.stringCentralDir) + 8] |= 1
    path.write_bytes(data)
    with refused("password"):
        read(path)


@given(st.data())
def test_a_crop_is_the_same_as_slicing(data):
    ends = [sorted(data.draw(st.sets(st.integers(0, side), min_size=2, max_size=2))) for side in PORES.shape]
    expected = PORES[tuple(slice(*pair) for pair in ends)]
    if expected.any():
        cells = read(PORES, crop=ends[::-1])[0]
        assert np.array_equal(cells, expected[0] if len(expected) == 1 else expected)
