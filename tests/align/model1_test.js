import { model1Posteriors, TENSION } from "../../lib/align/model1.ts";
import { assertClose } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";
import { allAlignments, posteriorsOf, randomTrellis } from "./trellises.js";

Deno.test("Model 1's posteriors agree with listing every alignment", () => {
  const length = fc.integer({ min: 1, max: 4 });
  forAll(fc.record({ steps: length, states: length, seed: fc.nat() }), (shape) => {
    const { trellis } = randomTrellis(shape);
    const { steps, states, emission, nullEmission } = trellis;
    const prior = (step, state) =>
      Math.exp(-TENSION * Math.abs((step + 0.5) / steps - (state + 0.5) / states));
    function factor(state, step) {
      if (state < 0) return nullEmission[step];
      const all = Array.from({ length: states }, (_, other) => prior(step, other));
      return prior(step, state) / all.reduce((a, b) => a + b) * emission[step * states + state];
    }
    const paths = allAlignments(trellis)
      .map((alignment) => ({ alignment, weight: alignment.map(factor).reduce((a, b) => a * b) }));
    model1Posteriors(trellis);
    posteriorsOf(paths, trellis)
      .forEach((expected, cell) => assertClose(trellis.posterior[cell], expected));
  });
});
