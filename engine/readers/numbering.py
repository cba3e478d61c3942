"""Which files of a folder are the slices of one stack, in what order, and whether any are missing."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

_DIGITS = re.compile(r"[0-9]+")
_NUMBER = re.compile(r"(?:(?<![^_=])-)?[0-9]+(?:\.[0-9]+)*")  # 7, 0.25 or 1.12; the dash of z_-3 is a minus sign
_MOST_NAMED = 4

Numbers = tuple[Fraction, ...]


def pattern_of(stem: str) -> str:
    """A name with * for each number, which all the slices of a stack share."""
    return _NUMBER.sub("*", stem.lower())


def natural_key(stem: str) -> list[tuple[str, int]]:
    """A key for natural sorting, which puts s2 before s10."""
    words, numbers = _DIGITS.split(stem.lower()), _DIGITS.findall(stem)
    return list(zip(words, [*map(int, numbers), -1], strict=True))


def _usual_step(values: Sequence[Fraction]) -> Fraction:
    """The commonest step between sorted, distinct values. A tie goes to the smallest."""
    steps = Counter(after - before for before, after in pairwise(values))
    return min(steps, key=lambda step: (-steps[step], step))


def _unevenness(values: Sequence[Fraction]) -> float:
    """The number of steps between the sorted values that differ from the commonest step.

    Infinite if two values are the same.
    """
    ordered = sorted(set(values))
    if len(ordered) < len(values):
        return float("inf")
    step = _usual_step(ordered)
    return sum(after - before != step for before, after in pairwise(ordered))


def _read_one_place(texts: list[str]) -> list[Numbers]:
    """Parse the number that stands at one position in each file name.

    1.12 may be a decimal, or the 12th slice of scan 1.
    """
    dotted = [tuple(Fraction(int(part)) for part in text.split(".")) for text in texts]
    distinct = sorted(set(texts))
    if len(distinct) == 1 or any(text.count(".") > 1 for text in texts):
        return dotted
    as_decimals = _unevenness([Fraction(text) for text in distinct])
    if all("." in text for text in distinct):
        wholes, counters = zip(*(text.split(".") for text in distinct), strict=True)
        as_counters = _unevenness([Fraction(int(counter)) for counter in counters])
        if as_decimals == float("inf") or (len(set(wholes)) == 1 and as_counters < as_decimals):
            return dotted
    return [(Fraction(text),) for text in texts]


def varying_numbers(stems: Sequence[str]) -> list[Numbers]:
    """The numbers in each of several names of one pattern, without those that are the same in all."""
    places = [_read_one_place(list(texts)) for texts in zip(*map(_NUMBER.findall, stems), strict=True)]
    columns = [column for place in places for column in zip(*place, strict=False) if len(set(column)) > 1]
    return list(zip(*columns, strict=True)) if columns else [() for _ in stems]


def split_into_stacks(stems: Sequence[str]) -> list[list[str]]:
    """Sort names of one pattern into ordered stacks.

    Two numbers that vary independently, as in s01_c1 and s01_c2, make several stacks.
    """
    numbers = dict(zip(stems, varying_numbers(stems), strict=True))
    ordered = sorted(stems, key=lambda stem: (numbers[stem], stem))
    distinct = [len(set(column)) for column in zip(*numbers.values(), strict=True)]
    if len(distinct) < 2 or max(distinct) == len(stems):
        return [ordered]
    slice_place = max(range(len(distinct)), key=lambda place: (distinct[place], place))
    stacks: dict[Numbers, list[str]] = defaultdict(list)
    for stem in ordered:
        stacks[numbers[stem][:slice_place] + numbers[stem][slice_place + 1 :]].append(stem)
    # The hours, minutes and seconds of a time stamp vary too, but into many small groups.
    few_and_long = len(stacks) <= max(distinct) <= 2 * min(len(stack) for stack in stacks.values())
    return list(stacks.values()) if few_and_long or len(stacks) * max(distinct) == len(stems) else [ordered]


def _renumbered(stem: str, other: str, number: Fraction) -> str:
    """`stem`, with `number` in the one place where it differs from `other`."""
    for found, theirs in zip(_DIGITS.finditer(stem), _DIGITS.findall(other), strict=False):
        if found[0] != theirs:
            return f"{stem[: found.start()]}{int(number):0{len(found[0])}d}{stem[found.end() :]}"
    return stem


def doubts(stems: Sequence[str]) -> list[str]:
    """Notes on gaps, duplicates or an unclear order in one stack's numbering. The names must be in order."""
    numbers = varying_numbers(stems)
    for (one, its), (other, theirs) in pairwise(zip(stems, numbers, strict=True)):
        if its == theirs:
            return [f"{one} and {other} have the same number: both were used."]
    counters = [column for column in zip(*numbers, strict=True) if len(set(column)) == len(stems)]
    if not counters:
        return ["Several numbers vary in their names: check the order."]
    values = counters[0]
    if list(values) != sorted(values):
        return ["Several numbers vary in their names: check the order."]
    step = _usual_step(values)
    gaps = []
    for (before, low), (after, high) in pairwise(zip(stems, values, strict=True)):
        if high - low <= step:
            continue
        if low >= 0 and low.denominator == step.denominator == 1 and high - low >= 2 * step:
            first, last = (_renumbered(before, after, number) for number in (low + step, high - step))
            gaps.append(first if first == last else f"{first} to {last}")
        else:
            gaps.append(f"what lies between {before} and {after}")
    if not gaps:
        return []
    more = f" and {len(gaps) - _MOST_NAMED} more" if len(gaps) > _MOST_NAMED else ""
    return [f"The numbering has a gap: missing {', '.join(gaps[:_MOST_NAMED])}{more}. The rest were joined up."]
