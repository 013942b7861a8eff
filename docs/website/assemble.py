"""Gathers the pages, has Sphinx build them, checks the result and puts it in place."""

import multiprocessing
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from sphinxcontrib.katex import katex_version

from epiwidgets import InputError
from epiwidgets._course import lesson_name, lessons

from . import front, lesson, links, prose, reference
from .markup import joined, toctree

MOST_BYTES = 40_000_000

_HERE = Path(__file__).parent
_ROOT = _HERE.parents[1]
_CONTENTS = ".contents"  # the files of a build, which are all that the next one may replace
_LINK = re.compile(r"\]\(([\w./-]+)[#)]")


def build(out: Path, quick: bool, chosen: list[str] | None, repository: str | None) -> str:
    """Write the site to `out`, which stays as it was if the build fails."""
    running = set(map(lesson_name, chosen or list(lessons())[: 1 if quick else None]))
    address = links.repository(repository)
    earlier = earlier_files(out)
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        shutil.copytree(_HERE / "static", source / "static")
        shutil.copy(_HERE / "conf.py", source)
        fetch_katex(source / "static" / "katex")
        cards = _write_lessons(source, running, quick, address)
        manual = _write_manual(source)
        _write(source / "index.md", front.page(cards, manual, source / "extra" / "pictures"))
        _run_sphinx(source, site)
        if faults := links.faults(site):
            raise InputError("\n".join(["some links are wrong:", *faults]))
        size = sum(path.stat().st_size for path in _files(site))
        if size > MOST_BYTES:
            raise InputError(
                f"it takes {size / 1e6:.1f} MB, and may take {MOST_BYTES / 1e6:.0f}: "
                "lower FRAMES in docs/website/lesson.py"
            )
        put_in_place(site, out, earlier)
    return f"Built {out / 'index.html'}, {size / 1e6:.1f} MB in all."


def earlier_files(out: Path) -> list[Path]:
    """What an earlier build left in `out`. A folder that holds anything else is refused."""
    if (out / _CONTENTS).is_file():
        listed = set((out / _CONTENTS).read_text(encoding="utf-8").splitlines())
        return [path for path in _files(out) if path.relative_to(out).as_posix() in listed]
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"{out} holds something other than this site: name a new or empty folder")
    return []


def put_in_place(site: Path, out: Path, earlier: list[Path]) -> None:
    names = [path.relative_to(site).as_posix() for path in _files(site)]
    _write(site / _CONTENTS, "\n".join(names))
    for path in earlier:
        path.unlink()
    shutil.copytree(site, out, dirs_exist_ok=True)


def fetch_katex(folder: Path) -> None:
    """KaTeX's style sheet and fonts, which its Sphinx extension lacks."""
    package, npm = f"katex@{katex_version}", shutil.which("npm")
    needed = f"formulas need the fonts of {package}, which come from npm"
    if not npm:
        raise InputError(f"{needed}: install Node.js, so that npm is on the PATH")
    with tempfile.TemporaryDirectory() as scratch:
        command = [npm, "pack", "--prefer-offline", "--loglevel=error", package]
        ran = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
        if ran.returncode:
            raise InputError(f"{needed}: check its connection. It said:\n{ran.stderr}")
        (folder / "fonts").mkdir(parents=True)
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as archive:
            wanted = r"package/(?:dist/)?(katex\.min\.css|fonts/[\w-]+\.woff2|LICENSE)"
            for member in archive:
                if found := re.fullmatch(wanted, member.name):
                    (folder / found[1]).write_bytes(archive.extractfile(member).read())


def _write_lessons(
    source: Path, running: set[str], quick: bool, address: str | None
) -> list[lesson.Card]:
    pictures, downloads = source / "extra" / "pictures", source / "extra" / "lessons"
    pictures.mkdir(parents=True)
    downloads.mkdir()
    os.environ["TQDM_DISABLE"] = "1"
    frames = lesson.QUICK_FRAMES if quick else lesson.FRAMES
    # A new process for each lesson, as a student has a new kernel.
    context, workers = multiprocessing.get_context("spawn"), min(os.cpu_count() or 1, 4)
    with ProcessPoolExecutor(workers, context, max_tasks_per_child=1) as pool:
        pending = {
            path: pool.submit(lesson.page, path, pictures, address, frames)
            for name, path in lessons().items()
            if name in running
        }
        cards = []
        for name, path in lessons().items():
            text, card = (
                pending[path].result()
                if path in pending
                else lesson.page(path, pictures, address, frames=0)
            )
            print("Wrote", name, flush=True)
            _write(source / "lessons" / f"{name}.md", text)
            shutil.copy(path, downloads)
            _copy_linked_files(path, text, source)
            cards.append(card)
    return cards


def _write_manual(source: Path) -> list[str]:
    """Lay the pages out as in the repository, so that the same links serve both."""
    readme = _ROOT / "README.md"
    table = readme.read_text(encoding="utf-8").rpartition("## Manual")[2]
    pages = sorted(_ROOT.glob("docs/*.md"), key=lambda page: f"{table}{page.name}".find(page.name))
    generated = reference.pages()
    for name, text in generated.items():
        _write(source / "reference" / f"{name}.rst", text)
    for page in readme, *pages:
        text = prose.for_page(page.read_text(encoding="utf-8"))
        _copy_linked_files(page, text, source)
        if page.name == "api.md":
            listed = toctree([f"/reference/{name}" for name in generated], hidden=False)
            text = text.replace("\n## ", joined("", listed, "## "), 1)
        _write(source / page.relative_to(_ROOT), text)
    return ["Install <README>", *(f"docs/{page.stem}" for page in pages)]


def _copy_linked_files(page: Path, text: str, source: Path) -> None:
    for target in _LINK.findall(text):
        path = (page.parent / target).resolve()
        if path.is_file() and path.is_relative_to(_ROOT) and path.suffix != ".md":
            copy = source / path.relative_to(_ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)


def _run_sphinx(source: Path, site: Path) -> None:
    options = ["--quiet", "--fail-on-warning", "--doctree-dir", source.with_name("doctrees")]
    if subprocess.run([sys.executable, "-m", "sphinx", *options, source, site]).returncode:
        raise InputError("Sphinx found the faults above")
    # The theme's source maps, translations and templates are megabytes that no reader needs.
    for pattern in "*.map", "*.po", "*.mo", "*.html":
        for path in (site / "_static").rglob(pattern):
            path.unlink()


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
