import { replicate } from "wasmonte";
import { job } from "./job.ts";

const worker = () => new Worker(new URL("./model.ts", import.meta.url), { type: "module" });
replicate({ worker, ...job }, { workers: 2 })
  .then(JSON.stringify, String)
  .then((value) => document.body.append(Object.assign(document.createElement("output"), { value })));
