"""Writes the files beside it with the tools that users write them with: NumPy, SciPy, h5py, pandas, NetworkX and DuckDB.

A single matrix is MATRIX. In a stack, the first edge of subject sub-0k is k.
"""
import subprocess

import h5py
import networkx
import numpy as np
import pandas as pd
from scipy import io, sparse

MATRIX = np.array([[0, 5, 0, -2], [5, 0, 3, 0], [0, 3, 0, 7], [-2, 0, 7, 0]], float)
NAMES = ["A", "B", "C", "D"]
NUMBERS = [4, 1, 5, 3, 2]
IDS = [f"sub-0{k}" for k in NUMBERS]
STACK = np.array([np.where(MATRIX == 5, k, MATRIX) for k in NUMBERS])
SERIES = np.array([[1, 2, 3, 4, 5], [2, 1, 4, 3, 5], [5, 4, 3, 2, 1]], float).T


def cell(items):
    row = np.empty((1, len(items)), object)
    for place, item in enumerate(items):
        row[0, place] = item
    return row


def parquet(name, query, options):
    subprocess.run(["duckdb", "-c", f"copy ({query}) to '{name}.parquet' (format parquet, {options})"], check=True)


for form in ("csr", "csc", "coo", "dia"):
    sparse.save_npz(f"matrix-{form}.npz", sparse.coo_matrix(MATRIX).asformat(form))
sparse.save_npz("matrix-bsr.npz", sparse.bsr_matrix(MATRIX, blocksize=(2, 1)))
io.mmwrite("matrix-market.mtx", sparse.coo_matrix(MATRIX))
io.savemat("matrix-v4.mat", {"connectivity": MATRIX, "name": np.frombuffer(b"A\nB\nC\nD\n", "u1")}, format="4")
io.savemat("matrix-v4-sparse.mat", {"fc": sparse.csc_matrix(MATRIX)}, format="4")
io.savemat("matrix-v4-int16.mat", {"fc": MATRIX.astype("i2")}, format="4")
networkx.write_edgelist(networkx.from_numpy_array(MATRIX), "matrix-networkx.txt")
pd.DataFrame(MATRIX, NAMES, NAMES).stack().reset_index().to_csv("matrix-stacked.csv", index=False)
rows = ", ".join(str(tuple(row)) for row in MATRIX.tolist())
parquet("matrix-columns", f"from (values {rows}) t(A, B, C, D)", "compression gzip")

np.savez("stack-named.npz", fc=STACK, subjects=IDS)
np.savez("stack-unnamed.npz", STACK, IDS)
io.savemat("stack-cell.mat", {"fc": STACK.transpose(1, 2, 0), "subjID": cell(IDS)})
with h5py.File("stack-big-endian.h5", "w") as file:
    file.create_dataset("fc", data=STACK.astype(">f4")).attrs["subjects"] = IDS
with h5py.File("stack-lzf.h5", "w") as file:
    file.create_dataset("fc", data=STACK, compression="lzf", shuffle=True, chunks=(2, 4, 4))
    file["ids"] = np.array(NUMBERS, ">i2")
with h5py.File("stack-groups.h5", "w", libver="latest") as file:
    for name, matrix in zip(IDS, STACK):
        file.create_dataset(f"{name}/{name}_connectome", data=matrix, compression="gzip")
        file[f"{name}/{name}_timeseries"] = SERIES
with h5py.File("szip.h5", "w") as file:
    file.create_dataset("fc", data=STACK, compression="szip")

columns = [np.ones((5, 2)), *SERIES.T[:, :, None]]
io.savemat("series-conn.mat", {"data": cell(columns), "names": cell(["White Matter", *NAMES[:3]])})

table = "from (values ('sub-03', 0.5::double, 'b', [1]), ('sub-01', 1.5, 'a', []), ('sub-04', null, 'a', []), " \
    "('sub-02', -2, 'b', [])) t(id, y, site, visits)"
parquet("table-snappy", table, "compression snappy")
parquet("table-zstd", table, "compression zstd, parquet_version v2")
parquet("table-plain", table, "compression uncompressed")
