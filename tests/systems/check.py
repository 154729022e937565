"""Has real systems print and save random matrices for ringmat to read, and load ringmat's output back.

    python tests/systems/check.py target/release/ringmat [SYSTEM ...] [--seed N] [--keep]

A system that is not installed is skipped, and that is said. `--keep` rewrites its files in `samples/`.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from matrices import Case, cases
from packages import PACKAGES, LibreOffice
from programs import PROGRAMS

SAMPLES = Path(__file__).with_name("samples")
BINARY = (".gz", ".mat", ".npy", ".npz", ".xlsx", ".ods")
# These styles draw fractions and powers on several lines, which ringmat refuses.
DRAWN = ("drawn", "drawn-ascii")


class Ringmat:
    def __init__(self, program: Path):
        self.program = program.resolve()

    def convert(self, *arguments, text=None):
        command = [self.program, "convert", *arguments]
        return subprocess.run(command, input=text, text=True, capture_output=True, check=False)

    def write(self, case: Case, output_format: str, path: Path):
        self.convert("-", "--format", output_format, "-o", path, text=case.native()).check_returncode()

    def outcome(self, case: Case, style: str, path: Path, dialect: str) -> tuple[str, str]:
        """How the file was read, and the evidence."""
        outcome = "read"
        done = self.convert(path, "--format", "json")
        if done.returncode == 2 and "--from" in done.stderr:
            outcome = "read with --from"
            done = self.convert(path, "--format", "json", "--from", dialect)
        if done.returncode != 0:
            is_fair = done.returncode == 2 and (style in DRAWN or "has left out" in done.stderr)
            return "refused as drawn or abridged" if is_fair else "REFUSED", done.stderr
        found = json.loads(done.stdout)
        expected = json.loads(self.convert("-", "--format", "json", text=case.native()).stdout)
        is_same = found["result"] == expected["result"] and ("GF" in found["ring"]) == bool(case.modulus)
        return outcome if is_same else "MISREAD", f"over {found['ring']}: {found['result']}"


def keep(name: str, system, read: list[tuple[Case, str, Path, str]]):
    """Saves each style for the first and the last kind of matrix that it was read for."""
    by_style = {}
    for sample in read:
        by_style.setdefault(sample[1], []).append(sample)
    sections = []
    for style, samples in by_style.items():
        for case, _, path, outcome in samples[-1:] if style.endswith(BINARY) else samples[:1] + samples[1:][-1:]:
            file_name = f"{name}-{case.kind}-{style}"
            dialect = "auto" if outcome == "read" else system.dialect
            if style.endswith(BINARY):
                shutil.copy(path, SAMPLES / file_name)
            body = "" if style.endswith(BINARY) else path.read_text()
            sections.append(f"@@@ {file_name} | {dialect} | {case.modulus or 0} | {case.joined()}\n{body}")
    (SAMPLES / f"{name}.samples").write_text("".join(sections))


def check(name: str, system, ringmat: Ringmat, matrices: list[Case], folder: Path, keeps: bool) -> Counter:
    counts = Counter()
    read = []
    for case, style, path in system.samples(matrices, folder):
        outcome, evidence = ringmat.outcome(case, style, path, system.dialect)
        counts[outcome] += 1
        if outcome.startswith("read"):
            read.append((case, style, path, outcome))
        if outcome.isupper():
            shown = "" if style.endswith(BINARY) or not path.exists() else path.read_text()[:300]
            print(f"{outcome}: {name}, {style}, {case.kind} {case.shape}\n{shown}{evidence[:400]}")
    if keeps:
        keep(name, system, read)
    if system.loads:
        kinds = (*system.kinds, "roots") if name == "pari" else system.kinds
        outputs = [(case, folder / f"output{k}") for k, case in enumerate(matrices) if case.kind in kinds]
        for case, path in outputs:
            ringmat.write(case, system.loads[0], path)
        for (case, path), is_same in zip(outputs, system.load_all(outputs, folder), strict=True):
            counts["loaded" if is_same else "NOT LOADED"] += 1
            if not is_same:
                print(f"NOT LOADED: {name}, {case.kind} {case.shape}\n{path.read_text()[:300]}")
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("program", type=Path)
    parser.add_argument("systems", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", action="store_true")
    arguments = parser.parse_args()
    ringmat = Ringmat(arguments.program)
    systems = PROGRAMS | PACKAGES | {"libreoffice": LibreOffice(ringmat.write)}
    matrices = cases(arguments.seed, few=arguments.keep)
    has_failed = False
    for name in arguments.systems or systems:
        if not systems[name].is_installed():
            print(f"{name}: SKIPPED, since it is not installed")
            has_failed |= bool(arguments.systems)
            continue
        with tempfile.TemporaryDirectory() as folder:
            counts = check(name, systems[name], ringmat, matrices, Path(folder), arguments.keep)
        print(f"{name}: " + ", ".join(f"{count} {outcome}" for outcome, count in counts.items()), flush=True)
        has_failed |= any(outcome.isupper() for outcome in counts)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
