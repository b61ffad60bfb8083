// The flags of `wasmonte price` that give scenarios, and those that say what is made of them.
import { invalid } from "../errors.js";
import { looksLikeJson } from "../finance/book/json-book.js";
import { JsonText } from "../finance/book/json-text.js";
import { readMoves } from "../finance/book/moves.js";
import { isWorkbook, textOf } from "../finance/book/open-file.js";
import type { FileConventions } from "../finance/book/records.js";
import type { Market } from "../finance/market/market.js";
import { listOf, nested, real } from "../validation/fields.js";
import { heed, sharedConventions } from "./book-input.js";
import { type Flags, type FlagValues, usageError } from "./command.js";
import { fileFlag, inputName, readInput } from "./files.js";
import { type ScenarioLadder, ladderMoves, readLadder } from "./ladder.js";
import { outFlag } from "./output.js";

const MOST_LEVELS = 20;

export const riskFlags = {
  scenarios: fileFlag(
    "Moves of the market to price again under: a JSON list, or a table such as date,AAA,volatility.AAA,rate.USD.",
  ),
  ladder: {
    field: nested<ScenarioLadder>("one or two lists of moves"),
    read: readLadder,
    placeholder: "MOVES",
    help: "In place of --scenarios: a grid of moves, such as spot=-10%:10%:5%,volatility=[-2%,0,2%].",
  },
  valueAtRisk: {
    field: listOf(real({ min: 0.5, below: 1 }), MOST_LEVELS),
    help: "Levels, such as 0.975,0.99. Each gives the VaR and the expected shortfall over the scenarios.",
  },
  riskOut: {
    ...outFlag,
    help: "Write every Greek, sensitivity and scenario as a long table to this .csv, .json or .xlsx file.",
  },
} satisfies Flags;

/** The scenarios that the flags give, if any. A file may also be typed in place, as JSON. */
export async function scenariosOf(
  flags: FlagValues<typeof riskFlags> & FileConventions & { strict?: boolean },
  market: Market | undefined,
): Promise<unknown[] | undefined> {
  const { scenarios: path, ladder } = flags;
  if (ladder && (path ?? flags.valueAtRisk) !== undefined)
    throw usageError("--ladder goes with neither --scenarios nor --value-at-risk.");
  if (path === undefined) return ladder && ladderMoves(ladder);
  const [file, name] = looksLikeJson(path) ? [path, "--scenarios"] : [await readInput(path), inputName(path)];
  const text = isWorkbook(file) ? "" : textOf(file, name, flags.encoding).text;
  if (looksLikeJson(text)) {
    const list = new JsonText(text, name).parse();
    if (!Array.isArray(list))
      throw invalid(name, list, 'a list of scenarios, such as [{ "name": "crash", "spot": -0.2 }]');
    return list;
  }
  const { moves, notices } = await readMoves(file, name, market, sharedConventions(flags));
  heed(path, flags, notices);
  return moves;
}
