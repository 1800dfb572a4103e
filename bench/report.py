"""Output that the benchmark scripts share."""

import sys


def progress(text):
    print(text, file=sys.stderr, flush=True)


def table(title, header, rows):
    """Print a Markdown table, as the docs have it."""
    print(f"\n{title}\n")
    for row in header, ["---"] * len(header), *rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
