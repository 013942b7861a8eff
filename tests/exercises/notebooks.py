"""What a student does, without Jupyter."""

import linecache
import re
import textwrap

import nbformat
from nbformat.v4 import new_code_cell, new_notebook, new_output


def as_cell(code):
    """Run code as IPython does, so that its lines can be looked up. Returns what it defines."""
    code = textwrap.dedent(code).strip() + "\n"
    name, namespace = f"<cell {hash(code)}>", {"__name__": "__main__"}
    linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    exec(compile(code, name, "exec"), namespace)
    return namespace


def solved(sheet, name):
    """Run the code that the student is shown."""
    shown = sheet.solution(name).markdown
    return as_cell(re.findall(r"```python\n(.*?)```", shown, re.S)[-1])["answer"]


def save(path, *checks, source="pass"):
    outputs = [new_output("execute_result", check._repr_mimebundle_()) for check in checks]
    cells = [new_code_cell(source), *(new_code_cell(outputs=[output]) for output in outputs)]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)
    return path
