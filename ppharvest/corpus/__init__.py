"""Pages to counts: reading corpora, cleaning, deduplication, workers and Dask."""
