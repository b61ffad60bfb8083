import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { local } from "../harness.js";

// Reading extra certificates would slow both processes alike, and flatter the ratio.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function script(name, file) {
  const path = fileURLToPath(new URL(`../start/${file}`, import.meta.url));
  return local(name, 1, () => () => execFileSync(process.execPath, [path], { env }));
}

export default [
  {
    name: "from process start to the first small price",
    unit: "process",
    ours: script("wasmonte", "first-price.js"),
    peers: [[script("an empty Node script", "empty.js"), 1 / 3]],
  },
];
