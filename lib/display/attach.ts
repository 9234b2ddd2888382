// Teaches the things of other folders to draw themselves, so that none of them imports this one.
// The methods are not enumerable, so JSON, structuredClone and deepEqual never meet them.
import { type Derivation, derivationDisplay } from "../forest/derivation.ts";
import { Forest } from "../forest/forest.ts";
import { Distribution } from "../inference/distribution.ts";
import { NamedMatrix } from "../inference/named_matrix.ts";
import { type Tuned, tunedDisplay } from "../tune/tune.ts";
import { draw, type Drawable } from "./draw.ts";
import { describeSize } from "./excerpt.ts";
import { displayBundle } from "./figure.ts";

/** Inside an array or an object, where a picture would be in the way, a thing prints `inline`. */
function display<Thing extends Drawable>(
  inline: (thing: Thing, inspect: typeof Deno.inspect) => string,
): PropertyDescriptorMap {
  function notebook(this: Thing): Promise<Record<string, string>> {
    return displayBundle(draw(this));
  }
  function terminal(
    this: Thing,
    inspect: typeof Deno.inspect,
    { currentDepth }: { currentDepth: number },
  ): string {
    return currentDepth > 0 ? inline(this, inspect) : draw(this).toString();
  }
  return {
    [Symbol.for("Jupyter.display")]: { value: notebook, configurable: true },
    [Symbol.for("Deno.customInspect")]: { value: terminal, configurable: true },
  };
}

Object.defineProperties(
  Forest.prototype,
  display<Forest>((forest) => `Forest(${describeSize(forest)})`),
);
Object.defineProperties(
  Distribution.prototype,
  display<Distribution>(({ forest }) => `Distribution(${describeSize(forest)})`),
);
Object.defineProperties(
  NamedMatrix.prototype,
  display<NamedMatrix>(({ names }) => `NamedMatrix(${names.length} × ${names.length})`),
);
Object.assign(
  derivationDisplay,
  display<Derivation>(({ text, score }, inspect) => `Derivation(${inspect(text)}, score ${score})`),
);
Object.assign(
  tunedDisplay,
  display<Tuned>(({ objectiveName, bleu }) => `Tuned(${objectiveName}, dev BLEU ${bleu})`),
);
