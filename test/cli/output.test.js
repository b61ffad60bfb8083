import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import fc from "fast-check";
import { jsonPieces } from "../../src/cli/json-output.js";
import { withOutput } from "../../src/cli/output.js";
import { scratchFolder } from "../support/cli.js";
import { refusal } from "../support/refusal.js";

describe("--out", () => {
  function oldFile() {
    const folder = scratchFolder();
    const path = join(folder, "out.txt");
    writeFileSync(path, "old");
    return { folder, path };
  }

  test("keeps the old file until the new one is whole", async () => {
    const { folder, path } = oldFile();
    await withOutput(path, async (write) => {
      await write("one ");
      expect(readFileSync(path, "utf8")).toBe("old");
      await write(Buffer.from("two"));
    });
    expect(readFileSync(path, "utf8")).toBe("one two");
    expect(readdirSync(folder)).toEqual(["out.txt"]);
  });

  test("leaves no trace of a run that fails", async () => {
    const { folder, path } = oldFile();
    const failing = withOutput(path, async (write) => {
      await write("half");
      throw new Error("stopped");
    });
    await expect(failing).rejects.toThrow("stopped");
    expect(readFileSync(path, "utf8")).toBe("old");
    expect(readdirSync(folder)).toEqual(["out.txt"]);
  });

  test("writes through a link", async () => {
    const { folder, path } = oldFile();
    const link = join(folder, "link");
    symlinkSync(path, link);
    await withOutput(link, (write) => write("new"));
    expect(readFileSync(path, "utf8")).toBe("new");
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
  });

  test("refuses a path that cannot be written before any work is done", async () => {
    const work = vi.fn();
    const path = join(scratchFolder(), "missing", "out.txt");
    await expect(withOutput(path, work)).rejects.toThrow(refusal("io-failed", "no such file or directory"));
    expect(work).not.toHaveBeenCalled();
  });
});

test("JSON in pieces is JSON.stringify's, with typed arrays and iterables as lists", () => {
  const written = (value) => [...jsonPieces(value)].join("");
  const isPlain = (value) => /^[ -~]*$/.test(JSON.stringify(value));
  const property = fc.property(fc.array(fc.jsonValue().filter(isPlain)), (list) => {
    const expected = `${JSON.stringify({ a: list, b: list, c: [0.5] }, null, 2)}\n`;
    expect(written({ a: list, none: undefined, b: list.values(), c: Float64Array.of(0.5) })).toBe(expected);
  });
  fc.assert(property, { seed: 1 });
});
