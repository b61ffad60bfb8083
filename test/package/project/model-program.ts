import { replicate } from "wasmonte";
import { job } from "./job.ts";

const module = new URL("./model.ts", import.meta.url);
void replicate({ module, ...job }, { workers: 2 }).then((result) => console.log(JSON.stringify(result)));
