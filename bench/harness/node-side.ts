// The process of `inNode`: MODULE FUNCTION, with the input on stdin.
import { readFileSync } from "node:fs";

const [module, name] = process.argv.slice(2);
console.log(JSON.stringify(await (await import(module))[name](JSON.parse(readFileSync(0, "utf8")))));
