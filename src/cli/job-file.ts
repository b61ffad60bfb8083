import { invalid, WasmonteError } from "../errors.js";
import { decodeText, withPlainLines } from "../finance/book/decode.js";
import { isRecord } from "../validation/fields.js";
import { inputName, readInput } from "./files.js";

function parse(text: string, name: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    // The engine quotes some of the file, line ends and all.
    const reason = (cause as Error).message.replace(/\s+/g, " ");
    throw new WasmonteError("invalid-argument", `${name} is not valid JSON: ${reason}.`, { cause });
  }
}

/** A job's options from a JSON file, or from standard input for `-`, in any encoding that a book may have. */
export async function readJobFile(path: string): Promise<Record<string, unknown>> {
  const name = inputName(path);
  const job = parse(withPlainLines(decodeText(await readInput(path), undefined, name).text), name);
  if (!isRecord(job)) throw invalid(name, job, "one JSON object of the job's options");
  return job;
}
