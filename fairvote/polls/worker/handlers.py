"""What a worker does for each kind of job."""

from fairvote.polls.jobs.lifecycle import Recipe
from fairvote.polls.mail import outbox
from fairvote.polls.models import Job
from fairvote.polls.operations import closing, deleting, results
from fairvote.polls.operations.files import imports, restore, solve

RECIPES: dict[int, Recipe] = {
    Job.Type.RESULT: closing.RESULT,
    Job.Type.FIGURES: deleting.FIGURES,
    Job.Type.WHY_NOT: results.WHY_NOT,
    Job.Type.LIVE: results.LIVE,
    Job.Type.IDEAL: results.IDEAL,
    Job.Type.SOLVE: solve.SOLVE,
    Job.Type.IMPORT: imports.IMPORT,
    Job.Type.PROOF: restore.PROOF,
    Job.Type.MAIL: outbox.SEND,
}
