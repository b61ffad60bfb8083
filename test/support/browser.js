import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { onTestFinished } from "vitest";
import { requireProgram } from "./programs.js";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/**
 * Serves a folder, or an object of `{ "/path": contents }`, on loopback until the test ends. `/` is `/index.html`.
 * Contents may be a function of the request. Resolves to the origin.
 */
export async function serve(files, headers = {}) {
  const read = async (path, request) => {
    if (typeof files === "string") return readFile(join(files, path));
    return typeof files[path] === "function" ? files[path](request) : files[path];
  };
  const server = createServer(async (request, response) => {
    const path = new URL(request.url, "http://127.0.0.1").pathname.replace(/\/$/, "/index.html");
    const body = await read(path, request).catch(() => undefined);
    response.writeHead(body === undefined ? 404 : 200, {
      "content-type": TYPES[extname(path)] ?? "text/plain",
      ...headers,
    });
    response.end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A page in a Chromium that closes with the test, which is skipped without one. `errors` gathers the uncaught ones. */
export async function openPage(context, pageOptions = {}) {
  const executablePath = requireProgram(context, ["chromium", "chromium-browser", "google-chrome"], "chromium");
  const { chromium } = await import("playwright-core");
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage(pageOptions);
  page.setDefaultTimeout(120_000);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  return { page, errors };
}
