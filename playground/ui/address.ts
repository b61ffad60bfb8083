// What is typed lives in the address, as `#page?path=text`, so that links, reloads and Back all work.

export type Texts = Record<string, string>;

export function pageInAddress(): string {
  return location.hash.slice(1).split("?")[0];
}

export class Address {
  private parameters = new URLSearchParams(location.hash.replace(/^[^?]*/, ""));

  /** `onWrite` hears each new fragment. */
  constructor(
    private readonly page: string,
    private readonly onWrite: (hash: string) => void,
  ) {
    onWrite(this.hash);
  }

  get hash(): string {
    // Operators and brackets are safe in a fragment, and a link is easier to read with them.
    const query = String(this.parameters).replace(/%(28|29|2C|2F|5B|5D|5E)/g, decodeURIComponent);
    return `#${this.page}${query && "?"}${query}`;
  }

  get(path: string): string | undefined {
    return this.parameters.get(path) ?? undefined;
  }

  set(path: string, text: string | undefined): void {
    if (text === undefined) this.parameters.delete(path);
    else this.parameters.set(path, text);
  }

  reset(texts: Texts): void {
    this.parameters = new URLSearchParams(texts);
  }

  /** Removes the texts whose paths are `owner.name`, and gives them by name. */
  take(owner: string): Map<string, string> {
    const owned = [...this.parameters].filter(([path]) => path.startsWith(`${owner}.`));
    for (const [path] of owned) this.parameters.delete(path);
    return new Map(owned.map(([path, text]) => [path.slice(owner.length + 1), text]));
  }

  /** Writes the address. With `undoable`, Back returns to the one before. */
  write(undoable = false): void {
    const { hash } = this;
    this.onWrite(hash);
    if (hash === location.hash) return;
    try {
      history[undoable ? "pushState" : "replaceState"](null, "", hash);
    } catch {
      // Safari refuses a long burst of these. The run that follows the typing writes again.
    }
  }
}
