/** The base of every error that pmda raises on purpose. */
export class PmdaError extends Error {
  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.name = new.target.name;
  }
}

/** Where in a file something is wrong. Frames count from 0, lines from 1. */
export interface Place {
  readonly frame?: number;
  readonly line?: number;
  readonly byte?: number;
}

/** A file cannot be opened, read or written. */
export class FileError extends PmdaError {
  readonly path: string;
  readonly place: Place;

  constructor(path: string, reason: string, place: Place = {}, options?: { cause?: unknown }) {
    const where = Object.entries(place).filter(([, at]) => at !== undefined);
    super(`${[path, ...where.map(([unit, at]) => `${unit} ${at}`)].join(", ")}: ${reason}`, options);
    this.path = path;
    this.place = place;
  }
}

/** A file's content is damaged, or is not in the format that it was read as. */
export class FormatError extends FileError {}

/** A selection or mask cannot be parsed or evaluated. */
export class SelectionError extends PmdaError {}

/** An argument or option is misspelt, out of range or of the wrong kind. */
export class ArgumentError extends PmdaError {}

/** The files lack something that the request needs, such as masses, bonds, times or a cell. */
export class MissingDataError extends PmdaError {}

/** Code or a value cannot be sent to workers, or a worker changed its copy of one. */
export class ShippingError extends PmdaError {}

/** Workers or a cluster failed. */
export class BackendError extends PmdaError {}

/** A run was stopped by its signal or by the stop button. */
export class AbortError extends PmdaError {}
