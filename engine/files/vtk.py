"""Polylines as VTK's XML PolyData, which ParaView opens."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

import numpy as np
from numpy.typing import ArrayLike

_DTYPES = {"Int32": "<i4", "Float32": "<f4", "Float64": "<f8"}
_HEADER_BYTES = 4  # each array starts with its length in bytes, as a UInt32


def _data_array(name: str, vtk_type: str, values: ArrayLike) -> str:
    """A base64-encoded VTK DataArray element for `values`, which is (n,) or (n, components)."""
    data = np.asarray(values, _DTYPES[vtk_type])
    components = data.shape[1] if data.ndim == 2 else 1
    encoded = base64.b64encode(data.nbytes.to_bytes(_HEADER_BYTES, "little") + data.tobytes()).decode()
    attributes = f'Name="{name}" type="{vtk_type}" NumberOfComponents="{components}"'
    return f'<DataArray {attributes} format="binary">{encoded}</DataArray>\n'


@contextmanager
def poly_data_file(path: Path) -> Iterator[TextIO]:
    """Open a VTK PolyData file, and yield a stream for `write_polyline`."""
    with path.open("w", encoding="ascii") as stream:
        stream.write('<?xml version="1.0"?>\n<VTKFile type="PolyData" version="0.1" byte_order="LittleEndian">\n')
        stream.write("<PolyData>\n")
        yield stream
        stream.write("</PolyData>\n</VTKFile>\n")


def write_polyline(stream: TextIO, sites: np.ndarray, times: np.ndarray, walker: int, site_type: str) -> None:
    """Write one VTK piece: a line through `sites` (n, 3), with the time and the walker at each point.

    `site_type` is VTK's name for the type of the coordinates.
    """
    count = len(sites)
    stream.writelines(
        [
            f'<Piece NumberOfPoints="{count}" NumberOfLines="1">\n',
            '<PointData Scalars="t">\n',
            _data_array("t", "Float64", times),
            _data_array("particle", "Int32", np.full(count, walker)),
            "</PointData>\n",
            "<Points>\n",
            _data_array("site", site_type, sites),
            "</Points>\n",
            "<Lines>\n",
            _data_array("connectivity", "Int32", np.arange(count)),
            _data_array("offsets", "Int32", [count]),
            "</Lines>\n",
            "</Piece>\n",
        ]
    )
