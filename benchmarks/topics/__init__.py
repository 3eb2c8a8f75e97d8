"""One module per topic. Each has `figures(quick)`, which yields `Figure`s."""
