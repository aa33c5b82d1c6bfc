"""`refresh_from_db` for the rows that every write reads under its group's lock.

Django's own spends most of its time on building the query, while a whole group's taps wait.
"""

from django.db import connection
from django.db.models import Model


def reread(row: Model, *, lock: bool = False) -> bool:
    """Returns whether the row still exists. Related rows are read again when next used."""
    table = connection.ops.quote_name(row._meta.db_table)
    ending = " FOR UPDATE" if lock and connection.features.has_select_for_update else ""
    found = type(row)._default_manager.raw(f"SELECT * FROM {table} WHERE id = %s{ending}", [row.pk])
    for fresh in found:
        for field in row._meta.concrete_fields:
            setattr(row, field.attname, getattr(fresh, field.attname))
        row._state.db = fresh._state.db
        row._state.fields_cache.clear()
        vars(row).pop("_prefetched_objects_cache", None)
        return True
    return False
