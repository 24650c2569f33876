#!/usr/bin/env python3
"""The links of the book.

Usage: book_links.py preprocess   for mdBook: turns each link that leaves docs/ into a path
       book_links.py check BOOK   lists the dead links and missing pages of the built BOOK
"""

import json
import os
import re
import sys
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parents[2]


def without_outside_links(item: dict[str, Any]) -> dict[str, Any]:
    """The built book has only docs/, so any other file is named by its path in the repository."""

    def replace(link: re.Match[str]) -> str:
        path = os.path.normpath(Path("docs", item["path"]).parent / link[2])
        if path.startswith("docs/"):
            return link[0]
        return (
            f"`{path}`"
            if path.endswith(link[1].strip("`"))
            else f"{link[1]} (`{path}`)"
        )

    if "content" in item:
        item["content"] = re.sub(
            r"\[([^\[\]]+)\]\((\.\./[^)#]*)[^)]*\)", replace, item["content"]
        )
    return item


def is_dead(page: Path, link: str, book: Path) -> bool:
    path, _, anchor = unquote(unescape(link)).partition("#")
    target = (page.parent / path).resolve() if path else page
    if not (target.is_relative_to(book) and target.is_file()):
        return True
    return bool(anchor) and f'id="{anchor}"' not in target.read_text(encoding="utf-8")


def faults(book: Path) -> list[str]:
    found = []
    for source in sorted((ROOT / "docs").rglob("*.md")):
        name = source.relative_to(ROOT)
        page = book / source.relative_to(ROOT / "docs").with_suffix(".html")
        if page.exists():
            links = re.findall(
                r'<(?:a|img) [^>]*?(?:href|src)="([^":]*)"', page.read_text("utf-8")
            )
            found += [
                f"{name}: dead link {link}"
                for link in links
                if is_dead(page, link, book)
            ]
        elif source.name != "SUMMARY.md":
            found.append(f"{name} is not in docs/SUMMARY.md")
    for source in sorted(ROOT.glob("*.md")):
        for link in re.findall(r"\]\(docs/([^)]*#[^)]*)\)", source.read_text("utf-8")):
            if is_dead(book / "index.html", link.replace(".md#", ".html#"), book):
                found.append(f"{source.name}: dead link {link}")
    return found


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["preprocess"]:
            json.dump(
                json.load(sys.stdin.buffer, object_hook=without_outside_links)[1],
                sys.stdout,
            )
        case ["preprocess", "supports", _]:
            pass
        case ["check", folder]:
            sys.exit("\n".join(faults(Path(folder).resolve())) or None)
        case _:
            sys.exit(__doc__)
