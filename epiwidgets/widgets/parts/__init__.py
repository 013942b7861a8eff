"""The private parts that explorers are built from."""
