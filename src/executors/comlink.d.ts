// Node resolves "comlink" to its CommonJS build, which is slow to import. Its ES modules lack types under these names.
declare module "comlink/dist/esm/comlink.mjs" {
  export * from "comlink";
}

declare module "comlink/dist/esm/node-adapter.mjs" {
  export default function nodeEndpoint(port: object): import("comlink").Endpoint;
}
