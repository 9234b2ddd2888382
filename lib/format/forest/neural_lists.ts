// The n-best lists of fairseq and Sockeye, whose hypotheses have a score and no other feature.
import { check } from "../../base/check.ts";
import { InputError, quote } from "../../base/errors.ts";
import type { WarningOptions } from "../../base/run.ts";
import type { Features, Forest } from "../../forest/forest.ts";
import { nameInGroup } from "../feature_text.ts";
import { parseFairseqLine, RunWatcher } from "../text/fairseq.ts";
import { parseLenientJson } from "../text/json.ts";
import { onOneLine } from "../text/table.ts";
import { HypothesisLists } from "./hypotheses.ts";
import type { LineParser } from "./recognise.ts";

/** A natural logarithm, so that higher is better. */
const SCORE = "Score";

/** Where a hypothesis is also given detokenised, that is its text, as it is for the references. */
export function fairseqParser(file: string, options: WarningOptions): LineParser<Forest[]> {
  const lists = { H: new HypothesisLists(), D: new HypothesisLists() };
  const counts = { H: 0, D: 0 };
  const runs = new RunWatcher(file, options);
  return {
    line(whole): void {
      const line = parseFairseqLine(whole);
      if (line === undefined) return;
      runs.line(line);
      const { letter, id, text, score } = line;
      if (letter !== "H" && letter !== "D") return;
      lists[letter].add(id, text, { [SCORE]: score });
      counts[letter]++;
    },
    end(): Forest[] {
      if (counts.H + counts.D === 0) {
        throw new InputError('expected lines such as "H-0", found only fairseq\'s log');
      }
      return lists[counts.D >= counts.H ? "D" : "H"].forests(file, options);
    },
  };
}

/** A cost for the words, and then one for each target factor. Empty input has none. */
function sockeyeFeatures(cost: unknown): Features {
  const costs = [cost ?? 0].flat();
  return Object.fromEntries(costs.map((each, k) => {
    check(each === null || typeof each === "number", "a number as a score", each);
    return [k === 0 ? SCORE : nameInGroup(SCORE, k, costs.length), -each!];
  }));
}

/** Sockeye counts sentences from 1. Where it gives no ids, they are in order. */
export function sockeyeParser(file: string, options: WarningOptions): LineParser<Forest[]> {
  const hypotheses = new HypothesisLists();
  const runs = new RunWatcher(file, options);
  let count = 0;
  return {
    line(line): void {
      if (line.trim() === "") return;
      const record = (parseLenientJson(line) ?? {}) as Record<string, unknown>;
      const { sentence_id: id = count + 1, translations, translation, scores, score } = record;
      const isList = Array.isArray(translations) && translations.length > 0;
      const [texts, costs] = isList ? [translations, scores] : [[translation], [score]];
      const fits = Array.isArray(costs) && costs.length === texts.length &&
        texts.every((text) => typeof text === "string") && Number.isInteger(id) && Number(id) >= 0;
      if (!fits) {
        const expected = 'JSON with as many "translations" as "scores"';
        throw new InputError(`expected ${expected}, found ${quote(line)}`);
      }
      runs.input(`sentence_id ${id}`, typeof record.text === "string" ? record.text : "");
      texts.forEach((text, k) =>
        hypotheses.add(id as number, onOneLine(text), sockeyeFeatures(costs[k]))
      );
      count++;
    },
    end: () => hypotheses.forests(file, options, hypotheses.has(0) ? 0 : 1),
  };
}
