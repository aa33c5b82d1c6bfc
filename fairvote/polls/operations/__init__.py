"""Everything that can be done to a poll or a group. Pages, API and admin all call these.

Bad input raises Django's `ValidationError`, keyed by field. Input that is fine but comes at the
wrong moment, such as a rating after the close, raises `Refused`.
"""

from fairvote.polls.models.locks import Refused

from .accounts import (
    add_organizer,
    create_account,
    new_recovery_code,
    remove_organizer,
    reset_password,
)
from .ballots import finish_ballot, read_ballot, replace_ballot, save_ratings
from .closing import close_poll, recompute_result, reopen_poll, settle, settle_group
from .deadlines import set_deadline
from .deleting import (
    delete_group,
    delete_poll,
    delete_ratings,
    erase_removed_member,
    name_in_results,
    remove_member,
)
from .example import create_example
from .files.export import export_poll
from .files.export_checks import check_export
from .files.restore import restore_poll
from .files.solve import Busy, Ticket, collect, solve_ratings, solve_reading
from .files.upload import Table, Unreadable, create_from_table, fit_table, read_upload
from .items import ItemDraft, ItemEdit, revise_items, suggest_item
from .members import (
    add_members,
    change_group,
    join_group,
    rename_member,
    replace_group_link,
    replace_member_link,
    replace_organizer_link,
)
from .new_poll import PollDraft, create_poll
from .results import ask_why_not, job_for_result, read_result
from .rounds import Keep, RoundDraft, duplicate_poll, kept_goods, start_next_round
from .settings import allow_suggestions, change_privacy, change_rule, rename_poll

__all__ = [
    "Busy",
    "ItemDraft",
    "ItemEdit",
    "Keep",
    "PollDraft",
    "Refused",
    "RoundDraft",
    "Table",
    "Ticket",
    "Unreadable",
    "add_members",
    "add_organizer",
    "allow_suggestions",
    "ask_why_not",
    "change_group",
    "change_privacy",
    "change_rule",
    "check_export",
    "close_poll",
    "collect",
    "create_account",
    "create_example",
    "create_from_table",
    "create_poll",
    "delete_group",
    "delete_poll",
    "delete_ratings",
    "duplicate_poll",
    "erase_removed_member",
    "export_poll",
    "finish_ballot",
    "fit_table",
    "job_for_result",
    "join_group",
    "kept_goods",
    "name_in_results",
    "new_recovery_code",
    "read_ballot",
    "read_result",
    "read_upload",
    "recompute_result",
    "remove_member",
    "remove_organizer",
    "rename_member",
    "rename_poll",
    "reopen_poll",
    "replace_ballot",
    "replace_group_link",
    "replace_member_link",
    "replace_organizer_link",
    "reset_password",
    "restore_poll",
    "revise_items",
    "save_ratings",
    "set_deadline",
    "settle",
    "settle_group",
    "solve_ratings",
    "solve_reading",
    "start_next_round",
    "suggest_item",
]
