"""The tag `{% kind "card#gain" %}usual text{% endkind %}`, where kinds of poll differ in words.

It shows the partial `gain` of templates/polls/kinds/KIND/card.html if the poll's kind has one, and
the usual text otherwise. The partial can show the usual text too, as `{{ usual }}`.
"""

from dataclasses import dataclass
from functools import partial

from django import template
from django.template.base import NodeList, Parser, Token

register = template.Library()


@dataclass(eq=False)
class KindNode(template.Node):
    file: str
    part: str
    nodelist: NodeList

    def render(self, context: template.Context) -> str:
        # A result has its own kind. The home and upload pages have no poll yet, only a form.
        kind = (context.get("outcome") or context.get("poll") or context["form"]).kind
        name = f"polls/kinds/{kind}/{self.file}.html#{self.part}"
        assert context.template
        try:
            own = context.template.engine.get_template(name)
        except template.TemplateDoesNotExist:
            return self.nodelist.render(context)
        with context.push(usual=partial(self.nodelist.render, context)):
            return own.render(context)


@register.tag
def kind(parser: Parser, token: Token) -> KindNode:
    file, part = token.split_contents()[1].strip('"').split("#")
    usual = parser.parse(["endkind"])
    parser.delete_first_token()
    return KindNode(file, part, usual)
