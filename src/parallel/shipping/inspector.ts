// Reads what JavaScript hides: a closure's variables, a bound function's parts, an object's private fields.
import type { Debugger, Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";
import { Refusal } from "./messages.js";

export interface FunctionFacts {
  /** The variables in reach, innermost first; the last is the global object. */
  readonly scopes: readonly object[];
  readonly file: string;
  /** Where its parameters start, from 0. */
  readonly line: number;
  readonly column: number;
  readonly bound?: { readonly target: unknown; readonly receiver: unknown; readonly args: unknown[] };
}

interface Properties extends Runtime.GetPropertiesReturnType {
  privateProperties?: { name: string; value?: Runtime.RemoteObject }[];
}

const HANDLE = "pmda shipping handle";
const scriptFiles = new Map<string, string>();

/** Connects on first use. `close` frees every object that the session holds. */
export class Inspector {
  private session: Session | undefined;
  private readonly box: { value?: unknown } = {};
  private boxId: string | undefined;

  functionFacts(fn: object): FunctionFacts {
    const internals = new Map(this.properties(fn).internalProperties?.map(({ name, value }) => [name, value]));
    const read = (name: string): unknown => this.fetch(internals.get(`[[${name}]]`));
    const location = internals.get("[[FunctionLocation]]")?.value as Debugger.Location | undefined;
    const target = read("TargetFunction");
    return {
      scopes: Array.from((read("Scopes") ?? []) as ArrayLike<{ object: object }>, (scope) => scope.object),
      file: location ? this.scriptFile(location.scriptId) : "",
      line: location?.lineNumber ?? 0,
      column: location?.columnNumber ?? 0,
      bound: target ? { target, receiver: read("BoundThis"), args: Array.from(read("BoundArgs") as []) } : undefined,
    };
  }

  privateFields(holder: object): [name: string, value: unknown][] {
    const fields = this.properties(holder).privateProperties ?? [];
    return fields.filter(({ value }) => value).map(({ name, value }) => [name, this.fetch(value)]);
  }

  close(): void {
    this.session?.disconnect();
    this.session = undefined;
  }

  private connect(): Session {
    if (this.session) return this.session;
    if (!process.features.inspector) {
      throw new Refusal("this build of Node has no inspector to read it with", "Use an official build of Node.");
    }
    const { Session } = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
    this.session = new Session();
    this.session.connect();
    Reflect.set(globalThis, HANDLE, this.box);
    const found = this.post<Runtime.EvaluateReturnType>("Runtime.evaluate", { expression: `this["${HANDLE}"]` });
    Reflect.deleteProperty(globalThis, HANDLE);
    this.boxId = found.result.objectId;
    return this.session;
  }

  /** A session on its own thread answers before `post` returns. */
  private post<Answer>(method: string, parameters: object = {}): Answer {
    let outcome: [Error | null, unknown] = [new Error(`The inspector did not answer ${method}`), undefined];
    this.connect().post(method, parameters, (error, answer) => void (outcome = [error, answer]));
    if (outcome[0]) throw outcome[0];
    return outcome[1] as Answer;
  }

  private callOnBox(functionDeclaration: string, ...args: Runtime.CallArgument[]): Runtime.RemoteObject {
    this.connect();
    const call = { objectId: this.boxId, functionDeclaration, arguments: args };
    return this.post<Runtime.CallFunctionOnReturnType>("Runtime.callFunctionOn", call).result;
  }

  private properties(value: object): Properties {
    this.box.value = value;
    const { objectId } = this.callOnBox("function () { return this.value; }");
    return this.post("Runtime.getProperties", { objectId, ownProperties: true, nonIndexedPropertiesOnly: true });
  }

  private fetch(remote: Runtime.RemoteObject | undefined): unknown {
    if (!remote?.objectId && !remote?.unserializableValue) return remote?.value;
    const { objectId, unserializableValue } = remote;
    this.callOnBox("function (value) { this.value = value; }", { objectId, unserializableValue });
    return this.box.value;
  }

  /** Only the debugger tells scripts' names. It lists them all when enabled, and is disabled again at once. */
  private scriptFile(scriptId: string): string {
    if (!scriptFiles.has(scriptId)) {
      scriptFiles.clear();
      const session = this.connect();
      session.on("Debugger.scriptParsed", ({ params }) => scriptFiles.set(params.scriptId, params.url));
      this.post("Debugger.enable");
      this.post("Debugger.disable");
      session.removeAllListeners("Debugger.scriptParsed");
    }
    return scriptFiles.get(scriptId) ?? "";
  }
}
