/** Where in the user's files something was found. Lines count from 1. */
export interface Place {
  /** The path as the user gave it. */
  readonly file: string;
  /** Absent when the fault is in the file as a whole. */
  readonly line?: number;
}

/** A fault in what the user supplied. The command line prints its message alone. */
export class InputError extends Error {
  /** Always "InputError". */
  override readonly name: string = "InputError";
  /** The file and line that the message starts with, if any. */
  readonly place: Place | undefined;

  /** `reason` says what was expected and what was found. */
  constructor(reason: string, place?: Place) {
    super(place === undefined ? reason : `${describePlace(place)}: ${reason}`);
    this.place = place;
  }
}

export function describePlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

/** Gives a place to an input error that has none. Any other error is returned as it is. */
export function located(error: unknown, place: Place): unknown {
  const needsPlace = error instanceof InputError && error.place === undefined;
  return needsPlace ? new InputError(error.message, place) : error;
}

/** Does some work, and gives this place to an input error that has none. */
export function atPlace<Result>(place: Place, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw located(error, place);
  }
}

const LONGEST_QUOTE = 60;

/** Users' text for a message: quoted, on one line, and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}
