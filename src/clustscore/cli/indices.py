"""clustscore indices."""

from clustscore.cli.loading import Format
from clustscore.cli.streams import emit
from clustscore.indices.catalogue import INDICES, built_in_index


def indices(form: Format = "text") -> None:
    """List the indices.

    \b
    Examples:
      clustscore indices
      clustscore indices --format json
    """
    from clustscore.display.catalogue import catalogue_record, of_catalogue
    from clustscore.display.data import to_csv, to_json
    from clustscore.display.text import as_text

    records = list(map(catalogue_record, map(built_in_index, INDICES)))
    if form == "text":
        emit(as_text(of_catalogue(list(map(built_in_index, INDICES)))), form)
    else:
        emit(to_json({"indices": records}) if form == "json" else to_csv(records), form)
