// The XML of a workbook's parts (ECMA-376, part 1).
import { Parser } from "saxen";
import { WasmonteError } from "../../../errors.js";

export type XmlAttributes = Record<string, string | undefined>;

/** Names come without their namespace's prefix, which some programs add. Text comes with its entities decoded. */
export interface XmlHandlers {
  open(name: string, attributes: () => XmlAttributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

const SLICE_BYTES = 1 << 18;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export function damaged(name: string, reason: string): WasmonteError {
  return new WasmonteError("invalid-book", `${name} is a damaged workbook: ${reason}.`);
}

/** saxen's own decoder cuts a character above U+FFFF to 16 bits. */
function decodeEntities(xml: string): string {
  if (!xml.includes("&")) return xml;
  return xml.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/gi, (whole, code, name) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name] ?? whole),
  );
}

/** A workbook writes a character that XML cannot hold as `_x001B_`. */
export function decodeCellText(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** Text as the content of an element or of an attribute. */
export function encodeCellText(text: string): string {
  const escape = (character: string): string => `_x${character.charCodeAt(0).toString(16).padStart(4, "0")}_`;
  return text
    .replace(/_(?=x[\da-fA-F]{4}_)|[^\P{Cc}\t\n]|[\p{Cs}\ufffe\uffff]/gu, escape)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Parses a part a slice at a time, and yields after each. Messages call the workbook `name`. */
export function* scanXml(bytes: Uint8Array, handlers: XmlHandlers, name: string): Generator<void> {
  const parser = new Parser()
    .on("openTag", (tag, attributes) => handlers.open(localName(tag), attributes))
    .on("closeTag", (tag) => handlers.close?.(localName(tag)))
    .on("text", (text) => handlers.text?.(decodeEntities(text)))
    .on("cdata", (text) => handlers.text?.(text))
    .on("error", ({ message }) => {
      throw damaged(name, message);
    });
  const decoder = new TextDecoder({ 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8");
  for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
    parser.write(decoder.decode(bytes.subarray(at, at + SLICE_BYTES), { stream: true }));
    yield;
  }
  parser.end();
}

/** The attributes of each element of a small part, with its name and its parent's. A part that is absent has none. */
export function elementsOf(
  bytes: Uint8Array | undefined,
  name: string,
): { tag: string; parent?: string; attributes: XmlAttributes }[] {
  const elements: ReturnType<typeof elementsOf> = [];
  const open: string[] = [];
  const handlers: XmlHandlers = {
    open(tag, read) {
      const entries = Object.entries(read()).map(([key, value]) => [localName(key), decodeEntities(value ?? "")]);
      elements.push({ tag, parent: open.at(-1), attributes: Object.fromEntries(entries) });
      open.push(tag);
    },
    close: () => open.pop(),
  };
  if (bytes) Array.from(scanXml(bytes, handlers, name));
  return elements;
}

export function isSet(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}
