// A ladder: scenarios at every combination of one or two lists of moves.
import { invalid } from "../errors.js";
import { addMove, type Move, movedInput } from "../finance/book/moves.js";
import { readNumber } from "../finance/book/numbers.js";
import { usageError } from "./command.js";
import { readNamed, splitEntries } from "./notation.js";

/** The amounts along each axis, under what it moves, such as `spot` or `volatility.SPX`. */
export type ScenarioLadder = Record<string, number[]>;

const MOST_RUNGS = 201;
const FORM = "spot=-10%:10%:5%,volatility=[-2%,0,2%]";

/** Sums of steps miss round numbers by a little. */
function tidy(x: number): number {
  return Number(x.toFixed(12)) + 0;
}

function readAxis(text: string, flag: string): number[] {
  const isList = /^\[.*\]$/s.test(text);
  const numbers = (isList ? splitEntries(text.slice(1, -1)) : text.split(":")).map(
    (part) => readNumber(part.trim())?.point ?? NaN,
  );
  const [from, to, step] = numbers;
  const count = isList
    ? numbers.length
    : numbers.length === 3 && step > 0
      ? Math.floor(tidy((to - from) / step)) + 1
      : 0;
  if (numbers.some(Number.isNaN) || !(count >= 1 && count <= MOST_RUNGS)) {
    throw invalid(flag, text, `from:to:step or a list in brackets, with 1 to ${MOST_RUNGS} moves, as in ${FORM}`);
  }
  return isList ? numbers : Array.from({ length: count }, (_, i) => tidy(from + i * step));
}

export function readLadder(text: string, flag: string): ScenarioLadder {
  const ladder = readNamed(text, flag, FORM, readAxis) as ScenarioLadder;
  const axes = Object.values(ladder);
  if (axes.length < 1 || axes.length > 2 || !axes.every((axis) => Array.isArray(axis) && axis.every(Number.isFinite))) {
    throw usageError(`${flag} takes one or two lists of moves, as in ${FORM}.`);
  }
  return ladder;
}

/** An amount as a person writes it: +5%, or a count of days. */
export function shownAmount(label: string, amount: number): string {
  return movedInput(label).sort === "days" ? String(amount) : `${amount > 0 ? "+" : ""}${tidy(100 * amount)}%`;
}

/** The scenarios, with the last axis running fastest. */
export function ladderMoves(ladder: ScenarioLadder): Move[] {
  let moves: Move[] = [{}];
  for (const [label, amounts] of Object.entries(ladder)) {
    moves = moves.flatMap((earlier) =>
      amounts.map((amount) => {
        const name = [earlier.name, `${label} ${shownAmount(label, amount)}`].filter(Boolean).join(", ");
        const move = { ...earlier, name };
        addMove(move, movedInput(label), amount);
        return move;
      }),
    );
  }
  return moves;
}
