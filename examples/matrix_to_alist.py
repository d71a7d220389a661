"""Turn a parity-check matrix of zeros and ones into an alist, which `udec` takes as a code.

    python matrix_to_alist.py H.mat > mine.alist

A row is a check. The file is a .mat with one variable (full or sparse), a .npy, or plain numbers
with commas or spaces between them.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.io.matlab import MatReadError, loadmat
from scipy.sparse import csr_array


def read_matrix(path: Path) -> csr_array:
    """Return the file's matrix, with only its ones stored."""
    if path.suffix == ".mat":
        saved = loadmat(path, spmatrix=False)
        variables = {name: value for name, value in saved.items() if name[0] != "_"}
        if len(variables) != 1:
            raise ValueError(f"save the matrix alone, not {', '.join(variables)}")
        (values,) = variables.values()
    elif path.suffix == ".npy":
        values = np.load(path)
    else:
        values = np.loadtxt(path.read_text("utf-8-sig").replace(",", " ").splitlines())
    matrix = csr_array(values)
    matrix.eliminate_zeros()
    if matrix.ndim != 2 or not matrix.nnz or (matrix.data != 1).any():
        raise ValueError("expected a matrix of zeros and ones; shifts go in a qc-ldpc code file")
    return matrix


def alist_lines(matrix: csr_array) -> list[list[int]]:
    """Return the numbers on each line of the alist, which counts from 1."""
    columns, rows = (
        [[index + 1 for index in ones] for ones in side.tolil().rows] for side in (matrix.T, matrix)
    )
    degrees = [list(map(len, side)) for side in (columns, rows)]
    return [[len(columns), len(rows)], list(map(max, degrees)), *degrees, *columns, *rows]


def main(arguments: list[str]) -> int:
    """Print the alist, and return the exit status."""
    if len(arguments) != 1 or arguments[0].startswith("-"):
        print(__doc__, file=sys.stderr)
        return 2
    try:
        lines = alist_lines(read_matrix(Path(arguments[0])))
    except (OSError, ValueError, NotImplementedError, MatReadError) as error:
        print(f"{arguments[0]}: {error}", file=sys.stderr)
        return 2
    for numbers in lines:
        print(*numbers)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
