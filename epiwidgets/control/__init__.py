"""Immunization, levers and their cost, and the programs that spend a budget best."""
