"""Sphinx's settings."""

import re

from sphinx.application import Sphinx

project = html_title = "epiwidgets"
extensions = [
    "IPython.sphinxext.ipython_console_highlighting",
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinxcontrib.katex",
]
exclude_patterns = ["extra"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
katex_css_path = "katex/katex.min.css"  # the default is another host

default_role = "literal"
add_module_names = False
autodoc_typehints = "none"  # the docstrings say it in words
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "navbar_persistent": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": "For learning and research, not for public health decisions. MIT license.",
}
html_context = {"default_mode": "auto"}
html_static_path = ["static"]
html_extra_path = ["extra"]
html_css_files = ["site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("explorer.js", "formulas.js", "tables.js")]
html_favicon = html_logo = "static/logo.svg"
html_theme_options["logo"] = {"text": project, "alt_text": ""}
html_copy_source = False


def _escape(*arguments: object) -> None:
    """Let docstrings say `Model`s and |x| without the backslashes that help() would show."""
    lines = arguments[-1]
    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            line = re.sub(r"(?<![\w`])(`[\w.]+`)(?=\w)", r"\1\\ ", line)
            lines[number] = re.sub(r"(?<![^\s(])\|(?=[^\s|][^|`]*\|)", r"\\|", line)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _escape)
