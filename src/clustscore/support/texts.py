"""Many short texts as one array of UTF-8 bytes, so that none need be a Python string.

Such an array pads every text to the longest. Where that would waste too much, the texts are
strings in an array of objects instead, and each function here takes either.
"""

from collections.abc import Sequence

import numpy as np

from clustscore.support.arrays import Array, object_array

LONGEST_PADDED = 256
_AT_ONCE = 2**14
_ODD = np.uint64(0x9E3779B97F4A7C15)


def is_padded(texts: Array) -> bool:
    return texts.dtype.kind == "S"


def text_array(strings: Sequence[str]) -> Array:
    # Encoded as one, as a loop over millions would take most of the time of reading them.
    text = np.frombuffer("\0".join([*strings, ""]).encode(errors="surrogatepass"), np.uint8)
    stops = np.flatnonzero(text == 0)
    sizes = np.diff(stops, prepend=-1) - 1
    if len(stops) != len(strings) or sizes.max(initial=0) > LONGEST_PADDED:
        return object_array(strings)
    return texts_at(text, stops - sizes, sizes)


def strings_of(texts: Array) -> list[str]:
    if is_padded(texts):
        return [text.decode(errors="surrogatepass") for text in texts.tolist()]
    return list(texts.tolist())


def as_objects(values: Array) -> Array:
    """Padded texts as strings, and any other array as it is."""
    return object_array(strings_of(values)) if is_padded(values) else values


def texts_between(text: Array, starts: Array, stops: Array) -> Array:
    """These stretches of an array of bytes."""
    sizes = stops - starts
    if sizes.max(initial=0) > LONGEST_PADDED:
        whole = text.tobytes()
        return object_array([whole[at].decode() for at in map(slice, starts, stops)])
    return texts_at(text, starts, sizes)


def texts_at(text: Array, starts: Array, sizes: Array) -> Array:
    """Stretches that are short enough to pad."""
    width = int(sizes.max(initial=1))
    if starts.max(initial=0) + width > len(text):
        first = starts.min(initial=len(text))
        text, starts = np.append(text[first:], np.zeros(width, np.uint8)), starts - first
    # The text that starts at each byte.
    windows = np.ndarray(len(text) - width + 1, f"S{width}", text, strides=1)
    padded = windows[starts]
    if sizes.min(initial=width) < width:
        kept = np.tri(width + 1, width, -1, dtype=np.uint8).take(sizes, axis=0)
        padded.view(np.uint8)[:] *= kept.reshape(-1)
    return padded


def concatenated(several: Sequence[Array]) -> Array:
    """Arrays of texts, or of other values, end to end."""
    if len(several) == 1:
        return several[0]
    if all(map(is_padded, several)):
        return np.concatenate(several)
    return np.concatenate([as_objects(values) for values in several])


def joined(columns: Sequence[Array], separator: str) -> Array:
    """Each row's texts as one, which is empty if any of them is."""
    if len(columns) == 1:
        return columns[0]
    if not all(map(is_padded, columns)):
        rows = zip(*map(strings_of, columns), strict=True)
        return object_array([separator.join(row) if all(row) else "" for row in rows])
    whole = columns[0]
    for column in columns[1:]:
        whole = np.strings.add(np.strings.add(whole, separator.encode()), column)
    for column in columns:
        whole[are_empty(column)] = b""
    return whole


def are_empty(texts: Array) -> Array:
    if is_padded(texts):
        return np.asarray(np.ascontiguousarray(texts).view(np.uint8)[:: texts.itemsize] == 0)
    return np.asarray(texts == "")


def fingerprints(texts: Array) -> Array:
    """64 bits for each text, whatever its padding. Different texts hardly ever share theirs."""
    if not is_padded(texts):
        encoded = [string.encode(errors="surrogatepass") for string in texts.tolist()]
        texts = np.array(encoded, dtype=f"S{LONGEST_PADDED}")
    texts = texts.astype(f"S{min(texts.itemsize, LONGEST_PADDED)}", copy=False)
    words = -(-texts.itemsize // 8)
    found = np.zeros(len(texts), dtype=np.uint64)
    for start in range(0, len(texts), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        block = texts[some].astype(f"S{8 * words}").view(np.uint64).reshape(-1, words)
        hashes = found[some]
        # From the last word back, as the words of padding then leave a hash at 0.
        for word in block.T[::-1]:
            hashes ^= word
            hashes *= _ODD
            hashes ^= hashes >> np.uint64(32)
            hashes *= _ODD
    return found


def seem_distinct(hashes: Array) -> bool:
    """True only if the texts behind these fingerprints all differ."""
    ordered = np.sort(hashes)
    return not np.any(ordered[1:] == ordered[:-1])


def trimmed(ids: Array) -> Array:
    """Without spaces at their ends, as ids from files are, unless only those tell them apart."""
    if not _have_spaces(ids):
        return ids
    if is_padded(ids):
        found = np.strings.strip(ids)
        return found if seem_distinct(fingerprints(found)) else ids
    strings = list(map(str.strip, ids.tolist()))
    return object_array(strings) if len({*strings}) == len(ids) else ids


def _have_spaces(ids: Array) -> bool:
    """Whether all are texts, and one may have a space at an end."""
    if is_padded(ids):
        blocks = (ids[start : start + _AT_ONCE] for start in range(0, len(ids), _AT_ONCE))
        return any(b" " in block.tobytes() for block in blocks)
    try:
        text = "\0".join(["", *ids.tolist(), ""])
    except TypeError:
        return False
    return "\0 " in text or " \0" in text
