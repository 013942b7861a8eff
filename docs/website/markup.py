"""The few pieces of Markdown and HTML that pages are put together from."""

import hashlib
import io
from html import escape
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

SHARPNESS = 1.5  # of pictures: their pixels to a pixel of the page


def joined(*blocks: str) -> str:
    return "\n\n".join(filter(None, blocks))


def box(kind: str, *blocks: str) -> str:
    """Markdown inside an element that the style sheet knows."""
    return joined(f'<div class="{kind}">', *blocks, "</div>")


def folded(label: str, *blocks: str, kind: str = "fold") -> str:
    opening = f'<details class="{kind}"><summary>{escape(label)}</summary>'
    return joined(opening, *blocks, "</details>")


def fenced(text: str, language: str) -> str:
    return f"`````{language}\n{text.rstrip()}\n`````"


def raw(html: str) -> str:
    """HTML that Markdown must leave alone, blank lines and all."""
    return fenced(html, "{raw} html")


def toctree(pages: list[str], caption: str = "", *, hidden: bool = True) -> str:
    options = [":hidden:" if hidden else ":titlesonly:"]
    options += [f":caption: {caption}"] if caption else []
    return fenced("\n".join([*options, "", *pages]), "{toctree}")


def save(picture: Image.Image, folder: Path) -> str:
    """Write a picture under a name from its content, so that a repeated one is stored once."""
    picture = picture.convert("RGB")
    name = hashlib.sha256(picture.tobytes()).hexdigest()[:16] + ".webp"
    if not (folder / name).exists():
        small = io.BytesIO()  # for line art, a palette is both smaller and sharper than lossy WebP
        picture.quantize(128, Image.Quantize.MAXCOVERAGE).save(small, "webp", lossless=True)
        (folder / name).write_bytes(small.getvalue())
    return name


def image(source: str, size: tuple[int, int], alt: str) -> str:
    width, height = (round(side / SHARPNESS) for side in size)
    shape = f'width="{width}" height="{height}"'
    return f'<img src="{source}" {shape} alt="{escape(alt)}" loading="lazy">'


def figure_image(figure: Figure, folder: Path, address: str, alt: str) -> str:
    """Save a matplotlib figure in `folder`, which the page finds at `address`."""
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=100 * SHARPNESS, bbox_inches="tight")
    picture = Image.open(drawn)
    return image(f"{address}/{save(picture, folder)}", picture.size, alt)
