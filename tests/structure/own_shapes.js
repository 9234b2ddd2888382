// A user's shape, defined both without a module and with one.
import { defineShape } from "../../core.ts";

export function describeEdits({ rows, columns }) {
  return {
    dimensions: { substitute: [rows, columns], delete: [rows], insert: [columns] },
    graph(g) {
      for (let i = 0; i <= rows; i++) {
        for (let j = 0; j <= columns; j++) {
          const here = g.at(i, j);
          if (i < rows && j < columns) g.edge(here, g.part("substitute", i, j), g.at(i + 1, j + 1));
          if (i < rows) g.edge(here, g.part("delete", i), g.at(i + 1, j));
          if (j < columns) g.edge(here, g.part("insert", j), g.at(i, j + 1));
        }
      }
      g.edge(g.at(rows, columns));
      return g.at(0, 0);
    },
  };
}

export const edits = defineShape("edits", describeEdits);

/** One of several choices, by a softmax and with no graph. */
export const oneOf = defineShape("oneOf", (count) => ({
  dimensions: { choice: [count] },
  inference(scores) {
    const logZ = Math.log(scores.reduce((sum, score) => sum + Math.exp(score), 0));
    return {
      logZ: () => logZ,
      marginals: () => scores.map((score) => Math.exp(score - logZ)),
      best: () => [scores.indexOf(Math.max(...scores))],
    };
  },
  decode: ([part]) => part,
  encode: (choice) => [choice],
}), { module: import.meta.url });
