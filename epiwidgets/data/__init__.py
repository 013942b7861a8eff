"""Contacts, networks and series: reading, checking and named data sets."""
