"""What all studies share: a config in conf/report/ chooses the cells, comparisons and sections."""
