// An Excel workbook (.xlsx) to a table: finds its parts, and the sheet that is meant.
import { type FileEntry, Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from "@zip.js/zip.js/lib/zip-core-native.js";
import { invalid, show, WasmonteError } from "../../../errors.js";
import { bareName } from "../../../validation/from-text.js";
import { alternatives } from "../../../validation/suggest.js";
import { checkRowCount, MOST_TITLE_LINES, type TableKind, type TableRow, type TextTable } from "../table.js";
import { mergedRanges, withMergedValues } from "./merged-cells.js";
import { numberWriters } from "./number-formats.js";
import { sharedStrings, sheetRows, type WorkbookContext } from "./sheet-rows.js";
import { damaged, elementsOf, isSet } from "./xml.js";

/** Room for a million rows of 25 cells. */
const MAX_UNPACKED_BYTES = 1 << 30;

type PartReader = (path: string | undefined) => Promise<Uint8Array | undefined>;

interface Candidate {
  name: string;
  bytes: Uint8Array;
  header: TableRow;
}

async function openArchive(bytes: Uint8Array, name: string): Promise<PartReader> {
  const fail = (cause: Error): never => {
    throw damaged(name, cause.message);
  };
  const archive = new ZipReader(new Uint8ArrayReader(bytes), { useWebWorkers: false, checkCrc32: true });
  const files = (await archive.getEntries().catch(fail)).filter((entry): entry is FileEntry => !entry.directory);
  const entries = new Map(files.map((entry) => [`/${entry.filename.replaceAll("\\", "/").toLowerCase()}`, entry]));
  let room = MAX_UNPACKED_BYTES;
  return async (path) => {
    const entry = entries.get(path?.toLowerCase() ?? "");
    if (entry && (room -= entry.uncompressedSize) < 0) {
      throw new WasmonteError(
        "limit-exceeded",
        `${name} unpacks to over 1 GB, which is the limit. Save the sheet as CSV.`,
      );
    }
    return entry?.getData(new Uint8ArrayWriter()).catch(fail);
  };
}

/** The parts that the part at `path` refers to. */
async function relationsOf(
  path: string,
  read: PartReader,
  name: string,
): Promise<{ id?: string; type?: string; path: string }[]> {
  const elements = elementsOf(await read(path.replace(/[^/]*$/, "_rels/$&.rels")), name);
  return elements.flatMap(({ attributes: { Id, Type, Target = "", TargetMode } }) =>
    Id === undefined || TargetMode === "External"
      ? []
      : {
          id: Id,
          type: Type?.split("/").at(-1),
          path: Target.startsWith("/") ? Target : path.replace(/[^/]*$/, () => Target),
        },
  );
}

function headerOf(bytes: Uint8Array, workbook: WorkbookContext, kind: TableKind): TableRow | undefined {
  for (const row of sheetRows(bytes, workbook)) {
    if (row.line > MOST_TITLE_LINES) break;
    if (kind.score(row.cells) > 0) return row;
  }
  return undefined;
}

function tableOf({ bytes, header }: Candidate, workbook: WorkbookContext, isManual: boolean): TextTable {
  const notices = new Set<string>();
  const merged = mergedRanges(bytes);
  // A header may be merged with the row of units under it.
  for (const line of merged.keys()) if (line <= header.line) merged.delete(line);

  function* rows(): Generator<TableRow> {
    let [count, hidden] = [0, 0];
    for (const row of withMergedValues(sheetRows(bytes, workbook), merged)) {
      if (row.line <= header.line || !row.cells.some(Boolean)) continue;
      checkRowCount(++count, workbook.name);
      if (row.isHidden) hidden++;
      if (row.hasFormula && isManual)
        notices.add("The workbook is calculated by hand, so its formulas' results may be out of date.");
      yield row;
    }
    if (hidden > 0) notices.add(`Rows that are hidden or filtered out were read too: ${hidden} of them.`);
  }
  return { header: header.cells, rows: { [Symbol.iterator]: rows }, notices };
}

/** Reads the sheet called `wanted`, or else the one visible sheet that has a header of this kind. */
export async function readWorkbook(file: Uint8Array, kind: TableKind, wanted?: string): Promise<TextTable> {
  const { name } = kind;
  const read = await openArchive(file, name);
  const main = (await relationsOf("/", read, name)).find(({ type }) => type === "officeDocument")?.path ?? "";
  const elements = main.endsWith(".xml") ? elementsOf(await read(main), name) : [];
  if (elements[0]?.tag !== "workbook") {
    throw new WasmonteError(
      "invalid-book",
      `${name} is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.`,
    );
  }
  const relations = await relationsOf(main, read, name);
  const part = (type: string): ReturnType<PartReader> => read(relations.find((each) => each.type === type)?.path);
  const setting = (tag: string, attribute: string): string | undefined =>
    elements.find((element) => element.tag === tag && element.parent === "workbook")?.attributes[attribute];
  const workbook: WorkbookContext = {
    name,
    strings: sharedStrings(await part("sharedStrings"), name),
    writers: numberWriters(await part("styles"), isSet(setting("workbookPr", "date1904")), name),
    needsCalculation: isSet(setting("calcPr", "fullCalcOnLoad")),
  };

  const sheets = elements.flatMap(({ tag, attributes: { name = "", state = "visible", id } }) =>
    tag === "sheet" ? { name, state, id } : [],
  );
  const named = sheets.filter((sheet) => sheet.name === wanted);
  const searched =
    named.length > 0
      ? named
      : sheets.filter((sheet) =>
          wanted === undefined ? sheet.state === "visible" : bareName(sheet.name) === bareName(wanted),
        );
  const namesOf = (some: { name: string }[]): string => alternatives(some.map((sheet) => sheet.name));
  if (wanted !== undefined && searched.length === 0) throw invalid("sheet", wanted, namesOf(sheets), "invalid-book");

  const candidates: Candidate[] = [];
  for (const sheet of searched) {
    const bytes = await read(relations.find(({ id }) => id === sheet.id)?.path);
    if (!bytes) throw damaged(name, `the sheet ${show(sheet.name)} is missing`);
    const header = headerOf(bytes, workbook, kind);
    if (header) candidates.push({ name: sheet.name, bytes, header });
  }
  if (candidates.length === 1) return tableOf(candidates[0], workbook, setting("calcPr", "calcMode") === "manual");
  const message =
    candidates.length > 1
      ? `${name} has several sheets that could be meant. Set sheet (--sheet) to ${namesOf(candidates)}.`
      : `${name} has no header ${kind.needs}. There is none in ${namesOf(searched) || "a visible sheet"}.`;
  throw new WasmonteError("invalid-book", message);
}
