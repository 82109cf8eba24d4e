"""Parquet and Feather, which PyArrow reads. Import these modules only once such a file is met.

PyArrow's `array`, `scalar` and `to_numpy` import pandas, which takes longer than reading most
files, so values go by way of `buffers`. Its `cast` and `take` import `pyarrow.compute`, which
labels that are numbers or repeated texts do without.
"""
