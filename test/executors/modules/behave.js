// A simulation that returns one uniform, and misbehaves at replication `at` as its parameters say.
import { existsSync, writeFileSync } from "node:fs";
import { threadId } from "node:worker_threads";

const FAULTS = {
  exit: () => process.exit(7),
  hog() {
    for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
  },
  loop() {
    for (;;);
  },
  throw() {
    throw Object.assign(new RangeError("out of stock"), { code: "E_STOCK" });
  },
  refusal: (rng) => rng.substream(-1),
  nan: () => NaN,
  text: () => "1",
  promise: async () => 1,
  record: () => ({ other: 1 }),
  mutate: (_, parameters) => parameters.at++,
  thread: () => threadId,
};

export default function simulate(rng, { index, parameters = {} }) {
  const { fault, at = index, mark, once, sleep = 0 } = parameters;
  if (sleep > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, sleep);
  if (fault === undefined || index !== at || (once && existsSync(mark))) return rng.next();
  if (mark) writeFileSync(mark, "");
  return FAULTS[fault](rng, parameters);
}
