"""Tables as people save them: CSV, pasted cells and workbooks, in any of three layouts."""
