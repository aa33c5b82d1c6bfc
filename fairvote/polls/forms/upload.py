"""The upload page's forms. The file travels with the preview, so the server keeps no copy."""

import base64
import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django import forms
from django.utils.functional import lazy
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from allocation.formats.registry import accepted
from fairvote.languages.wording import translated
from fairvote.polls.kinds import KIND_CHOICES
from fairvote.polls.limits import EXPORT_FILE, MAX_NAME_LENGTH, POLL_FILE
from fairvote.polls.operations import as_one_file, looks_like_export

from .new_poll import ListForm

# The longest packed file that fits in Django's limit on a form's data, beside the other fields.
MOST_CARRIED = 2_400_000


@dataclass(frozen=True)
class Source:
    content: bytes
    #: The file's name. It is empty for pasted cells.
    name: str

    @cached_property
    def packed(self) -> str:
        """The file, compressed for a hidden field. Empty if too large: it must be chosen again."""
        text = base64.b64encode(zlib.compress(self.content)).decode()
        return text if len(text) <= MOST_CARRIED else ""


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [file for each in data or () if (file := forms.FileField.clean(self, each))]


class SourceForm(forms.Form):
    file = FilesField(
        label=_("A file"),
        help_text=format_lazy(_("It can be {formats}."), formats=lazy(translated, str)(accepted())),
        required=False,
    )
    cells = forms.CharField(
        label=_("Or paste the cells"),
        help_text=_("Copy them from a spreadsheet, with the names and the headings."),
        required=False,
        strip=False,
        widget=forms.Textarea(
            {"rows": 5, "placeholder": _("Name, Dune, Emma\nAna, 4, 2.5\nBen, 1, 5")}
        ),
    )
    kind = forms.ChoiceField(
        label=_("Kind of poll"),
        help_text=_(
            "For a budget, add a row or column headed Cost; for a mix, Category; and for "
            "questions, Question."
        ),
        choices=[("", _("Pick a few, or as a .pb or .json says")), *KIND_CHOICES],
        required=False,
    )
    packed = forms.CharField(required=False)
    name = forms.CharField(required=False)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        files, cells = data.get("file"), data.get("cells", "")
        if files and cells.strip():
            self.add_error("file", _("Choose a file or paste cells, but not both."))
        elif files and sum(file.size for file in files) > (most := _most_bytes(files)):
            limit = {"limit": most // 10**6}
            self.add_error("file", _("The file is over the limit of %(limit)d MB.") % limit)
        elif files:
            self.source = Source(*as_one_file([(file.name, file.read()) for file in files]))
        elif cells.strip():
            self.source = Source(cells.encode(), "")
        elif content := _unpacked(data.get("packed", "")):
            self.source = Source(content, data.get("name", ""))
        elif not self.errors:
            self.add_error("file", _("Choose a file, or paste its cells."))
        return data


def _most_bytes(files: list[Any]) -> int:
    start = files[0].read(1000)
    files[0].seek(0)
    return (EXPORT_FILE if len(files) == 1 and looks_like_export(start) else POLL_FILE).file_bytes


def _unpacked(text: str) -> bytes:
    """Undo `Source.packed`, but stop just past the size limit, which the reader then enforces."""
    try:
        stream = zlib.decompressobj()
        content = stream.decompress(base64.b64decode(text), POLL_FILE.file_bytes + 1)
    except (ValueError, zlib.error):
        return b""
    return content if stream.eof or len(content) > POLL_FILE.file_bytes else b""


class TablePollForm(ListForm):
    items = None  # type: ignore[assignment]
    title = forms.CharField(label=_("What are you choosing?"), max_length=MAX_NAME_LENGTH)
    rule = forms.CharField(required=False)
    ratings_public = forms.BooleanField(
        label=_("Show everyone's ratings to the group"),
        help_text=_("Otherwise only you see them. This cannot be turned on later."),
        required=False,
    )
