// The library's errors, in the words of the page.
import { WasmonteError } from "wasmonte";

export function fieldError(field: string, message: string): WasmonteError {
  return new WasmonteError("invalid-argument", message, { field });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The path that an error names, without any index. */
export function pathOf(error: unknown): string | undefined {
  return error instanceof WasmonteError ? error.field?.replace(/\[.*/, "") : undefined;
}

/** Runs `action`. An error whose path ends in `name` is put down to the field `owner.name`. */
export function ownedBy<T>(owner: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof WasmonteError)) throw error;
    const name = pathOf(error)?.split(".").at(-1) ?? "type";
    throw new WasmonteError(error.code, error.message, { field: `${owner}.${name}` });
  }
}

/** Paths such as `model.spot`, and names such as `valuationDate`, outside the quotation marks of a user's own text. */
const OPTION =
  /"(?:[^"\\]|\\.)*"|^[a-z]\w*(?:\.[a-z]\w*)?(?=\[|:| (?:is|must|needs|cannot|has|gives) )|\b[a-z]\w*\.[a-z]\w+|\b[a-z]+[A-Z]\w*/g;

/** A message with no command-line flags, and with each option called by its label where `labelOf` knows one. */
export function reworded(message: string, labelOf: (path: string) => string | undefined): string {
  return message
    .replace(/^The output ("[^"]*") was not a number/, (text, name) =>
      name === '"value"' ? "The expression was not a number" : text,
    )
    .replace(
      /([Ss]et) (\w+) \(--[\w-]+\)/g,
      (_, verb, name) => `${verb} ${labelOf(name) ? `“${labelOf(name)}”` : name}`,
    )
    .replace(OPTION, (path, at: number) => {
      const title = path.startsWith('"') ? undefined : labelOf(path);
      return title === undefined ? path : at === 0 ? title : `“${title}”`;
    })
    .replace(/^([^"[]*?)\[(\d+)\](?= )/, (_, title, index) => `${title}, entry ${Number(index) + 1},`);
}
