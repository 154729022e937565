"""The systems that are Python packages: what each prints and saves, and how each loads ringmat's output."""

import gzip
import importlib.util
import shutil
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from matrices import FLOATS, FUNCTIONS, KINDS, NUMBERS, SYMBOLIC, Case

# A style, and its text or a function that saves it.
Styles = Iterator[tuple[str, str | Callable[[Path], object]]]


@dataclass
class Package:
    dialect: str
    module: str
    kinds: tuple[str, ...]
    styles: Callable[[Case], Styles]
    # An output format of ringmat, and whether a file in it holds the matrix.
    loads: tuple[str, Callable[[Case, Path], bool]] | None = None

    def is_installed(self):
        return importlib.util.find_spec(self.module) is not None

    def samples(self, cases: list[Case], folder: Path):
        for number, case in enumerate(cases):
            for style, content in self.styles(case) if case.kind in self.kinds else ():
                path = folder / f"{number}-{style}"
                if isinstance(content, str):
                    path.write_text(content + "\n")
                else:
                    content(path)
                yield case, style, path

    def load_all(self, outputs: list[tuple[Case, Path]], _) -> list[bool]:
        return [self.loads[1](case, path) for case, path in outputs]


def sympy_matrix(case):
    import sympy

    return sympy.Matrix(sympy.sympify(case.rows))


def sympy_styles(case):
    import sympy

    m = sympy_matrix(case)
    for printer in (str, repr, sympy.srepr, sympy.latex, sympy.mathematica_code, sympy.maple_code):
        yield printer.__name__, printer(m)
    yield "octave_code", sympy.octave_code(m)
    # Without a mark of Julia, its column `[1, 2]` is a native row.
    yield "julia_code", f"```julia\n{sympy.julia_code(m)}\n```"
    yield "list", str(m.tolist())
    yield "drawn", sympy.pretty(m, use_unicode=True, wrap_line=False)
    yield "drawn-ascii", sympy.pretty(m, use_unicode=False, wrap_line=False)
    if case.kind in FUNCTIONS:
        yield "domain", repr(m.to_DM())


def sympy_loads(case, path):
    names = {}
    exec(path.read_text(), names)
    return (names["result"] - sympy_matrix(case)).applyfunc(lambda entry: entry.cancel().expand()).is_zero_matrix


def array(case):
    import numpy

    kind = {"integer": int, "decimal": float, "complex": complex}[case.kind]
    return numpy.array([[kind(entry) for entry in row] for row in sympy_matrix(case).tolist()])


def numpy_styles(case):
    import numpy

    a = array(case)
    yield "str", str(a)
    yield "repr", repr(a)
    yield "list", str(a.tolist())
    yield "scalars", str([list(row) for row in a])
    yield "narrow", repr(a.astype({"i": "int16", "f": "float32", "c": "complex64"}[a.dtype.kind]))
    yield "savetxt.txt", lambda path: numpy.savetxt(path, a)
    yield "savetxt.csv.gz", lambda path: numpy.savetxt(path, a, delimiter=",")
    yield "save.npy", lambda path: numpy.save(path, a)
    yield "fortran.npy", lambda path: numpy.save(path, numpy.asfortranarray(a.astype(a.dtype.newbyteorder(">"))))
    yield "savez.npz", lambda path: numpy.savez_compressed(path, a=a)


def scipy_styles(case):
    import scipy.io
    import scipy.sparse

    a = array(case)
    sparse = scipy.sparse.coo_array(a)
    yield "dense.mtx", lambda path: scipy.io.mmwrite(path, a)
    yield "sparse.mtx", lambda path: scipy.io.mmwrite(path, sparse)
    yield "plain.mat", lambda path: scipy.io.savemat(path, {"A": a})
    yield "sparse.mat", lambda path: scipy.io.savemat(path, {"A": sparse}, do_compression=True)

    def save_packed(path):
        with gzip.GzipFile(path, "wb", mtime=0) as file:
            scipy.io.mmwrite(file, sparse)

    yield "sparse.mtx.gz", save_packed


def scipy_loads(case, path):
    import scipy.io

    loaded = scipy.io.mmread(path)
    return ((loaded.toarray() if hasattr(loaded, "toarray") else loaded) == array(case)).all()


def sheet_styles(case):
    import openpyxl
    import pandas

    def save_workbook(path):
        book = openpyxl.Workbook()
        for row in case.rows:
            book.active.append([float(entry) if case.kind in FLOATS else entry for entry in row])
        book.save(path)

    yield "openpyxl.xlsx", save_workbook
    if case.kind in FLOATS:
        rows, cols = case.shape
        frame = pandas.DataFrame(array(case), [f"row {i}" for i in range(rows)], [f"col {j}" for j in range(cols)])
        yield "pandas.xlsx", frame.to_excel
        yield "pandas.ods", frame.to_excel
        yield "pandas.csv", frame.to_csv
        yield "european.csv", lambda path: frame.to_csv(path, sep=";", decimal=",")
        yield "numbered.csv", pandas.DataFrame(array(case)).to_csv


def sage_matrix(case):
    import passagemath_flint  # noqa: F401
    import passagemath_modules as sage

    ring = sage.GF(case.modulus) if case.modulus else sage.QQ
    if case.kind not in (*NUMBERS, "modular"):
        ring = ring["x", "y"].fraction_field()
    return sage.matrix(ring, [[ring(entry) for entry in row] for row in case.rows])


def sage_styles(case):
    m = sage_matrix(case)
    from sage.misc.sage_input import sage_input

    if not case.modulus:
        yield "str", m.str()
        yield "latex", m._latex_()
    if case.kind in (*NUMBERS, "modular"):
        yield "input", str(sage_input(m))
    yield "pari", m._pari_init_() if case.kind in NUMBERS else str(m.__pari__())


def sage_loads(case, path):
    expected = sage_matrix(case)
    names = {}
    exec("from passagemath_modules import *\n" + path.read_text(), names)
    return names["result"].change_ring(expected.base_ring()) == expected


def flint_styles(case):
    import flint

    fractions = [[flint.fmpq(*Fraction(entry).as_integer_ratio()) for entry in row] for row in case.rows]
    integers = [[int(entry.numerator) for entry in row] for row in fractions]
    if case.modulus:
        yield "repr", flint.nmod_mat(integers, case.modulus).repr()
        return
    m = flint.fmpq_mat(fractions) if case.kind == "rational" else flint.fmpz_mat(integers)
    yield "str", m.str()
    yield "repr", m.repr()


def galois_styles(case):
    import galois

    yield "repr", repr(galois.GF(case.modulus, compile="python-calculate")([[*map(int, row)] for row in case.rows]))


class LibreOffice:
    """Opens ringmat's CSV and saves it again, as CSV and as workbooks."""

    dialect = "csv"
    kinds = KINDS
    loads = None

    def __init__(self, write: Callable[[Case, str, Path], None]):
        self.write = write

    def is_installed(self):
        return shutil.which("soffice") is not None

    def samples(self, cases: list[Case], folder: Path):
        names = [f"{number}.csv" for number in range(len(cases))]
        for case, name in zip(cases, names, strict=True):
            self.write(case, "csv", folder / name)
        for suffix in ("csv", "xlsx", "ods"):
            profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
            command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "saved", *names]
            subprocess.run(command, cwd=folder, capture_output=True, check=True)
            for number, case in enumerate(cases):
                yield case, f"saved.{suffix}", folder / "saved" / f"{number}.{suffix}"


PACKAGES = {
    "sympy": Package("sympy", "sympy", SYMBOLIC, sympy_styles, ("sympy", sympy_loads)),
    "numpy": Package("numpy", "numpy", FLOATS, numpy_styles),
    "scipy": Package("mtx", "scipy", FLOATS, scipy_styles, ("mtx", scipy_loads)),
    "sheets": Package("csv", "openpyxl", ("integer", "decimal", "rational", "function"), sheet_styles),
    "sage": Package("sage", "passagemath_flint", (*FUNCTIONS, "modular"), sage_styles, ("sage", sage_loads)),
    "flint": Package("flint", "flint", (*NUMBERS, "modular"), flint_styles),
    "galois": Package("galois", "galois", ("modular",), galois_styles),
}
