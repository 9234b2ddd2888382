/** A report from long work. */
export interface Progress {
  /** What is being done, such as "Decoding". */
  readonly task: string;
  /** Steps finished so far. */
  readonly done: number;
  /** Steps in all, where that is known. */
  readonly total?: number;
  /** A figure worth showing, such as the latest dev BLEU. */
  readonly note?: string;
}

/** Where warnings go. */
export interface WarningOptions {
  /** Receives each warning. The default prints it to standard error. */
  readonly onWarning?: (message: string) => void;
}

/** Options that all long work takes. None of them changes a result. */
export interface RunOptions extends WarningOptions {
  /** The default is one for each core, or 1 where Deno may not read Coppice's own files. */
  readonly threads?: number;
  /** Stops the work, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Receives reports as the work goes on. */
  readonly onProgress?: (progress: Progress) => void;
}

export const WARNING_OPTIONS = { onWarning: true } as const;
export const RUN_OPTIONS = {
  ...WARNING_OPTIONS,
  threads: true,
  signal: true,
  onProgress: true,
} as const;

export function warn({ onWarning }: WarningOptions, message: string): void {
  if (onWarning === undefined) console.error(`warning: ${message}`);
  else onWarning(message);
}

const said = new Set<string>();

/** Gives each message only once, so that a mistaken call in a loop does not repeat it. */
export function warnOnce(options: WarningOptions, message: string): void {
  if (said.size < said.add(message).size) warn(options, message);
}

/** The options for one part of some work, whose reports then begin with `title`. */
export function titled(options: RunOptions, title: string): RunOptions {
  const { threads, signal, onWarning } = options;
  const onProgress = (progress: Progress): void =>
    options.onProgress?.({ ...progress, task: `${title}: ${progress.task}` });
  return { threads, signal, onWarning, onProgress };
}

/** Such as "Decoding: 3/10, dev BLEU 30.12". */
export function describeProgress({ task, done, total, note }: Progress): string {
  return `${task}: ${done}${total === undefined ? "" : `/${total}`}${note ? `, ${note}` : ""}`;
}

/** An `onProgress` that gives `show` a line at most once in so many milliseconds. */
export function occasionally(
  milliseconds: number,
  show: (line: string) => void,
): (progress: Progress) => void {
  let lastShown = performance.now();
  return (progress) => {
    if (performance.now() - lastShown < milliseconds) return;
    lastShown = performance.now();
    show(describeProgress(progress));
  };
}
