// Times CTC on one thread: the loss of a batch, and decoding and aligning an hour of simulated
// speech. Run it with `deno run --allow-read bench/speech.ts TEXT`, for a file of English text.
import { seededRandom } from "../lib/base/random.ts";
import { batchGradient, ctc, ctcDecoder, readLines } from "../mod.ts";
import { inProcess, race } from "./measure.ts";

const SYMBOLS = ["", ..." abcdefghijklmnopqrstuvwxyz'"];
const HOUR = { frames: 180_000, words: 9_500 };
const SHARE_MISHEARD = 0.05;

const random = seededRandom(1);
const below = (limit: number): number => Math.floor(limit * random());

/** Logits as a trained network gives them: blanks, with a spike for each letter. */
function simulate(text: string, frames: number): Float32Array {
  const symbols = SYMBOLS.length;
  const logits = new Float32Array(frames * symbols).map((_, i) => i % symbols ? 3 * random() : 11);
  [...text].forEach((letter, i) => {
    const row = symbols * Math.floor((i + 1) * frames / (text.length + 2) + random());
    logits[row] = 5;
    logits[row + SYMBOLS.indexOf(letter)] = 4;
    logits[row + (random() < SHARE_MISHEARD ? 2 + below(27) : SYMBOLS.indexOf(letter))] = 11;
  });
  return logits;
}

async function timeLoss(
  items: number,
  frames: number,
  symbols: number,
  length: number,
): Promise<void> {
  const labels = Array.from(
    { length: items },
    () => Array.from({ length }, () => 1 + below(symbols - 1)),
  );
  const scores = { emission: new Float64Array(items * frames * symbols).map(() => -4 * random()) };
  const shape = (frames: number, item: number) => ctc({ frames, symbols, labels: labels[item] });
  const lengths = Array<number>(items).fill(frames);
  const work = () => ({ value: batchGradient({ shape, lengths, scores }).values[0] });
  const [{ value: seconds }] = await race(await inProcess(work), undefined, { runs: 5 });
  console.log(`loss and gradient, ${items} × ${frames} frames: ${(1000 * seconds).toFixed(1)} ms`);
}

function timeOnce(name: string, work: () => unknown): void {
  const start = performance.now();
  work();
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${name}: ${seconds} s, ${Math.round(Deno.memoryUsage().rss / 1e6)} MB resident`);
}

const words = (await readLines(Deno.args[0])).join(" ").toLowerCase().match(/[a-z']+/g) ?? [];
const text = words.slice(0, HOUR.words).join(" ");
const logits = simulate(text, HOUR.frames);
const decoder = ctcDecoder({ symbols: SYMBOLS });
await timeLoss(32, 400, 30, 100);
timeOnce("aligning an hour, margin 100", () => decoder.align(logits, text, { margin: 100 }));
timeOnce("aligning an hour, exactly", () => decoder.align(logits, text));
timeOnce("decoding an hour, beam 100", () => decoder.decode(logits));
