// Installs the other JavaScript engines that the pinned results run on, into build/engines.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const run = (command, ...args) => execFileSync(command, args, { cwd, stdio: "inherit" });
const npmInstall = (name, version) =>
  run("npm", "install", "--prefix", `build/engines/${name}`, "--no-save", "--no-package-lock", `${name}@${version}`);

npmInstall("bun", "1.5.0");

// Bun's makers publish its npm package. Node's is a third party's copy, so conda-forge's build comes first.
if (spawnSync("micromamba", ["--version"]).status === 0) {
  const channel = ["--override-channels", "--channel", "conda-forge"];
  run("micromamba", "create", "--quiet", "--yes", "--prefix", `${cwd}build/engines/node`, ...channel, "nodejs=26.10.0");
} else {
  console.error("micromamba is not installed, so Node comes from the npm package `node`, not from conda-forge.");
  npmInstall("node", "24.21.0");
}
