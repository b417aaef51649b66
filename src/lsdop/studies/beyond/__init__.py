"""The report on the second study, which sets `race` against the paper and the field."""
