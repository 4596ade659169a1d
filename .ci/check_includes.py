"""Fails on an include that points up the layers of docs/design.md, or that closes a circle of folders or of files."""

import graphlib
import re
import sys
from collections import defaultdict
from pathlib import Path

# A folder may include only those in the rows above its own. The deepest match counts.
LAYERS = [
    ["plugin/include"],
    ["plugin/base", "plugin/spanning"],
    ["plugin/levelnd", "plugin/envelope"],
    ["plugin/pivoting", "plugin/incomplete"],
    ["plugin/distributed"],
    ["plugin"],
    ["adapters"],
    ["examples"],
]
# Only the files in the same folder may include these.
PRIVATE = [Path("plugin/levelnd/policy/thresholds.hpp")]


def layer_of(path: Path) -> tuple[int, str]:
    matches = [(row, folder) for row, folders in enumerate(LAYERS) for folder in folders if path.is_relative_to(folder)]
    return max(matches, key=lambda match: len(match[1]))


def find_includes(root: Path) -> list[tuple[Path, Path]]:
    """Each source with each of the project's headers that it includes, relative to `root`."""
    tops = [root / top for top in ("plugin", "adapters", "examples")]
    search_path = tops + [folder for top in tops for folder in top.rglob("include")]
    includes = []
    for source in (path for top in tops for path in top.rglob("*") if path.suffix in (".c", ".cpp", ".h", ".hpp")):
        for name in re.findall(r'^#include ["<](.+)[">]', source.read_text(), re.MULTILINE):
            found = [folder / name for folder in [source.parent, *search_path] if (folder / name).is_file()]
            includes += [(source.relative_to(root), header.resolve().relative_to(root)) for header in found[:1]]
    return includes


def find_circle(edges: list[tuple[Path, Path]]) -> list[str]:
    graph = defaultdict(set)
    for start, end in edges:
        graph[end].add(start)
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return ["a circle of includes: " + " -> ".join(map(str, error.args[1]))]
    return []


def find_faults(includes: list[tuple[Path, Path]]) -> list[str]:
    faults = []
    for source, header in includes:
        if layer_of(header) != layer_of(source) and layer_of(header)[0] >= layer_of(source)[0]:
            faults.append(f"{source} includes {header}, which is not in a lower layer")
        if header in PRIVATE and source.parent != header.parent:
            faults.append(f"{source} includes {header}, which only its own folder may read")
    # A folder's own files may both use its subfolders and serve them.
    folders = [(source.parent, header.parent) for source, header in includes
               if not source.is_relative_to(header.parent) and not header.is_relative_to(source.parent)]
    return faults + find_circle(includes) + find_circle(folders)


if __name__ == "__main__":
    sys.exit("\n".join(find_faults(find_includes(Path(__file__).resolve().parents[1]))) or None)
