// Times contenders side by side. The machine's speed drifts, so they take turns, and each keeps its best time.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

// Many short turns, since a neighbour on the same core can halve the speed for a second at a time. Slow work gets few.
const [FEWEST_TURNS, RACE_SECONDS] = [5, 2.5];
// A turn lasts as long as the slowest contender's call, within these limits, so that a quick one gets its share of the time.
const [SHORTEST_TURN_SECONDS, LONGEST_TURN_SECONDS] = [0.03, 0.4];
const peerFile = (name) => fileURLToPath(new URL(`peers/${name}`, import.meta.url));
const BUILD = fileURLToPath(new URL("../build/bench/", import.meta.url));

/** A contender in this process. `setUp()` returns the function to time, which does `units` units of work. */
export function local(name, units, setUp) {
  return {
    name,
    async start() {
      const work = await setUp();
      return {
        async time() {
          const start = performance.now();
          const pending = work();
          if (pending instanceof Promise) await pending;
          return (1e6 * (performance.now() - start)) / units;
        },
      };
    },
  };
}

/** A program that prints its version, then answers each line of input with nanoseconds per unit. */
async function startPeer(command, args) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1" };
  const child = spawn(command, args, { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const { value: version } = await lines.next();
  if (version === undefined) return undefined;
  return {
    version,
    async time() {
      child.stdin.write("\n");
      return Number((await lines.next()).value);
    },
    async stop() {
      child.stdin.end();
      await once(child, "close");
    },
  };
}

/** Interpreters to try, in order. `npm run bench:peers` makes the second. */
const PYTHONS = [
  process.env.PYTHON,
  fileURLToPath(new URL("../build/peers/bin/python", import.meta.url)),
  "/usr/bin/python3",
  "python3",
].filter(Boolean);

/** The function `work` of `peers/<module>.py`, on the first Python that has what it imports. */
export function python(name, module, work, ...args) {
  return {
    name,
    async start() {
      for (const interpreter of PYTHONS.filter((command) => spawnSync(command, ["-V"]).status === 0)) {
        const peer = await startPeer(interpreter, ["-B", peerFile("serve.py"), module, work, ...args]);
        if (peer) return peer;
      }
      return undefined;
    },
  };
}

/** The program `peers/<source>`, run with `args`. It runs where it compiles with these `flags`. */
export function native(name, source, flags, ...args) {
  return {
    name,
    start() {
      mkdirSync(BUILD, { recursive: true });
      const program = BUILD + source.replace(/\.\w+$/, "");
      const compiler = source.endsWith(".c") ? "cc" : "c++";
      const { status } = spawnSync(compiler, [peerFile(source), "-o", program, ...flags]);
      return status === 0 ? startPeer(program, args) : undefined;
    },
  };
}

/** The best nanoseconds per unit of each contender, or undefined for one that is not installed. */
export async function race(contenders) {
  const runners = [];
  for (const contender of contenders) runners.push(await contender.start());
  const best = runners.map((runner) => (runner ? Infinity : undefined));
  let turnSeconds = SHORTEST_TURN_SECONDS;
  const end = performance.now() + 1000 * RACE_SECONDS;
  for (let turn = 0; turn < FEWEST_TURNS || performance.now() < end; turn++) {
    for (const [i, runner] of runners.entries()) {
      if (!runner) continue;
      const deadline = performance.now() + 1000 * turnSeconds;
      do {
        const start = performance.now();
        best[i] = Math.min(best[i], await runner.time());
        // A first call may include compiling.
        const seconds = turn === 0 ? 0 : (performance.now() - start) / 1000;
        turnSeconds = Math.max(turnSeconds, Math.min(seconds, LONGEST_TURN_SECONDS));
      } while (performance.now() < deadline);
    }
  }
  for (const runner of runners) await runner?.stop?.();
  return contenders.map(({ name }, i) => ({ name, version: runners[i]?.version, nanoseconds: best[i] }));
}
