"""One search as many tasks. Only `dask_search` needs Dask."""
