import { autocompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { type EditorState, Transaction } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { element } from "../ui/dom.js";
import type { Control } from "../ui/input.js";
import { scriptLanguage } from "./language.js";

/** A script's error gives its place as "at line 2, column 9". The mark covers the word or the character there. */
function diagnosticOf(state: EditorState, message: string): Diagnostic[] {
  const place = /at line (\d+), column (\d+)/.exec(message);
  if (!place || Number(place[1]) > state.doc.lines) return [];
  const line = state.doc.line(Number(place[1]));
  const from = Math.min(line.from + Number(place[2]) - 1, line.to);
  const to = Math.min(Math.max(state.wordAt(from)?.to ?? 0, from + 1), line.to);
  return [{ from, to, severity: "error", message: message.replace(/^script: /, "") }];
}

/** One editor for a visit to the page. The form asks for its control anew at each rebuild, and Undo outlasts those. */
export function scriptEditor(leaving: AbortSignal): (text: string, onEdit: (text: string) => void) => Control {
  const node = element("div", { class: "editor" });
  let listener: ((text: string) => void) | undefined;
  const view = new EditorView({
    parent: node,
    extensions: [
      lintGutter(),
      lineNumbers(),
      history(),
      indentOnInput(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ icons: false }),
      scriptLanguage(),
      // On a phone nearly every line would wrap, so there they scroll.
      matchMedia("(max-width: 820px)").matches ? [] : EditorView.lineWrapping,
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && listener?.(state.doc.toString())),
    ],
  });
  leaving.addEventListener("abort", () => view.destroy());

  return (text, onEdit) => {
    listener = undefined;
    const { doc } = view.state;
    const annotations = Transaction.addToHistory.of(doc.length > 0);
    if (text !== doc.toString()) view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations });
    listener = onEdit;
    return {
      node,
      target: view.contentDOM,
      mark: (message) => view.dispatch(setDiagnostics(view.state, message ? diagnosticOf(view.state, message) : [])),
    };
  };
}
