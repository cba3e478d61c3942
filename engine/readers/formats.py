"""Which format a file is in, by its first bytes and then by its name."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import NamedTuple

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers import arrays, images, metaimage, nrrd_files, raw, text_volumes, tiff, tracks
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.readers.picture import Header
from sierpinski.engine.readers.sources import Source, without_gz
from sierpinski.engine.readers.text import looks_like_text

Reader = Callable[[Source, ReadOptions], Header]

# Of the same slices in two formats, the one that comes first here is read.
IMAGES = (".tif", ".tiff", ".png", ".npy", ".bmp", ".pgm", ".pbm", ".ppm", ".pnm", ".gif", ".jpg", ".jpeg")
RAW = (".raw", ".bin", ".vol", ".img", ".ubc")
HEADERS = (".mhd", ".mha", ".nrrd", ".nhdr")
HDF5 = (".h5", ".hdf5", ".hdf", ".nc", ".nxs")
CONTAINERS = (*HDF5, ".mat", ".npz")
TABLES = (".csv", ".tsv", ".txt", ".dat")
SUFFIXES = (*IMAGES, *RAW, *HEADERS, *CONTAINERS, *TABLES, ".zip", ".gz")
START_BYTES = 4096

# Raw data could begin with the short signatures by chance, so its name is looked at before they are.
_LONG_SIGNATURES: dict[bytes, Reader] = {
    rb"II[*+]\0|MM\0[*+]": tiff.read_header,
    rb"\x89PNG|GIF8[79]a": images.read_header,
    rb"\x93NUMPY": arrays.read_npy_header,
    rb"MATLAB 7\.3": arrays.read_matlab_hdf5_header,
    rb"MATLAB 5": arrays.read_matlab_header,
    rb"\x89HDF": arrays.read_hdf5_header,
    rb"NRRD000": nrrd_files.read_header,
}
_SHORT_SIGNATURES = rb"\xff\xd8|BM|P[1-6]\s"  # JPEG, BMP and PNM
_BY_SUFFIX: dict[str, Reader] = {
    ".mhd": metaimage.read_header,
    ".mha": metaimage.read_header,
    ".mat": arrays.read_matlab_header,  # version 4 has no signature
    **dict.fromkeys(HDF5, arrays.read_hdf5_header),  # HDF5's signature may come after a user block
}


class _Unread(NamedTuple):
    """A common file format that is not supported, with advice on converting it."""

    title: str
    suffixes: tuple[str, ...]
    signature: bytes | None
    advice: str


_IN_FIJI = "open it in Fiji, and use File > Save As > Tiff"
_IN_PARAVIEW = "open it in ParaView, and use File > Save Data with the type .mhd"
_UNPACK = "unpack it first"
_AS_PNG = "export it as a PNG"
_UNREAD = (
    _Unread("DICOM", (".dcm", ".dicom", ".ima"), rb".{128}DICM", _IN_FIJI),
    _Unread("NIfTI or Analyze", (".nii", ".hdr"), rb".{344}n[+i]1\0|.{4}n[+i]2\0", _IN_FIJI),
    _Unread("Amira", (".am",), rb"# (AmiraMesh|Avizo)", _IN_FIJI),
    _Unread("MRC", (".mrc", ".rec"), rb".{208}MAP ", _IN_FIJI),
    _Unread("FITS", (".fits", ".fit"), rb"SIMPLE  =", _IN_FIJI),
    _Unread("a microscope's own", (".czi", ".lif", ".nd2", ".dm3", ".dm4"), rb"ZISRAWFILE", _IN_FIJI),
    _Unread("Zeiss Xradia", (".txm", ".txrm", ".xrm"), None, "export it as a TIFF stack from the scanner's software"),
    _Unread("Volume Graphics", (".vgi", ".vgl"), None, "open the .vol or .raw file that it describes, with --shape"),
    _Unread("GeoDict", (".gdt",), None, "export it from GeoDict as .raw"),
    _Unread("VTK", (".vtk", ".vti", ".vtr", ".vtu"), rb"# vtk DataFile|.{0,80}<VTKFile", _IN_PARAVIEW),
    _Unread("NetCDF 3", (), rb"CDF[\x01\x02\x05]", "convert it with nccopy -k nc4"),
    _Unread("HDF4", (), rb"\x0e\x03\x13\x01", "convert it with h4toh5"),
    _Unread("Zarr", (".zarr", ".zarray"), None, "load it in Python, and save it with numpy.save"),
    _Unread("pickle", (".pkl", ".pickle", ".pt"), None, "if you trust it, load it in Python and use numpy.save"),
    _Unread("a spreadsheet's", (".xlsx", ".xlsm", ".xls", ".ods", ".numbers"), None, "save the sheet as CSV"),
    _Unread("a surface mesh", (".stl", ".obj", ".ply"), None, "turn it into voxels, and save those as a TIFF stack"),
    _Unread("WebP", (".webp",), rb"RIFF.{4}WEBP", _AS_PNG),
    _Unread("HEIF or AVIF", (".heic", ".heif", ".avif"), rb".{4}ftyp(hei|avif|mif1)", _AS_PNG),
    _Unread("JPEG 2000", (".jp2", ".j2k"), rb"\0\0\0\x0cjP  ", _AS_PNG),
    _Unread("Photoshop", (".psd",), rb"8BPS", _AS_PNG),
    _Unread("PDF", (".pdf",), rb"%PDF-", _AS_PNG),
    _Unread("SVG", (".svg",), None, _AS_PNG),
    _Unread("a film's", (".mp4", ".avi", ".mov"), None, "export its frames as a folder of PNG files"),
    _Unread("tar", (".tar", ".tgz"), rb".{257}ustar", _UNPACK),
    _Unread("7-Zip", (".7z",), rb"7z\xbc\xaf", _UNPACK),
    _Unread("RAR", (".rar",), rb"Rar!\x1a", _UNPACK),
    _Unread("bzip2", (".bz2",), rb"BZh\d1AY", _UNPACK),
    _Unread("xz", (".xz",), rb"\xfd7zXZ", _UNPACK),
    _Unread("Zstandard", (".zst",), rb"\x28\xb5\x2f\xfd", _UNPACK),
)


def suffix_of(name: str) -> str:
    """A file name's suffix in lower case, ignoring any final .gz."""
    return PurePosixPath(without_gz(name)).suffix.lower()


def _refusal(name: str, kind: _Unread) -> InputError:
    return InputError(f"{name} is in {kind.title} format, which is not read: {kind.advice}")


def refuse_by_name(name: str) -> None:
    for kind in _UNREAD:
        if suffix_of(name) in kind.suffixes:
            raise _refusal(name, kind)


def refuse_by_signature(name: str, start: bytes) -> None:
    for kind in _UNREAD:
        if kind.signature and re.match(kind.signature, start, re.DOTALL):
            raise _refusal(name, kind)


def is_gzip(source: Source) -> bool:
    return source.start(3) == b"\x1f\x8b\x08"


def is_zip(source: Source) -> bool:
    return source.start(4) in (b"PK\x03\x04", b"PK\x05\x06")


def reader_for(source: Source, options: ReadOptions) -> Reader:
    """Choose the reader for a file's format. The file must be neither compressed nor a zip."""
    start = source.start(START_BYTES)
    if not start:
        raise InputError(f"{source.name} is empty")
    for signature, reader in _LONG_SIGNATURES.items():
        if re.match(signature, start):
            return reader
    is_text = looks_like_text(start)
    if (is_text or source.suffix in TABLES) and source.suffix not in HEADERS:
        tracks.refuse_tracks(source)
    if options.dtype is not None and not (is_text and source.suffix in TABLES) and source.suffix not in HEADERS:
        return raw.read_header  # whatever its name, the user has said what it is
    refuse_by_signature(source.name, start)
    refuse_by_name(source.name)
    if source.suffix in RAW:
        return raw.read_header
    if source.suffix in _BY_SUFFIX:
        return _BY_SUFFIX[source.suffix]
    if source.suffix in TABLES:
        return raw.read_header if source.suffix == ".dat" and not is_text else text_volumes.read_header
    if re.match(_SHORT_SIGNATURES, start):
        return images.read_header
    if source.suffix in SUFFIXES:
        raise InputError(f"{source.name} is not a {source.suffix} file, whatever its name says, or it is damaged")
    if is_text:
        return text_volumes.read_header
    if options.shape or raw.shapes_in_name(source.name):
        return raw.read_header
    raise InputError(
        f"{source.name} is in no format that is known. If it is raw data, give --shape X,Y,Z and --dtype", key="shape"
    )
