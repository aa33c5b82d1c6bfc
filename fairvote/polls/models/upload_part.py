"""A large file that waits for a worker, in parts that are each quick to store and to delete."""

from django.db import models


class UploadPart(models.Model):
    # The key of the job that imports the file. The parts are stored before that job is.
    key = models.CharField(max_length=100, db_index=True)
    created_at = models.DateTimeField(auto_now_add=True)
    # Compressed with zlib. The parts follow each other in the order of their ids.
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Upload part {self.pk}"
