import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { compileFunction, runInThisContext } from "node:vm";
import type { Compiled } from "./compiler.js";
import { mendOutput, STOPPABLE } from "./mend-output.js";

type Exports = Record<string, unknown>;
type Require = (id: string) => unknown;

/** A cell that is ready to run. */
export interface Runnable {
  /** Runs the cell, passing what it awaits through `stoppable`. Resolves to its last value. */
  run(stoppable: (awaited: unknown) => unknown): Promise<unknown>;
  /** Call it when the cell has failed. */
  markUnset(): void;
}

/** A notebook's variables, and the user's own files that its cells have imported. */
export class Workspace {
  /** The code of each cell as it ran, by the name that stack traces give it. */
  readonly sources = new Map<string, string>();
  private readonly exports: Exports = Object.create(null);
  private readonly files = new Map<string, string>();
  private readonly loaded = new Map<string, Exports>();

  load(compiled: Compiled, name: string, folder: string): Runnable {
    const { exports } = this;
    for (const { path, data } of compiled.files) {
      // All are loaded again, since a file that has not changed may import one that has.
      if ((this.files.get(resolve(path)) ?? data) !== data) this.loaded.clear();
      this.files.set(resolve(path), data);
    }
    const { code, declared } = mendOutput(compiled.code, (variable) => variable in exports);
    this.sources.set(name, code);
    return {
      run: async (stoppable) => {
        // Where tslab keeps them.
        Object.assign(globalThis, { __tslab__: { exports, require: this.requireFrom(folder), stoppable } });
        const wrapped = `(async function(exports, require, ${STOPPABLE}) { ${code}\n})`;
        const call = "(__tslab__.exports, __tslab__.require, __tslab__.stoppable)";
        await runInThisContext(wrapped + call, { filename: name, breakOnSigint: true, displayErrors: false });
        if (compiled.lastValue === undefined) return undefined;
        const value = exports[compiled.lastValue];
        Reflect.deleteProperty(exports, compiled.lastValue);
        return stoppable(value);
      },
      markUnset: () => {
        for (const variable of declared) if (!(variable in exports)) this.markUnset(variable, name);
      },
    };
  }

  /** The compiler knows the variable, but reading it must be an error, not `undefined`. */
  private markUnset(variable: string, cell: string): void {
    const settable = { configurable: true, enumerable: true, writable: true };
    Object.defineProperty(this.exports, variable, {
      configurable: true,
      get() {
        throw new ReferenceError(`${variable} has no value: ${cell} ended before giving it one.`);
      },
      set: (value) => Object.defineProperty(this.exports, variable, { ...settable, value }),
    });
  }

  private requireFrom(folder: string): Require {
    const require = createRequire(join(folder, "cell.js"));
    const requireAny = (id: string): unknown => {
      const base = resolve(folder, id);
      const candidates = id.startsWith(".") ? [base, `${base}.js`, join(base, "index.js")] : [];
      const path = candidates.find((candidate) => this.files.has(candidate));
      return path === undefined ? require(id) : this.requireCompiled(path);
    };
    return new Proxy(require, { apply: (_require, _this, [id]) => requireAny(id) });
  }

  private requireCompiled(path: string): unknown {
    const cached = this.loaded.get(path);
    if (cached) return cached.exports;
    const module = { exports: {} };
    this.loaded.set(path, module);
    const scope = {
      module,
      exports: module.exports,
      require: this.requireFrom(dirname(path)),
      __filename: path,
      __dirname: dirname(path),
    };
    try {
      compileFunction(this.files.get(path) ?? "", Object.keys(scope), { filename: path })(...Object.values(scope));
    } catch (error) {
      this.loaded.delete(path);
      throw error;
    }
    return module.exports;
  }
}
