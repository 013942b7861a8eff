"""From a table to contacts, with an account of what was dropped or merged."""

from typing import Any

from .._errors import InputError
from ._cells import read_nodes
from ._columns import contact_columns
from ._nodes import sort_nodes
from ._seconds import stamp
from ._table import Table, count
from ._times import read_times
from .contacts import Contacts


def contacts_from(
    table: Table, columns: Any, dayfirst: bool | None, decimal: str | None
) -> Contacts:
    when, first, second = contact_columns(table, columns)
    time, clocks, dated = read_times(table, when, decimal, dayfirst)
    labels, ends = read_nodes(table, first, second)
    if not (proper := ends[:, 0] != ends[:, 1]).any():
        raise InputError(
            f"{table.name}: {first} and {second} are equal in every row, and a contact needs two "
            "nodes: name the right ones with columns=(time, node, node)"
        )
    nodes, pairs = sort_nodes(labels, ends[proper])
    contacts = Contacts(time[proper], pairs, nodes)
    start, end = contacts.time[[0, -1]]
    table.notes.append(
        f"times run from {stamp(start)} to {stamp(end)}, in seconds"
        if dated
        else f"times run from {start:.15g} to {end:.15g}, in the file's own unit"
    )
    if all(not c.name and c.values[c.codes[0]] == str(c.position) for c in table.columns):
        table.notes.append(
            f"{table.where(0)} counts from 0 like a header, but was read as a contact"
        )
    if loops := len(table) - len(pairs):
        where = table.where(proper.argmin())
        table.notes.append(f"dropped {count(loops, 'self-contact')}, first on {where}")
    if repeats := len(pairs) - len(contacts):
        table.notes.append(f"merged {count(repeats, 'repeat')} of a pair at one time")
    used = (
        f"time from {' and '.join(map(str, clocks))}, nodes from {first.key!r} and {second.key!r}"
    )
    contacts._keep(_notes=table.report(used, *clocks, first, second))
    return contacts
