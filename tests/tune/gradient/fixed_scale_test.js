import { ForestBuilder, gradientTuner, risk, tune } from "../../../mod.ts";
import { assert } from "../../support/assert.js";

const forest = new ForestBuilder()
  .edge("S", { target: "no", features: { Fixed: 1 } })
  .edge("S", { target: "we agree with you", features: { TM: 1 } })
  .build();
const dev = { sources: ["d'accord"], references: [["we agree with you"]] };

Deno.test("with fixedScale, a weight that is not tuned stays as it was", async () => {
  const [held, free] = await Array.fromAsync(
    [true, false],
    (fixedScale) =>
      tune(() => [forest], dev, {
        method: gradientTuner(risk(), { fixedScale }),
        ...{ weights: { Fixed: -1, TM: 0.1 }, features: ["TM"], threads: 1 },
      }),
  );
  assert.deepEqual([held.scale, held.weights.Fixed], [1, -1]);
  assert.ok(held.weights.TM > 1);
  assert.ok(free.weights.Fixed < -1);
  assert.throws(() => gradientTuner(risk(), { fixedScale: true, annealing: true }), /no annealing/);
});
