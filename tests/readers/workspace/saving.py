"""Saves variables in each format. A list is a cell array, a list of lists one with rows, and a dict a structure."""

import io
import itertools
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

import certdwell
from certdwell.readers import workspace

FILES = Path(__file__).parent / "files"
UP, LOW, IDLE = np.array([[0.5, 2], [0, 0.5]]), np.array([[0.5, 0], [2, 0.4]]), np.array([[0.1, 0], [0, 0.1]])
PAIR = certdwell.SwitchedSystem([UP, LOW])


class Records(list):
    """A structure array."""


def read(data, variables=None, axis=None, name="w.mat"):
    return certdwell.SwitchedSystem(**workspace.read_problem(data, name, variables and variables.split(","), axis))


def grid(cells):
    rows = cells if cells and all(type(row) is list for row in cells) else [cells]
    array = np.empty((len(rows), len(rows[0])), dtype=object)
    for i, j in np.ndindex(array.shape):
        array[i, j] = rows[i][j]
    return array


def matrix(value):
    return np.atleast_2d(np.asarray(value, dtype=getattr(value, "dtype", float)))


def mat5(variables, **options):
    def convert(value):
        if isinstance(value, Records):
            return np.array([tuple(map(convert, x.values())) for x in value], [(key, object) for key in value[0]])
        if isinstance(value, list):
            cells = grid(value)
            for place in np.ndindex(cells.shape):
                cells[place] = convert(cells[place])
            return cells
        if isinstance(value, dict):
            return {key: convert(item) for key, item in value.items()}
        return value if isinstance(value, str) or scipy.sparse.issparse(value) else matrix(value)

    scipy.io.savemat(file := io.BytesIO(), convert(variables), **options)
    return file.getvalue()


def mat7(variables):
    return mat5(variables, do_compression=True)


def mat73(variables):
    numbers = itertools.count()

    def references(cells):
        stored = [put(root.require_group("#refs#"), str(next(numbers)), item).ref for item in cells.T.flat]
        return np.array(stored, dtype=h5py.ref_dtype).reshape(cells.T.shape)

    def put(group, name, value):
        if isinstance(value, dict | Records):
            node, kind = group.create_group(name), "struct"
            fields = list(value if isinstance(value, dict) else value[0])
            letters = np.empty(len(fields), dtype=h5py.vlen_dtype(np.dtype("S1")))
            for k, field in enumerate(fields):
                letters[k] = np.array(list(field), "S1")
                if isinstance(value, dict):
                    put(node, field, value[field])
                else:
                    node[field] = references(grid([record[field] for record in value]))
            node.attrs["MATLAB_fields"] = letters
        elif isinstance(value, list):
            node, kind = group.create_dataset(name, data=references(grid(value))), "cell"
        elif isinstance(value, str):
            node, kind = (
                group.create_dataset(name, data=np.frombuffer(value.encode("utf-16-le"), "u2")[:, None]),
                "char",
            )
        elif scipy.sparse.issparse(value):
            node, kind, columns = group.create_group(name), "double", value.tocsc()
            node.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
            node["jc"] = columns.indptr.astype("u8")
            if columns.nnz:
                node["ir"], node["data"] = columns.indices.astype("u8"), columns.data
        elif not np.size(value):
            node, kind = group.create_dataset(name, data=np.zeros(2, "u8")), "double"
            node.attrs["MATLAB_empty"] = np.uint8(1)
        else:
            node, kind = group.create_dataset(name, data=matrix(value).T), "double"
        node.attrs["MATLAB_class"] = np.bytes_(kind)
        return node

    with h5py.File(file := io.BytesIO(), "w", userblock_size=512) as root:
        for name, value in variables.items():
            put(root, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def octave(variables):
    def size(shape):
        return f"# rows: {shape[0]}\n# columns: {shape[1]}\n"

    def block(name, value):
        return f"# name: {name}\n# type: {typed(value)}\n\n"

    def typed(value):
        if isinstance(value, Records):
            fields = "".join(block(key, [record[key] for record in value]) for key in value[0])
            return f"struct\n# ndims: 2\n 1 {len(value)}\n# length: {len(value[0])}\n{fields}"
        if isinstance(value, dict):
            fields = "".join(itertools.starmap(block, value.items()))
            return f"scalar struct\n# ndims: 2\n 1 1\n# length: {len(value)}\n{fields}"
        if isinstance(value, list):
            return f"cell\n{size(grid(value).shape)}" + "".join(block("<cell-element>", x) for x in grid(value).T.flat)
        if isinstance(value, str):
            return f"sq_string\n# elements: 1\n# length: {len(value.encode())}\n{value}\n"
        if scipy.sparse.issparse(value):
            rows = "".join(f"{i + 1} {j + 1} {x:.17g}\n" for i, j, x in zip(*scipy.sparse.find(value), strict=True))
            return f"sparse matrix\n# nnz: {value.nnz}\n{size(value.shape)}{rows}"
        if (value := matrix(value)).ndim > 2:
            entries = "".join(f" {x:.17g}\n" for x in value.ravel("F"))
            return f"matrix\n# ndims: {value.ndim}\n {' '.join(map(str, value.shape))}\n{entries}"
        return f"matrix\n{size(value.shape)}" + "".join("".join(f" {x:.17g}" for x in row) + "\n" for row in value)

    return ("# Created by Octave\n" + "".join(itertools.starmap(block, variables.items()))).encode()


def flattened(variables, prefix=""):
    for name, value in variables.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}/")
        else:
            yield prefix + name, value.toarray() if scipy.sparse.issparse(value) else np.asarray(value)


def npz(variables):
    np.savez_compressed(file := io.BytesIO(), **dict(flattened(variables)))
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def hdf5(variables, **attributes):
    with h5py.File(file := io.BytesIO(), "w", track_order=True) as root:
        root.attrs.update(attributes)
        for name, value in flattened(variables):
            *parents, last = name.split("/")
            group = root
            for parent in parents:
                group = group[parent] if parent in group else group.create_group(parent, track_order=True)
            group[last] = value.astype(h5py.string_dtype()) if value.dtype.kind == "U" else value
    return file.getvalue()


MATLAB_FORMATS = [mat5, mat7, mat73, octave]
NUMPY_FORMATS = [npz, hdf5]
FORMATS = MATLAB_FORMATS + NUMPY_FORMATS
