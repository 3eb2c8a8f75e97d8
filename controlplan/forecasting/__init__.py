"""Forecasts of reported cases, and their scores."""
