"""How the readers get from a file to the arguments of their results.

`_source` unpacks and decodes. `_graph_files` reads the formats for networks. Anything else is a
table: `_rows` splits it into cells, `_layout` finds its header, and `_loading` makes a `Table`.
`_roles` decides which column holds what, by `_words` and `_looks`. Then `_contact_table`,
`_network_table` or `_series_table` reads those columns, and notes each guess for the report.
"""
