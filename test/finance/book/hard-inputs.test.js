// Books as desks, brokers and other programs write them.
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { priceRows, readBook } from "../../../src/book.js";
import { JsonText } from "../../../src/finance/book/json-text.js";
import { refusal } from "../../support/refusal.js";

const HEADER = "id,product,right,spot,strike,maturity,rate,volatility";
const ROW = "a,european,call,100,100,1,5%,0.2";
const FLAT = { product: "european", right: "call", spot: 100, strike: 100, maturity: 1, rate: 0.05, volatility: 0.2 };
const today = { valuationDate: "2027-01-04" };
const outcomes = (file, options) => readBook(file, options).rows.map((row) => row.trade ?? row.error.message);
const jsonOf = (...changes) => JSON.stringify(changes.map((change) => ({ ...FLAT, ...change })));
const withColumns = (names, ...rows) => [`${HEADER},${names}`, ...rows.map((row, i) => `${i}${ROW},${row}`)].join("\n");

describe("dates", () => {
  test("a dated bond pays on calendar months, so a leap day adds no coupon", async () => {
    const book = readBook(
      "product,model,rate,kappa,volatility,coupon,notional,maturity\nbond,hull-white,4%,0.05,0,5%,100,2032-01-04",
      today,
    );
    const times = [365, 731, 1096, 1461, 1826].map((days) => days / 365);
    const expected = times.reduce((sum, t) => sum + 5 * Math.exp(-0.04 * t), 100 * Math.exp(-0.04 * times[4]));
    expect((await priceRows(book, { paths: 2 })).trades[0].value).toBeCloseTo(expected, 9);
  });

  test("a count of fixings up to a date gets a notice, and a schedule stays put from day to day", () => {
    const asian = { product: "asian", maturity: "2027-07-06" };
    expect(readBook(jsonOf({ ...asian, fixings: 4 }), today).notices).toEqual([
      expect.stringContaining("fixings.start and fixings.frequency"),
    ]);
    expect(readBook(jsonOf({ product: "asian", fixings: 4 }), today).notices).toEqual([]);
    const forms = jsonOf(
      { ...asian, "Fixings Start": "6 Apr 2027", "fixings.frequency": "Quarterly" },
      { ...asian, fixings: { start: "06.04.2027", frequency: "3M", roll: "Modified Following" } },
      { ...asian, fixings: "Apr 6, 2027; Jul 6, 2027" },
      { ...asian, fixings: "2027-04-06, 2027-07-06" },
    );
    for (const [valuationDate, days] of [
      ["2027-01-07", 89],
      ["2027-01-08", 88],
    ]) {
      const fixings = outcomes(forms, { valuationDate }).map((trade) => trade.product?.fixings ?? trade);
      expect(fixings).toEqual(Array(4).fill([days / 365, (days + 91) / 365]));
    }
  });

  test("a JSON book's valuation date is read as its other dates are", () => {
    const book = (valuationDate) =>
      `{"valuationDate": "${valuationDate}", "trades": ${jsonOf({ maturity: "1/14/27" })}}`;
    expect(readBook(book("4 Jan 2027"))).toMatchObject({
      ...today,
      rows: [{ trade: { product: { maturity: 10 / 365 } } }],
    });
    expect(() => readBook(book("04/01/2027"))).toThrow(refusal("invalid-argument", "in one way only"));
  });
});

describe("a broker's columns", () => {
  test("the side and the multiplier make the quantity", async () => {
    const book = withColumns(
      "Action,Quantity,Multiplier",
      "SELL_TO_OPEN,2,100",
      "Sell,-2,100",
      "BOT,2,",
      ",-3,10",
      "short,,",
      "BUY,-2,1",
      "Assigned,1,1",
      "B,1,0",
    );
    expect(outcomes(book).map((trade) => trade.quantity ?? trade)).toEqual([
      ...[-200, -200, 2, -30, -1],
      ...["Make them agree", "not clearly a buy or a sell", "multiplier must be"].map((words) =>
        expect.stringContaining(words),
      ),
    ]);
    expect((await priceRows(readBook(book), { paths: 2 })).total).toBeUndefined();
  });

  test.each([
    withColumns("Action,Direction,Qty", "New,Short,2"),
    jsonOf({ Action: "New", Direction: "Short", Qty: 2 }),
  ])("an action that never buys or sells is ignored aloud: %#", (file) => {
    expect(readBook(file)).toMatchObject({
      rows: [{ trade: { quantity: -2 } }],
      notices: [expect.stringContaining('"Action"')],
    });
  });

  test("other words for a field are read, but give way to its own name", () => {
    const { rows, notices } = readBook(withColumns("Dividend Yield,Expiry", "2%,3").replace("call", "P"));
    expect(rows[0].trade).toMatchObject({ model: { dividend: 0.02 }, product: { right: "put", maturity: 1 } });
    expect(notices).toEqual(['Ignored the column "Expiry", as another gives maturity.']);
  });

  test("an id that comes twice gets a notice, which strict refuses", () => {
    const book = [HEADER, ROW, ROW].join("\n");
    expect(readBook(book).notices).toEqual([expect.stringContaining('the same id: "a"')]);
    expect(() => readBook(book, { strict: true })).toThrow(refusal("invalid-book", 'the same id: "a"'));
    expect(readBook(`${HEADER}\n${ROW}`, { strict: true }).rows).toHaveLength(1);
  });
});

describe("delimited text", () => {
  test.each([
    [`${ROW.replace("a", '"x, "", y"')}\n`, 'x, ", y'],
    [ROW.replace("0.2", '"0.2" '), "a"],
    [ROW.replace("a", ' "x,\n ""y"" , z" '), 'x,\n "y" , z'],
  ])("reads %j as written", (row, id) => {
    expect(outcomes(`${HEADER}\n${row}`)).toMatchObject([{ id, model: { volatility: 0.2 } }]);
  });

  test("cells with line breaks are whole wherever the text is sliced, even one longer than a slice", () => {
    const ids = Array.from({ length: 2000 }, (_, i) => `${i}${'\n", x'.repeat(i === 900 ? 150_000 : 100)}`);
    const { rows } = readBook(
      [HEADER, ...ids.map((id) => ROW.replace("a", `"${id.replaceAll('"', '""')}"`))].join("\n"),
    );
    expect(rows.every(({ id }, i) => id === ids[i])).toBe(true);
    expect([rows.length, rows.at(-1).line]).toEqual([2000, 2 + 1998 * 101 + 150_001]);
  });

  test.each([
    ["cp932", [0x93, 0x8c, 0x8b, 0x9e], "東京"],
    ["CP936", [0xc9, 0xcf, 0xba, 0xa3], "上海"],
    ["cp949", [0xbc, 0xad, 0xbf, 0xef], "서울"],
    ["latin-1", [0xe9], "é"],
  ])("knows the encoding %s", (encoding, bytes, id) => {
    const file = Buffer.concat([Buffer.from(`${HEADER}\n`), Buffer.from(bytes), Buffer.from(`${ROW.slice(1)}\x1a`)]);
    expect(outcomes(file, { encoding })).toMatchObject([{ id, model: { volatility: 0.2 } }]);
  });

  test("Hangul that the runtime lacks is refused, not misread", () => {
    const file = Buffer.from(`${HEADER}\n\x8c\x63${ROW.slice(1)}`, "latin1");
    const read = () => readBook(file, { encoding: "windows-949" }).rows[0].id;
    if (new TextDecoder("euc-kr").decode(Uint8Array.of(0x8c, 0x63)) === "똠") expect(read()).toBe("똠");
    else expect(read).toThrow(refusal("invalid-book", "Save it as UTF-8"));
  });

  test("bytes from another realm are read", () => {
    const bytes = runInNewContext("Uint8Array.from(bytes)", { bytes: Buffer.from(`${HEADER}\n${ROW}`) });
    for (const file of [bytes, bytes.buffer]) expect(readBook(file).rows[0].id).toBe("a");
  });
});

describe("JSON", () => {
  test("long ids and seeds keep their digits", () => {
    const trades = jsonOf({ id: 1 }, { id: 2 }).replace(/"id":/g, "$&2026122400000000");
    const { rows, options } = readBook(`{"seed": 12345678901234567890, "trades": ${trades}}`);
    expect([...rows.map(({ id }) => id), options.seed]).toEqual([
      "20261224000000001",
      "20261224000000002",
      "12345678901234567890",
    ]);
  });

  test.each([
    ['[\n{"product": "a"},\n{"rate": NaN}]', 'line 3, column 10 has "NaN", where a value should be'],
    ['{"product": "a"}\n{"product": \'b\'}', "line 2, column 13"],
    ['{"trades": [{},\n]}', 'line 2, column 1 has "]"'],
    ['{"trades": [{}\n{}]}', 'where "," or "]" should be'],
    ['{"trades": [{"id": "a\n}]}', "line 1, column 20"],
    ['{"trades": [{}],\n"seed": ', "it ends at line 2"],
  ])("a mistake is found: %j", (file, words) => expect(() => readBook(file)).toThrow(refusal("invalid-book", words)));

  test("cutting text into values takes what JSON.parse takes, and nothing else", () => {
    function rebuilt(json, span, depth) {
      if (depth === 0 || !"[{".includes(json.opener(span))) return json.parse(span);
      const parts = [...json.parts(span)].map((part) => rebuilt(json, part, depth - 1));
      return json.opener(span) === "["
        ? parts
        : Object.fromEntries(parts.flatMap((name, i) => (i % 2 ? [] : [[name, parts[i + 1]]])));
    }
    const edit = fc.option(fc.tuple(fc.nat(), fc.constantFrom("", ...'[]{}",:\\ 1')));
    const property = fc.property(fc.array(fc.jsonValue(), { maxLength: 4 }), edit, (value, change) => {
      const chars = [...JSON.stringify(value, null, 1)];
      if (change) chars[change[0] % chars.length] = change[1];
      const text = chars.join("");
      const json = new JsonText(text, "It");
      const cut = () => [...json.roots()].map((root) => rebuilt(json, root, 2));
      let expected;
      try {
        expected = [JSON.parse(text)];
      } catch {
        // Several values in a row are JSON Lines.
        return void expect(() => cut().length !== 1 && json.parse()).toThrow(refusal("invalid-book", "line"));
      }
      expect(cut()).toEqual(expected);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

test.each([
  ["CSV", () => `${HEADER}\n${"a\n".repeat(1_000_001)}"`],
  ["JSON", () => `[${"{},".repeat(1_000_001)}NaN]`],
])("%s with too many rows is refused before a row is parsed", (_, file) => {
  expect(() => readBook(file())).toThrow(refusal("limit-exceeded", "over 1000000 rows"));
});
