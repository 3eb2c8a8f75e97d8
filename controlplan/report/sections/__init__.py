"""Sections that several pages share, each made from a result's JSON."""
