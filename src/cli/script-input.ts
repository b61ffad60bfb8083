// What `wasmonte estimate` reads: a script or a job file, and a file of data.
import { WasmonteError } from "../errors.js";
import { readDataColumns } from "../finance/book/data-columns.js";
import { looksLikeJson } from "../finance/book/json-book.js";
import { isWorkbook, textOf } from "../finance/book/open-file.js";
import type { FileConventions } from "../finance/book/records.js";
import { listed } from "../finance/book/table.js";
import { suggestion } from "../validation/suggest.js";
import { usageError } from "./command.js";
import { inputName, readInput } from "./files.js";
import { parseJob, readText } from "./job-file.js";
import { notify } from "./terminal.js";

/** The three ways in which a script can use a list. */
const LIST_USE = /\b([A-Za-z_]\w*)\s*\[|\blength\s*\(\s*([A-Za-z_]\w*)|\bin\s+([A-Za-z_]\w*)\s*\{/g;

/** The options in a job file, or a script file as the option `script`. No script starts with a bracket. */
export async function readJobOrScript(path: string): Promise<Record<string, unknown>> {
  const text = await readText(path);
  return /\.json$/i.test(path) || /^\s*[[{]/.test(text) ? parseJob(text, inputName(path)) : { script: text };
}

function listsOf(script: string): string[] {
  const uses = script.replace(/\/\/.*/g, "").matchAll(LIST_USE);
  return [...new Set(Array.from(uses, (use) => use[1] ?? use[2] ?? use[3]))];
}

/** A job's `data`, with the lists of a JSON file or the columns of a table that its script uses. */
export async function withDataFile(
  { script, data }: { script?: unknown; data?: object },
  path: string,
  conventions: FileConventions,
): Promise<object> {
  const lists = typeof script === "string" ? listsOf(script) : [];
  if (lists.length === 0)
    throw usageError("--data is for a script that uses a list, as in claims[i] or for x in claims.");
  const [bytes, name] = [await readInput(path), inputName(path)];
  const text = isWorkbook(bytes) ? "" : textOf(bytes, name, conventions.encoding).text;
  if (looksLikeJson(text)) return { ...data, ...parseJob(text, name) };

  const table = await readDataColumns(bytes, name, lists, conventions);
  for (const notice of table.notices) notify(`${path}: ${notice}`);
  const joined = { ...data, ...table.data };
  const missing = lists.find((list) => !Object.hasOwn(joined, list));
  if (missing === undefined) return joined;
  const remedy = suggestion(missing, table.header) || ` Its columns are ${listed(table.header)}.`;
  throw new WasmonteError("invalid-book", `${name} has no column for the script's list ${missing}.${remedy}`);
}
