"""The report on the experiments that the paper names for its supplement."""
