// Playwright drives only its own build of Firefox. Here the page needs no driver: it posts its result back.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { serve } from "./browser.js";
import { requireProgram } from "./programs.js";

/** A new profile calls on Mozilla's services. With the test's server as its proxy, and no DNS, nothing leaves the machine. */
const offlinePreferences = (port) => ({
  "network.proxy.type": 1,
  "network.proxy.http": "127.0.0.1",
  "network.proxy.http_port": port,
  "network.proxy.ssl": "127.0.0.1",
  "network.proxy.ssl_port": port,
  "network.proxy.allow_bypass": false,
  "network.proxy.failover_direct": false,
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
});

/**
 * Loads the module `/app.js` of `files` in Firefox, then resolves to the JSON value of `expression`, which may be a promise.
 * The test is skipped without Firefox.
 */
export async function evaluateInFirefox(context, files, expression) {
  const program = requireProgram(context, ["firefox-esr", "firefox"], "firefox-esr");
  const page = `<!doctype html><meta charset="utf-8"><script type="module">
    const post = (outcome) => fetch("/outcome", { method: "POST", body: JSON.stringify(outcome) });
    const fail = (error) => post({ error: String(error) + "\\n" + error?.stack });
    addEventListener("error", ({ error }) => fail(error));
    import("./app.js").then(() => ${expression}).then((value) => post({ value }), fail);
  </script>`;
  let settle;
  const posted = new Promise((resolve) => (settle = resolve));
  const origin = await serve({
    ...files,
    "/index.html": page,
    "/outcome": async (request) => (settle(JSON.parse(await text(request))), ""),
  });

  const profile = mkdtempSync(join(tmpdir(), "wasmonte-firefox-"));
  const preferences = Object.entries(offlinePreferences(Number(new URL(origin).port)));
  const lines = preferences.map(([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`);
  writeFileSync(join(profile, "user.js"), lines.join(""));
  const env = { ...process.env, HOME: profile };
  const firefox = spawn(program, ["--headless", "--no-remote", "--profile", profile, origin], { env, stdio: "ignore" });
  const ended = once(firefox, "exit").then(([status]) => ({ error: `Firefox ended early, with status ${status}.` }));
  onTestFinished(async () => {
    firefox.kill();
    await ended;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  });

  const { value, error } = await Promise.race([posted, ended]);
  if (error) throw new Error(error);
  return value;
}
