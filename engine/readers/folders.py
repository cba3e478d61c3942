"""Choosing the files of a folder or zip that make the picture: a stack of slices, or one file that holds it all."""

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace

from sierpinski.engine.errors import InputError
from sierpinski.engine.media.voxels import extent_in_words
from sierpinski.engine.readers import formats, numbering
from sierpinski.engine.readers.damage import damage_reported
from sierpinski.engine.readers.options import Box, ReadOptions, choose_dataset
from sierpinski.engine.readers.picture import Header, Picture
from sierpinski.engine.readers.sources import Entry, Source, without_gz
from sierpinski.engine.readers.stacks import set_bits_as_white, stacked

OpenFile = Callable[[Source, ReadOptions], Header]
Candidates = dict[str, list[Entry]]  # the pictures that might be meant, by name: the files of each, in order

_PICTURES = (*formats.HEADERS, *formats.IMAGES, *formats.CONTAINERS, *formats.RAW)  # the preferred first
_NOT_A_SLICE = re.compile(r"(?<![a-z])(mask|preview|thumb(nail)?s?|overview|readme|licen[cs]e)(?![a-z])")
_MINOR_SHARE = 0.25  # a stack with fewer slices than this share of the longest is passed over
_MOST_NAMED = 3


def _stem(entry: Entry) -> str:
    return posixpath.splitext(without_gz(entry.path))[0]


def _is_hidden(entry: Entry) -> bool:
    return any(part == "__MACOSX" or (part.startswith(".") and part.strip(".")) for part in entry.path.split("/"))


def _one_format_of_each(entries: Sequence[Entry], preferred: Sequence[str]) -> dict[str, Entry]:
    """Choose one file for each stem, where a name exists in several formats.

    A header stands for the data beside it; otherwise the format with the most files wins.
    """
    counts = Counter(formats.suffix_of(entry.name) for entry in entries)

    def rank(entry: Entry) -> tuple[bool, int, int, str]:
        suffix = formats.suffix_of(entry.name)
        return suffix not in formats.HEADERS, -counts[suffix], preferred.index(suffix), entry.path

    by_stem: dict[str, Entry] = {}
    for entry in sorted(entries, key=rank):
        by_stem.setdefault(_stem(entry), entry)
    return by_stem


def _numbered_stacks(by_stem: dict[str, Entry]) -> list[list[Entry]]:
    by_pattern: dict[tuple[str, str], list[str]] = defaultdict(list)
    for stem in by_stem:
        folder, name = posixpath.split(stem)
        by_pattern[folder, numbering.pattern_of(name)].append(name)
    stacks = []
    for (folder, _), names in sorted(by_pattern.items()):
        for stack in numbering.split_into_stacks(names):
            second_copy = re.fullmatch(r"(.*?)(?: \([12]\)| 2)", stack[0])  # file managers do not number the first
            if second_copy and posixpath.join(folder, second_copy[1]) in by_stem:
                stack.insert(0, second_copy[1])
            if len(stack) > 1:
                stacks.append([by_stem[posixpath.join(folder, name)] for name in stack])
    return stacks


def _name_of_stack(stack: list[Entry]) -> str:
    """A name for a stack of slices, as a shell pattern such as scan_*.png."""
    first, paths = stack[0].path, [entry.path for entry in stack]
    before = posixpath.commonprefix(paths).rstrip("0123456789")
    after = posixpath.commonprefix([path[::-1] for path in paths])[::-1].lstrip("0123456789")
    return f"{before}*{after}" if len(before + after) < len(first) else f"{first}…"


class _Folder:
    def __init__(self, name: str, entries: Sequence[Entry], open_file: OpenFile, options: ReadOptions) -> None:
        self._name, self._open_file, self._options = name, open_file, options
        self._visible = [entry for entry in entries if not _is_hidden(entry)]
        self._visible.sort(key=lambda entry: numbering.natural_key(entry.path))

    def _holds_a_volume(self, entry: Entry) -> bool:
        options = replace(self._options, dataset=None)
        try:
            with ExitStack() as resources, damage_reported(entry.name):
                return len(self._open_file(entry.open(resources), options).shape) > 2
        except InputError as error:
            return error.key in ("crop", "dataset")  # too large, or several arrays

    def _of_kind(self, suffixes: Sequence[str]) -> dict[str, Entry]:
        entries = [entry for entry in self._visible if formats.suffix_of(entry.name) in suffixes]
        return _one_format_of_each(entries, suffixes)

    def _stacks_and_volumes(self, by_stem: dict[str, Entry], look_inside: bool) -> Candidates:
        """Find the numbered stacks, and the single files that hold a volume.

        With `look_inside`, each file that is not a slice is opened, to see whether it holds a volume.
        """
        stacks = _numbered_stacks(by_stem)
        if look_inside:  # core1.tif and core2.tif may each be a whole scan
            stacks = [stack for stack in stacks if not self._holds_a_volume(stack[0])]
        longest = max(map(len, stacks), default=0)
        found = {_name_of_stack(stack): stack for stack in stacks if len(stack) >= _MINOR_SHARE * longest}
        if look_inside:
            slices = {entry.path for stack in stacks for entry in stack}
            others = [entry for entry in by_stem.values() if entry.path not in slices]
            found |= {entry.path: [entry] for entry in others if self._holds_a_volume(entry)}
        return _without_masks(found)

    def _candidates(self) -> Candidates:
        pictures, tables = self._of_kind(_PICTURES), self._of_kind(formats.TABLES)
        found = self._stacks_and_volumes(pictures, True) or self._stacks_and_volumes(tables, False)
        if found:
            return found
        for by_stem in (pictures, tables):  # no numbers in the names, and no volume in any file
            ordered = sorted(by_stem, key=numbering.natural_key)
            single = _without_masks({by_stem[stem].path: [by_stem[stem]] for stem in ordered})
            slices = [entry for (entry,) in single.values()]
            folders = {posixpath.dirname(entry.path) for entry in slices}
            alike = len(folders) == 1 and len({formats.suffix_of(entry.name) for entry in slices}) == 1
            if len(slices) > 1 and alike and formats.suffix_of(slices[0].name) not in formats.RAW:
                return {_name_of_stack(slices): slices} | (single if self._options.dataset else {})
            if single:
                return single
        if len(self._visible) == 1:  # its own reader will say what it is
            return {self._visible[0].path: self._visible}
        for entry in self._visible:
            formats.refuse_by_name(entry.name)
        raise InputError(f"{self._name} holds no pictures or slices")

    def _stack_header(self, files: list[Entry]) -> Header:
        shape = self._options.shape
        options = replace(self._options, shape=shape[-2:] if shape else None, dataset=None, crop=self._options.crop[:2])

        def open_slice(entry: Entry, resources: ExitStack) -> Header:
            return self._open_file(entry.open(resources), options)

        with ExitStack() as resources, damage_reported(files[0].name):
            first = open_slice(files[0], resources)

        def read_slice(entry: Entry, box: Box) -> Picture:
            with ExitStack() as resources, damage_reported(entry.name):
                header = open_slice(entry, resources)
                if len(header.shape) != 2 or header.shape != first.shape:
                    found, wanted = extent_in_words(header.shape), extent_in_words(first.shape[-2:])
                    raise InputError(f"{entry.name} is {found}, but each slice must be {wanted}, like {files[0].name}")
                return set_bits_as_white(header.read(box)).noting(*header.notes)

        def read(box: Box) -> Picture:
            return stacked([read_slice(entry, box[1:]) for entry in files[box[0]]])

        stems = [posixpath.basename(_stem(entry)) for entry in files]
        notes = [f"Stacked {len(files)} slices, from {files[0].name} to {files[-1].name}."]
        if len({numbering.pattern_of(stem) for stem in stems}) == 1:
            notes += numbering.doubts(stems)
        return replace(first, shape=(len(files), *first.shape[-2:]), read=read, notes=tuple(notes))

    def header(self, resources: ExitStack) -> Header:
        candidates, wanted = self._candidates(), self._options.dataset
        # --dataset may name an array inside the one file here, or say "file/array".
        inner = wanted if len(candidates) == 1 and wanted not in candidates else None
        for name in candidates:
            if wanted and wanted.startswith(f"{name}/"):
                wanted, inner = name, wanted.removeprefix(f"{name}/")
        sizes = {name: f"{len(files)} slices" if len(files) > 1 else "" for name, files in candidates.items()}
        is_one_file = len(candidates) == 1 and not any(sizes.values())
        chosen = choose_dataset(sizes, None if is_one_file else wanted, self._name)
        files = candidates[chosen]
        if len(files) > 1:
            header = self._stack_header(files)
        else:
            header = self._open_file(files[0].open(resources), replace(self._options, dataset=inner))
            header = replace(header, notes=(f"Read {chosen}.", *header.notes))
        if not (is_one_file and header.datasets):
            header = replace(header, dataset=chosen, datasets=tuple(candidates))
        return header.noting(*self._note_on_the_rest(files))

    def _note_on_the_rest(self, used: list[Entry]) -> list[str]:
        paths = {entry.path for entry in used}
        skipped = [entry.name for entry in self._visible if entry.path not in paths]
        if formats.suffix_of(used[0].name) in formats.HEADERS:
            skipped = [name for name in skipped if formats.suffix_of(name) not in formats.RAW]
        if not skipped:
            return []
        more = f" and {len(skipped) - _MOST_NAMED} more" if len(skipped) > _MOST_NAMED else ""
        return [f"Skipped {', '.join(skipped[:_MOST_NAMED])}{more}."]


def _without_masks(found: Candidates) -> Candidates:
    """The candidates without single files named as masks, previews and the like, unless nothing would be left."""
    kept = {name: files for name, files in found.items() if len(files) > 1 or not _NOT_A_SLICE.search(name.lower())}
    return kept or found


def read_header(
    name: str, entries: Sequence[Entry], open_file: OpenFile, options: ReadOptions, resources: ExitStack
) -> Header:
    """Choose the picture in a folder or zip, and return its header.

    `open_file` reads the header of one file. Whatever stays open goes on `resources`.
    """
    return _Folder(name, entries, open_file, options).header(resources)
