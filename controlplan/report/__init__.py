"""From results to tables, figures, pages and workbooks."""
