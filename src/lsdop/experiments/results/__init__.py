"""The code that decides the contents of a result folder. An edit here makes the pipeline repeat its runs."""
