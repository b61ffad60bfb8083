// The events of a scripted product: for each, when it runs and its script. In the address they are JSON.
import { readField } from "wasmonte/book";
import { button, element } from "../ui/dom.js";
import { fieldError } from "../ui/errors.js";
import { textOf } from "../ui/field.js";
import type { Control, Input } from "../ui/input.js";

interface TypedEvent {
  on: string;
  script: string;
}

function eventsIn(text: string): TypedEvent[] | undefined {
  try {
    return (JSON.parse(text) as TypedEvent[]).map(({ on, script }) => ({ on: textOf(on), script: textOf(script) }));
  } catch {
    return undefined;
  }
}

function control(text: string, onEdit: (text: string) => void): Control {
  const events = eventsIn(text) ?? [];
  const node = element("div", { class: "events", role: "group", tabindex: "-1" });
  const report = (): void => onEdit(JSON.stringify(events));

  function editor(event: TypedEvent, i: number): HTMLElement {
    const on = element("input", { "aria-label": `Dates of event ${i + 1}`, placeholder: "a count, or years" });
    const script = element("textarea", {
      "aria-label": `Script of event ${i + 1}`,
      class: "code",
      spellcheck: "false",
      autocapitalize: "off",
    });
    [on.value, script.value] = [event.on, event.script];
    script.rows = event.script.split("\n").length + 1;
    const remove = button("Remove", () => rearrange(() => events.splice(i, 1)));
    // Only an empty event can go, so that a click loses no script.
    const allow = (): boolean => (remove.hidden = script.value.trim() !== "" || events.length === 1);
    const box = element("div", {}, element("span", { class: "note" }, `${i + 1}. On`), on, remove, script);
    box.addEventListener("input", () => {
      Object.assign(event, { on: on.value, script: script.value });
      allow();
      report();
    });
    allow();
    return box;
  }

  const add = button("Add an event", () => rearrange(() => events.push({ on: "1", script: "" })));
  const draw = (): void => node.replaceChildren(...events.map(editor), add);
  function rearrange(change: () => void): void {
    change();
    draw();
    [...node.querySelectorAll("textarea")].at(-1)?.focus();
    report();
  }
  draw();
  return { node };
}

function read(text: string, path: string): unknown {
  const events = eventsIn(text);
  if (!events) throw fieldError(path, `${path} cannot be read from this link. Add an event.`);
  const dates = { name: "on", kinds: ["integer", "list"], unit: "years" } as const;
  return events.map(({ on, script }, i) => ({ on: readField(on, dates, `${path}[${i}].on`), script }));
}

export const EVENTS: Partial<Input> = { label: "Events (on a count of dates, or at times in years)", control, read };
