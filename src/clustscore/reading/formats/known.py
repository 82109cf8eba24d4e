"""Every format that is read. Among equal evidence, the first that fits is taken."""

from clustscore.reading.formats import anndata, feather, images, matlab, numpy, parquet, workbook
from clustscore.reading.formats.texts import TEXT_FORMATS

_BINARY_FORMATS = (
    parquet.PARQUET,
    feather.FEATHER,
    numpy.NPY,
    numpy.NPZ,
    anndata.ZARR,
    workbook.WORKBOOK,
    matlab.MATLAB,
    anndata.H5AD,
    images.PNG,
    images.TIFF,
)
FORMATS = {each.name: each for each in (*_BINARY_FORMATS, *TEXT_FORMATS)}
