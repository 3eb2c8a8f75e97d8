"""Least-cost, week-by-week control plans for mosquito-borne disease."""
