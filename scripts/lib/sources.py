"""Where the data behind the figures comes from, for the scripts of scripts/figures.d.

`python3 -m sources NAME...` fails, and names the source, unless the corpus has all of these.
"""
import importlib
import os
import sys
from pathlib import Path

CORPUS = Path(os.environ.get("REDIRECT_CORPUS", "corpus"))
TOOLS = Path(os.environ.get("REDIRECT_TOOLS", "tools"))

THOR = "the THÖR data set (Rudenko et al.), through github.com/test-bai-cpu/CLiFF-LHMP"
RECAST = "github.com/recastnavigation/recastnavigation"
# By the start of a path within the corpus. The longest that fits counts.
SOURCES = {
    "arc": "runs of ARC's simulator (Williams et al.), github.com/pasumi/pasumi",
    "floors": "synthetic levels, with github.com/MozillaReality/hello-webxr and github.com/godotengine/godot-demo-projects",
    "geometry": RECAST,
    "geometry/bridges": "github.com/isaac-mason/navcat",
    "geometry/house": "github.com/ikpil/DotRecast",
    "mocap": "mocap.cs.cmu.edu, subjects 2, 7, 9, 16, 35 and 91, as BVH",
    "museum": "the user study in github.com/Flame1190/CompSci-715-Unity",
    "navmeshes": "github.com/Mugen87/yuka, Mugen87/dive, janhohenheim/rerecast and vleue/polyanya",
    "navmeshes/arena": "github.com/Mugen87/dive",
    "navmeshes/complex": "github.com/Mugen87/yuka",
    "navmeshes/dungeon": "github.com/janhohenheim/rerecast",
    "navmeshes/house": "github.com/Mugen87/yuka",
    "navmeshes/iron_harvest": "the Iron Harvest benchmark in github.com/vleue/polyanya",
    "navmeshes/ramps": "github.com/donmccurdy/three-pathfinding",
    "navmeshes/thor": THOR,
    "tracks": "github.com/TUMFTM/racetrack-database",
    "village": "`redirect simulate assets/village.bake.ron --walker shortest --save-walk` at commit 6ed8837",
    "walks/thor": THOR,
    "walks/vr": "the recorded walks in github.com/yaoling1997/OpenRDW",
}


def have(*names):
    """Whether the corpus has these files or folders. The source of each missing one is printed."""
    missing = [str(name) for name in names if not (CORPUS / name).exists()]
    for name in missing:
        start = max((start for start in SOURCES if name.startswith(start)), key=len, default=None)
        print(f"not measured without {name} in REDIRECT_CORPUS; it is from {SOURCES.get(start, 'the corpus')}", flush=True)
    return not missing


def tool(name):
    """The module of an outside check, or None. The checks are not published."""
    if not (TOOLS / f"{name}.py").exists():
        print(f"going on without the outside check {name}.py, which is not in REDIRECT_TOOLS", flush=True)
        return None
    sys.path.append(str(TOOLS))
    return importlib.import_module(name)


if __name__ == "__main__":
    sys.exit(not have(*sys.argv[1:]))
