"""Punctuation, whose edges may neither cross another edge nor reach over a foreign word."""

from collections.abc import Iterable, Sequence

_OPENING = frozenset("([{«“„‘¿¡")
_CLOSING = frozenset(")]}»”’")


class _Shape:
    """Answers in constant time whether one token dominates another."""

    def __init__(self, heads: Sequence[int]) -> None:
        self.children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
        for token, head in enumerate(heads):
            self.children[head].append(token)
        order, waiting = [], list(self.children[-1])
        while waiting:
            order.append(waiting.pop())
            waiting += self.children[order[-1]]
        self._rank, self._size = [0] * len(heads), [1] * (len(heads) + 1)
        for rank, token in reversed(list(enumerate(order))):
            self._rank[token] = rank
            self._size[heads[token]] += self._size[token]

    def dominates(self, ancestor: int, token: int) -> bool:
        return ancestor < 0 or 0 <= self._rank[token] - self._rank[ancestor] < self._size[ancestor]


def stranded_punctuation(heads: Sequence[int], labels: Sequence[str]) -> list[int]:
    """The marks that the validator would refuse, in a tree with no cycle."""
    marks = [
        token
        for token, label in enumerate(labels)
        if label == "punct" and heads[token] >= 0 and abs(heads[token] - token) > 1
    ]
    if not marks:
        return []
    shape = _Shape(heads)
    return [mark for mark in marks if not _may_hang(mark, heads[mark], heads, shape)]


def _may_hang(mark: int, head: int, heads: Sequence[int], shape: _Shape) -> bool:
    step = 1 if head < mark else -1
    for token in range(head + step, mark, step):
        if not shape.dominates(head, token):
            return False
        if not shape.dominates(heads[token], head) and (heads[token] - mark) * step > 0:
            return False
        if any((child - mark) * step > 0 for child in shape.children[token]):
            return False
    return True


def hang_punctuation(
    forms: Sequence[str], heads: list[int], labels: Sequence[str], marks: Iterable[int]
) -> None:
    """Give these marks, and any that are then stranded, the highest head that they may have."""
    marks = sorted(marks)
    if not marks:
        return
    words = [token for token, label in enumerate(labels) if label != "punct"]
    beside: dict[int, tuple[int, int]] = {}
    for before, after in zip([-1, *words], [*words, len(heads)], strict=True):
        beside |= dict.fromkeys(range(before + 1, after), (before, after))
    moving = set(marks)
    for token in range(len(heads)):
        while heads[token] in moving:
            heads[token] = heads[heads[token]]
    shape = _Shape(heads)
    for mark in marks:
        before, after = beside[mark]
        heads[mark] = _highest(mark, before, after, forms[mark], heads, labels, shape)
    # Marks that all hang from the word beside them can be in no edge's way.
    while stranded := stranded_punctuation(heads, labels):
        for before, after in {beside[mark] for mark in stranded}:
            heads[before + 1 : after] = [after if before < 0 else before] * (after - before - 1)


def _highest(
    mark: int,
    before: int,
    after: int,
    form: str,
    heads: Sequence[int],
    labels: Sequence[str],
    shape: _Shape,
) -> int:
    """The head of the largest phrase that ends at the mark, or of the largest that starts there."""

    def phrase(word: int, other_side: int) -> int:
        known = 0 <= other_side < len(heads)
        while heads[word] >= 0 and not (known and shape.dominates(heads[word], other_side)):
            if (heads[word] - mark) * (word - mark) < 0:
                break
            word = heads[word]
        return word

    if before < 0 or after == len(heads):
        return phrase(after if before < 0 else before, -1)
    left, right = phrase(before, after), phrase(after, before)
    if form in _OPENING or form in _CLOSING:
        return right if form in _OPENING else left
    if shape.dominates(left, after) or shape.dominates(right, before):
        return right if shape.dominates(left, after) else left
    return left if heads[left] > mark and labels[right] != "conj" else right
