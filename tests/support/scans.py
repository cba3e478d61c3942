"""One small volume, and the many ways in which the field's programs save it."""

import gzip
import io
import struct
import zipfile
import zlib

import h5py
import nrrd
import numpy as np
import pandas as pd
import scipy.io
import tifffile
from PIL import Image
from scipy import ndimage

# Smooth, as real scans are, with three different sides so that no two axes can be confused
PORES = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=(12, 9, 14)), 1.2) > -0.04
GREY = PORES * np.uint8(255)


def smooth(shape):
    """Pores a few sites wide, which fill about 60 % of an array of this shape."""
    field = ndimage.gaussian_filter(np.random.default_rng(4).normal(size=shape), 1.2)
    return field > np.quantile(field, 0.4)


def imagej_tiff(stream, stack, photometric=1, every_page=True):
    """As ImageJ writes it: big-endian, no Compression tag, and all the data between the first tags and the rest."""
    depth, height, width = stack.shape
    description = f"ImageJ=1.54f\nimages={depth}\nslices={depth}\nloop=false\n\0".encode()

    def tags(z, following):
        fields = [(254, 4, 1, 0), (256, 4, 1, width), (257, 4, 1, height), (258, 3, 1, 8 << 16)]
        if photometric is not None:
            fields.append((262, 3, 1, photometric << 16))
        fields += [(270, 2, len(description), 200), (273, 4, 1, 400 + z * height * width), (277, 3, 1, 1 << 16)]
        fields += [(278, 4, 1, height), (279, 4, 1, height * width)]
        packed = b"".join(struct.pack(">HHII", *field) for field in fields)
        return (struct.pack(">H", len(fields)) + packed + struct.pack(">I", following)).ljust(128, b"\0")

    def offset_of_tags(z):
        return 400 + stack.size + 128 * (z - 1) if every_page and z < depth else 0

    stream.write((b"MM\0*\0\0\0\x08" + tags(0, offset_of_tags(1))).ljust(200, b"\0") + description.ljust(200, b"\0"))
    for plane in stack:
        stream.write(plane.tobytes())
    for z in range(1, depth if every_page else 1):
        stream.write(tags(z, offset_of_tags(z + 1)))


def as_bytes(write, *arguments, **options):
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def png(plane):
    return as_bytes(Image.fromarray(plane).save, "PNG")


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)


def folder(path, members):
    path.mkdir()
    for name, data in members.items():
        (path / name).write_bytes(data)


def slices(pattern, numbers=range(12)):
    return {pattern.format(number): png(plane) for number, plane in zip(numbers, GREY, strict=True)}


def pages(path, options_for):
    with tifffile.TiffWriter(path) as writer:
        for z, plane in enumerate(GREY):
            writer.write(**{"data": plane, "metadata": None} | options_for(z))


def appended(path, *cuts):
    for part in np.split(GREY, cuts):
        planes = {"photometric": "rgb", "planarconfig": "separate"} if len(part) in (3, 4) else {}
        tifffile.imwrite(path, part, append=True, **planes)


def with_thumbnail(path):
    tifffile.imwrite(path, GREY[0, ::2, ::2])
    tifffile.imwrite(path, GREY, append=True)


def metaimage(data_file, *lines, kind="MET_UCHAR", size="14 9 12"):
    fields = ["ObjectType = Image", "NDims = 3", f"DimSize = {size}", f"ElementType = {kind}", *lines]
    return "\r\n".join([*fields, f"ElementDataFile = {data_file}", ""]).encode()


def beside(path, header, name, data):
    path.write_bytes(header)
    path.with_name(name).write_bytes(data)


def hdf5(path, arrays, **options):
    with h5py.File(path, "w", **options) as file:
        for name, array in arrays.items():
            file.create_dataset(name, data=array, compression="gzip" if np.ndim(array) else None)


def matlab_73(path):
    hdf5(path, {"bw": np.moveaxis(GREY, 0, 2).T}, userblock_size=512)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


def frames(path):
    first, *rest = map(Image.fromarray, GREY)
    first.save(path, save_all=True, append_images=rest, duration=100)


def under_headings(heading, **options):
    def write(path):
        tables = (pd.DataFrame(plane * 1).to_csv(**{"header": False, "index": False} | options) for plane in PORES)
        path.write_text("".join(heading.format(z) + table for z, table in enumerate(tables)))

    return write


def sites(columns="xyzv", scale=1, **options):
    z, y, x = np.indices(PORES.shape).reshape(3, -1) * scale + 1
    table = pd.DataFrame({"x": x, "y": y, "z": z, "v": PORES.ravel() * 1}).sample(frac=1, random_state=1)
    return lambda path: table[list(columns)].reset_index(drop=True).to_csv(path, **options)


# Each gives PORES with no option
FORMS = {
    "imagej.tif": lambda p: p.write_bytes(as_bytes(imagej_tiff, GREY)),
    "imagej-one-ifd.tif": lambda p: p.write_bytes(as_bytes(imagej_tiff, GREY, every_page=False)),
    "no-photometric.tif": lambda p: p.write_bytes(as_bytes(imagej_tiff, GREY, photometric=None)),
    "bool.tif": lambda p: tifffile.imwrite(p, PORES),
    "bool-bare.tif": lambda p: tifffile.imwrite(p, PORES, metadata=None),
    "halves.tif": lambda p: appended(p, 6),
    "unequal.tif": lambda p: appended(p, 3, 4, 8, 10),
    "one-compressed.tif": lambda p: pages(p, lambda z: {"compression": "zlib" if z in (0, 5) else None}),
    "tag-alternates.tif": lambda p: pages(p, lambda z: {"photometric": z % 2}),
    "some-negative.tif": lambda p: pages(p, lambda z: {"photometric": 0, "data": ~GREY[z]} if z % 3 else {}),
    "bits-and-bytes.tif": lambda p: pages(p, lambda z: {"data": PORES[z]} if z % 2 else {}),
    "thumbnail.tif": with_thumbnail,
    "truncated.tif": lambda p: tifffile.imwrite(p, GREY, truncate=True),
    "tiled-volume.tif": lambda p: tifffile.imwrite(p, GREY, volumetric=True, tile=(16, 16, 16)),
    "stack.ome.tif": lambda p: tifffile.imwrite(p, GREY, metadata={"axes": "ZYX"}),
    "stack.tif.gz": lambda p: p.write_bytes(gzip.compress(as_bytes(imagej_tiff, GREY))),
    "frames.gif": frames,
    "frames.png": frames,
    "core_14x9x12_uint8.raw": GREY.tofile,
    "core_2_14_9_12.raw": PORES.tofile,
    "core-14x9x12-f32.bin": PORES.astype("<f4").tofile,
    "core_14x9x12_16bit_BE.vol": PORES.astype(">u2").tofile,
    "core_14x9x12.dat": PORES.tofile,
    "core_14x9x12.raw.gz": lambda p: p.write_bytes(gzip.compress(PORES.astype("<u2").tobytes())),
    "core.mhd": lambda p: beside(p, metaimage("C:\\scans\\a b.raw"), "a b.raw", GREY.tobytes()),
    "gz.mhd": lambda p: beside(p, metaimage("a.raw.gz"), "a.raw.gz", gzip.compress(GREY.tobytes())),
    "z.mhd": lambda p: beside(p, metaimage("a.zraw", "CompressedData = True"), "a.zraw", zlib.compress(GREY)),
    "skip.mhd": lambda p: beside(p, metaimage("a.raw", "HeaderSize = -1"), "a.raw", b"junk" + GREY.tobytes()),
    "core.mha": lambda p: p.write_bytes(
        metaimage("LOCAL", "ElementByteOrderMSB = True", kind="MET_SHORT") + (PORES * 129 - 1).astype(">i2").tobytes()
    ),
    "core.nrrd": lambda p: nrrd.write(str(p), GREY.T),
    "bzip2.nrrd": lambda p: nrrd.write(str(p), PORES.astype(">f4").T, {"encoding": "bzip2"}),
    "text.nrrd": lambda p: nrrd.write(str(p), GREY.T, {"encoding": "ascii"}),
    "core.nhdr": lambda p: nrrd.write(str(p), GREY.T, {"encoding": "raw"}),
    "core.h5": lambda p: hdf5(p, {"scan/data": PORES[None, :, None], "voxel": [1.0, 1, 1], "count": 3}),
    "core.mat": lambda p: scipy.io.savemat(p, {"bw": np.moveaxis(PORES, 0, 2), "n": 3, "s": "a"}, do_compression=True),
    "v73.mat": matlab_73,
    "core.npz": lambda p: np.savez_compressed(p, pores=PORES, about=np.array({}), size=PORES.shape),
    "fortran.npy.gz": lambda p: p.write_bytes(gzip.compress(as_bytes(np.save, np.asfortranarray(PORES)))),
    "stack.zip": lambda p: zipped(
        p,
        {
            "a/a.tif": as_bytes(imagej_tiff, GREY),
            "__MACOSX/a/._a.tif": "x",
            "a/about.txt": "x",
            "a/a.png": png(GREY[0]),
        },
    ),
    "slices.zip": lambda p: zipped(p, slices("scan\\s{}.png") | {"README": "x", "logo.png": png(GREY[0, :3])}),
    "header.zip": lambda p: zipped(p, {"x/a.mhd": metaimage("b.raw"), "x/b.raw": GREY.tobytes()}),
    "commented.txt": under_headings("# slice {}\n", sep=" "),
    "headed.csv": under_headings("Slice {}\n\n"),
    "matlab.txt": under_headings("val(:,:,{}) =\n\n", sep=" "),
    "numbered.csv": under_headings("# z = {}\n", header=True, index=True),
    "sites.txt": sites(sep=" ", header=False, index=False),
    "sites-named.csv": sites("vzyx", 0.25),
    "sized.txt": lambda p: np.savetxt(p, PORES.reshape(-1, 8), "%d", header="14 9 12", comments=""),
    "list_14x9x12.txt": lambda p: np.savetxt(p, GREY.ravel(), "%d"),
    "sites-with-units.csv": sites("zyxv", header=["z_um", "pos_y", "ix", "label"], index=False),
    "paraview.csv": sites("vxyz", header=["phase", "Points:0", "Points:1", "Points:2"], index=False),
    "xyz.tif": lambda p: tifffile.imwrite(p, GREY.T, metadata={"axes": "XYZ"}),
    "signed": lambda p: folder(p, slices("z_{}.png", range(-5, 7))),
    "copies": lambda p: folder(p, slices("s{}.png", ["", *(f" ({n})" for n in range(2, 13))])),
    "mask": lambda p: folder(p, slices("s{:03}.png") | {"mask.png": png(GREY[0]), "mask2.png": png(GREY[1])}),
    "preview": lambda p: folder(p, slices("rock_rec{:08}.png") | {"rock_rec_spr.png": png(GREY[0, :4])}),
    "two-formats": lambda p: folder(
        p, slices("s{}.png") | {f"s{z}.jpg": as_bytes(Image.fromarray(GREY[z]).save, "JPEG") for z in range(12)}
    ),
    "dotted": lambda p: folder(p, slices("scan1.{}.png", range(1, 13))),
    "decimal": lambda p: folder(p, slices("z0.{}.png", [*(f"0{n}" for n in range(1, 10)), 1, 11, 12])),
    "stamped": lambda p: folder(p, slices("{}.png", [f"10-{n // 60:02}-{n % 60:02}" for n in range(50, 530, 40)])),
    "booleans": lambda p: folder(p, {f"s{z}.tif": as_bytes(tifffile.imwrite, PORES[z]) for z in range(12)}),
    "arrays": lambda p: folder(
        p, {f"{z}.npy": as_bytes(np.save, PORES[z]) for z in range(12)} | {"a.png": png(GREY[0])}
    ),
}
