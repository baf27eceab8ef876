"""The default `lifecast project` against importing pmdarima and matplotlib.pyplot."""

from statistics import median
from tempfile import TemporaryDirectory

from measuring import cost_of, verdict

REPEATS = 7


def main() -> bool:
    with TemporaryDirectory() as out:
        commands = (
            ["-c", "import pmdarima, matplotlib.pyplot"],
            ["-m", "lifecast", "project", "--out", out],
        )
        # The first round fills the caches of bytecode and fonts.
        rounds = [[cost_of(command) for command in commands] for _ in range(REPEATS + 1)][1:]
    imports, runs = (median(cost.seconds for cost in costs) for costs in zip(*rounds, strict=True))
    print(f"imports {imports:.2f} s, run {runs:.2f} s (medians of {REPEATS})")
    quick = verdict("time", runs / imports, 2.5)
    return verdict("memory", max(run.megabytes for _, run in rounds), 500, "MB") and quick


if __name__ == "__main__":
    raise SystemExit(not main())
