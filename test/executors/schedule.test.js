import fc from "fast-check";
import { expect, test } from "vitest";
import { cpuQuota } from "../../src/executors/cpu-quota.node.js";
import { decode, encode } from "../../src/executors/exact-json.js";
import { partsInOrder } from "../../src/executors/schedule.js";
import { refusal } from "../support/refusal.js";

const nextTurn = () => new Promise(setImmediate);
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** Workers in simulated time, where chunk k takes `costOf(k)` ms and its part is k. */
function simulated(workers, costOf, { bytes = 8, stalls = () => false } = {}) {
  const free = new Array(workers).fill(0);
  const events = [];
  const session = { workers, batchMilliseconds: 20, now: 0, messages: 0, started: 0, close() {} };
  session.run = ({ first, count, timeLimit }) => {
    const parts = [];
    let milliseconds = 0;
    while (parts.length < count && milliseconds < timeLimit)
      milliseconds += costOf(parts[parts.push(first + parts.length) - 1]);
    session.messages++;
    session.started += parts.length;
    if (stalls(first)) return new Promise(() => {});
    const worker = free.indexOf(Math.min(...free));
    const time = (free[worker] = Math.max(free[worker], session.now) + milliseconds);
    setImmediate(() => {
      const event = events.sort((a, b) => a.time - b.time).shift();
      session.now = event.time;
      event.finish();
    });
    return new Promise((resolve) =>
      events.push({ time, finish: () => resolve({ parts, milliseconds, bytes: bytes * parts.length }) }),
    );
  };
  return session;
}

async function collect(session, round, first = 0) {
  const all = [];
  for await (const parts of partsInOrder(session, 0, { input: null, ...round }, first)) all.push(...parts);
  return all;
}

test("every chunk arrives once and in order, whatever the costs, the guess and the workers", async () => {
  const costs = fc.array(fc.constantFrom(0, 0.05, 1, 50), { minLength: 1, maxLength: 6 });
  const guess = fc.constantFrom(0, 1, 1e6, 1e12, NaN);
  const law = fc.asyncProperty(
    fc.integer({ min: 1, max: 5 }),
    costs,
    guess,
    fc.nat(300),
    fc.nat(20),
    async (workers, costs, chunkCost, count, first) => {
      const session = simulated(workers, (chunk) => costs[(chunk >> 4) % costs.length]);
      expect(await collect(session, { chunks: first + count, chunkCost }, first)).toEqual(range(first, first + count));
      expect(session.started).toBe(count);
    },
  );
  await fc.assert(law, { seed: 1, numRuns: 100 });
});

test.each([
  ["cheap chunks", 40_000, () => 0.05],
  ["cheap chunks, then dear ones", 20_100, (chunk) => (chunk < 20_000 ? 0.05 : 50)],
  ["dear chunks, then cheap ones", 20_100, (chunk) => (chunk < 100 ? 50 : 0.05)],
])("four workers stay busy on few messages: %s", async (_, chunks, costOf) => {
  const session = simulated(4, costOf);
  await collect(session, { chunks, chunkCost: 1e6 });
  const work = range(0, chunks).reduce((sum, chunk) => sum + costOf(chunk), 0);
  expect(work / session.now).toBeGreaterThan(3.8);
  expect(work / session.messages).toBeGreaterThan(10);
});

test.each([
  ["small", 8, 50 * 20],
  ["large", 1 << 20, 40],
])("behind a batch that never ends, only so many %s parts pile up", async (_, bytes, most) => {
  const session = simulated(2, () => 1, { bytes, stalls: (first) => first === 0 });
  void collect(session, { chunks: 1e7, chunkCost: bytes > 8 ? 2e7 : 1e6 });
  for (let turn = 0; turn < 500; turn++) await nextTurn();
  expect(session.started).toBeGreaterThan(10);
  expect(session.started).toBeLessThan(most);
});

test("a reader that pauses stops the work", async () => {
  const session = simulated(2, () => 20, { bytes: 1 << 20 });
  await partsInOrder(session, 0, { input: null, chunks: 1e7, chunkCost: 2e7 }, 0).next();
  for (let turn = 0; turn < 500; turn++) await nextTurn();
  expect(session.started).toBeLessThan(25);
});

test("exact JSON keeps NaN, -0, infinities, arrays of doubles and strings that look like them", () => {
  const doubles = new Float64Array(new BigUint64Array([1n, 0x7ff8000000000123n, 1n << 63n]).buffer);
  const data = {
    numbers: [NaN, -0, 0, Infinity, -Infinity, 5e-324, 0.1],
    texts: ["~NaN", "~", "~~", "~:AA"],
    doubles,
    view: doubles.subarray(1),
  };
  const copy = decode(encode(data));
  expect(copy).toStrictEqual(data);
  expect(new BigUint64Array(copy.doubles.buffer)).toEqual(new BigUint64Array(doubles.buffer));
  for (const odd of [new Map(), 1n, () => 1, new Int32Array(1)])
    expect(() => encode({ odd })).toThrow(refusal("not-serializable", '"odd"'));
});

test.each([
  ["no control groups", {}, Infinity],
  ["version 2, unlimited", { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "max 100000\n" }, Infinity],
  ["version 2", { "/proc/self/cgroup": "0::/\n", "/sys/fs/cgroup/cpu.max": "150000 100000\n" }, 1.5],
  [
    "version 2, limited by a parent",
    {
      "/proc/self/cgroup": "0::/pod/app\n",
      "/sys/fs/cgroup/pod/cpu.max": "200000 100000\n",
      "/sys/fs/cgroup/pod/app/cpu.max": "800000 100000\n",
    },
    2,
  ],
  [
    "version 1, mounted with its controllers in another order",
    {
      "/proc/self/cgroup": "4:cpuacct,cpu:/docker/abc\n",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "300000\n",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    },
    3,
  ],
  [
    "version 1, with part of the tree mounted in an unusual place",
    {
      "/proc/self/cgroup": "4:cpuacct,cpu:/pod/app\n",
      "/proc/self/mountinfo": "35 26 0:30 /pod /cgroup/time rw,nosuid shared:15 - cgroup cgroup rw,cpuacct,cpu\n",
      "/cgroup/time/app/cpu.cfs_quota_us": "400000\n",
      "/cgroup/time/app/cpu.cfs_period_us": "100000\n",
    },
    4,
  ],
  ...[
    [50000, 0.5],
    [-1, Infinity],
  ].map(([quota, cores]) => [
    `version 1 with a quota of ${quota}`,
    {
      "/proc/self/cgroup": "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n",
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": `${quota}\n`,
      "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
    },
    cores,
  ]),
])("a container's CPU limit is read: %s", (_, files, cores) => {
  expect(cpuQuota((path) => files[path] ?? "")).toBe(cores);
});
