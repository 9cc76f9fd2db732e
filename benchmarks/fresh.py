"""Time `make report` in fresh clones of this commit and of the first release, installation included."""

import subprocess
import tempfile
from pathlib import Path

from measure import ROOT, seconds

FIRST_RELEASE = "434cd66"


def fresh_report(commit: str) -> float:
    with tempfile.TemporaryDirectory() as name:
        clone = Path(name, "weedpop")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
        return seconds(lambda: subprocess.run(["make", "report"], cwd=clone, check=True, capture_output=True))


if __name__ == "__main__":
    # Ours goes first, so that it cannot gain from what the other leaves in pip's cache.
    ours, theirs = fresh_report("HEAD"), fresh_report(FIRST_RELEASE)
    verdict = "met" if ours / theirs <= 0.5 else "**missed**"
    cells = ["`make report` in a fresh clone", f"the same at {FIRST_RELEASE}", f"{ours:.3g}", f"{theirs:.3g}"]
    print(f"| {' | '.join(cells)} | {ours / theirs:.2g} | 0.5, {verdict} |")
