"""The reports of our own studies, built on the library in `lsdop.reporting`."""
