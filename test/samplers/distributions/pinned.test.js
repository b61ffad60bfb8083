import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { createRng } from "../../../src/random/index.js";
import { distribution } from "../../../src/samplers/distribution.js";
import { EXAMPLES, named } from "./cases.js";

// A user's results rest on these bits: they change only with a new results version.
test("the draws of every distribution are pinned", () => {
  const digest = (spec) =>
    createHash("sha256")
      .update(distribution(spec).sample(createRng({ seed: 1 }), 1000))
      .digest("hex")
      .slice(0, 12);
  expect(named(EXAMPLES).map(([name, spec]) => `${digest(spec)} ${name.replaceAll('"', "")}`)).toMatchSnapshot();
});
