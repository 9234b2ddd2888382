import { InputError } from "../../lib/base/errors.ts";

export const scaleJob = {
  module: import.meta.url,
  name: "scaleJob",
  start: (factors) => (input) => {
    if (input === "bad") throw new InputError("expected a number");
    while (input === "forever");
    return factors[0] * input;
  },
};
