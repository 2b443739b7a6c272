"""Learn all the numbers that ship with closetable, and replace them in this checkout.

python -m training DATA_FOLDER [--without POPULATION,...]
"""

import argparse
import subprocess
import sys

STEPS = ("train", "change", "shapes", "misreporting")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__.splitlines()[0])
    parser.add_argument("folder", help="the data folder, which holds hmd_world/")
    parser.add_argument("--without", default="", help="populations to leave out, with commas")
    arguments = parser.parse_args()
    for step in STEPS:
        print(f"training/{step}.py", file=sys.stderr)
        words = [f"training.{step}", arguments.folder, "--without", arguments.without]
        if status := subprocess.call([sys.executable, "-m", *words]):
            sys.exit(status)
