"""Runs `redirect simulate` and sums its figures, for the scripts of scripts/figures.d."""
import collections
import json
import os
import subprocess
import sys

VILLAGE = "assets/village.bake.ron"


def runs(*arguments):
    command = [os.environ["REDIRECT"], "simulate", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["runs"]


def per_100m(runs, figure="resets"):
    """The figure for each 100 m, by controller and reset."""
    sums, metres = collections.Counter(), collections.Counter()
    for run in runs:
        sums[run["controller"], run["reset"]] += run[figure]
        metres[run["controller"], run["reset"]] += run["metres"]
    return {pair: 100 * sums[pair] / metres[pair] for pair in metres}


def main(*parts):
    """Runs the parts that the command line names, or all."""
    parts = {part.__name__: part for part in parts}
    if unknown := [name for name in sys.argv[1:] if name not in parts]:
        sys.exit(f"there is no part `{unknown[0]}`; choose from {', '.join(parts)}")
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or parts:
        print(parts[name].__doc__)
        parts[name]()
