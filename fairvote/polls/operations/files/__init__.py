"""Operations on whole files: uploading, exporting, restoring and solving."""
