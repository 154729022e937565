"""The systems that run as programs: what each prints and saves, and how each loads ringmat's output."""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from matrices import FLOATS, FUNCTIONS, NUMBERS, POLYNOMIALS, SYMBOLIC, Case


@dataclass
class Program:
    """`styles` prints the matrix M. A style with a file's suffix saves it as FILE instead."""

    dialect: str
    command: list[str]
    kinds: tuple[str, ...]
    define: Callable[[Case], str]
    say: str
    styles: dict[str, str]
    start: str = ""
    # An output format of ringmat, and a script that prints `same` if FILE in that format holds M.
    loads: tuple[str, Callable[[Case], str]] | None = None

    def is_installed(self):
        return shutil.which(self.command[0]) is not None

    def run(self, steps: list[str], folder: Path) -> list[str]:
        """What each step prints."""
        script = self.start + "\n" + "".join(f"{self.say % '@@@'}\n{step}\n" for step in steps) + self.say % "@@@"
        (folder / "script").write_text(script + "\n")
        done = subprocess.run(
            self.command, input=script + "\n", cwd=folder, text=True, capture_output=True, check=False
        )
        return re.split(r"(?m)^(?:i+\d+ : )?@@@ *\n", done.stdout)[1 : len(steps) + 1]

    def samples(self, cases: list[Case], folder: Path):
        jobs = [(case, style) for case in cases if case.kind in self.kinds for style in self.styles]
        steps = []
        for number, (case, style) in enumerate(jobs):
            steps += [self.define(case), self.styles[style].replace("FILE", f"{number}-{style}")]
        for number, ((case, style), printed) in enumerate(zip(jobs, self.run(steps, folder)[1::2], strict=True)):
            path = folder / f"{number}-{style}"
            if "." not in style:
                path.write_text(printed)
            yield case, style, path

    def load_all(self, outputs: list[tuple[Case, Path]], folder: Path) -> list[bool]:
        steps = [self.define(case) + "\n" + self.loads[1](case).replace("FILE", path.name) for case, path in outputs]
        return ["same" in printed for printed in self.run(steps, folder)]


def pari_matrix(case):
    columns = "; ".join(", ".join(row) for row in case.rows)
    rows, cols = case.shape
    matrix = f"matrix({rows}, {cols}, i, j, [{case.flat()}][(i - 1)*{cols} + j])" if rows == 1 else f"[{columns}]"
    return f"M = {matrix}*Mod(1, {case.modulus});" if case.modulus else f"M = {matrix};"


def pari_compares(case):
    """Roots are checked as floats. The names hold values, and other variables rank first, as after other work."""
    if case.kind != "roots":
        return 'x = 5; N = read("FILE"); x = \'x; if(N == M, print("same"));'
    lifted = "substvec(liftall(N), [variable(sqrt_2.mod), variable(sqrt_3.mod)], [sqrt(2), sqrt(3)])"
    return (
        'sqrt_2 = Mod(w2, w2^2 - 2); sqrt_3 = Mod(w3, w3^2 - 3); sqrt_6 = Mod(w6, w6^2 - 6); N = read("FILE");\n'
        f"N = subst({lifted}, variable(sqrt_6.mod), sqrt(6));\n"
        'if(norml2(subst(N - M, x, 3)) < 1e-30, print("same"));'
    )


PARI = Program(
    "pari",
    ["gp", "-q", "-f", "-D", "colors=no", "-s", "200M"],
    (*FUNCTIONS, "gaussian", "decimal", "modular"),
    pari_matrix,
    'print("%s")',
    {"shown": "M", "print": "print(M)", "printp": "printp(M)", "tex": "printtex(M)", "write.gp": 'write("FILE", M)'},
    loads=("pari", pari_compares),
)


def maxima_compares(_):
    return (
        'file: openr("FILE")$ text: ""$ while stringp(line: readline(file)) do text: sconcat(text, line)$\n'
        "N: apply(matrix, subst(%i, I, eval_string(text)))$\n"
        'if radcan(N - M) = 0*N or ratsimp(N - M) = zeromatrix(length(M), length(M[1])) then print("same")$'
    )


MAXIMA = Program(
    "maxima",
    ["maxima", "--very-quiet"],
    (*SYMBOLIC, "decimal"),
    lambda case: "M: " + case.joined("matrix([", "], [", "])$").replace("I", "%i"),
    'printf(true, "~%%%s~%%")$',
    {
        "line": "display2d: false$ M;",
        "drawn": "display2d: true$ M;",
        "grind": "grind(M)$",
        "tex": "tex(M)$",
        "stringout.mac": 'stringout("FILE", M)$',
    },
    # ringmat has no format for Maxima, whose lists are the native ones.
    loads=("text", maxima_compares),
)

OCTAVE = Program(
    "matlab",
    ["octave-cli", "--quiet", "--no-init-file"],
    FLOATS,
    lambda case: "format short; M = " + case.joined("[", "; ", "];"),
    "disp('%s')",
    {
        "shown": "M",
        "disp": "disp(M)",
        "long": "format long; M",
        "short-e": "format short e; M",
        "short-g": "format short g; M",
        "sparse": "sparse(M)",
        "single": "single(M)",
        "mat2str": "disp(mat2str(M))",
        "text.txt": "save('-text', 'FILE', 'M')",
        "sparse.txt": "S = sparse(M); save('-text', 'FILE', 'S')",
        "zip.gz": "save('-text', '-zip', 'FILE', 'M')",
        "v6.mat": "save('-v6', 'FILE', 'M')",
        "v7.mat": "save('-v7', 'FILE', 'M')",
        "sparse.mat": "S = sparse(M); save('-v7', 'FILE', 'S')",
        "csvwrite.csv": "csvwrite('FILE', M)",
    },
    start="warning('off', 'all'); function m = str2sym(text) m = eval(text); end",
    loads=("matlab", lambda case: "if isequal(eval(fileread('FILE')), M) disp('same'); end"),
)

MATHICS = Program(
    "mathematica",
    [str(Path(sys.executable).with_name("mathics")), "--quiet", "--colors", "none", "--file", "script"],
    SYMBOLIC,
    lambda case: "M = " + re.sub(r"sqrt\((\d)\)", r"Sqrt[\1]", case.joined("{{", "}, {", "}};")),
    'Print["%s"]',
    {
        "input-form": "Print[InputForm[M]]",
        "output-form": "Print[M]",
        "full-form": "Print[FullForm[M]]",
        "tex-form": "Print[TeXForm[MatrixForm[M]]]",
    },
    loads=(
        "mathematica",
        lambda case: 'If[(Get["FILE"] /. {x -> 3, y -> 5}) - (M /. {x -> 3, y -> 5}) == 0 M, Print["same"]]',
    ),
)

R = Program(
    "r",
    ["R", "--vanilla", "--no-echo"],
    FLOATS,
    lambda case: f"I <- 1i; M <- matrix(c({case.flat()}), nrow = {case.shape[0]}, byrow = TRUE)",
    'cat("%s\\n")',
    {
        "print": "print(M)",
        "dput": "dput(M)",
        "write.csv": 'write.csv(M, "FILE")',
        "write2.csv": 'write.csv2(M, "FILE")',
        "table.txt": 'write.table(M, "FILE")',
    },
)

GAP = Program(
    "gap",
    ["gap", "-q", "-b", "-A"],
    (*POLYNOMIALS, "laurent", "modular"),
    lambda case: f"M := {case.joined()}" + (f" * One(GF({case.modulus}));;" if case.modulus else ";;"),
    'Print("%s\\n");',
    # `Display` leaves out the modulus.
    {
        "print": 'Print(M, "\\n");',
        "shown": "M;",
        "display": 'if Characteristic(M) = 0 then Display(M); else View(M); Print("\\n"); fi;',
    },
    start='x := Indeterminate(Rationals, "x");; y := Indeterminate(Rationals, "y");;',
)

SINGULAR = Program(
    "singular",
    ["Singular", "-q", "--no-warn"],
    ("integer", "rational", "polynomial"),
    lambda case: f"matrix M[{case.shape[0]}][{case.shape[1]}] = {case.flat()};",
    'print("%s");',
    {"shown": "M;", "print": "print(M);"},
    start="ring r = 0, (x, y), dp; short = 0; option(noredefine);",
)

MACAULAY2 = Program(
    "macaulay2",
    ["M2", "--script", "script"],
    (*NUMBERS, "polynomial"),
    lambda case: "M = matrix" + case.joined("{{", "}, {", "}};"),
    'print "%s"',
    {"string": "print toString M", "external": "print toExternalString M", "tex": "print texMath M"},
    start="R = QQ[x, y]; printWidth = 0",
)

PROGRAMS = {
    "pari": PARI,
    "maxima": MAXIMA,
    "octave": OCTAVE,
    "mathics": MATHICS,
    "r": R,
    "gap": GAP,
    "singular": SINGULAR,
    "macaulay2": MACAULAY2,
}
