import { invalid } from "../errors.js";
import { JsonText } from "../finance/book/json-text.js";
import { textOf } from "../finance/book/open-file.js";
import { isRecord } from "../validation/fields.js";
import { inputName, readInput } from "./files.js";

/** The object in the text of a job file or a market file, which messages call `name`. */
export function parseJob(text: string, name: string): Record<string, unknown> {
  const job = new JsonText(text, name).parse();
  if (!isRecord(job)) throw invalid(name, job, "one JSON object");
  return job;
}

/** The text of a file, or of standard input for `-`, in any encoding that a book may have. */
export async function readText(path: string): Promise<string> {
  return textOf(await readInput(path), inputName(path)).text;
}

export async function readJobFile(path: string): Promise<Record<string, unknown>> {
  return parseJob(await readText(path), inputName(path));
}
