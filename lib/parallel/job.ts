/**
 * Work that can run on any thread. Contexts, inputs and outputs cross threads by structured clone,
 * so they are plain data, and their large arrays are in shared memory.
 */
export interface Job<Context, Input, Output> {
  /** The `import.meta.url` of the module that exports this job. */
  readonly module: string;
  /** The name that it is exported under. */
  readonly name: string;
  /** Runs once on each thread, and returns the function that handles each input there. */
  start(context: Context): (input: Input) => Output;
}
