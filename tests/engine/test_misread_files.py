"""Files that are no picture, whose order is not stated, or whose data lies elsewhere."""

import gzip
import zlib

import h5py
import numpy as np
import pandas as pd
import pytest

import sierpinski
from sierpinski.engine.files import media
from support import scans
from support.scans import GREY, PORES, metaimage


def read(path, **options):
    """(cells, notes)."""
    medium = sierpinski.medium(path, **options)
    return medium.cells(), " ".join(medium.notes)


def refused(words):
    return pytest.raises(sierpinski.InputError, match=words)


def tracks(particles=5, frames=30):
    rng = np.random.default_rng(2)
    places = rng.uniform(0, 200, (particles, 1, 2)) + rng.normal(size=(particles, frames, 2)).cumsum(axis=1)
    particle, frame = np.indices((particles, frames)).reshape(2, -1)
    x, y = places.reshape(-1, 2).T.round(3)
    return pd.DataFrame({"particle": particle, "frame": frame, "x": x, "y": y, "z": 0, "mass": rng.random(x.size)})


def table(columns, header=True, above="", **options):
    return above + tracks()[columns.split()].to_csv(header=header, **{"index": False} | options)


TRACKMATE_HEADINGS = "TRACK_ID,POSITION_X,POSITION_Y,FRAME\nTrack ID,X,Y,Frame\nTrack ID,X,Y,Frame\n,(µm),(µm),\n"
TRACK_TABLES = {
    "ours.csv": table("particle frame frame x y z", ["particle", "frame", "t", "x", "y", "z"]),
    "trackpy.csv": table("y x mass frame particle", index=True),
    "trackmate.csv": table("particle x y frame", False, TRACKMATE_HEADINGS),
    "imaris.csv": table("x y frame particle", ["Position X", "Position Y", "Time", "TrackID"], "Position\n ====\n"),
    "unlinked.tsv": table("frame x y mass", ["frame", "x [nm]", "y [nm]", "intensity [photon]"], sep="\t"),
    "one.txt": table("mass x y", False, "# t x y\n", sep=" "),
    "german.csv": table("particle frame x y", ["Spur", "Bild", "Ort 1", "Ort 2"], sep=";", decimal=","),
    "bare.dat": tracks().sort_values(["frame", "particle"]).to_csv(header=False, index=False, sep=" "),
    "line.csv": table("particle frame y"),
    "padded.csv": table("particle frame x y").replace("\n", "\0\n", 1),
    "beads.out": table("particle frame x y"),
    "tracks.xml": '<?xml version="1.0"?>\n<Tracks nTracks="1">\n<detection t="0" x="1.5" y="2" />\n</Tracks>',
}


@pytest.mark.parametrize("name", TRACK_TABLES)
def test_tracks_are_refused_whatever_the_options(name, tmp_path):
    (path := tmp_path / name).write_text(TRACK_TABLES[name], "utf-8")
    scans.zipped(tmp_path / "a.zip", {name: TRACK_TABLES[name].encode("utf-16")})
    for options in ({}, {"threshold": (0, 999)}, {"shape": "4,150"}, {"dtype": "uint8"}, {"generator": True}):
        for source in (path, tmp_path / "a.zip"):
            with refused(f"{name} is a table of particle tracks"):
                read(source, **options)


def test_tracks_are_refused_as_pandas_holds_and_saves_them(tmp_path):
    with refused("particle tracks"):
        read(tracks(), threshold=(0, 99))
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["df/block0_values"], file["df/axis0"] = tracks().to_numpy(), np.array(tracks().columns, "S")
        file["df"].attrs["pandas_type"] = "frame"
    with refused("particle tracks"):
        read(tmp_path / "a.h5", threshold=(0, 99))


def test_pictures_with_the_words_of_tracks_are_read(tmp_path):
    wide = np.tile(PORES[5], 2)[:, :26] * 1
    pd.DataFrame(wide).to_csv(tmp_path / "letters.csv", header=list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), index=False)
    np.savetxt(tmp_path / "title.txt", wide, "%d", header="particle pack, x by y, frame 3")
    for name in ("letters.csv", "title.txt"):
        assert np.array_equal(read(tmp_path / name)[0], wide)
    scans.sites(header=["x", "y", "z", "particle"], index=False)(tmp_path / "grid.csv")
    assert np.array_equal(read(tmp_path / "grid.csv")[0], PORES)


SEQUENCES = {
    "a.raw": lambda path, values: values.astype("<u2").tofile(path),
    "a.raw.gz": lambda path, values: path.write_bytes(gzip.compress(values.tobytes())),
    "a.dat": lambda path, values: np.savetxt(path, values, "%d"),
    "a.csv": lambda path, values: np.savetxt(path, values, "%d", header="phase", comments=""),
    "a.npy": np.save,
}


@pytest.mark.parametrize("name", SEQUENCES)
@pytest.mark.parametrize(("stored", "other"), ["xz", "zx"])
@pytest.mark.parametrize("pores", [scans.smooth((19, 25, 14)), scans.smooth((45, 32))], ids=["volume", "flat"])
def test_either_order_is_read_and_the_smoother_is_named(name, stored, other, pores, tmp_path):
    SEQUENCES[name](path := tmp_path / name, pores.ravel("C" if stored == "x" else "F") * np.uint8(1))
    shape = pores.shape[::-1]
    cells, notes = read(path, shape=shape, fastest=stored)
    assert np.array_equal(cells, pores) and "--fastest" not in notes
    assert np.array_equal(read(path, shape=shape, fastest=stored, crop="2:9,3:")[0], pores[..., 3:, 2:9])
    assert f"--fastest {stored}" in read(path, shape=shape, fastest=other, crop="2:9,3:")[1]


def test_no_order_is_named_where_neither_is_smoother(tmp_path):
    noise = np.random.default_rng(1).random((19, 25, 14)) < 0.6
    layers = np.broadcast_to(np.arange(12)[:, None, None] % 8 < 5, (12, 40, 60))
    for pores in (noise, layers, scans.smooth((20, 20, 20)).T):
        pores.tofile(tmp_path / "a.raw")
        assert "--fastest" not in read(tmp_path / "a.raw", shape=pores.shape[::-1])[1]


def test_the_order_is_an_option_of_commands_tours_and_runs(cli, tmp_path):
    GREY.T.tofile(path := tmp_path / "a_14x9x12.raw")
    saved = tmp_path / "a.sierpinski"
    assert cli("measure", path, "--fastest", "z", "--steps", 1, "--save", saved)[0] == 0
    recipe = media.describe(sierpinski.load_run(saved).settings.medium)
    assert recipe["fastest"] == "z" and np.array_equal(media.restore(recipe, tmp_path).cells(), PORES)
    np.save(tmp_path / "a.npy", PORES)
    for source, fastest, words in [(path, "y", "one of x, z"), (tmp_path / "a.npy", "z", "order of its own")]:
        with refused(words):
            read(source, fastest=fastest)


def with_links(path, **items):
    path.parent.mkdir(exist_ok=True)
    with h5py.File(path, "w") as file:
        for name, item in items.items():
            file[f"entry/{name}"] = item
    return path


def test_links_are_listed_and_read(tmp_path):
    frames = with_links(tmp_path / "below" / "frames.h5", data=PORES, again=h5py.SoftLink("data"))
    with_links(tmp_path / "below" / "relay.h5", data=h5py.ExternalLink("frames.h5", "entry/again"))
    master = with_links(
        tmp_path / "master.nxs",
        mask=PORES[0],
        data=h5py.ExternalLink("below/frames.h5", "/entry/data"),
        group=h5py.ExternalLink("below\\frames.h5", "/entry"),
        relayed=h5py.ExternalLink("below/relay.h5", "/entry/data"),
        whole_path=h5py.ExternalLink(str(frames), "/entry/data"),
        soft=h5py.SoftLink("/entry/data"),
        loop=h5py.SoftLink("/entry/loop"),
    )
    with refused(r"choose with --dataset from .*entry/data \(14×9×12\).*entry/soft"):
        read(master)
    for name in ("data", "group/data", "group/again", "relayed", "whole_path", "soft"):
        cells, notes = read(master, dataset=f"entry/{name}")
        assert np.array_equal(cells, PORES) and "below/frames.h5" in notes
    with refused("a link to nothing"):
        read(master, dataset="entry/loop")


def test_two_names_for_one_array_leave_nothing_to_choose(tmp_path):
    links = {"alias": h5py.SoftLink("/entry/detector/data"), "plot/data": h5py.SoftLink("/entry/alias")}
    path = with_links(tmp_path / "a.nxs", **{"detector/data": PORES}, **links, gone=h5py.SoftLink("/nothing"))
    for dataset in (None, "data", "entry/alias", "plot/data"):
        assert np.array_equal(read(path, dataset=dataset)[0], PORES)


def test_links_out_of_the_folder_are_named_and_not_read(tmp_path):
    outside = with_links(tmp_path / "outside.h5", data=PORES)
    relay = with_links(tmp_path / "scan" / "relay.h5", data=h5py.ExternalLink("../outside.h5", "entry/data"))
    targets = dict.fromkeys(["../outside.h5", "a/../../outside.h5", str(outside), "relay.h5"], "outside the folder")
    try:
        relay.with_name("symbolic.h5").symlink_to(outside)
        targets["symbolic.h5"] = "outside the folder"
    except OSError:  # Windows lets few users make one
        pass
    for target, words in (targets | {"gone.h5": "not beside"}).items():
        master = with_links(relay.with_name("a.nxs"), mask=PORES[0], data=h5py.ExternalLink(target, "entry/data"))
        for dataset in (None, "entry/data"):
            with refused(f"entry/data.*a link to .*{words}"):
                read(master, dataset=dataset)
        assert np.array_equal(read(master, dataset="mask")[0], PORES[0])


def nrrd_header(*lines, kind="uchar", encoding="raw"):
    fields = ["NRRD0004", f"type: {kind}", "dimension: 3", "sizes: 14 9 12", f"encoding: {encoding}", *lines]
    return "\n".join([*fields, "", ""]).encode()


DATA = GREY.tobytes()
SLICES = {f"s{z + 1:02}.raw": plane.tobytes() for z, plane in enumerate(GREY)}
DESCRIBED = {
    "newline.nrrd": (nrrd_header() + DATA + b"\r\n", {}),
    "newline-gzip.nrrd": (nrrd_header(encoding="gzip") + gzip.compress(DATA) + b"\n", {}),
    "joined-gzip.nrrd": (nrrd_header(encoding="gz") + gzip.compress(DATA[:99]) + gzip.compress(DATA[99:]), {}),
    "capitals.nrrd": (nrrd_header("Endian: BIG", kind="Unsigned Short", encoding="RAW") + GREY.astype(">u2").data, {}),
    "own-key.nrrd": (nrrd_header("type:=CT", "kinds: DOMAIN domain domain") + DATA, {}),
    "hex.nrrd": (nrrd_header(encoding="hex") + DATA.hex("\n", 35).encode(), {}),
    "list-name.nhdr": (nrrd_header("Data File: List_A.raw"), {"List_A.raw": DATA}),
    "percent.nhdr": (nrrd_header("data file: 20%dry.raw"), {"20%dry.raw": DATA}),
    "pattern.nhdr": (nrrd_header("data file: s%02d.raw 1 12 1"), SLICES),
    "slabs.nhdr": (nrrd_header("data file: LIST 3", "b", "a"), {"b": GREY[:6].tobytes(), "a": GREY[6:].tobytes()}),
    "padded.mhd": (metaimage("a.raw"), {"a.raw": DATA.ljust(4096, b"\0")}),
    "list-name.mhd": (metaimage("list_a.raw"), {"list_a.raw": DATA}),
    "percent.mhd": (metaimage("porosity 20%.raw"), {"porosity 20%.raw": DATA}),
    "pattern.mhd": (metaimage("s%02d.raw 1 12 1"), SLICES),
    "list.mhd": (metaimage("LIST 2D") + "\n".join(SLICES).encode(), SLICES),
    "packed.mhd": (metaimage("a.z", "CompressedData = True", "HeaderSize = 4"), {"a.z": b"junk" + zlib.compress(DATA)}),
    "from-the-start.mha": (metaimage("LOCAL", "HeaderSize = 512").ljust(512) + DATA, {}),
    "from-the-text.mha": (metaimage("LOCAL", "HeaderSize = 512") + bytes(512) + DATA, {}),
    "from-the-end.mha": (metaimage("LOCAL", "HeaderSize = -1") + b"junk" + DATA, {}),
}


@pytest.mark.parametrize("name", DESCRIBED)
def test_headers_that_itk_reads_are_read(name, tmp_path):
    header, others = DESCRIBED[name]
    scans.folder(tmp_path / "scan", {name: header} | others)
    assert np.array_equal(read(tmp_path / "scan" / name)[0], PORES)
    assert np.array_equal(read(tmp_path / "scan" / name, crop="3:11,2:,1:9")[0], PORES[1:9, 2:, 3:11])


def test_spare_bytes_are_noted_and_data_of_a_wider_type_is_refused(tmp_path):
    (path := tmp_path / "a.nrrd").write_bytes(nrrd_header() + DATA + b"\r\n")
    assert "Skipped 2 spare bytes" in read(path)[1]
    path.write_bytes(nrrd_header() + GREY.astype("<u2").tobytes())
    with refused("take 1,512 bytes, but a.nrrd has 3,024"):
        read(path)


@pytest.mark.parametrize("command", ["measure", "curve", "conductivity", "levels", "distribution"])
def test_a_preset_in_capitals_is_named_whatever_the_options(command, cli):
    for typed, options in [("Carpet", ["--level", 3]), ("PERCOLATION", ["--p", 0.6])]:
        status, _, error = cli(command, typed, *options)
        assert status == 2 and f"did you mean {typed.lower()}?" in error
    assert f"did you mean {command}?" in cli(command.upper())[2]
