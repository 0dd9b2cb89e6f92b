"""Fails if a link between the project's pages, or a citation of a page in the code, leads nowhere.

Usage: check_links.py, anywhere in a git checkout.

In a Markdown file, each relative link must name a file that exists, and its anchor must name a
heading of that file. Links to other sites are not followed.

In any other text file, each page under docs/ that is mentioned must exist. A comment cites a
heading by quoting it, with its capital letter, in the same sentence as the page. It may stop at a
comma of the heading, and may also quote the bold title that opens a paragraph.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

FENCED_CODE = re.compile(r"^ *(```|~~~).*?^ *\1", re.MULTILINE | re.DOTALL)
INLINE_CODE = re.compile(r"(`+).+?\1")
HEADING = re.compile(r"^#{1,6} +(.+?) *$", re.MULTILINE)
PARAGRAPH_TITLE = re.compile(r"^\*\*(.+?)\.?\*\*", re.MULTILINE)
# An inline link or image, the definition of a reference, or an HTML attribute.
LINK = re.compile(r'\]\(<?([^\s)>]+)|^\[[^\]^]+\]: +(\S+)|\b(?:src|href)="([^"]+)"')
COMMENT = re.compile(r"\s*(?://[/!]?|#(?= ))(.*)")
PAGE = re.compile(r"(?<![\w/])docs/[\w-]+\.md")
PAGE_OR_HEADING = re.compile(rf'({PAGE.pattern})|"([A-Z][^"]*)"')
# A full stop and a space end a sentence, unless they stand between quotation marks.
SENTENCE = re.compile(r'(?:"[^"]*"|\.(?!\s)|[^.])+')


class Fault(NamedTuple):
    line: int
    reason: str


def without_fenced_code(page: Path) -> str:
    """The text of a page, with its code blocks blanked so that each line keeps its number."""
    text = page.read_text(encoding="utf-8")
    return FENCED_CODE.sub(lambda block: "\n" * block[0].count("\n"), text)


@cache
def headings(page: Path) -> list[str]:
    return [heading.replace("`", "") for heading in HEADING.findall(without_fenced_code(page))]


def citable_titles(page: Path) -> set[str]:
    """The titles that a comment may quote."""
    shortened = [heading.partition(",")[0] for heading in headings(page)]
    return {*headings(page), *shortened, *PARAGRAPH_TITLE.findall(without_fenced_code(page))}


def anchors(page: Path) -> set[str]:
    """The anchors that GitHub gives to the headings. A repeated heading gets -1, -2 and so on."""
    found: set[str] = set()
    for heading in headings(page):
        text = re.sub(r"\]\([^)]*\)", "", heading)
        stem = re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-")
        anchor, repeats = stem, 0
        while anchor in found:
            repeats += 1
            anchor = f"{stem}-{repeats}"
        found.add(anchor)
    return found


def broken_links(page: Path) -> Iterator[Fault]:
    for number, line in enumerate(without_fenced_code(page).split("\n"), 1):
        # An indented line is code, unless it is an item of a nested list.
        if re.match(r" {4,}(?![-*] |\d+\. )\S", line):
            continue
        for match in LINK.finditer(INLINE_CODE.sub("", line)):
            link = match[1] or match[2] or match[3]
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            target = page.parent / unquote(url.path) if url.path else page
            anchor = unquote(url.fragment)
            if not target.exists():
                yield Fault(number, f"the link {link} names no file")
            elif anchor and target.suffix == ".md" and anchor not in anchors(target):
                yield Fault(number, f"the link {link} names no heading")


def comments(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Each paragraph of comment lines, joined into one line, with the number of its first."""
    texts = (match[1].strip() if (match := COMMENT.match(line)) else "" for line in lines)
    for is_comment, group in groupby(enumerate(texts, 1), key=lambda line: bool(line[1])):
        if is_comment:
            paragraph = list(group)
            yield paragraph[0][0], " ".join(text for _, text in paragraph)


def cited_headings(sentence: str) -> Iterator[tuple[str, str]]:
    """Each heading that a sentence quotes, with the page that it belongs to.

    If the sentence names a page first, each heading belongs to the page before it.
    If it quotes a heading first, each heading belongs to the page after it.
    """
    mentions: list[tuple[str, str]] = PAGE_OR_HEADING.findall(sentence)
    if mentions and not mentions[0][0]:
        mentions.reverse()
    current_page = ""
    for page, heading in mentions:
        current_page = page or current_page
        if heading and current_page:
            yield current_page, heading.replace("`", "")


def broken_citations(root: Path, file: Path) -> Iterator[Fault]:
    try:
        lines = file.read_text(encoding="utf-8").split("\n")
    except UnicodeDecodeError:
        return
    for number, line in enumerate(lines, 1):
        for page in PAGE.findall(line):
            if not (root / page).exists():
                yield Fault(number, f"there is no page {page}")
    for number, comment in comments(lines):
        for sentence in SENTENCE.findall(comment):
            for page, heading in cited_headings(sentence):
                if (root / page).exists() and heading not in citable_titles(root / page):
                    yield Fault(number, f'{page} has no heading "{heading}"')


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], encoding="utf-8")


def main() -> int:
    root = Path(git("rev-parse", "--show-toplevel").strip())
    names = git("-C", str(root), "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    files = [root / name for name in sorted(set(names.split("\0"))) if (root / name).is_file()]
    broken = 0
    for file in files:
        faults = broken_links(file) if file.suffix == ".md" else broken_citations(root, file)
        for fault in faults:
            print(f"{file.relative_to(root)}:{fault.line}: {fault.reason}")
            broken += 1
    print(f"Broken links and citations in {len(files)} files: {broken}.")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
