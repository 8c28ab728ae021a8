// Prints the innermost scope of every character of standard input, as VS Code's own engine finds it.
const fs = require("fs");
const path = require("path");

const extension = path.join(__dirname, "../../editors/vscode");
const fromExtension = require("module").createRequire(path.join(extension, "package.json"));
const textmate = fromExtension("vscode-textmate");
const oniguruma = fromExtension("vscode-oniguruma");

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(fromExtension.resolve("vscode-oniguruma/release/onig.wasm")));
  const [{ path: file, scopeName }] = fromExtension("./package.json").contributes.grammars;
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(fs.readFileSync(path.join(extension, file), "utf8"), file),
  });
  const grammar = await registry.loadGrammar(scopeName);
  let state = textmate.INITIAL;
  for (const line of fs.readFileSync(0, "utf8").split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const scopes = tokens.flatMap((t) => [...line.slice(t.startIndex, t.endIndex)].map(() => t.scopes[1] ?? "-"));
    console.log(scopes.join(" "));
  }
}

main();
