"""What a notebook's text becomes on a page."""

import re

import nbformat

LIVE_ONLY = "live-only"

_LIVE_SPAN = re.compile(rf' ?<span class="{LIVE_ONLY}">.*?</span>', re.DOTALL)
_LIVE_WORDS = re.compile(
    r"Run All|(?i:shift ?\+ ?enter|not answered yet|between the quotes|replace `\.\.\.`"
    r"|save the notebook|\b(?:re)?run (?:the|this|that|its) (?:next )?cell)"
)
# The label of a task, such as **Play.**
_TASK = re.compile(r"\*\*(Play|Decide|Draw)(?: it| it yourself)?\.\*\*")
_NOTEBOOK_LINK = re.compile(r"\]\(([\w./]+)\.ipynb(?=[#)])")
_ANCHOR = re.compile(r"(\]\((?:[\w./]+\.md)?#)([^)]+)")


def is_live_only(cell: nbformat.NotebookNode) -> bool:
    return LIVE_ONLY in cell.metadata.get("tags", [])


def for_page(markdown: str) -> str:
    """Without what only a live notebook can do, and with links that lead to pages."""
    text = _NOTEBOOK_LINK.sub(r"](\1.md", _LIVE_SPAN.sub("", markdown))
    text = _TASK.sub(r"**\1, in the notebook.**", text)
    # Jupyter's anchors keep a heading's capitals and punctuation, and a page's do not.
    return _ANCHOR.sub(lambda link: link[1] + re.sub(r"[^\w-]", "", link[2].lower()), text)


def live_words(text: str) -> list[str]:
    """The words in a page's text that make sense only in a live notebook."""
    return _LIVE_WORDS.findall(" ".join(text.split()))
