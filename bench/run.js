// `npm run bench [-- WORDS]` races the built package against its peers, in the cases whose names hold the words.
//
// A suite's default export lists cases: { name, unit, ours, peers: [[contender, target]] }. A target is the least ratio
// of the peer's time to ours; a case that counts something else names it in `measure`.
// Each case runs in a process of its own, so that none shapes the JIT's code for another.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { chart } from "./chart.js";
import { race } from "./harness.js";

const figure = (x) => Number(x.toPrecision(3)).toLocaleString("en-US", { maximumSignificantDigits: 3 });
const casesOf = async (suite) => (await import(`./suites/${suite}`)).default;

async function runCase(suite, index) {
  const { name, measure = "ns", unit, ours, peers } = (await casesOf(suite))[index];
  const [own, ...others] = await race([ours, ...peers.map(([peer]) => peer)]);
  const ratios = others.map((peer, i) => ({ ...peer, ratio: peer.nanoseconds / own.nanoseconds, target: peers[i][1] }));
  return { name, measure, unit, nanoseconds: own.nanoseconds, peers: ratios };
}

function print({ name, measure, unit, nanoseconds, peers }) {
  if (nanoseconds === undefined) return console.log(`${name}: needs a program that is not installed`);
  console.log(`${name}: ${figure(nanoseconds)} ${measure} per ${unit}`);
  for (const peer of peers) {
    const verdict = peer.target
      ? `  target ${figure(peer.target)}× ${peer.ratio >= peer.target ? "met" : "MISSED"}`
      : "";
    const timing =
      peer.ratio && `${figure(peer.nanoseconds).padStart(11)} ${measure} ${figure(peer.ratio).padStart(7)}×${verdict}`;
    console.log(`  ${peer.name.padEnd(44)}${timing ?? "not installed"}`);
  }
}

const [first, ...rest] = process.argv.slice(2);
if (first === "--case") {
  process.stdout.write(JSON.stringify(await runCase(...rest)), () => process.exit());
} else {
  const machine = `${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}`;
  console.log(`${machine}. A ratio is the peer's time over ours.\n`);
  const words = process.argv.slice(2).join(" ").toLowerCase();
  const results = [];
  for (const suite of readdirSync(new URL("suites", import.meta.url)).sort()) {
    for (const [index, { name }] of (await casesOf(suite)).entries()) {
      if (!`${suite} ${name}`.toLowerCase().includes(words)) continue;
      const command = [fileURLToPath(import.meta.url), "--case", suite, index];
      const { status, stdout } = spawnSync(process.execPath, command, { stdio: ["ignore", "pipe", "inherit"] });
      if (status !== 0) {
        console.log(`${name}: FAILED`);
        process.exitCode = 1;
        continue;
      }
      results.push(JSON.parse(stdout));
      print(results.at(-1));
    }
  }
  mkdirSync(new URL("../build", import.meta.url), { recursive: true });
  writeFileSync(new URL("../build/bench.json", import.meta.url), JSON.stringify({ machine, results }, null, 2));
  const drawing = words === "" && chart(results);
  if (drawing) writeFileSync(new URL("../build/bench.svg", import.meta.url), drawing);
}
