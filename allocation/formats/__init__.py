"""Ratings from files and to files. What cannot be read with certainty is noted, or asked.

docs/files.md describes the formats and this interface.
"""

from allocation.formats.detecting import read, read_file
from allocation.formats.export import EXPORT_FORMAT, EXPORT_VERSION, export_schema
from allocation.formats.limits import Limits
from allocation.formats.options import Choice, ChoiceNeeded, Options
from allocation.formats.posing import pose
from allocation.formats.reading import Budget, CategoryQuota, Fact, Note, Reading, Settings
from allocation.formats.rounds import problem_of
from allocation.formats.verifying import Verdict, verify
from allocation.formats.writing import write_csv, write_xlsx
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
    "pose",
    "problem_of",
    "read",
    "read_file",
    "verify",
    "write_csv",
    "write_xlsx",
]
