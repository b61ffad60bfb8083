// Makes a fresh clone ready to run: installs the dependencies if they are missing, then builds what is out of date.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));

function run(command, args, shell = false) {
  // Standard output is left to the command that follows.
  const { status } = spawnSync(command, args, { cwd, shell, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(`${cwd}node_modules/assemblyscript`)) run("npm ci --include=dev --ignore-scripts", [], true);
run(process.execPath, ["scripts/build.js"]);
