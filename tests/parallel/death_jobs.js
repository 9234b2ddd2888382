const never = new Promise(() => {});

const DEATHS = {
  close: () => self.close(),
  exit: () => Deno.exit(3),
  uncaught: () =>
    setTimeout(() => {
      throw new Error("boom");
    }),
  unhandled: () => void Promise.reject(new Error("boom")),
  memory() {
    for (const heap = [];;) heap.push({ at: heap.length });
  },
};

export const dyingJob = {
  module: import.meta.url,
  name: "dyingJob",
  start: () => (input) => {
    if (typeof input === "number") return input;
    DEATHS[input]();
    return never;
  },
};
