// The files that make up a book: its trades, and the market and fixings that they are priced against.
import { type ReadBookOptions, readBookSchema } from "../finance/book/book.js";
import { withFixings } from "../finance/book/fixings.js";
import { RowFeed } from "../finance/book/price-rows.js";
import { refuseNotices, streamRows } from "../finance/book/read-book.js";
import type { FileConventions } from "../finance/book/records.js";
import type { Market } from "../finance/market/market.js";
import { type Flags, type FlagValues, usageError } from "./command.js";
import { conventionFlags, fileFlag, inputName, readInput } from "./files.js";
import { readJobFile } from "./job-file.js";
import { flagsOf, given, without } from "./schema-flags.js";
import { notify } from "./terminal.js";

const LARGE_BOOK_BYTES = 4 << 20;

const readingFlags = {
  ...flagsOf(without(readBookSchema.entries, "market", "scripts"), {
    valuationDate: { placeholder: "DATE", help: "Today, for a book whose times are dates. Default: the market's." },
    tags: "Columns to carry into the results as tags, such as desk,trader.",
    strict: "Price nothing if there is any notice, such as of a column that is ignored.",
  }),
  ...conventionFlags,
};

export const bookFlags = {
  market: fileFlag("A JSON file of curves, underlyings and correlations, which the trades name."),
  fixings: fileFlag(
    "A CSV file or workbook of past fixings to add to the market: date,underlying,value or date,AAA,BBB.",
  ),
  scripts: fileFlag("A JSON file of scripted products by name, which rows give as their product."),
  ...readingFlags,
} satisfies Flags;

type BookFlags = FlagValues<typeof bookFlags>;

/** Prints the notices of a file beside the book, or under --strict refuses them. */
export function heed(file: string, { strict }: { strict?: boolean }, notices: readonly string[]): void {
  if (strict) refuseNotices(inputName(file), notices);
  for (const notice of notices) notify(`${file}: ${notice}`);
}

/** How the other files write their cells. `--sheet` is the book's alone. */
export function sharedConventions({ dateOrder, decimal, encoding }: FileConventions): FileConventions {
  return { dateOrder, decimal, encoding };
}

async function readMarket(flags: BookFlags): Promise<Market | undefined> {
  const { fixings } = flags;
  if (flags.market === undefined && fixings !== undefined) throw usageError("--fixings needs --market.");
  const market = flags.market === undefined ? undefined : ((await readJobFile(flags.market)) as Market);
  if (!market || fixings === undefined) return market;
  const joined = await withFixings(market, await readInput(fixings), inputName(fixings), sharedConventions(flags));
  heed(fixings, flags, joined.notices);
  return joined.market;
}

/** Opens a book for pricing. The column that `groupBy` names is a tag. */
export async function openFeed(file: string, flags: BookFlags, groupBy?: string): Promise<RowFeed> {
  const tags = [...(flags.tags ?? []), ...(groupBy === undefined || groupBy === "underlying" ? [] : [groupBy])];
  const scripts =
    flags.scripts === undefined ? undefined : ((await readJobFile(flags.scripts)) as ReadBookOptions["scripts"]);
  const options = { ...given(flags, readingFlags), market: await readMarket(flags), scripts, tags: [...new Set(tags)] };
  const bytes = await readInput(file);
  // V8 lets a heap grow to four times what is live before it collects, which for a million trades is over 2 GB.
  if (bytes.length > LARGE_BOOK_BYTES) (await import("node:v8")).setFlagsFromString("--heap-growing-percent=25");
  return new RowFeed(await streamRows(bytes, options), (notices) => heed(file, flags, notices));
}
