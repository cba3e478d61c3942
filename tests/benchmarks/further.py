"""Escape and Returns on the carpet: the rate of walking beside `measure`'s, and the errors after ten seconds."""

import time

import sierpinski

_SECONDS_FOR_A_RATE, _ROUNDS = 2, 3


def main():
    for name in ("carpet", "sponge", "vicsek"):
        sierpinski.escape(name, walks=128)
        ratios = []
        for _ in range(_ROUNDS):
            run, began = sierpinski.measure(name, seconds=_SECONDS_FOR_A_RATE), time.perf_counter()
            escape = sierpinski.escape(name, seconds=_SECONDS_FOR_A_RATE)
            ratios.append(escape.steps / (time.perf_counter() - began) / (run.tally.steps / run.walk_seconds))
        print(f"{name}: Escape walks at {sorted(ratios)[_ROUNDS // 2]:.2f} of measure's rate")
    print(f"the carpet's ratio from r = 27 to 81 after 10 s: {sierpinski.escape('carpet', seconds=10).ratio}")
    print(f"its d_s after 10 s: {sierpinski.returns('carpet', seconds=10).d_s}")
