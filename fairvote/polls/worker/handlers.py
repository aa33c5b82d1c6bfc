"""What a worker does for each kind of job."""

from fairvote.polls.jobs.lifecycle import Recipe
from fairvote.polls.models import Job
from fairvote.polls.operations import closing, results
from fairvote.polls.operations.files import restore, solve

RECIPES: dict[int, Recipe] = {
    Job.Kind.RESULT: closing.RESULT,
    Job.Kind.WHY_NOT: results.WHY_NOT,
    Job.Kind.LIVE: results.LIVE,
    Job.Kind.SOLVE: solve.SOLVE,
    Job.Kind.PROOF: restore.PROOF,
}
