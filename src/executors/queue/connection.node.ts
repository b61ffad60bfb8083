// What the user gave for Redis, as the options of a client. A URL is parsed here and never reaches ioredis, whose own
// parser takes a leading space for a socket's path, and `REDISS://` for a plain connection.
import { unescape } from "node:querystring";
import type { RedisOptions } from "ioredis";
import { type ErrorCode, WasmonteError } from "../../errors.js";
import type { RedisConnection } from "./options.js";

/** The client's own defaults replace these. The queue blocks on its connections, and `patience` is its time limit. */
const OVERRIDDEN = [
  "commandTimeout",
  "socketTimeout",
  "blockingTimeout",
  "autoResendUnfulfilledCommands",
  "enableAutoPipelining",
  "stringNumbers",
  "replyMapping",
  "monitor",
];
/** Where other clients keep the address. ioredis would ignore it, and connect to localhost. */
const FOREIGN_ADDRESSES = ["socket", "hostname", "uri", "nodes", "rootNodes", "connection", "redisOptions"];
const TEXT_OPTIONS = ["username", "password", "connectionName", "name", "keyPrefix"];

/** No message here shows a value, since it may hold a password. */
function refusal(field: string, problem: string, code: ErrorCode = "invalid-argument"): WasmonteError {
  return new WasmonteError(code, `${field} ${problem}`, { field });
}

function queryValue(name: string, text: string): unknown {
  if (TEXT_OPTIONS.includes(name)) return text;
  return /^(\d+|true|false)$/.test(text) ? JSON.parse(text.replace(/^0+\B/, "")) : text;
}

function fromUrl(text: string, field: string): RedisOptions {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  // An unescaped "/", "?" or "#" in a password would end the authority, and leave part of it to be shown as the host.
  const isWhole = url && /^(\/\d*)?$/.test(url.pathname) && !(url.search + url.hash).includes("@");
  if (!isWhole || !/^rediss?:$/.test(url.protocol) || url.hostname === "") {
    const form = "redis://[user:password@]host[:port][/database], or rediss:// for TLS";
    throw refusal(field, `must be a URL of the form ${form}. Percent-encode any punctuation in the password.`);
  }
  return {
    ...Object.fromEntries([...url.searchParams].map(([name, value]) => [name, queryValue(name, value)])),
    host: url.hostname.replace(/^\[|\]$/g, ""),
    ...(url.port && { port: Number(url.port) }),
    ...(url.pathname.length > 1 && { db: Number(url.pathname.slice(1)) }),
    // Unlike decodeURIComponent, this keeps a "%" that starts no escape, as in "50%off".
    ...((url.username || url.password) && { username: unescape(url.username), password: unescape(url.password) }),
    ...(url.protocol === "rediss:" && { tls: {} }),
  };
}

function fromObject(connection: object, field: string): RedisOptions {
  if ("isCluster" in connection && connection.isCluster) {
    throw refusal(field, "is a client of Redis Cluster, which is not supported. Use a single Redis.", "unsupported");
  }
  const given = "duplicate" in connection ? (connection as { options?: object }).options : connection;
  const { url, ...own } = (given ?? {}) as RedisOptions & { url?: unknown };
  if (url !== undefined) {
    const written = fromUrl(String(url), field);
    return { ...own, ...written, tls: own.tls || written.tls };
  }
  const foreign = FOREIGN_ADDRESSES.find((name) => name in own);
  if (!given || (foreign && !own.host && !own.path && !own.sentinels)) {
    throw refusal(field, "is not in the form of ioredis. Give a redis:// URL, or options with a host and a port.");
  }
  if (/[@/]/.test(own.host ?? "")) throw refusal(field, "has a URL as its host. Give it as { url }.");
  return own;
}

/** Checks a connection, and gives the options to connect with. Messages call it `field`. */
export function redisOptions(connection: RedisConnection, field: string): RedisOptions {
  const isUrl = typeof connection === "string" || connection instanceof URL;
  const options = isUrl ? fromUrl(String(connection), field) : fromObject(connection, field);
  if (options.keyPrefix) {
    const remedy = "Leave it out, and keep jobs apart by the name of their queue.";
    throw refusal(field, `has a keyPrefix, which BullMQ does not support. ${remedy}`, "unsupported");
  }
  return Object.fromEntries(Object.entries(options).filter(([name]) => !OVERRIDDEN.includes(name)));
}
