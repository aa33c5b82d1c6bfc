"""Everything that can be done to a poll or a group. Pages, API and admin all call these.

Bad input raises Django's `ValidationError`, keyed by field. Input that is fine but comes at the
wrong moment, such as a rating after the close, raises `Refused`.
"""

from fairvote.polls.item_draft import ItemDraft, ItemEdit
from fairvote.polls.models.locks import Refused

from .accounts import (
    add_organizer,
    create_account,
    new_recovery_code,
    remove_organizer,
    reset_password,
)
from .automatic_rounds import set_rhythm, stop_rhythm
from .ballots import (
    check_organizer_may_open,
    finish_ballot,
    read_ballot,
    replace_ballot,
    save_ratings,
)
from .closing import close_poll, recompute_result, reopen_poll, settle, settle_group
from .dates import (
    clear_schedule,
    mark_done,
    move_date,
    picks_in_order,
    set_schedule,
    skip_date,
    swap_dates,
)
from .deleting import (
    delete_group,
    delete_poll,
    delete_ratings,
    erase_removed_member,
    name_in_results,
    remove_member,
)
from .device_codes import new_device_code, use_device_code
from .example import create_example, create_example_club
from .files.export_json import export_group, export_poll
from .files.imports import (
    Order,
    await_import,
    check_quickly,
    collect_import,
    import_export,
    import_table,
    is_large_export,
    looks_like_export,
)
from .files.restore import Restored
from .files.restore_group import restore_export
from .files.solve import Busy, Ticket, collect, solve_ratings, solve_reading
from .files.upload import Unreadable, as_one_file, fit_table, read_upload
from .items import revise_items
from .members import (
    add_members,
    change_group,
    join_group,
    rename_member,
    replace_calendar_link,
    replace_group_link,
    replace_member_link,
    replace_organizer_link,
)
from .new_poll import PollDraft, create_poll
from .nominations import (
    edit_nomination,
    items_wanted,
    similar_items,
    start_rating,
    suggest_item,
    withdraw_nomination,
)
from .results import ask_why_not, job_for_result, read_result
from .rounds import (
    Keep,
    RoundDraft,
    duplicate_poll,
    kept_goods,
    set_carry_over,
    start_next_round,
    start_season,
)
from .secret_ballots import accept_invitation, invited_by, let_invitations_rate
from .settings import PLAIN_SETTINGS, change_privacy, change_rule, change_settings, set_deadline
