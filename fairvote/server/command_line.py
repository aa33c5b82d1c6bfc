"""Write out a fairvote command, so that the operator can paste it into their shell."""

import re
import shlex
import sys

_PLAIN_ON_WINDOWS = re.compile(r"[\w.:\\/~-]+")


def to_paste(command: str) -> str:
    """It starts as this process did, which for a checkout is with its own Python."""
    script = sys.argv[0]
    words = [sys.executable, script, command] if script.endswith(".py") else [script, command]
    return for_windows(words) if sys.platform == "win32" else shlex.join(words)


def for_windows(words: list[str]) -> str:
    """cmd and PowerShell quote differently, so each gets its own line if any word needs quotes."""
    if all(map(_PLAIN_ON_WINDOWS.fullmatch, words)):
        return " ".join(words)
    cmd, powershell = [], ["&"]
    for word in words:
        is_plain = _PLAIN_ON_WINDOWS.fullmatch(word)
        cmd.append(word if is_plain else f'"{word}"')
        # PowerShell takes curly apostrophes for quotes too.
        doubled = re.sub("['\u2018-\u201b]", r"\g<0>\g<0>", word)
        powershell.append(word if is_plain else f"'{doubled}'")
    return f"\n  in cmd:        {' '.join(cmd)}\n  in PowerShell: {' '.join(powershell)}"
