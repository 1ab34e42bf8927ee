"""Runs pmda's block jobs on Dask. `frames`, `node_child` and `plugins` are sent to the cluster by value."""
