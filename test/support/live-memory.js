import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

setFlagsFromString("--expose-gc");
// Fetched once: a context for each reading outlives its collection, and added up to 3 MB to later readings.
const collect = runInNewContext("gc");

/** The bytes that this thread holds after a full collection. As a module for `replicate`, it reports a worker's. */
export default function liveMemory() {
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}
