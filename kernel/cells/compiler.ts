import {
  createConverter,
  isCompleteCode,
  type Converter,
  type Diagnostic,
  type SideOutput,
} from "tslab/dist/converter.js";
import { printQuickInfo } from "tslab/dist/inspect.js";
import { getCodeMetadata } from "tslab/dist/metadata.js";
import type { Answer } from "../link.js";
import { mendSource } from "./mend-source.js";
import { provideTypes } from "./packages.js";
import { trackUserFiles } from "./user-files.js";

export interface Compiled {
  /** CommonJS. */
  readonly code: string;
  /** The member of `exports` that gets the value of the cell's last expression. */
  readonly lastValue?: string;
  /** The user's own files that the cell imports, where they are new or have changed. */
  readonly files: readonly SideOutput[];
  /** Makes the cell's declarations known to later cells. */
  commit(): void;
}

/** A cell did not pass the type checker, and none of it ran. */
export class CompileError extends Error {
  override name = "CompileError";
  readonly details: readonly string[];

  constructor(code: string, diagnostics: readonly Diagnostic[]) {
    super(diagnostics[0].messageText);
    const lines = code.split(/\r?\n/);
    this.details = diagnostics.flatMap(({ fileName, start, end, messageText }, i) => {
      if (start.offset === diagnostics[i - 1]?.start.offset) return `  ${messageText}`;
      const heading = `${fileName ? `${fileName}, ` : ""}line ${start.line + 1}: ${messageText}`;
      const line = lines[start.line];
      if (fileName || line === undefined) return heading;
      const width = (end.line === start.line ? end.character : line.length) - start.character;
      const indent = line.slice(0, start.character).replace(/[^\t]/g, " ");
      return [heading, `    ${line}`, `    ${indent}${"~".repeat(Math.max(1, width))}`];
    });
  }
}

const NO_SUCH_MODULE = 2307;

/** Jupyter counts a cursor's place in code points, and JavaScript in UTF-16 units. */
const toUnits = (code: string, points: number): number => [...code].slice(0, points).join("").length;
const toPoints = (code: string, units: number): number => [...code.slice(0, units)].length;

/** tslab's type checker and compiler, with the declarations of the cells so far. */
export class Compiler {
  private declarations = "";
  private current?: { readonly folder: string; readonly converter: Converter; isStale(): boolean };
  /** The code of the cells marked `@module`, by name. */
  private readonly modules = new Map<string, string>();

  /** Where relative imports start. It follows `process.chdir` until something has been declared. */
  get folder(): string {
    return this.current && this.declarations.trim() ? this.current.folder : process.cwd();
  }

  private get converter(): Converter {
    const { folder } = this;
    if (this.current?.folder !== folder || this.current.isStale()) {
      this.current?.converter.close();
      provideTypes(folder);
      this.current = { folder, isStale: trackUserFiles(), converter: createConverter() };
      for (const [name, code] of this.modules) this.current.converter.addModule(name, code, getCodeMetadata(code));
    }
    return this.current.converter;
  }

  compile(code: string): Compiled {
    const metadata = getCodeMetadata(code);
    if (metadata.module) {
      const diagnostics = this.converter.addModule(metadata.module, code, metadata);
      this.modules.set(metadata.module, code);
      this.refuse(code, diagnostics);
      return { code: "", files: [], commit() {} };
    }
    const source = mendSource(code);
    const result = this.converter.convert(this.declarations, source);
    this.refuse(source, result.diagnostics);
    return {
      code: result.output ?? "",
      lastValue: result.lastExpressionVar,
      files: result.sideOutputs ?? [],
      commit: () => (this.declarations = result.declOutput ?? ""),
    };
  }

  private refuse(code: string, diagnostics: readonly Diagnostic[]): void {
    // The converter remembers that a module is missing, and the user is about to write or install it.
    if (this.current && diagnostics.some(({ code }) => code === NO_SUCH_MODULE)) this.current.isStale = () => true;
    if (diagnostics.length > 0) throw new CompileError(code, diagnostics);
  }

  complete(code: string, cursor: number): Answer {
    const { start, end, candidates } = this.converter.complete(this.declarations, code, toUnits(code, cursor));
    const [cursor_start, cursor_end] = [toPoints(code, start), toPoints(code, end)];
    return { status: "ok", matches: candidates, cursor_start, cursor_end, metadata: {} };
  }

  /** Describes the name at the cursor, or else the function whose arguments the cursor is among. */
  inspect(code: string, cursor: number): Answer {
    const at = toUnits(code, cursor);
    const infoAt = (place: number): ReturnType<Converter["inspect"]> | undefined =>
      place >= 0 ? this.converter.inspect(this.declarations, code, place) : undefined;
    const info = infoAt(at) ?? infoAt(openBracketBefore(code, at) - 1);
    return { status: "ok", found: !!info, data: info ? { "text/plain": printQuickInfo(info) } : {}, metadata: {} };
  }

  isComplete(code: string): Answer {
    const { completed, indent = "" } = isCompleteCode(code);
    return completed ? { status: "complete" } : { status: "incomplete", indent };
  }
}

function openBracketBefore(code: string, cursor: number): number {
  for (let at = cursor - 1, depth = 0; at >= 0; at--) {
    if (code[at] === ")") depth++;
    if (code[at] === "(" && depth-- === 0) return at;
  }
  return -1;
}
