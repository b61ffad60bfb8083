// Scenarios from a table with a row for each, such as a year of daily market moves.
import { show, WasmonteError } from "../../errors.js";
import { bareName } from "../../validation/from-text.js";
import { suggestion } from "../../validation/suggest.js";
import type { Market } from "../market/market.js";
import type { FileContent } from "./open-file.js";
import { type FileConventions, Records } from "./records.js";
import { listed } from "./table.js";

/** What a column or a ladder's axis moves: everything of one sort, or one underlying or currency. */
export interface MovedInput {
  sort: "spot" | "volatility" | "rate" | "days";
  of?: string;
}

/** A scenario as `priceBook` takes it. */
export type Move = { name?: string } & Partial<Record<MovedInput["sort"], number | Record<string, number>>>;

const LABEL = /^(name|date|scenario|day)$/;
const UNIT = /\s*[([](?:in )?(%|bps?)[)\]]$/i;
const SORT_FIRST = /^(spot|vol(?:atility)?|rate|days)(?:[\s.:_]+(.+))?$/i;
const SORT_LAST = /^(.+?)[\s.:_]+(spot|vol(?:atility)?|rate)$/i;

/** Reads `spot`, `volatility.SPX` or `SPX vol`. A bare name stands for its spot. */
export function movedInput(label: string): MovedInput {
  const [first, last] = [SORT_FIRST.exec(label), SORT_LAST.exec(label)];
  const [sort, of] = first ? [first[1], first[2]] : last ? [last[2], last[1]] : ["spot", label];
  return { sort: /^vol/i.test(sort) ? "volatility" : (sort.toLowerCase() as "spot"), of };
}

export function addMove(move: Move, { sort, of }: MovedInput, amount: number): void {
  const known = move[sort];
  if (known !== undefined && (of === undefined || typeof known === "number" || Object.hasOwn(known, of))) {
    const message = `${sort}${of === undefined ? "" : ` of ${show(of)}`} is moved twice. Move all with one number, or each by its name.`;
    throw new WasmonteError("invalid-argument", message, { field: sort });
  }
  move[sort] = of === undefined ? amount : { ...(known as object), [of]: amount };
}

/** The scenarios of a file, which messages call `name`. An empty cell moves nothing. */
export async function readMoves(
  file: FileContent,
  name: string,
  market: Market | undefined,
  conventions: FileConventions,
): Promise<{ moves: Move[]; notices: string[] }> {
  const assets = Object.keys({ ...market?.underlyings, ...market?.fx });
  const namesFor = ({ sort }: MovedInput): string[] => (sort === "rate" ? Object.keys(market?.curves ?? {}) : assets);
  function inputOf(header: string): MovedInput | undefined {
    const label = header.replace(UNIT, "");
    const input: MovedInput = assets.includes(label) ? { sort: "spot", of: label } : movedInput(label);
    return input.of === undefined || (input.sort !== "days" && namesFor(input).includes(input.of)) ? input : undefined;
  }
  const needs =
    'with a move of the market. It needs a line such as "date,AAA,volatility.AAA,rate.USD" or "name,spot,volatility"';
  const records = await Records.open(
    file,
    { name, needs, score: (cells) => cells.filter(inputOf).length },
    conventions,
  );
  const { header } = records;
  const inputs = header.map(inputOf);
  const labelAt = header.findIndex((cell, i) => !inputs[i] && LABEL.test(bareName(cell)));

  const moves: Move[] = [];
  let unknownCells = 0;
  records.forEach((row) => {
    const move: Move = { name: row.cells[labelAt] || `line ${row.line}` };
    inputs.forEach((input, at) => {
      if (!input || !row.cells[at]) return;
      const unit = UNIT.exec(header[at])?.[1];
      // A bare number beyond ±0.5 may be a price, or a percentage that lost its sign.
      const amount = records.number(row, at, unit || input.sort === "days" ? undefined : "rate", unit === "%");
      if (amount === undefined) unknownCells++;
      else addMove(move, input, unit && unit !== "%" && !row.cells[at].includes("%") ? amount / 1e4 : amount);
    });
    moves.push(move);
  });
  if (moves.length === 0) throw new WasmonteError("invalid-book", `${name} has no scenarios.`);

  const ignored = header.filter((cell, i) => cell && !inputs[i] && i !== labelAt);
  const hint = ignored.map((cell) => suggestion(movedInput(cell).of, assets)).find(Boolean) ?? "";
  const notices = [
    ...records.notices,
    ...(ignored.length > 0 ? [`Ignored the moves of ${listed(ignored)}, which the market does not have.${hint}`] : []),
    ...(unknownCells > 0 ? [`Took ${unknownCells} cells such as "NA" to move nothing.`] : []),
  ];
  return { moves, notices };
}
