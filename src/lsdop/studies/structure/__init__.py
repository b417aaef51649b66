"""The report on problems that are no sum of disjoint groups, and on the large-scale suite of CEC 2013."""
