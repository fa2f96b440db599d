import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rprs
from rprs._syntax.document import Document
from rprs._syntax.formatting import format_text
from rprs._syntax.occurrences import occurrences
from tests.support.harness import MODELS, Solver

HEAD = """const N = 3
const L = [1, 2]
type Mode = idle | busy
counters c
var x: 0..9 = 0
var b: bool = false
proc one() -> 0..1 { return 1 }
proc pair(i: 0..1, j: bool) { inc c }
"""

# The brackets « » mark the range. A text without `proc`, `var` or the like is a body.
CASES = [
    ("«def» f():\n  pass", "syntax", "a procedure is written `proc f("),
    ("«void» f() {\n  x = 1;\n}", "syntax", "a procedure is written"),
    ("«int» y = 0;", "syntax", "`local y: 0..9 = 0`"),
    ("proc f() {\n  «var» y: 0..1 = 0\n}", "syntax", "`local y: 0..9 = 0`"),
    ("type T = 0..1\n«M» = 4", "syntax", "write `const M = …`"),
    ("if b { skip } «elif» x > 0 { skip }", "syntax", "write `else if`"),
    ("if b «&&» b { skip }", "syntax", "write `and` in place of `&&`"),
    ("if b «||» b { skip }", "syntax", "write `or`"),
    ("if «!»b { skip }", "syntax", "write `not`"),
    ("x«++»", "syntax", "write `x += 1`"),
    ("x«--»", "syntax", "write `x -= 1`"),
    ("x «*=» 2", "syntax", "write `x = x * …`"),
    ("x «:=» 2", "syntax", "write `=`"),
    ("x «==» 2", "syntax", "to assign, write `=`"),
    ("if (x «=» 1) { skip }", "syntax", "to compare, write `==`"),
    ("if 0 < x «<» 3 { skip }", "syntax", "do not chain"),
    ("x = 2 «**» 3", "syntax", "no power"),
    ("x = b «?» 1 : 2", "syntax", "use an `if`"),
    ("x = 1 + «any»", "syntax", "stands alone"),
    ("x = 1 «+»\n  2", "syntax", "only inside `( )`"),
    ("x = «*»", "syntax", "write `any`"),
    ("for i in 0«..<»3 { skip }", "syntax", "includes both ends"),
    ("«let» y = b", "syntax", "`local y: bool = false`"),
    ("«switch» (x) { case 1: skip }", "syntax", "write `choose {"),
    ("choose { case b { skip } «else» { skip } }", "syntax", "the opposite condition"),
    ("choose { case b { skip }\n«default»: skip }", "syntax", "the opposite condition"),
    ("«pass»", "syntax", "write `skip`"),
    ("«do» { skip } while b", "syntax", "`while"),
    ("«dec» c", "syntax", "can only be raised"),
    ("«for» (i = 0; i < 3; i++) { skip }", "syntax", "`for i in 1..N"),
    ("«for» i in range(3) { skip }", "syntax", "`for i in 1..N"),
    ("if x > «0»\n  skip", "syntax", "between `{` and `}`"),
    ("while b«:»\n  skip", "syntax", "with no `:`"),
    ("«whiel» b { skip }", "misspelt-keyword", "did you mean `while`?"),
    ("x = 1 «x» = 2", "syntax", "separated by a line end or `;`"),
    ("«one»", "syntax", "call it with `one()`"),
    ("x«[»0] = 1", "syntax", "no arrays"),
    ("choose { «skip» }", "syntax", "only cases"),
    ("local y: 0..«1»", "syntax", "needs a first value"),
    ("proc f() {\n  if b «{»\n    skip\n  inc c\n}", "syntax", "never closed"),
    ("proc f() «{»\n  skip", "syntax", "never closed"),
    ("proc f() {\n  skip «}»\n  inc c\n}", "syntax", "one too many"),
    ("proc f(«n») { skip }", "syntax", "`n: 0..9`"),
    ("proc f()«:» bool { skip }", "syntax", "follows `->`"),
    ("var y: «int» = 0", "unknown-type", "give the range of values"),
    ("const M = 1«;»", "syntax", "without `;`"),
    ("b = «True»", "misspelt-keyword", "write `true`"),
    ("if «c» > 3 { skip }", "counter-read", "nothing can read"),
    ("«c» += 1", "not-assignable", "write `inc c …`"),
    ("inc «x»", "unknown-counter", "write `x += 1`"),
    ("«N» = 1", "not-assignable", "a constant on line 1"),
    ("for i in 1..2 { «i» = 1 }", "not-assignable", "counts a `for`"),
    ("«y» = 1", "unknown-name", "declare it with `local y"),
    ("if b { local y: bool = true }; b = «y»", "unknown-name", "unknown name `y`"),
    ("x = «ide»", "unknown-name", "did you mean `idle`?"),
    ("«onee»()", "unknown-procedure", "did you mean `one`?"),
    ("«pair(1)»", "arity", "takes 2 arguments, not 1"),
    ("pair(1, «1»)", "type-mismatch", "`j` must be a truth value, but this is a number"),
    ("if «x» { skip }", "type-mismatch", "`x != 0`"),
    ("x = «b» + 1", "type-mismatch", "are no numbers"),
    ("b = «x == idle»", "type-mismatch", "a number with a member of `Mode`"),
    ("x = «pair(0, b)»", "type-mismatch", "has no result"),
    ("x = «x»[0]", "type-mismatch", "only a list has items"),
    ("x = [1, idle][«x»]", "type-mismatch", "must be a constant in 0..1"),
    ("return «1»", "type-mismatch", "has no result"),
    ("proc f() -> bool { «return» }", "type-mismatch", "needs a value"),
    ("«break»", "misplaced", "only inside a `while`"),
    ("choose { case «one()» > 0 { skip } }", "misplaced", "into a `local` first"),
    ("for i in 1..«one()» { skip }", "misplaced", "cannot be called here"),
    ("local «x»: bool = true", "duplicate-name", "no name may hide another"),
    ("local y: 0..«x» = 0", "not-constant", "only constants"),
    ("var y: 0..3 = «4»", "bad-constant", "outside the type of `y`, 0..3"),
    ("var y: «3..0» = any", "bad-constant", "is empty"),
    ("const M = «N / (N - 3)»", "bad-constant", "divides 3 by zero"),
    ("const M = «L[2]»", "bad-constant", "its indices are 0..1"),
    ("const A = B\nconst B = «A»", "recursion", "by means of itself"),
    ("type T = on | «idle»", "duplicate-name", "as a member on line 3"),
    ("x = x «//» 2", "floor-division", "write `/`"),
    ("symbols a\n«rule a -> a»", "mixed-model", "rules or procedures"),
    ("query q: worst from «one»", "unknown-set", "write `one()`"),
    ("query q: worst from «pair()»", "arity", "an entry has no parameters"),
    ("query q: reach «done» from one()", "unknown-set", "write `{done}`"),
    ("query q: reach {at «home»} from one()", "unknown-label", "unknown label"),
    ("query q: «worst from {b}»", "no-entry", "`proc main()`"),
    ("query q: reach {done} from one() via «any*»", "needs-rules", "`rprs expand`"),
    ("query q: «forall y. y ->* y»", "needs-rules", "`rprs expand`"),
    ("query q: worst from «one()*»", "needs-rules", "`rprs expand`"),
    ("query q «trading c»: reach {done} from one()", "bad-clause", "two different counters"),
    ("proc f() { w: skip }\nquery q «against w»: worst from f()", "bad-clause", "needs a `reach`"),
    ("query q: worst from one() given c «<=» 1", "syntax", "before the colon"),
    ("query q given c <= «-1»: worst from one()", "bad-constant", "cannot be negative"),
    ("size «two» = 1", "unknown-procedure", "unknown procedure"),
    (f"x = {'-' * 200}«-»1", "limit", "200"),
]
FAMILIES = "const N = 3\nsymbols at[0..N, bool] a\ncounters c\nrule go: a -> eps [inc c]\n"
FAMILY_CASES = [
    (
        "rule r(i: 0..N): at[i, true] -> «at[i + 1, true]»",
        "bad-instance",
        "in `r(3)`, there is no `at[4,true]`",
    ),
    (
        "rule r(i: 0..N): a -> a [«inc c 1 - i»]",
        "bad-instance",
        "in `r(2)`, an increment cannot be negative",
    ),
    ("rule r(i: 0..N) if «6 / i > 1»: a -> a", "bad-instance", "in `r(0)`, this divides 6 by zero"),
    ("rule «a{N - 3}» -> a", "bad-instance", "left side is empty"),
    ("rule «r»(i: 0..N) if i > N: a -> a", "empty-family", "makes no rule"),
    ("rule «r»(i: 0..9999, j: 0..9999): a -> a", "limit", "100,000,000 choices"),
    ("symbols «big[0..9999, 0..9999]»", "limit", "5,000,000"),
    ("rule «at» -> a", "unknown-symbol", "`at[_, _]`"),
    ("rule «at[1]» -> a", "arity", "takes 2 indices, not 1"),
    ("rule at[«_», true] -> a", "misplaced", "only in sets"),
    ("rule at[1, «1»] -> a", "type-mismatch", "a truth value"),
    ("set S = «at[2..4, _]»", "bad-instance", "4 is outside 0..3"),
    ("set S = go\nquery q: reach «S» from a", "unknown-symbol", "a set of labels"),
    ("set S = a\nquery q: reach a from a via «S»", "unknown-label", "not all labels"),
    ("query q against go: reach eps from «a*»", "bad-clause", "finitely many starts"),
    ("query q against go: reach eps from a via «go»", "bad-clause", "no `via`"),
    ("def f(x) = true\ndef g() = true\nquery q: «f bounds g»", "arity", "1 and `g` 0"),
    ("rule a -> a when c «<» 90", "syntax", "cannot test a counter"),
    ("counters d «<=» 5", "syntax", "`expect <= 5`"),
    ("query q: worst from a «to» a", "unknown-symbol", "the goal comes first"),
    ('import «"missing.rprs"»', "import", "no such file"),
    ('import «"notes.txt"»', "import", "ends in `.rprs`"),
]


def whole(text):
    is_declaration = re.match("«?(def|void|proc|var|const|type|query|symbols|size)", text)
    return HEAD + (text if is_declaration else f"proc main() {{\n  {text}\n}}")


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [(whole(text), *rest) for text, *rest in CASES]
    + [(FAMILIES + text, *rest) for text, *rest in FAMILY_CASES],
    ids=[case[0][:40] for case in CASES + FAMILY_CASES],
)
def test_each_fault_has_its_range_its_code_and_plain_words(text, code, words):
    (found,) = rprs.parse(re.sub("[«»]", "", text)).diagnostics
    lines = text.split("\n")
    assert (found.code, words in found.message) == (code, True), found.message
    assert (found.column, found.end_column) == (
        lines[found.line - 1].find("«") + 1,
        lines[found.end_line - 1].find("»") + ("«" not in lines[found.end_line - 1]),
    )


WORKING = """counters c
proc leaf(n: 0..3) { inc c n }
proc main() { leaf(2) }
proc other() { half(1) }
{}
query sound: worst from main()
query caller: worst from other()
"""


@pytest.mark.parametrize(
    "half",
    [
        "proc half(",
        "proc half(n: 0..1",
        "proc half(n: 0..1) {",
        "proc half(n: 0..1) {\n  if n > {\n    leaf(",
        "proc half(n: 0..1) {\n  while * {\n    local y: \n}",
    ],
)
def test_a_half_typed_procedure_hides_nothing_else(half):
    spec = rprs.parse(WORKING.replace("{}", half))
    assert [each.code for each in spec.diagnostics] == ["syntax"]
    assert [query.blocked for query in spec.queries] == [False, True]
    assert rprs.solve(spec, "sound").value == 2


def test_a_semicolon_or_a_comment_of_c_hides_no_line_below():
    spec = rprs.parse("/* limits */\nconst N = 1;\nenum E { a }\ncounter c")
    assert [each.line for each in spec.diagnostics] == [1, 2, 3, 4]
    assert "a comment starts with `#`" in spec.diagnostics[0].message


@pytest.mark.parametrize("junk", ["pro", "proc", "var y", "const", "x = 1"])
def test_a_half_typed_line_spares_the_procedure_above(junk):
    spec = rprs.parse(f"counters c\nproc main() {{ inc c }}\n{junk}\nquery q: worst from main()")
    assert ([each.line for each in spec.diagnostics], spec.queries[0].blocked) == ([3], False)


def test_an_edit_reparses_one_procedure_and_changes_only_the_questions_that_call_it():
    text = WORKING.replace("{}", "proc half(n: 0..1) { skip }")
    before = Document(text)
    after = Document(text.replace("{ skip }", "{ inc c }"), before)
    assert [each.text[:9] for each in after.declarations if each not in before.declarations] == [
        "proc half"
    ]
    old, new = (rprs.parse(each.text)._checked.queries for each in (before, after))
    assert [a.question == b.question for a, b in zip(old, new, strict=True)] == [True, False]


def test_no_word_is_reserved():
    solver = Solver(
        """counters inc
var skip: 0..9 = 1
var size: bool = true
const min = 2
type type = at | case
proc reset(if: 0..9) -> type { skip += if; return at }
proc main() {
  local while: type = reset(min)
  for: if while == at and size { inc inc skip }
  return: skip
}
query deepest: worst {at return} from main()"""
    )
    assert solver.answer("deepest") == 3


WORDS = (
    " ".join(path.read_text(encoding="utf-8") for path in MODELS).replace("\n", " \n ").split(" ")
)


@given(st.sampled_from(MODELS), st.data())
def test_no_edit_of_a_model_makes_the_checker_or_the_formatter_raise(path, data):
    text = path.read_text(encoding="utf-8")
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        text = (
            text[:start]
            + data.draw(st.sampled_from(WORDS))
            + text[start + data.draw(st.integers(0, 12)) :]
        )
    lines = text.split("\n")
    for each in rprs.parse(text).diagnostics:
        assert 1 <= each.column <= len(lines[each.line - 1]) + 1
    once = format_text(Document(text))
    assert re.sub(r"\s", "", once) == re.sub(r"\s", "", text)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_formatter_restores_the_models_and_they_draw_no_warning(path):
    text = path.read_text(encoding="utf-8")
    messy = "\n".join(
        line if re.search("#|rule|->|:$", line) else re.sub(" +", "   ", line).strip()
        for line in text.split("\n")
    )
    assert format_text(Document(messy)) == text
    assert rprs.load(path).diagnostics == []


def test_a_procedure_keeps_its_names_while_a_call_is_being_typed():
    (broken,) = Document("proc f() {\n  local i: 0..1 = 0\n  g(i,\n  i = 1\n}").declarations
    assert broken.fault
    assert [found.name for found in occurrences(broken)].count("i") == 2
