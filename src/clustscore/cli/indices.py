"""clustscore indices."""

from argparse import Namespace

from clustscore.cli import flags
from clustscore.cli.declaring import Command
from clustscore.cli.outputs import print_as
from clustscore.cli.streams import tell_notes
from clustscore.display.catalogue import catalogue_record, of_catalogue
from clustscore.display.text import as_text
from clustscore.indices.catalogue import built_in_index
from clustscore.indices.known import INDICES


def indices(given: Namespace) -> None:
    """List the indices.

    Examples:
      clustscore indices
      clustscore indices --format json
    """
    tell_notes(given.notes)
    every = list(map(built_in_index, INDICES))
    records = list(map(catalogue_record, every))
    print_as(
        given.format,
        text=lambda: as_text(of_catalogue(every)),
        json=lambda: {"indices": records},
        csv=lambda: records,
    )


COMMAND = Command(indices, {"Options": [flags.FORMAT]})
