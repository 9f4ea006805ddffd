"""Solves the quadratic program that comes as JSON on standard input, with Clarabel's defaults, and prints how that went."""
import json
import sys
import time

import clarabel
import numpy as np
from scipy import sparse


def matrix(given):
    return sparse.csr_matrix((given["values"], given["colIndex"], given["rowPtr"]), (given["rows"], given["cols"]))


def side(rows, box, absent):
    return np.array([absent if bound is None else bound for bound in rows + box], dtype=float)


model = json.load(sys.stdin)
rows = sparse.vstack([matrix(model["A"]), sparse.identity(model["A"]["cols"])]).tocsr()
lower = side(model["lower"], model["xLower"], -np.inf)
upper = side(model["upper"], model["xUpper"], np.inf)
fixed = lower == upper
below = ~fixed & (upper < 1e20)
above = ~fixed & (lower > -1e20)
A = sparse.vstack([rows[fixed], rows[below], -rows[above]]).tocsc()
b = np.concatenate([upper[fixed], upper[below], -lower[above]])
cones = [clarabel.ZeroConeT(int(fixed.sum())), clarabel.NonnegativeConeT(int(below.sum() + above.sum()))]
Q = sparse.triu(matrix(model["Q"])).tocsc()
cost = np.array(model["cost"], dtype=float)

settings = clarabel.DefaultSettings()
settings.verbose = False
settings.time_limit = model["timeLimit"]
began = time.perf_counter()
solution = clarabel.DefaultSolver(Q, cost, A, b, cones, settings).solve()
print(json.dumps({"status": str(solution.status), "seconds": time.perf_counter() - began, "version": clarabel.__version__}))
