"""Find the messages that the Python files and the templates mark for translation."""

import ast
import re
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from django.template.base import Lexer, Token, TokenType
from django.utils.translation import trim_whitespace

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("templates/**/*.html", "templates/**/*.txt", "fairvote/**/*.py", "allocation/**/*.py")
NOTES = ROOT / "fairvote/locale/notes.toml"

#: What each function that marks a message takes first. The last two are the library's.
MARKERS = {
    **dict.fromkeys(["_", "gettext", "gettext_lazy", "gettext_noop"], ("text",)),
    **dict.fromkeys(["ngettext", "ngettext_lazy"], ("text", "plural", "number")),
    **dict.fromkeys(["pgettext", "pgettext_lazy"], ("context", "text")),
    **dict.fromkeys(["npgettext", "npgettext_lazy"], ("context", "text", "plural", "number")),
    "message": ("text",),
    "counted": ("count", "text", "plural"),
}
_STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_COMMENT = re.compile(r"# Translators: (.*?)(?: #\}|$)")

#: A message's context, if it has one, and its English text.
Key = tuple[str | None, str]


@dataclass(frozen=True)
class Source:
    text: str
    plural: str = ""
    context: str | None = None
    #: The names that a placeholder may have for the number which chooses the plural form.
    counters: tuple[str, ...] = ()
    file: str = ""
    note: str = ""

    @property
    def key(self) -> Key:
        return self.context, self.text


def extract(root: Path = ROOT) -> dict[Key, Source]:
    """Every message, in the order of the files, each with the first file that has it."""
    found: dict[Key, Source] = {}
    for path in (path for pattern in SOURCES for path in sorted(root.glob(pattern))):
        code = path.read_text("utf-8")
        lines, file = ["", *code.splitlines()], path.relative_to(root).as_posix()
        marked = _in_python(code) if path.suffix == ".py" else _in_template(code)
        for line, message in sorted(marked, key=lambda each: each[0]):
            comment = _COMMENT.search(lines[line]) or _COMMENT.search(lines[line - 1])
            first = found.setdefault(message.key, replace(message, file=file))
            if first.plural != message.plural:
                raise ValueError(f"{first.file} and {file} give {message.text!r} other plurals.")
            if comment:
                found[message.key] = replace(first, note=comment[1])
    return found


def with_notes(found: dict[Key, Source], file: Path = NOTES) -> dict[Key, Source]:
    notes = tomllib.loads(file.read_text("utf-8"))
    wanted: dict[str, Callable[[Source, str], bool]] = {
        "contexts": lambda message, name: message.context == name,
        "messages": lambda message, name: message.text == name,
        "containing": lambda message, name: name in message.text,
    }
    for table, matches in wanted.items():
        for name, note in notes.get(table, {}).items():
            if not (keys := [key for key, message in found.items() if matches(message, name)]):
                raise ValueError(f"notes.toml has a note on {name!r}, which is in no message.")
            for key in keys:
                found[key] = replace(found[key], note=f"{found[key].note} {note}".strip())
    return found


def _in_python(code: str) -> Iterator[tuple[int, Source]]:
    nodes = list(ast.walk(ast.parse(code)))
    for call in nodes:
        if not isinstance(call, ast.Call):
            continue
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        arguments = dict(zip(MARKERS.get(name, ()), call.args, strict=False))
        given = {
            role: argument.value
            for role, argument in arguments.items()
            if isinstance(argument, ast.Constant) and isinstance(argument.value, str)
        }
        if text := given.get("text"):
            plural = given.get("plural", text if name == "counted" else "")
            names = _names_for(arguments["number"], nodes) if "number" in arguments else ()
            yield call.lineno, Source(text, plural, given.get("context"), ("count", *names))


def _names_for(number: ast.expr, nodes: list[ast.AST]) -> Iterator[str]:
    """Each key or keyword under which a file hands this expression on, as it is or formatted."""
    wanted = ast.dump(number)
    for node in nodes:
        if isinstance(node, ast.keyword) and wanted in ast.dump(node.value):
            yield str(node.arg)
        elif isinstance(node, ast.Dict):
            for key, value in zip(node.keys, node.values, strict=True):
                if isinstance(key, ast.Constant) and wanted in ast.dump(value):
                    yield str(key.value)


def _in_template(code: str) -> Iterator[tuple[int, Source]]:
    """Templates double each percent sign before they look a message up."""
    tokens = iter(Lexer(code).tokenize())
    for token in tokens:
        if token.token_type not in (TokenType.BLOCK, TokenType.VAR):
            continue
        line, tag = token.lineno or 0, token.contents
        named = re.search(rf"\bcontext ({_STRING})", tag)
        context = _unquoted(named[1]) if named else None
        for literal in re.findall(rf"\b_\(({_STRING})\)", tag):
            yield line, Source(_unquoted(literal).replace("%", "%%"))
        if plain := re.match(rf"trans(?:late)? ({_STRING})", tag):
            yield line, Source(_unquoted(plain[1]).replace("%", "%%"), context=context)
        elif re.match(r"blocktrans(late)?\b", tag):
            text, plural = _block(tokens, is_trimmed="trimmed" in tag.split())
            yield line, Source(text, plural, context, tuple(re.findall(r"\bcount (\w+)=", tag)))


def _block(tokens: Iterator[Token], *, is_trimmed: bool) -> list[str]:
    forms, form = ["", ""], 0
    for token in tokens:
        if token.token_type is TokenType.TEXT:
            forms[form] += token.contents.replace("%", "%%")
        elif token.token_type is TokenType.VAR:
            forms[form] += f"%({token.contents})s"
        elif token.contents == "plural":
            form = 1
        else:
            break
    return list(map(trim_whitespace, forms)) if is_trimmed else forms


def _unquoted(literal: str) -> str:
    return re.sub(r"""\\(["'\\])""", r"\1", literal[1:-1])
