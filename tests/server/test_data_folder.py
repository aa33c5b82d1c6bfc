import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

from fairvote import data_folder

HOLD = """
import pathlib, sys
from fairvote import data_folder
with data_folder.locked(pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    input()
"""


def test_the_lock_keeps_others_waiting_until_its_holder_is_killed(tmp_path):
    command = [sys.executable, "-c", HOLD, str(tmp_path)]
    with (
        ThreadPoolExecutor() as pool,
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder,
    ):
        assert holder.stdout.readline().strip() == b"held"
        key = pool.submit(data_folder.secret_key, tmp_path)
        assert not wait([key], timeout=0.5).done
        holder.kill()
        assert key.result(60) == (tmp_path / "secret-key").read_text()
