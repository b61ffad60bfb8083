// One labelled field: its control, the reading of its text, and its own error.
import { readField } from "wasmonte/book";
import { element } from "./dom.js";
import { fieldError } from "./errors.js";
import { label } from "./format.js";
import type { Control, Input } from "./input.js";

const LONG_TEXT = 18;
const LONG_LABEL = 24;

/** A value as a user would type it. */
export function textOf(value: unknown, unit?: Input["unit"]): string {
  if (typeof value === "number" && (unit === "rate" || unit === "volatility")) {
    return `${Number((100 * value).toPrecision(12))}%`;
  }
  if (Array.isArray(value) && value.every((entry) => typeof entry === "number")) {
    return value.map((entry) => textOf(entry, unit)).join(", ");
  }
  return typeof value === "object" ? JSON.stringify(value) : String(value ?? "");
}

/** The entries of its menu, if it takes nothing else. */
function menuOf({ kinds = [], choices = [] }: Input): string[] | undefined {
  const isNamed = (kind: string): boolean =>
    kind === "choice" || kind === "boolean" || (kind === "object" && choices.length > 0);
  if (kinds.length === 0 || !kinds.every(isNamed)) return undefined;
  return [...(kinds.includes("boolean") ? ["false", "true"] : []), ...choices];
}

function menu(input: Input, entries: string[], text: string): HTMLSelectElement {
  const chosen = text || textOf(input.default);
  const blank = input.required || input.default !== undefined ? [] : [""];
  const captions = { "": input.placeholder ?? "default", false: "no", true: "yes", ...input.captions };
  const captionOf = new Map(Object.entries(captions));
  // A link may carry a name that is no choice. It is shown, with its error.
  const options = [...new Set([...blank, ...entries, chosen])];
  const select = element(
    "select",
    {},
    ...options.map((value) => element("option", { value }, captionOf.get(value) ?? value)),
  );
  select.value = chosen;
  return select;
}

function textBox({ placeholder, default: fallback, unit, required }: Input, text: string): HTMLInputElement {
  const box = element("input", { autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
  box.placeholder = placeholder ?? (textOf(fallback, unit) || (required ? "" : "optional"));
  box.value = text;
  return box;
}

function isCode({ kinds = [] }: Input): boolean {
  return (
    kinds.some((kind) => kind === "text" || kind === "object") &&
    !kinds.includes("number") &&
    !kinds.includes("integer")
  );
}

function plainControl(input: Input, text: string, onEdit: (text: string) => void): Control {
  const entries = menuOf(input);
  const node = entries ? menu(input, entries, text) : textBox(input, text);
  node.classList.toggle("code", !entries && isCode(input));
  node.addEventListener("input", () => onEdit(node.value));
  if (input.expected) node.title = label(input.expected);
  return { node };
}

export class Field {
  readonly cell: HTMLElement;
  readonly title: string;
  /** What takes the focus. */
  readonly target: HTMLElement;
  private readonly control: Control;
  private readonly reading = element("p", { class: "note reading" });
  private readonly error: HTMLElement;

  constructor(
    readonly path: string,
    readonly input: Input,
    public text: string,
    onEdit: (field: Field) => void,
  ) {
    const edit = (typed: string): void => {
      this.text = typed;
      this.reading.textContent = "";
      onEdit(this);
    };
    this.control = input.control?.(text, edit) ?? plainControl(input, text, edit);
    this.title = input.label ?? label(input.name);
    this.target = this.control.target ?? this.control.node;
    this.target.id = `field-${path}`;
    this.target.setAttribute("aria-labelledby", `label-${path}`);
    this.error = element("div", { class: "error", id: `error-${path}` });

    const isLong = text.length > LONG_TEXT || this.title.length > LONG_LABEL;
    const wide = input.wide ?? (isLong || input.control !== undefined || (isCode(input) && !menuOf(input)));
    const caption = element("label", { id: `label-${path}`, for: this.target.id }, this.title);
    this.cell = element("div", { class: wide ? "field wide" : "field" }, caption, this.control.node, this.reading);
  }

  /** Its value, or nothing if the library's default applies. It throws if the text cannot be read. */
  read(): unknown {
    const { path, input } = this;
    const text = this.text.trim();
    if (text === "" && input.required) throw fieldError(path, `${path} needs a value.`);
    if (text === "" || (!input.required && text === textOf(input.default, input.unit))) return undefined;
    if (input.read) return input.read(this.text, path);
    const entries = menuOf(input);
    if (entries && !entries.includes(text)) {
      throw fieldError(path, `${path} cannot be ${JSON.stringify(text)}. Choose from its list.`);
    }
    const value = readField(text, { kinds: ["text"], ...input }, path);
    // A comma inside a number can be meant in three ways, so the user sees which was taken.
    const numbers = [value].flat();
    if (/\d,\d/.test(text) && numbers.every((x) => typeof x === "number")) {
      this.reading.textContent = `Read as ${numbers.join("; ")}`;
    }
    return value;
  }

  /** `original` is the library's message, for a control that can point at the place. */
  showError(content: (Node | string)[], original: string): void {
    this.target.setAttribute("aria-invalid", "true");
    this.target.setAttribute("aria-describedby", this.error.id);
    this.control.mark?.(original);
    this.unfold();
    // The message spans the form, so it goes after the field's neighbour.
    const next = this.cell.nextElementSibling;
    const last = next instanceof HTMLElement && next.offsetTop === this.cell.offsetTop ? next : this.cell;
    this.error.replaceChildren(...content);
    last.after(this.error);
  }

  clearError(): void {
    this.error.remove();
    this.control.mark?.(undefined);
    this.target.removeAttribute("aria-invalid");
    this.target.removeAttribute("aria-describedby");
  }

  unfold(): void {
    for (let fold = this.cell.closest("details"); fold; fold = fold.parentElement!.closest("details")) fold.open = true;
  }

  focus(): void {
    this.unfold();
    this.cell.scrollIntoView({ block: "center" });
    this.target.focus({ preventScroll: true });
  }
}
