import re

import pytest

import rprs
from tests.support.harness import answer

HEAD = "symbols a b leg\ncounters fuel\nrule fly: a -> b [inc fuel]\n"
LEFT = "relation L(x, y) left { initial q; final q; q -> q on (a, a) }\n"

# The brackets « » mark the range.
CASES = [
    ("rule «lge» -> a", "unknown-symbol", "unknown symbol `lge`; did you mean `leg`?"),
    ("rule «aaa» -> a", "unknown-symbol", "separated by spaces: did you mean `a a a`?"),
    ("rule «zzz» -> a", "unknown-symbol", "declare it with `symbols zzz`"),
    ("set S = a\nrule «S» -> a", "unknown-symbol", "`S` is a set, not a symbol"),
    ("rule a -> b [inc «fule»]", "unknown-counter", "did you mean `fuel`?"),
    ("query q: reach a from b via «Fly»", "unknown-label", "did you mean `fly`?"),
    ("def near(x) = true\nquery q: «naer»(<>)", "unknown-relation", "did you mean `near`?"),
    ("«Rule» a -> b", "misspelt-keyword", "write `rule`, not `Rule`"),
    ("set S = a\n«Universe» a", "misspelt-keyword", "write `universe`, not `Universe`"),
    ("«rules» a -> b", "misspelt-keyword", "did you mean `rule`?"),
    ("query q: «Forall» x. x = x", "misspelt-keyword", "did you mean `forall`?"),
    ("query q: reach a «form» b", "misspelt-keyword", "did you mean `from`?"),
    ("query q: reach a from b «expct» == 2", "misspelt-keyword", "did you mean `expect`?"),
    ("rule a -> b [«incr» fuel]", "misspelt-keyword", "did you mean `inc`?"),
    ("set S = a\n«b» -> a", "syntax", "a rule starts with the word `rule`"),
    ("symbols «a»", "duplicate-name", "already declared, as a symbol on line 1"),
    ("set «leg» = a", "duplicate-name", "already declared"),
    ("query q: true\nquery «q»: true", "duplicate-name", "as a query on line 4"),
    ("query q: forall x, «x». true", "duplicate-name", "listed twice"),
    ("universe a\n«universe b»", "duplicate-name", "one `universe`"),
    ("def f(x) = true\nquery q: «f()»", "arity", "takes 1 argument, not 0"),
    ("relation R(x) { initial q; q -> q on «(a, a)» }", "arity", "1 here, not 2"),
    ("set S = a «S»", "recursion", "by means of itself"),
    ("def f() = g()\ndef g() = «f»()", "recursion", "by means of itself"),
    ("query q: «x» ->* <>", "free-variable", "bind it with"),
    ("query q: «a» ->* <>", "free-variable", "write `<a>`"),
    ("query q: not «<a> ->* <b>»", "negated-cost", "`possible` in front"),
    ("def f() = <a> -> <b>\nquery q: «f()» implies true", "negated-cost", "`within 5`"),
    (LEFT + "query q: forall x. L(x, x) and «x ->* x»", "mixed-alignment", "undecidable"),
    ("relation R(x, y) { initial q; q -> q on «(_, _)» }", "bad-padding", "all padding"),
    (
        "relation R(x, y) { initial q; q -> r on (a, a); r -> r on «(a, _)» }",
        "bad-padding",
        "write `left`",
    ),
    ("rule «->» a", "empty-left-side", "cannot be empty"),
    ("rule l: «eps» -> a", "empty-left-side", "cannot be empty"),
    ("rule a «->»", "syntax", "write `eps`"),
    ("rule a -> b [«check fuel»]", "misplaced-check", "a rule cannot `check`"),
    (
        "relation R(x) { initial q; q -> q on a [«check fuel»] }",
        "misplaced-check",
        "`checked` or `dual`",
    ),
    ("rule a «=>» b", "syntax", "arrow is `->`"),
    ("rule a -> b [«dec» fuel]", "syntax", "cannot be decremented"),
    ("rule a -> b [«fuel»++]", "syntax", "an op is `inc counter`"),
    ("rule «start» a -> b", "unknown-symbol", "put a `:` after it"),
    ("rule a -> «epsilon»", "unknown-symbol", "did you mean `eps`?"),
    ("query «worst» from a", "syntax", "starts with its name"),
    ("query q: deepest from a «via» fly", "syntax", "takes no `via`"),
    ("query q: leg «main» ->* <>", "syntax", "between angle brackets"),
    ("query q: true «&»& true", "syntax", "write `and` in place of `&&`"),
    ("query q: <a> in a* «=»> true", "syntax", "write `implies`"),
    ("query q: <a> «==» <a>", "syntax", "write `=`"),
    ("query q: <a> ->* «eps»", "syntax", "written `<>`"),
    ("query q: reach «<»a> from b", "syntax", "without angle brackets"),
    ("query q: reach «from» a to b", "syntax", "the goal comes first"),
    ("query q: true expect «true»", "syntax", "`expect bounded`"),
    ("set S = a«^»3", "invalid-character", "`a{3}`"),
    ("symbols «from»", "syntax", "reserved word"),
    ("symbols c «`d»", "invalid-character", "not closed"),
    ("rule a «–»> b", "invalid-character", "plain hyphen"),
    ("query q: forall x in a* x «->*» <>", "syntax", "needs a `.`"),
    ("query q: reach a from (a | «b»", "syntax", "close it with `)`"),
    ("query q: true expect «2»", "syntax", "`<=`, `==`, `bounded`"),
    ("set S = a«{3,2}»", "bad-repetition", "write {2,3}"),
    ("set S = a«{100001}»", "limit", "100,000"),
    (f"rule a -> b [inc fuel «{'1' * 31}»]", "limit", "30 digits"),
    (f"set S = {'(' * 200}«(»a{')' * 201}", "limit", "200"),
    (f"query q: {'not ' * 200}«n»ot true", "limit", "200"),
]


@pytest.mark.parametrize(("text", "code", "words"), CASES, ids=[case[0][:40] for case in CASES])
def test_each_fault_has_its_range_its_code_and_plain_words(text, code, words):
    source = HEAD + re.sub("[«»]", "", text)
    (found,) = rprs.parse(source).diagnostics
    lines = (HEAD + text).split("\n")
    assert found.code == code
    assert words in found.message
    assert not re.search(r"[A-Z_]{4,}", found.message)
    assert (found.column, found.end_column) == (
        lines[found.line - 1].index("«") + 1,
        lines[found.end_line - 1].index("»"),
    )


QUERIES = """
set S = a
def f(x) = x in S
query rules: <a> ->* <b>
query set_: f(<a>)
query all: forall x. x = x
query plain: <a> != <b>
"""


@pytest.mark.parametrize(
    ("broken", "blocked"),
    [
        ("rule a -> ", {"rules"}),
        ("rule a -> c", {"rules"}),
        ("rule a -> b [inc water]", {"rules"}),
        ("Rule a -> b", {"rules"}),
        ("b -> a", {"rules"}),
        ("set T = a rule a -> b", {"rules"}),
        ("set S = b", {"set_"}),
        ("def f(x) = (", {"set_"}),
        ("universe (", {"all"}),
        ("Universe a*", {"all"}),
        ("universe c", {"all"}),
        ("set T = a\nUniverse a", {"all"}),
        ("counters heat\nSymbols c", {"rules", "set_", "all", "plain"}),
        ("symbols c $", {"rules", "set_", "all", "plain"}),
        ("set T = (", set()),
        ("query other: (", {"other"}),
    ],
)
def test_a_broken_declaration_blocks_just_what_depends_on_it(broken, blocked):
    spec = rprs.parse(HEAD + broken + QUERIES)
    assert spec.diagnostics
    assert {query.name for query in spec.queries if query.blocked} == blocked
    for name in blocked:
        with pytest.raises(rprs.SpecError, match="no verdict"):
            rprs.solve(spec, name)


def test_each_broken_declaration_is_reported():
    spec = rprs.parse("junk\n" + HEAD + "rule a ->\nset S = (\nRULE a -> b\nquery q: x in S")
    assert [each.line for each in spec.diagnostics] == [1, 5, 6, 7, 8]


def test_nesting_up_to_the_limit_and_long_chains_work_in_a_worker():
    sets = "".join(f"set S{n + 1} = S{n} | a\n" for n in reversed(range(1500)))
    defs = "".join(f"def f{n + 1}(x) = f{n}(x) and f{n}(x)\n" for n in range(300))
    deep = "(true and (false or " * 99 + "f300(<a a>)" + "))" * 99
    spec = rprs.parse(
        f"{HEAD}{sets}set S0 = b a\n{defs}def f0(x) = exists y in S1500. x ->* y\nquery q: {deep}"
    )
    assert rprs.solve(spec, "q").value == 1


def test_unary_and_cost_free_relations_mix_freely():
    relations = LEFT + "relation U(x) { initial q; final q; q -> q on a [inc fuel] }\n"
    assert answer(HEAD + relations, "forall x in a{0,2}. L(x, x) implies U(x)") == 2
