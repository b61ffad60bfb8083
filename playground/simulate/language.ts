// What the editor knows of scripts. The library is the only judge of whether one is right.
import { completeAnyWord, completeFromList } from "@codemirror/autocomplete";
import { HighlightStyle, LanguageSupport, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { describe } from "wasmonte";

const KEYWORDS = ["if", "else", "for", "in", "while", "break", "output", "record", "and", "or", "not"];

const language = StreamLanguage.define<{ depth: number }>({
  startState: () => ({ depth: 0 }),
  token(stream, state) {
    if (stream.eatSpace()) return null;
    if (stream.match(/^\/\/.*/)) return "comment";
    if (stream.match(/^(\d+(\.(?!\.)\d*)?|\.\d+)(e[+-]?\d+)?/i)) return "number";
    if (stream.match(/^[\p{L}_][\p{L}\d_]*/u)) {
      if (KEYWORDS.includes(stream.current())) return "keyword";
      return stream.peek() === "(" ? "variableName.function" : "variableName";
    }
    if (stream.match("..")) return null;
    const mark = stream.next();
    state.depth += mark === "{" ? 1 : mark === "}" ? -1 : 0;
    return mark === "~" ? "keyword" : null;
  },
  indent: ({ depth }, after, { unit }) => unit * Math.max(0, depth - (after.startsWith("}") ? 1 : 0)),
  languageData: { commentTokens: { line: "//" }, indentOnInput: /^\s*\}$/ },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, color: "var(--muted)" },
  { tag: tags.keyword, color: "var(--accent)", fontWeight: "600" },
  { tag: tags.number, color: "var(--second)" },
  { tag: tags.function(tags.variableName), color: "var(--third)" },
]);

export function scriptLanguage(): LanguageSupport {
  const distributions = Object.entries(describe().laws).map(([label, { fields }]) => ({
    label,
    detail: `(${fields.flatMap(({ name }) => (name === "method" ? [] : name)).join(", ")})`,
  }));
  const afterDraw = completeFromList(distributions);
  return new LanguageSupport(language, [
    syntaxHighlighting(COLOURS),
    language.data.of({
      // Unasked, only a draw is completed: elsewhere Enter must start a new line.
      autocomplete: (context: Parameters<typeof afterDraw>[0]) =>
        context.matchBefore(/~\s*\w*$/) ? afterDraw(context) : context.explicit ? completeAnyWord(context) : null,
    }),
  ]);
}
