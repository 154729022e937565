"""Fails if Rust files import each other, directly or in a circle. A re-export counts as the file that defines it."""

from __future__ import annotations

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Name = tuple[str, ...]
USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]*);", re.MULTILINE)
INLINE_PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


def leaves(tree: str) -> list[Name]:
    """The paths that a `use` tree names."""
    stack: list[Name] = [()]
    found = []
    for path, mark in re.findall(r"\s*([\w:*]*)(?: as \w+)?\s*([{},]|$)", tree):
        name = stack[-1] + tuple(part for part in path.split("::") if part not in ("", "self"))
        if mark == "{":
            stack.append(name)
        elif path:
            found.append(name)
        if mark == "}":
            stack.pop()
    return found


class Crate:
    def __init__(self, folder: Path) -> None:
        self.files: dict[Name, Path] = {}
        for file in sorted(folder.rglob("*.rs")):
            parts = file.relative_to(folder).with_suffix("").parts
            if parts[0] != "bin":
                self.files[parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts] = file
        self.exports: dict[Name, Name] = {}
        self.imports: dict[Name, list[Name]] = {}
        for module, file in self.files.items():
            code = re.sub(r"//.*", "", file.read_text(encoding="utf-8"))
            paths = [tuple(path.split("::")) for path in INLINE_PATH.findall(USE.sub("", code))]
            for is_public, tree in USE.findall(code):
                for path in leaves(tree):
                    if target := self.absolute(module, path):
                        self.exports[(*module, path[-1])] = target
                    if not is_public:
                        paths.append(path)
            self.imports[module] = [target for path in paths if (target := self.absolute(module, path))]

    def absolute(self, module: Name, path: Name) -> Name:
        """Nothing for a path into another crate."""
        if path[0] == "crate":
            return path[1:]
        if path[0] != "super" and (*module, path[0]) not in self.files:
            return ()
        while path and path[0] == "super":
            module = module[:-1]
            path = path[1:]
        return module + path

    def definer(self, path: Name) -> Name:
        length = max(k for k in range(len(path) + 1) if path[:k] in self.files)
        target = self.exports.get(path[: length + 1]) if length < len(path) else None
        return self.definer(target) if target else path[:length]

    def graph(self) -> dict[Path, set[Path]]:
        return {
            self.files[module]: {self.files[self.definer(path)] for path in paths} - {self.files[module]}
            for module, paths in self.imports.items()
        }


if __name__ == "__main__":
    for folder in ["src", "kernels/src", "python/src"]:
        try:
            TopologicalSorter(Crate(Path(folder)).graph()).prepare()
        except CycleError as error:
            sys.exit("these files import each other: " + " <- ".join(map(str, error.args[1])))
