"""Writes the strings_*.mat files of this folder, which hold MATLAB's `string`. It needs the package mat-io."""

import numpy as np
from matio import save_to_mat

for version in ("v7", "v7.3"):
    variables = {
        "A1": np.array([[0.5, 2], [0, 0.5]]),
        "A2": np.array([[0.5, 0], [2, 0.4]]),
        "names": np.array([["on", "Störung"]], dtype=np.dtypes.StringDType()),
        "edges": np.array([["on", "on"], ["Störung", "on"]], dtype=np.dtypes.StringDType()),
        "time": np.array([["continuous"]], dtype=np.dtypes.StringDType()),
        "saved_on": np.array([["2020-01-01"]], dtype="datetime64[s]"),
    }
    save_to_mat(f"strings_{version.replace('.', '')}.mat", variables, version=version)
