"""Forms that change only what was edited in them, so that an old tab undoes nothing newer."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError


class EditsOnly(forms.BaseForm):
    """Each field also sends the value it showed. An unedited field is cleaned to `initial`.

    So `initial` must hold what is stored now. Put this class before the form's other bases.
    """

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in self.fields.keys() & self.initial.keys():
            self.remember_shown(name)

    def remember_shown(self, name: str) -> None:
        is_known = not self.is_bound or self.add_initial_prefix(name) in self.data
        self.fields[name].show_hidden_initial = is_known

    def clean(self) -> dict[str, Any] | None:
        for name in self.cleaned_data.keys() & self.initial.keys():
            field = self.fields[name]
            if field.show_hidden_initial and name not in self.changed_data:
                self.cleaned_data[name] = field.to_python(self.initial[name])
        return super().clean()


def add_problems(form: forms.BaseForm, error: Exception) -> None:
    by_field = error.message_dict if isinstance(error, ValidationError) else {"": [str(error)]}
    for field, problems in by_field.items():
        form.add_error(field if field in form.fields else None, ValidationError(problems))
