/** Text broken at spaces, into lines of at most `width` characters where the words allow. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Items with commas between them, four of the longest numbers to a line. */
export function listLines(items: readonly string[]): string[] {
  return wrapped(items.join(", "), 108);
}

/** Lines, or blocks of them, moved right by `spaces`. Blank lines stay blank. */
export function indented(spaces: number, lines: string | readonly string[]): string {
  return [lines]
    .flat()
    .join("\n")
    .replace(/^(?=.)/gm, " ".repeat(spaces));
}

/** A finite double as a literal that no language takes for an integer. */
export function decimal(value: number): string {
  return String(value).replace(/^-?\d+$/, "$&.0");
}
