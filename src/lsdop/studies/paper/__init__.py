"""The report that sets the pipeline's study beside the paper."""
