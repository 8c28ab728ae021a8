"""Importance for PFDavg and for the frequency, against running the measure again for each event. In CPU seconds."""

import time

import relang

TRAINS = 100
MODEL = f"""
mission 4 y
for i in 1..{TRAINS} {{
  event hidden[i]: tested(i * 1e-8 /h, 1 y)
  event detected[i]: repairable(i * 1e-7 /h, mttr = 8 h)
  gate train[i] = hidden[i] or detected[i]
}}
gate lost = atleast(4, train[*])
"""
TRIED = 5


def main() -> None:
    model = relang.loads(MODEL)
    model.sil()
    for measure in ("pfd_avg", "frequency"):
        start = time.process_time()
        model.importance(measure=measure)
        middle = time.process_time()
        for name in model.events[:TRIED]:
            model.sweep(name, [0.0, 1.0], measure=measure)
        at_once, one_by_one = middle - start, (time.process_time() - middle) * len(model.events) / TRIED
        print(f"{measure}: {at_once:.2f} s; event by event, scaled up from {TRIED}: {one_by_one:.1f} s")


if __name__ == "__main__":
    main()
