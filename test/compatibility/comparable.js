import { createHash } from "node:crypto";

/** A result as JSON, without its warnings, whose wording may improve, or the `steps` that 0.1.0 lacked. An array of draws becomes its hash. */
export function comparable(result) {
  function shorten(key, value) {
    if (key === "warnings" || key === "message" || key === "steps") return undefined;
    return value instanceof Float64Array ? createHash("sha256").update(value).digest("hex") : value;
  }
  return JSON.parse(JSON.stringify(result, shorten));
}
