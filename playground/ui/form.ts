// Forms from the library's own descriptions of its fields. What is typed is kept in the URL.
import { type FieldDescription, WasmonteError } from "wasmonte";
import { element, messageOf } from "./dom.js";
import { label } from "./format.js";

/** A field of the library's, or one of the page's own. */
export interface Input extends Partial<FieldDescription> {
  name: string;
  label?: string;
  wide?: boolean;
  /** Whether the choice decides which other fields there are. */
  rebuilds?: boolean;
  /** What to show for some of the choices. */
  captions?: Record<string, string | undefined>;
}

export type Values = Record<string, unknown>;

const LONG_TEXT = 16;

function textOf(value: unknown): string {
  if (typeof value === "object") return JSON.stringify(value).replaceAll(",", ", ");
  return value === undefined ? "" : String(value);
}

/** Text that fits none of the field's forms is passed on as it is, for the library to refuse in its own words. */
function valueOf(text: string, { kinds = ["text"], choices }: Input): unknown {
  if (kinds.length === 1 && kinds[0] === "list" && choices?.includes(text)) return [text];
  if (kinds.includes("integer") && /^[1-9]\d{0,14}$/.test(text)) return Number(text);
  if (choices?.includes(text) || (kinds.includes("text") && !/^[[{]/.test(text))) return text;
  if (kinds.includes("list") && /^[^[{]/.test(text) && (text.includes(",") || kinds.length === 1)) {
    return text.split(",").map((item) => valueOf(item.trim(), { name: "", kinds: ["number"] }));
  }
  const number = Number(text.replace(/(inf|∞)$/i, "Infinity"));
  if (text !== "" && !Number.isNaN(number)) return number;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function control(input: Input, id: string, text: string): HTMLInputElement | HTMLSelectElement {
  const { kinds = [], choices = [], required, default: fallback } = input;
  const named = [...(kinds.includes("boolean") ? ["false", "true"] : []), ...choices];
  if (
    kinds.length > 0 &&
    kinds.every((kind) => kind === "choice" || kind === "boolean" || (kind === "object" && choices.length > 0))
  ) {
    const captions = new Map(Object.entries({ "": "default", false: "no", true: "yes", ...input.captions }));
    // A link may carry a name that is no choice, and the library says what is wrong with it.
    const options = new Set([...(required || fallback !== undefined ? [] : [""]), ...named, text || textOf(fallback)]);
    const select = element(
      "select",
      { id },
      ...[...options].map((value) => element("option", { value }, captions.get(value) ?? value)),
    );
    select.value = text || textOf(fallback);
    return select;
  }
  const attributes = { id, autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  const box = element("input", { ...attributes, placeholder: textOf(fallback) || (required ? "" : "optional") });
  box.value = text;
  return box;
}

interface Row {
  control: HTMLInputElement | HTMLSelectElement;
  cell: HTMLElement;
  input: Input;
}

/** One page's inputs. A field's key in the URL is its path in the library's errors, such as `model.volatility`. */
export class Form {
  readonly node = element("form", { "aria-label": "Inputs" });
  private readonly rows = new Map<string, Row>();
  private readonly error = element("p", { class: "error", role: "alert", id: "error" });
  private parameters = new URLSearchParams(location.hash.split("?")[1]);

  /** `build` adds the fields. It runs again whenever a choice changes which fields there are. */
  constructor(
    private readonly page: string,
    private readonly build: (form: Form) => void,
    private readonly onChange: () => void,
  ) {
    this.node.addEventListener("submit", (event) => event.preventDefault());
    this.render();
  }

  private render(): void {
    const focused = document.activeElement?.id;
    const wasOpen = this.node.querySelector("details")?.open;
    this.rows.clear();
    this.node.replaceChildren();
    this.build(this);
    if (wasOpen) this.node.querySelector("details")?.setAttribute("open", "");
    if (focused) document.getElementById(focused)?.focus();
  }

  private save(): void {
    // Operators and brackets are safe in a fragment, and a link is easier to read with them.
    const query = String(this.parameters).replace(/%(28|29|2C|2F|5B|5D|5E)/g, decodeURIComponent);
    history.replaceState(null, "", `#${this.page}${query && "?"}${query}`);
    this.onChange();
  }

  /** What was typed in a field, or else `initial`. */
  text(path: string, initial: unknown): string {
    return this.parameters.get(path) ?? textOf(initial);
  }

  /** Replaces every input. */
  load(values: Record<string, string>): void {
    this.parameters = new URLSearchParams(values);
    this.render();
    this.save();
  }

  /** Changes some inputs, and drops those that are given as undefined. */
  change(values: Record<string, string | undefined>): void {
    const entries = Object.entries({ ...Object.fromEntries(this.parameters), ...values });
    this.load(Object.fromEntries(entries.filter(([, text]) => text !== undefined)) as Record<string, string>);
  }

  /** A titled part of the form, to add fields to. */
  section(title: string, folded = false): HTMLElement {
    const fields = element("div", { class: "fields" });
    const heading = element(folded ? "summary" : "legend", {}, title);
    this.node.append(element(folded ? "details" : "fieldset", {}, heading, fields));
    return fields;
  }

  private add(section: HTMLElement, path: string, input: Input, initial: unknown, afterEdit?: () => void): void {
    const text = this.text(path, initial);
    const id = `field-${path}`;
    const node = control(input, id, text);
    if (input.expected) node.title = label(input.expected);
    const isCode = input.kinds?.every((kind) => kind === "text" || kind === "object") ?? false;
    node.classList.toggle("code", isCode);
    const wide = input.wide ?? (isCode || text.length > LONG_TEXT || (input.kinds?.includes("matrix") && text !== ""));
    const cell = element(
      "div",
      { class: wide ? "field wide" : "field" },
      element("label", { for: id }, input.label ?? label(input.name)),
      node,
    );
    node.addEventListener("input", () => {
      this.parameters.set(path, node.value);
      afterEdit?.();
      if (input.rebuilds) this.render();
      this.save();
    });
    section.append(cell);
    this.rows.set(path, { control: node, cell, input });
    if (this.parameters.has(path)) section.closest("details")?.setAttribute("open", "");
  }

  /** Adds fields, whose paths are `owner.name` if they have an owner. */
  fields(section: HTMLElement, inputs: Input[], initial: Values = {}, owner = ""): void {
    for (const input of inputs)
      this.add(section, owner ? `${owner}.${input.name}` : input.name, input, initial[input.name]);
  }

  /** Adds a choice of type, and the chosen type's fields with its example in them. Gives that type. */
  typed(
    section: HTMLElement,
    owner: string,
    types: Record<string, { fields: Input[]; example: Values; label?: string }>,
    initial: string,
    title: string,
    afterChange?: (from: string, to: string) => void,
  ): string {
    const path = `${owner}.type`;
    const captions = Object.fromEntries(Object.entries(types).map(([type, { label }]) => [type, label]));
    const choice: Input = {
      name: "type",
      label: title,
      captions,
      kinds: ["choice"],
      choices: Object.keys(types),
      required: true,
      wide: true,
      rebuilds: true,
    };
    const type = this.text(path, initial);
    this.add(section, path, choice, initial, () => {
      const chosen = this.text(path, initial);
      this.forget(owner);
      this.parameters.set(path, chosen);
      afterChange?.(type, chosen);
    });
    if (Object.hasOwn(types, type)) this.fields(section, types[type].fields, types[type].example, owner);
    return type;
  }

  /** Drops what was typed in an owner's fields, and its choice of type. */
  forget(owner: string): void {
    for (const key of [...this.parameters.keys()]) if (key.startsWith(`${owner}.`)) this.parameters.delete(key);
  }

  /** What is filled in, with each owner's fields in an object of its own. */
  values(): Values {
    const values: Values = {};
    for (const [path, { control, input }] of this.rows) {
      const text = control.value.trim();
      if (text === "" || (!input.required && text === textOf(input.default))) continue;
      const [owner, name] = path.split(".");
      if (name === undefined) values[owner] = valueOf(text, input);
      else ((values[owner] ??= {}) as Values)[name] = valueOf(text, input);
    }
    return values;
  }

  clearError(): void {
    this.error.remove();
    for (const { control } of this.rows.values()) {
      control.removeAttribute("aria-invalid");
      control.removeAttribute("aria-describedby");
    }
  }

  /** Shows an error under the field that it names, or else under the first field. */
  showError(error: unknown): void {
    this.clearError();
    const field = (error instanceof WasmonteError && error.field?.replace(/\[.*/, "")) || "";
    const rows = [...this.rows.values()];
    // A law's errors call their owner by its type.
    const row =
      this.rows.get(field) ??
      field
        .split(".")
        .map((name) => rows.find(({ input }) => input.name === name))
        .findLast(Boolean);
    row?.control.setAttribute("aria-invalid", "true");
    row?.control.setAttribute("aria-describedby", this.error.id);
    let { cell } = row ?? rows[0];
    cell.closest("details")?.setAttribute("open", "");
    // The message spans the form, so it goes after the field's neighbour.
    const next = cell.nextElementSibling;
    if (next instanceof HTMLElement && next.offsetTop === cell.offsetTop) cell = next;
    this.error.textContent = messageOf(error);
    cell.after(this.error);
  }
}
