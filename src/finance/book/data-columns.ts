// The columns of a table as lists of numbers, for a script's `data`.
import { WasmonteError } from "../../errors.js";
import { bareName } from "../../validation/from-text.js";
import type { FileContent } from "./open-file.js";
import { type FileConventions, Records } from "./records.js";
import { listed, type TableRow } from "./table.js";

/** "Claim Amount (%)" is `claimAmount` or `claim_amount`. */
function keyOf(name: string): string {
  return bareName(name).replace(/[([]?%[)\]]?$|\./g, "");
}

/**
 * The columns that stand for any of `wanted`, under those names. The others may hold anything. A column may end before
 * the rest, but has no gap. Messages call the file `name`.
 */
export async function readDataColumns(
  file: FileContent,
  name: string,
  wanted: readonly string[],
  conventions: FileConventions,
): Promise<{ data: Record<string, number[]>; header: string[]; notices: string[] }> {
  const keys = new Set(wanted.map(keyOf));
  const needs = `that names a list of the script's, which are ${listed(wanted) || "none"}`;
  const score = (cells: string[]): number => cells.filter((cell) => keys.has(keyOf(cell))).length;
  const records = await Records.open(file, { name, needs, score }, conventions);
  const { header } = records;
  const columns = wanted.flatMap((word) => {
    const matches = header.flatMap((cell, i) => (keyOf(cell) === keyOf(word) ? i : []));
    const exact = matches.filter((i) => header[i] === word);
    const [at, second] = exact.length > 0 ? exact : matches;
    if (second !== undefined)
      throw new WasmonteError("invalid-book", `${name} has two columns that could be ${word}. Rename one.`);
    return at === undefined ? [] : { word, at, values: [] as number[], gap: undefined as TableRow | undefined };
  });

  records.forEach((row) => {
    for (const column of columns) {
      const { at, values, gap } = column;
      const x = records.number(row, at, undefined, header[at].includes("%"));
      if (x === undefined) column.gap ??= row;
      // Closing the gap would shift the later values against those of the other columns.
      else if (gap) records.refuse(row, at, `after a gap on line ${gap.line}. Fill that cell, or remove its row`);
      else values.push(x);
    }
  });
  return {
    data: Object.fromEntries(columns.map(({ word, values }) => [word, values])),
    header,
    notices: records.notices,
  };
}
