// Forms from the library's own descriptions of its fields.
import type { Address, Texts } from "./address.js";
import { element, replaceAround } from "./dom.js";
import { Field, textOf } from "./field.js";
import { choiceOf, type Input, type InputType, type Values } from "./input.js";
import { Shelf, type ShownType } from "./shelf.js";

/** By page and owner. They outlive a visit to another page. */
const shelves = new Map<string, Shelf>();

export interface TypeChoice {
  /** The fields' paths are `owner.name`, and the choice's is `owner.type`. */
  owner: string;
  types: Record<string, InputType>;
  initial: string;
  label: string;
  /** Changes when the same fields come to mean something else, such as a strike under a model of rates. */
  scale?: string;
}

/** One page's inputs. A field's path is its key in the address, and its name in the library's errors. */
export class Form {
  readonly node = element("form", { "aria-label": "Inputs" });
  private fieldsByPath = new Map<string, Field>();
  private readonly shownTypes = new Map<string, ShownType>();
  private draft = element("div");
  private lastEdited?: string;

  /** `build` adds the fields. It runs again whenever a choice changes which fields there are. */
  constructor(
    private readonly page: string,
    private readonly address: Address,
    private readonly build: (form: Form) => void,
    private readonly onChange: (path?: string) => void,
  ) {
    this.node.addEventListener("submit", (event) => event.preventDefault());
    this.render();
  }

  /** `kept` stays in the document, since a menu that is replaced forgets the letters being typed at it. */
  private render(kept?: Field): void {
    const focused = document.activeElement?.id;
    const open = new Set(
      [...this.node.querySelectorAll<HTMLElement>("details[open]")].map(({ dataset }) => dataset.key),
    );
    this.fieldsByPath = new Map();
    this.draft = element("div");
    this.build(this);
    for (const field of this.fieldsByPath.values()) if (this.typedIn(field.path)) field.unfold();
    for (const fold of this.draft.querySelectorAll("details")) fold.open ||= open.has(fold.dataset.key);
    const twin = kept && this.fieldsByPath.get(kept.path);
    if (twin) {
      replaceAround(kept.cell, twin.cell, this.node);
      this.fieldsByPath.set(kept.path, kept);
      return;
    }
    this.node.replaceChildren(...this.draft.childNodes);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  private edited(field: Field): void {
    const { path, input, text } = field;
    this.address.set(path, text);
    if (input.rebuilds) this.render(field);
    // Stepping through a menu is one step for Back.
    this.address.write(input.rebuilds && path !== this.lastEdited);
    this.lastEdited = path;
    this.onChange(path);
  }

  private commit(): void {
    this.render();
    this.address.write(true);
    this.lastEdited = undefined;
    this.onChange();
  }

  /** Replaces every input. Back undoes it. */
  load(texts: Texts): void {
    this.address.reset(texts);
    this.shownTypes.clear();
    this.commit();
  }

  /** Changes some inputs, and drops those that are given as undefined. Back undoes it. */
  change(texts: Partial<Texts>): void {
    for (const [path, text] of Object.entries(texts)) this.address.set(path, text);
    this.commit();
  }

  /** What was typed in a field, if anything. */
  typedIn(path: string): string | undefined {
    return this.address.get(path);
  }

  append(node: HTMLElement): void {
    this.draft.append(node);
  }

  /** A titled part of the form, to add fields to. */
  section(title: string, folded = false): HTMLElement {
    const fields = element("div", { class: "fields" });
    const heading = title !== "" && element(folded ? "summary" : "legend", {}, title);
    this.append(element(folded ? "details" : "fieldset", { "data-key": title }, heading, fields));
    return fields;
  }

  /** Adds fields, whose paths are `owner.name` if they have an owner. The rare ones go in a fold after the others. */
  fields(section: HTMLElement, inputs: Input[], initial: Values = {}, owner = ""): void {
    const rare = element("div", { class: "fields" });
    const fold = element(
      "details",
      { class: "more", "data-key": `${section.parentElement!.dataset.key}: more` },
      element("summary", {}, "More"),
      rare,
    );
    for (const input of inputs) {
      const path = owner ? `${owner}.${input.name}` : input.name;
      const typed = this.typedIn(path);
      const field = new Field(path, input, typed ?? textOf(initial[input.name], input.unit), (own) => this.edited(own));
      (input.rare ? rare : section).append(field.cell);
      this.fieldsByPath.set(path, field);
    }
    if (rare.hasChildNodes()) section.append(fold);
  }

  /** Adds a choice of type, and the chosen type's fields with its example in them. Gives that type. */
  typed(section: HTMLElement, { owner, types, initial, label, scale = "" }: TypeChoice): string {
    const name = this.typedIn(`${owner}.type`) ?? initial;
    const captions = Object.fromEntries(Object.entries(types).map(([type, entry]) => [type, entry.label]));
    const choice = { ...choiceOf("type", Object.keys(types)), label, captions, wide: true, rebuilds: true };
    const type = { ...(Object.hasOwn(types, name) ? types[name] : { fields: [], example: {} }), name, scale };
    this.carryOver(owner, type);
    this.fields(section, [choice], { type: initial }, owner);
    this.fields(section, type.fields, type.example, owner);
    return name;
  }

  /** On a change of type, shelves what was typed, and takes back what fits the new type. */
  private carryOver(owner: string, type: ShownType): void {
    const before = this.shownTypes.get(owner);
    this.shownTypes.set(owner, type);
    if (!before || (before.name === type.name && before.scale === type.scale)) return;
    const key = `${this.page} ${owner}`;
    const shelf = shelves.get(key) ?? new Shelf();
    const texts = this.address.take(owner);
    shelves.set(key, shelf);
    shelf.put(before, texts);
    this.address.set(`${owner}.type`, texts.get("type"));
    for (const { name } of type.fields) this.address.set(`${owner}.${name}`, shelf.textFor(name, type));
  }

  /** What is filled in, with each owner's fields in an object of its own. It throws the errors of all fields together. */
  values(): Values {
    const [values, errors]: [Values, unknown[]] = [{}, []];
    for (const [path, field] of this.fieldsByPath) {
      try {
        const [value, [owner, name]] = [field.read(), path.split(".")];
        if (value === undefined) continue;
        if (name === undefined) values[owner] = value;
        else ((values[owner] ??= {}) as Values)[name] = value;
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) throw new AggregateError(errors);
    return values;
  }

  /** The field that the library calls `path`. It may leave the owner out, or call it by its type. */
  find(path: string): Field | undefined {
    const parts = path.split(".");
    const named = (name: string): Field | undefined =>
      [...this.fieldsByPath.values()].find(({ input }) => input.name === name);
    return (
      this.fieldsByPath.get(parts.slice(0, 2).join(".")) ??
      this.fieldsByPath.get(parts[0]) ??
      this.fieldsByPath.get(`${parts[0]}.type`) ??
      parts.map(named).findLast(Boolean)
    );
  }

  clearErrors(): void {
    for (const field of this.fieldsByPath.values()) field.clearError();
  }
}
