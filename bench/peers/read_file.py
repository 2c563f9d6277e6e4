"""Loads a file with NumPy, and checks that it has the rows named and repeats the block in a file of raw doubles."""

import json
import sys
import time

import numpy as np

path, rows, block_path = sys.argv[1:]
start = time.perf_counter()
matrix = np.load(path) if path.endswith(".npy") else np.loadtxt(path, delimiter=",")
ms = (time.perf_counter() - start) * 1000

block = np.fromfile(block_path)
if len(matrix) != int(rows) or not np.all(matrix.reshape(-1, block.size) == block):
    sys.exit("wrong values")
print(json.dumps({"ms": ms}))
