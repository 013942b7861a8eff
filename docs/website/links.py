"""Addresses: Binder's for a lesson, and a check of all those in the built pages."""

import os
import re
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from bs4 import BeautifulSoup

from epiwidgets import InputError


def repository(setting: str | None) -> str | None:
    """The repository's public address, from the setting or from GitHub Actions; else None."""
    if not setting:
        parts = [os.environ.get(f"GITHUB_{name}") for name in ("SERVER_URL", "REPOSITORY")]
        return "/".join(parts) if all(parts) else None
    # No name or password either, as the address is published.
    if not re.fullmatch(r"https://[\w.-]+(:\d+)?(/[\w.~-]+)+/?", setting):
        raise InputError("the repository must be a public address such as https://HOST/OWNER/NAME")
    return setting.rstrip("/")


def binder(address: str, lesson: str) -> str:
    parts = urlsplit(address)
    on_github = parts.netloc == "github.com"
    where = f"gh{parts.path.removesuffix('.git')}" if on_github else f"git/{quote(address, '')}"
    return f"https://mybinder.org/v2/{where}/HEAD?labpath=lessons%2F{lesson}.ipynb"


def faults(site: Path) -> list[str]:
    """Links that lead nowhere, and files loaded from outside. Sphinx does not look into HTML."""
    site = site.resolve()
    pages = {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in site.rglob("*.html")
    }
    anchors = {path: {tag["id"] for tag in page(id=True)} for path, page in pages.items()}
    found = []
    for path, page in pages.items():
        for key in "href", "src", "srcset":
            for tag in page(attrs={key: True}):
                link = urlsplit(tag[key])
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                if link.scheme or link.netloc:
                    fault = tag.name != "a" and link.scheme != "data" and "loads from outside"
                elif not (target.is_file() and target.is_relative_to(site)):
                    fault = "links to a missing file"
                else:
                    lost = link.fragment and unquote(link.fragment) not in anchors.get(target, ())
                    fault = lost and "links to a missing anchor"
                if fault:
                    found.append(f"{path.relative_to(site).as_posix()} {fault}: {tag[key]}")
    return sorted(set(found))
