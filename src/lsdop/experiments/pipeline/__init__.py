"""`lsdop init` and `lsdop study`: the stages of a study under DVC, one module each."""
