import { invalid } from "../errors.js";
import { JsonText } from "../finance/book/json-text.js";
import { textOf } from "../finance/book/open-file.js";
import { isRecord } from "../validation/fields.js";
import { inputName, readInput } from "./files.js";

/** A job's options or a market from a JSON file, or from standard input for `-`, in any encoding that a book may have. */
export async function readJobFile(path: string): Promise<Record<string, unknown>> {
  const name = inputName(path);
  const job = new JsonText(textOf(await readInput(path), name).text, name).parse();
  if (!isRecord(job)) throw invalid(name, job, "one JSON object");
  return job;
}
