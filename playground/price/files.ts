// The files of a book. They stay in this tab's memory, and the address holds only their names.
import optionsBook from "../../examples/book.csv";
import deskBook from "../examples/desk.csv";
import market from "../examples/market.json";
import type { Texts } from "../ui/address.js";
import { button, download, element } from "../ui/dom.js";
import { fieldError, messageOf } from "../ui/errors.js";
import type { Control, Input } from "../ui/input.js";

const EXAMPLES = [
  new File([optionsBook], "example-options.csv"),
  new File([deskBook], "example-desk.csv"),
  new File([JSON.stringify(market, null, 2)], "example-market.json"),
];
const files = new Map(EXAMPLES.map((file) => [file.name, file]));

/** Gives the name to put in the address. */
function keep(file: File): string {
  files.set(file.name, file);
  return file.name;
}

function control(initial: string, onEdit: (name: string) => void): Control {
  const picker = element("input", { type: "file", hidden: "" });
  const target = button("", () => picker.click());
  let name = initial;
  const save = button("Save", () => download(name, [files.get(name)!], "text/plain"));
  const clear = button("Clear", () => choose(""));
  function show(): void {
    target.textContent = name || "Choose a file…";
    save.hidden = !EXAMPLES.includes(files.get(name)!);
    clear.hidden = name === "";
  }
  function choose(chosen: string): void {
    name = chosen;
    show();
    onEdit(name);
  }
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) choose(keep(picker.files[0]));
    // Choosing the same file again, once it is mended, must count as a change.
    picker.value = "";
  });
  show();
  return { node: element("div", { class: "file" }, target, save, clear, picker), target };
}

function read(name: string, path: string): File {
  const file = files.get(name);
  if (file) return file;
  throw fieldError(path, `A link does not carry files. Choose ${JSON.stringify(name)} again.`);
}

/** It rebuilds so that Back undoes a choice. */
export const FILE: Partial<Input> = { control, read, rebuilds: true };

export async function readJson(file: File, path: string): Promise<object> {
  try {
    return JSON.parse(await file.text());
  } catch (error) {
    throw fieldError(path, `${path} must be a JSON file, and ${JSON.stringify(file.name)} is not. ${messageOf(error)}`);
  }
}

/** The field that a dropped file is for. JSON shows it by its content, and a table by its name. */
async function pathFor(file: File): Promise<string> {
  if (!/\.json$/i.test(file.name)) return /fixings/i.test(file.name) ? "book.fixings" : "book.file";
  const content = await readJson(file, "").catch(() => undefined);
  if (!(content instanceof Object) || Array.isArray(content) || "trades" in content || "product" in content)
    return "book.file";
  if ("curves" in content || "underlyings" in content) return "book.market";
  return Object.values(content).some((script) => script?.events) ? "book.scripts" : "book.file";
}

/** Calls `onDrop` with the names of the files that are dropped anywhere on the page, by the paths of their fields. */
export function acceptDrops(leaving: AbortSignal, onDrop: (texts: Texts) => void): void {
  async function onDrag(event: DragEvent): Promise<void> {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.type !== "drop") return;
    // The last file for a field wins, so one whose name says that it is a book goes last.
    const rank = ({ name }: File): number => Number(/trade|book|position/i.test(name));
    const dropped = [...event.dataTransfer.files].sort((a, b) => rank(a) - rank(b));
    const entries = await Promise.all(dropped.map(async (file) => [await pathFor(file), keep(file)]));
    if (!leaving.aborted) onDrop(Object.fromEntries(entries));
  }
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { signal: leaving });
}
