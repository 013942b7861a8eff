"""CSV that is safe to open in a spreadsheet."""

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@")


def inert(cell: object) -> object:
    if isinstance(cell, str) and (
        cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1] in {"\t", "\r"}
    ):
        return "'" + cell
    return cell


def csv_bytes(table: pd.DataFrame) -> bytes:
    """No text can run as a formula, and the byte-order mark makes Excel read it as UTF-8."""
    safe = table.astype(object).map(inert).rename(columns=inert)
    return safe.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig", "replace")
