"""What a worker does for each kind of job."""

from fairvote.polls.jobs.lifecycle import Recipe
from fairvote.polls.models import Job
from fairvote.polls.operations import closing, reading, restoring, solving

RECIPES: dict[int, Recipe] = {
    Job.Kind.RESULT: closing.RESULT,
    Job.Kind.WHY_NOT: reading.WHY_NOT,
    Job.Kind.LIVE: reading.LIVE,
    Job.Kind.SOLVE: solving.SOLVE,
    Job.Kind.PROOF: restoring.PROOF,
}
