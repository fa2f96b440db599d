"""The brackets and locals that are open at a point. Tokens tell, so broken text has them too."""

from rprs._syntax.tokens import Token, significant

_OPENER_OF = {")": "(", "]": "[", "}": "{"}


def open_brackets(tokens: list[Token]) -> list[int]:
    """The indices of those that are not closed, outermost first."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.kind in ("(", "[", "{"):
            opened.append(index)
        elif token.kind in _OPENER_OF:
            # A bracket that a half-typed statement left open ends with its block.
            while token.kind == "}" and opened and tokens[opened[-1]].kind != "{":
                opened.pop()
            if opened and tokens[opened[-1]].kind == _OPENER_OF[token.kind]:
                opened.pop()
    return opened


def locals_after(text: str) -> list[Token]:
    """The binders in scope at the end of the first part of a procedure or of a rule's family."""
    tokens = significant(text)
    scopes: list[list[Token]] = [[]]
    counting: list[Token] = []
    is_header = len(tokens) > 2 and tokens[2].kind == "("
    for before, token, after in zip(tokens, tokens[1:], [*tokens[2:], None], strict=False):
        following = after.kind if after else ""
        if token.kind == "{":
            scopes.append(counting)
            counting, is_header = [], False
        elif token.kind == "}" and len(scopes) > 1:
            scopes.pop()
        elif token.is_name and following == ":":
            is_parameter = is_header and before.kind in ("(", ",")
            scopes[-1] += [token] * (is_parameter or before.text == "local")
        elif token.is_name and before.text == "for" and following == "in":
            counting = [token]
    return [binder for scope in scopes for binder in scope]
