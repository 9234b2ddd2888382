/** How a thing shows itself. Inside an array or an object, a terminal prints it `inline`. */
export interface Viewer {
  notebook(thing: object): Promise<Record<string, string>>;
  terminal(thing: object, inline: boolean): string;
}

/** Without a viewer, as when only the core is loaded, objects print as plain data. */
let methods: readonly { key: symbol; descriptor: PropertyDescriptor }[] = [];

export function useViewer(viewer: Viewer): void {
  function notebook(this: object): Promise<Record<string, string>> {
    return viewer.notebook(this);
  }
  function terminal(this: object, _: unknown, { currentDepth }: { currentDepth: number }): string {
    return viewer.terminal(this, currentDepth > 0);
  }
  methods = [
    { key: Symbol.for("Jupyter.display"), descriptor: { value: notebook, configurable: true } },
    { key: Symbol.for("Deno.customInspect"), descriptor: { value: terminal, configurable: true } },
  ];
}

/** Lets an object draw itself. JSON, structuredClone and deepEqual ignore the added methods. */
export function displayable<Thing extends object>(thing: Thing): Thing {
  for (const { key, descriptor } of methods) Object.defineProperty(thing, key, descriptor);
  return thing;
}
