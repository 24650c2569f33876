#!/usr/bin/env python3
"""Checks the structure of the Rust source: tests/scripts/structure.py [ROOT]

No files may import each other in a circle, and no two types may have one name. A re-export is no
import, and a name that is reached through one counts as an import of the file that defines it.
No test may lie where cargo does not run it.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

ModulePath = tuple[str, ...]

NOT_CODE = re.compile(
    r"""//[^\n]*|/\*.*?\*/|r(\#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""",
    re.DOTALL,
)
USE = re.compile(r"(pub(?:\([^)]*\))?\s+)?\buse\s+([\w\s:{},*]+);")
INLINE_PATH = re.compile(r"(?<![\w:$])\w+(?:::\w+)+")
TYPE = re.compile(r"^(?:pub\S* )?(?:struct|enum|trait|type) (\w+)", re.MULTILINE)
SHARED_NAMES = Path(__file__).with_name("shared-type-names.txt")


@dataclass
class Module:
    file: Path
    code: str
    # What each name that a `use` brings in stands for.
    names: dict[str, ModulePath]
    imports: list[ModulePath]


def expand(tree: str) -> Iterator[tuple[str, ModulePath]]:
    """Each name and path of a `use` tree."""
    prefixes: list[ModulePath] = [()]
    for text, end in re.findall(r"([^{},]*)([{},]|$)", tree):
        text, _, alias = text.partition(" as ")
        path = prefixes[-1] + tuple(re.findall(r"\w+|\*", text))
        if end == "{":
            prefixes.append(path)
        elif text.strip():
            path = path[:-1] if path[-1] == "self" else path
            yield alias.strip() or path[-1], path
        if end == "}":
            prefixes.pop()


def read_module(file: Path) -> Module:
    code = NOT_CODE.sub("", file.read_text())
    code = re.split(r"^#\[cfg\(test\)\]\nmod \w+ \{", code, flags=re.MULTILINE)[0]
    module = Module(file, code, {}, [])
    for is_public, tree in USE.findall(code):
        for name, path in expand(tree):
            module.names[name] = path
            if not is_public:
                module.imports.append(path)
    body = USE.sub("", code)
    module.imports += [tuple(path.split("::")) for path in INLINE_PATH.findall(body)]
    return module


def read_crate(source: Path) -> dict[ModulePath, Module]:
    crate = {}
    for file in sorted(source.rglob("*.rs")):
        parts = file.relative_to(source).with_suffix("").parts
        is_root = parts[-1] == "mod" or parts in [("lib",), ("main",)]
        crate[parts[:-1] if is_root else parts] = read_module(file)
    return crate


def definer(
    crate: dict[ModulePath, Module], at: ModulePath, path: ModulePath, hops: int = 8
) -> Path | None:
    """The file that defines what `path` means in the module `at`, if it is in this crate."""
    for index, name in enumerate(path):
        if name in ("crate", "super", "self"):
            at = {"crate": (), "super": at[:-1], "self": at}[name]
        elif (*at, name) in crate:
            at = (*at, name)
        elif (meant := crate[at].names.get(name)) and meant[0] != name and hops:
            return definer(crate, at, meant + path[index + 1 :], hops - 1)
        else:
            return crate[at].file if index else None
    return None


def circles(crate: dict[ModulePath, Module]) -> set[tuple[Path, ...]]:
    """Each group of files that all lead to each other."""
    imported = {
        module.file: {definer(crate, at, path) for path in module.imports}
        - {module.file}
        for at, module in crate.items()
    }
    reached: dict[Path, set[Path]] = {}
    for start in imported:
        found, pending = reached.setdefault(start, set()), [start]
        while pending:
            new = {file for file in imported[pending.pop()] if file} - found
            found |= new
            pending += new
    groups = (sorted(b for b in reached[a] if a in reached[b]) for a in reached)
    return {tuple(group) for group in groups if group}


def idle_tests(manifest: Path) -> Iterator[Path]:
    """Files with tests in a library that has `test = false`, or that no `mod` names."""

    def with_tests(folder: str) -> list[Path]:
        files = sorted(manifest.with_name(folder).rglob("*.rs"))
        return [
            file for file in files if "#[test]" in NOT_CODE.sub("", file.read_text())
        ]

    if re.search(
        r"^\[lib\]\n(?:.+\n)*test = false", manifest.read_text(), re.MULTILINE
    ):
        yield from with_tests("src")
    for file in with_tests("tests"):
        folder = file.parent
        parents = [folder / "main.rs", folder / "mod.rs", folder.with_suffix(".rs")]
        is_named = any(
            p.exists() and f"mod {file.stem};" in p.read_text() for p in parents
        )
        if not (is_named or file in parents or folder.name == "tests"):
            yield file


def faults(root: Path) -> Iterator[str]:
    found = (
        m for depth in ("*", "*/*", "*/*/*") for m in root.glob(f"{depth}/Cargo.toml")
    )
    manifests = sorted(m for m in found if m.relative_to(root).parts[0] != "target")
    if not manifests:
        yield f"there is no crate in {root}"
    for manifest in manifests:
        for file in idle_tests(manifest):
            yield f"the tests in this file never run: {file.relative_to(root)}"
    outside = {"tests", "examples"}
    types = defaultdict(list)
    for manifest in sorted(
        m for m in manifests if not outside & set(m.relative_to(root).parts)
    ):
        crate = read_crate(manifest.with_name("src"))
        for group in sorted(circles(crate)):
            files = " ".join(str(file.relative_to(root)) for file in group)
            yield f"these files import each other in a circle: {files}"
        for module in crate.values():
            for name in TYPE.findall(module.code):
                types[name].append(str(module.file.relative_to(root)))
    listed = SHARED_NAMES.read_text().splitlines()
    shared = {
        line.split()[0]: line.split()[1:] for line in listed if line and line[0] != "#"
    }
    for name, files_of_name in sorted(types.items()):
        patterns = shared.get(name, [])
        is_listed = all(
            any(fnmatch(file, each) for each in patterns) for file in files_of_name
        )
        if len(set(files_of_name)) > 1 and not is_listed:
            yield f"several types are called {name}: {' '.join(files_of_name)}"


if __name__ == "__main__":
    found = list(faults(Path(sys.argv[1] if sys.argv[1:] else ".")))
    for fault in found:
        print(f"error: {fault}", file=sys.stderr)
    sys.exit(1 if found else 0)
