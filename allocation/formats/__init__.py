"""Read and write files of ratings. Where a file is unclear, a reader adds a note or asks.

docs/users/files.md describes the formats, and docs/library/formats.md this interface.
"""

from allocation.formats.common.instance import pose
from allocation.formats.common.options import Choice, ChoiceNeeded, Limits, Options
from allocation.formats.common.types import Budget, CategoryQuota, Fact, Note, Reading, Settings
from allocation.formats.export.poll_to_instance import problem_of, read_round
from allocation.formats.export.read import EXPORT_FORMAT, EXPORT_VERSION, export_schema
from allocation.formats.export.verify import Verdict, is_allowed, verify
from allocation.formats.registry import read, read_file, read_files
from allocation.formats.tables.write_csv_xlsx import write_csv, write_xlsx
from allocation.ratings import Ratings

__all__ = [
    "EXPORT_FORMAT",
    "EXPORT_VERSION",
    "Budget",
    "CategoryQuota",
    "Choice",
    "ChoiceNeeded",
    "Fact",
    "Limits",
    "Note",
    "Options",
    "Ratings",
    "Reading",
    "Settings",
    "Verdict",
    "export_schema",
    "is_allowed",
    "pose",
    "problem_of",
    "read",
    "read_file",
    "read_files",
    "read_round",
    "verify",
    "write_csv",
    "write_xlsx",
]
