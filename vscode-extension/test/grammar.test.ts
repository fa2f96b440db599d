import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

const FILE = "../grammars/rprs.tmLanguage.json";
const registry = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner: (patterns) => new OnigScanner(patterns),
    createOnigString: (text) => new OnigString(text),
  })),
  loadGrammar: () => Promise.resolve(parseRawGrammar(readFileSync(FILE, "utf8"), FILE)),
});

/** The pieces of a text that get a colour, each with the first word of its scope. */
async function coloured(text: string): Promise<string> {
  const grammar = await registry.loadGrammar("source.rprs");
  assert(grammar);
  let state = INITIAL;
  return text
    .split("\n")
    .flatMap((line) => {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      state = ruleStack;
      return tokens.flatMap(({ startIndex, endIndex, scopes }) =>
        scopes[1] ? [`${line.slice(startIndex, endIndex)}/${scopes[1].split(".")[0]}`] : [],
      );
    })
    .join(" ");
}

const CASES: [string, string][] = [
  [
    "rule fly: a -> eps [inc c 2] // x",
    "rule/storage fly/entity ->/keyword eps/constant inc/keyword c/variable 2/constant // x/comment",
  ],
  ["symbols inc left forall' main 0 éin", "symbols/storage"],
  ["symbols `a # rule` # note", "symbols/storage `a # rule`/string # note/comment"],
  [
    "query q: ∀ x. x →* <> within 3 expect bounded",
    "query/storage q/entity ∀/keyword →*/keyword within/keyword 3/constant expect/keyword bounded/constant",
  ],
  [
    "set S = left{0,2} | any",
    "set/storage S/entity =/keyword {0,2}/constant |/keyword any/constant",
  ],
  [
    "relation R(x) left dual {\n  initial q; final -> q on _\n}",
    "relation/storage R/entity left/storage dual/storage initial/keyword ->/keyword on/keyword _/constant",
  ],
  [
    "rule a -> b [inc\nquery q: true",
    "rule/storage ->/keyword query/storage q/entity true/constant",
  ],
  [
    'import "a.rprs"\nconst N = 3\nvar x: 0..N = any',
    'import/keyword "a.rprs"/string const/storage N/variable =/keyword 3/constant var/storage x/variable 0/constant ../keyword =/keyword any/constant',
  ],
  [
    "proc f(n: bool) {\n  home: while * { inc c 2; local k: T = f(n) }\n  case = 1\n}\nsymbols if",
    "proc/storage f/entity bool/support home/entity while/keyword */keyword inc/keyword c/variable 2/constant local/storage =/keyword f/entity =/keyword 1/constant symbols/storage",
  ],
  [
    "rule go(i: T) if i > 0: at[i] -> if [inc c W[i], reset d]",
    "rule/storage go/entity if/keyword >/keyword 0/constant ->/keyword inc/keyword c/variable reset/keyword d/variable",
  ],
  [
    "query q given c <= 2 against w: reach {at home or done} from main()",
    "query/storage q/entity given/keyword <=/keyword 2/constant against/keyword reach/keyword at/keyword home/entity or/keyword done/constant from/keyword main/entity",
  ],
  ["query q: deepest from a", "query/storage q/entity deepest/keyword from/keyword"],
  ["query q: F bounds G", "query/storage q/entity F/entity bounds/keyword G/entity"],
];

test("the words of programs are not reserved", async () => {
  const pieces = (await coloured(readFileSync("../tests/released/names.rprs", "utf8"))).split(" ");
  const words =
    /^(const|var|type|size|import|local|at|done|given|against|measuring|trading|deepest|bounds|proc|if|else|while|for)\/(keyword|storage|constant)/;
  assert.deepEqual(
    pieces.filter((piece) => words.test(piece)),
    [],
  );
});

for (const [text, expected] of CASES) {
  test(`the grammar colours ${JSON.stringify(text)}`, async () =>
    assert.equal(await coloured(text), expected));
}
