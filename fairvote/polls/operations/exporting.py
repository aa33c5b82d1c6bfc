"""The whole poll as versioned JSON, without tokens. docs/export.md describes the format."""

from typing import Any

from allocation.formats import EXPORT_FORMAT, EXPORT_VERSION
from fairvote.polls.models import Poll
from fairvote.polls.snapshot import take_snapshot


def export_poll(poll: Poll) -> dict[str, Any]:
    result = poll.result
    return {
        "format": EXPORT_FORMAT,
        "version": EXPORT_VERSION,
        "title": poll.title,
        "created_at": poll.created_at.isoformat(),
        "closed_at": result.created_at.isoformat() if result else None,
        "ballot_style": poll.ballot_style,
        "ratings_public": poll.ratings_public,
        "live_results": poll.live_results,
        "rule_changed_late": poll.rule_changed_late,
        "include": [],
        "exclude": [],
        **(result.snapshot if result else take_snapshot(poll)),
        "result": result.report if result else None,
    }
