"""The guaranteed interval for nus9601, the Aralia tree whose exact diagram does not fit, with default settings.

usage: python benchmarks/interval.py
"""

from measuring import agree, aralia, relang, run, verdict

QUOTED = 9.94453321e-06  # by a public benchmark suite; not verified here, except by lying in the interval


def main() -> None:
    ours = run(relang("probability", aralia() / "nus9601.xml"))
    lower, upper = ours.json["lower"], ours.json["upper"]
    agree(lower <= QUOTED <= upper, "the quoted value is outside the interval")
    print(f"{lower:.6g} to {upper:.6g} in {ours}")
    verdict("within 60 s and 8 GB", ours.seconds <= 60 and ours.megabytes <= 8192)
    verdict(f"within 10 % ({upper / lower - 1:.2%})", upper <= 1.1 * lower)


if __name__ == "__main__":
    main()
