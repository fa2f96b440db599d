from random import Random

import pytest

import rprs
from rprs._syntax.document import Document
from rprs._syntax.formatting import format_text
from rprs._syntax.tokens import scan
from tests.support.harness import CASES, EXAMPLES


def formatted(text):
    return format_text(Document(text))


def test_the_style():
    messy = """

  symbols a,b   # stack
rule pop:a->eps[inc c 2,reset c]
rule   a b→b   //keep



relation R (x,y)left{initial q;final q
        # loop
    q->q on( a,_ )
    }
query q :
      ∀ x ∈ ~ ( a|b ) * a { 1 , 2 } .
           R ( x,< a b > )
      expect<=2"""
    assert (
        formatted(messy)
        == """\
symbols a, b  # stack
rule pop: a   -> eps [inc c 2, reset c]
rule      a b → b  //keep

relation R(x, y) left { initial q; final q
  # loop
  q -> q on (a, _)
}
query q:
  ∀ x ∈ ~(a | b)* a{1,2}.
    R(x, <a b>)
  expect <= 2
"""
    )


def test_broken_text_and_line_ends_stay():
    assert formatted("symbols  a\r\nset  S = (  a\r\n\r\nrule  a->a") == (
        "symbols a\r\nset  S = (  a\r\n\r\nrule a -> a\r\n"
    )


@pytest.mark.parametrize("path", CASES + EXAMPLES, ids=lambda path: path.stem)
def test_formatting_keeps_the_meaning_and_the_comments_and_is_idempotent(path):
    rng = Random(path.name)
    text = path.read_text(encoding="utf-8")
    gaps = ["  ", " ", " ", "\t"] + ["\n   ", " # note\n "] * ("relation" not in text)
    lines = [
        line if "#" in line else "".join(word + rng.choice(gaps) for word in line.split())
        for line in text.splitlines()
    ]
    messy = "\n".join(lines)
    once = formatted(messy)
    assert formatted(once) == once

    def meaning(source):
        checked = rprs.parse(source)._checked
        comments = [token.text.rstrip() for token in scan(source) if token.kind == "comment"]
        return (
            checked.system.digest,
            [q.question for q in checked.queries],
            [(fault.code, fault.message) for fault in checked.faults],
            comments,
        )

    assert meaning(once) == meaning(messy)
