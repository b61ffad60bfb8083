// Sheets to an Excel workbook (.xlsx), a row at a time. Text is stored as text, so none of it can run as a formula.
import { ZipWriter } from "@zip.js/zip.js/lib/zip-core-native.js";
import { invalid } from "../../../errors.js";
import { inBatches, type Sheet, type SheetCell } from "../sheet.js";
import { encodeCellText } from "./xml.js";

// Excel's limits.
const MOST_ROWS = 1_048_576;
const MOST_COLUMNS = 16_384;
const LONGEST_TEXT = 32_767;

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** The format "@" keeps a cell text even when it is edited. */
const STYLE = { text: 1, header: 2 };
const STYLES = `<styleSheet ${MAIN}>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

function columnLetters(index: number): string {
  return (index < 26 ? "" : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

function rowXml(cells: readonly SheetCell[], line: number, letters: readonly string[], style = STYLE.text): string {
  let xml = `<row r="${line}">`;
  cells.forEach((cell, i) => {
    if (cell === undefined || cell === "") return;
    xml += `<c r="${letters[i]}${line}"`;
    if (typeof cell === "number" && Number.isFinite(cell)) return void (xml += `><v>${cell}</v></c>`);
    const text = encodeCellText(String(cell).slice(0, LONGEST_TEXT));
    xml += ` s="${style}" t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
  });
  return `${xml}</row>`;
}

/** The rows that are left, with the next one looked at, so that a full sheet knows whether another must follow. */
interface Remaining {
  rows: Iterator<SheetCell[]>;
  next: IteratorResult<SheetCell[]>;
}

function* sheetXml(columns: readonly string[], remaining: Remaining): Generator<string> {
  const letters = columns.map((_, i) => columnLetters(i));
  const width = (title: string, i: number): string =>
    `<col min="${i + 1}" max="${i + 1}" width="${Math.min(60, Math.max(i === 0 ? 24 : 14, title.length + 2))}" customWidth="1"/>`;
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  yield `<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews>`;
  yield `<cols>${columns.map(width).join("")}</cols><sheetData>${rowXml(columns, 1, letters, STYLE.header)}`;
  for (let line = 2; line <= MOST_ROWS && !remaining.next.done; line++) {
    yield rowXml(remaining.next.value, line, letters);
    remaining.next = remaining.rows.next();
  }
  yield "</sheetData></worksheet>";
}

function relationsXml(relations: [type: string, target: string][]): string {
  const list = relations.map(
    ([type, target], i) => `<Relationship Id="rId${i + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${list.join("")}</Relationships>`;
}

/** The parts that list the sheets, by their paths. */
function indexParts(names: readonly string[]): Record<string, string> {
  const paths = names.map((_, i) => `worksheets/sheet${i + 1}.xml`);
  const sheets = names.map(
    (name, i) => `<sheet name="${encodeCellText(name)}" sheetId="${i + 1}" r:id="rId${i + 1}"/>`,
  );
  const types = [["workbook.xml", "sheet.main"], ["styles.xml", "styles"], ...paths.map((path) => [path, "worksheet"])];
  return {
    "xl/styles.xml": STYLES,
    "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews><sheets>${sheets.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": relationsXml([
      ...paths.map((path): [string, string] => ["worksheet", path]),
      ["styles", "styles.xml"],
    ]),
    "_rels/.rels": relationsXml([["officeDocument", "xl/workbook.xml"]]),
    "[Content_Types].xml": `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${types.map(([path, type]) => `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`).join("")}</Types>`,
  };
}

function streamOf(pieces: Iterable<string>): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  const batches = inBatches(pieces);
  return new ReadableStream({
    start: (controller) => controller.enqueue(encoder.encode(DECLARATION)),
    pull(controller) {
      const { done, value } = batches.next();
      if (done) controller.close();
      else controller.enqueue(encoder.encode(value));
    },
  });
}

/** Writes the sheets in constant memory. One with more rows than Excel takes goes on as "Name 2", and so on. */
export async function writeWorkbook(sheets: readonly Sheet[], write: (bytes: Uint8Array) => unknown): Promise<void> {
  const wide = sheets.find(({ columns }) => columns.length > MOST_COLUMNS);
  if (wide)
    throw invalid(
      "The count of columns",
      wide.columns.length,
      `at most ${MOST_COLUMNS} in a workbook`,
      "limit-exceeded",
    );
  const archive = new ZipWriter(new WritableStream({ write: async (bytes) => void (await write(bytes)) }), {
    useWebWorkers: false,
    // Spreadsheet programs differ in the Zip64 that they take, and no sheet needs it.
    zip64: false,
    extendedTimestamp: false,
    // The same results give the same bytes.
    lastModDate: new Date(1980, 0, 1),
  });
  const names: string[] = [];
  for (const { name, columns, rows: all } of sheets) {
    const rows = all[Symbol.iterator]();
    const remaining = { rows, next: rows.next() };
    for (let part = 1; part === 1 || !remaining.next.done; part++) {
      names.push(part === 1 ? name : `${name} ${part}`);
      await archive.add(`xl/worksheets/sheet${names.length}.xml`, streamOf(sheetXml(columns, remaining)));
    }
  }
  for (const [path, xml] of Object.entries(indexParts(names))) await archive.add(path, streamOf([xml]));
  await archive.close();
}
