"""Choices that bytes make, and damage."""


def picker(data):
    """A byte makes one choice. When they are spent, the first item is taken."""
    source = iter(data)
    return lambda items: items[next(source, 0) % len(items)]


def rarely(pick, usual, odd, one_in=12):
    return pick(odd) if pick(range(one_in)) == one_in - 1 else usual


def some(pick, items, counts=(2, 2, 3, 1)):
    """Distinct ones, as many as there are."""
    left = list(items)
    return [left.pop(pick(range(len(left)))) for _ in range(pick(counts)) if left]


def damaged(pick, content, words):
    for _ in range(pick([1, 1, 2, 3])):
        start = (256 * pick(range(256)) + pick(range(256))) % (len(content) + 1)
        patch = pick([pick(words).encode(), b"", bytes([pick(range(256))])])
        content = content[:start] + patch + content[start + pick([0, 1, 1, 2, 5, 12]) :]
    return content
