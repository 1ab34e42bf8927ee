import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { FileError, FormatError } from "../../src/support/errors.js";
import { writeFailure } from "../../src/support/write-failure.js";
import { KERNELSPEC, LANGUAGE_INFO } from "../kernelspec.js";
import type { ExecuteOptions, KernelClient, Output } from "./kernel.js";

interface NotebookCell {
  readonly cell_type: string;
  readonly source: string | string[];
  readonly metadata?: { readonly tags?: readonly string[] };
  execution_count?: number | null;
  outputs?: object[];
}

/** A notebook file, format 4: https://nbformat.readthedocs.io/en/latest/format_description.html */
export interface Notebook {
  readonly cells: NotebookCell[];
  metadata?: { kernelspec?: { language?: string }; language_info?: object };
}

export interface FailedCell {
  /** Among the code cells, from 1. */
  readonly number: number;
  readonly reason: string;
}

const isSource = (source: unknown): boolean => [source].flat().every((line) => typeof line === "string");

export function readNotebook(path: string): Notebook {
  let notebook;
  try {
    notebook = JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""));
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (!code) throw new FormatError(path, "is not a notebook: it is not JSON.", {}, { cause });
    throw new FileError(path, code === "ENOENT" ? "no such file." : `cannot be read (${code}).`, {}, { cause });
  }
  const cells: unknown = notebook?.nbformat === 4 && notebook.cells;
  if (!Array.isArray(cells) || !cells.every((cell) => isSource(cell?.source)))
    throw new FormatError(path, "is not a notebook of format 4.");
  const language: unknown = notebook.metadata?.kernelspec?.language;
  if (language && !/^(type|java)script$/i.test(String(language)))
    throw new FormatError(path, `is a ${language} notebook, and pmda runs TypeScript.`);
  return notebook;
}

/** Replaces the file in one step, so that a full disk cannot cost the user a notebook. */
export function writeNotebook(path: string, notebook: Notebook): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, `${JSON.stringify(notebook, null, 1)}\n`);
    renameSync(draft, path);
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw writeFailure(path, cause);
  }
}

/** Text is stored as lists of lines, as Jupyter stores it, which keeps diffs short. */
function stored(output: Output): object {
  const lines = (text: string): string[] => text.split(/(?<=\n)/);
  if (output.output_type === "stream") return { ...output, text: lines(output.text) };
  if (output.output_type === "error") return output;
  const data = Object.entries(output.data).map(([type, value]) => [
    type,
    typeof value === "string" && /^text\/|svg/.test(type) ? lines(value) : value,
  ]);
  return { ...output, data: Object.fromEntries(data) };
}

/**
 * Runs the code cells in order and fills in their outputs, up to the first that fails or until `signal` aborts. As in
 * nbclient, a cell tagged `raises-exception` may fail, and one tagged `skip-execution` does not run.
 */
export async function executeNotebook(
  notebook: Notebook,
  kernel: KernelClient,
  { onOutput, signal }: Pick<ExecuteOptions, "onOutput"> & { signal?: AbortSignal } = {},
): Promise<FailedCell | undefined> {
  notebook.metadata = { ...notebook.metadata, kernelspec: KERNELSPEC, language_info: LANGUAGE_INFO };
  const cells = notebook.cells.filter((cell) => cell.cell_type === "code");
  for (const cell of cells) Object.assign(cell, { execution_count: null, outputs: [] });
  const shown = new Map<NotebookCell, Output[]>();
  try {
    for (const [index, cell] of cells.entries()) {
      const code = [cell.source].flat().join("");
      const tags = cell.metadata?.tags ?? [];
      if (signal?.aborted) break;
      if (!code.trim() || tags.includes("skip-execution")) continue;
      const { status, executionCount, outputs } = await kernel.execute(code, { onOutput, stopOnError: false });
      cell.execution_count = executionCount;
      shown.set(cell, outputs);
      if (status === "ok" || tags.includes("raises-exception")) continue;
      const error = outputs.find((output) => output.output_type === "error");
      return { number: index + 1, reason: error ? `${error.ename}: ${error.evalue}` : status };
    }
    return undefined;
  } finally {
    // Only now, since a cell can update what an earlier one displayed.
    for (const [cell, outputs] of shown) cell.outputs = outputs.map(stored);
  }
}
