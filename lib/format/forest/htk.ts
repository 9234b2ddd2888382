// HTK's Standard Lattice Format: a header, a line for each node (I=) and a line for each link (J=).
import { atPlace, InputError } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { Forest } from "../../forest/forest.ts";
import { type ReadOptions, strictDecoder } from "../../io/lines.ts";
import { parseValue } from "../feature_text.ts";
import { parseNumber } from "../number.ts";
import { parseState } from "./automaton.ts";
import { type HtkFields, parseHtkFields } from "./htk_fields.ts";
import { type Arc, emptyForest, forestOfLattice, scoreName } from "./lattice.ts";
import type { LineParser } from "./recognise.ts";

const NO_WORD = /^(!(NULL|SENT_START|SENT_END|ENTER|EXIT)|<\/?s>|<eps>)$/i;
/** Acoustic, language model, pronunciation, n-gram, and posterior. Any others follow by name. */
const USUAL_SCORES = ["a", "l", "r", "n", "p"];
/** Numbers, words, times, pronunciation variants, alignments and tags. */
const NO_SCORES = new Set("I J S E W t v d s time var div".split(" "));
const LIKE_A_NUMBER = /^[-+]?([.,]?\d[-+.,\de]*|inf(inity)?|nan)$/i;
/** Each kind of score takes memory on every link. */
const MOST_SCORES = 100;

/** Natural logarithms, by their fields' names. */
type Scores = Readonly<Record<string, number | undefined>>;

/** What a node or a link carries. */
interface Carried {
  readonly word: string | undefined;
  readonly scores: Scores;
}

interface Link extends Carried {
  readonly from: number;
  readonly to: number;
}

/** The names of the fields on all of a file's nodes and links. */
interface FieldNames {
  readonly scores: Set<string>;
  readonly unread: Set<string>;
}

function required(fields: HtkFields, name: string): number {
  const text = fields.get(name);
  if (text === undefined) throw new InputError(`expected a field ${name}=, found none`);
  return parseState(text);
}

function logOf(probability: number): number {
  if (probability >= 0) return Math.log(probability);
  throw new InputError(`expected a probability, not a logarithm, found ${probability}`);
}

class HtkLattice {
  readonly header = new Map<string, string>();
  readonly nodes = new Map<number, Carried>();
  readonly links: Link[] = [];

  constructor(readonly line: number, readonly names: FieldNames) {}

  add(fields: HtkFields): void {
    if (fields.has("J")) return this.#addLink(fields);
    if (fields.has(fields.has("I") ? "L" : "S") || fields.has("SUBLAT")) {
      throw new InputError("expected a flat lattice, found a sub-lattice; expand it with HBuild");
    }
    if (!fields.has("I")) return fields.forEach((value, name) => this.header.set(name, value));
    const node = required(fields, "I");
    if (this.nodes.has(node)) {
      throw new InputError(`expected node ${node} once, found it again`);
    }
    this.nodes.set(node, this.#carried(fields));
  }

  #addLink(fields: HtkFields): void {
    const [from, to] = [required(fields, "S"), required(fields, "E")];
    this.links.push({ from, to, ...this.#carried(fields) });
  }

  #carried(fields: HtkFields): Carried {
    const { scores: known, unread } = this.names;
    const scores: Record<string, number> = Object.create(null);
    for (const [name, text] of fields) {
      if (NO_SCORES.has(name)) continue;
      if (!USUAL_SCORES.includes(name) && !known.has(name) && !LIKE_A_NUMBER.test(text)) {
        unread.add(name);
        continue;
      }
      scores[name] = this.#naturalLog(name, parseValue(text, `${name}=`));
      if (known.add(name).size > MOST_SCORES) {
        throw new InputError(`expected at most ${MOST_SCORES} kinds of score, found more`);
      }
    }
    return { word: fields.get("W"), scores };
  }

  #naturalLog(name: string, score: number): number {
    const text = this.header.get("base");
    const base = text === undefined ? Math.E : parseNumber(text, "the base");
    if (name === "p" || base === 0) return logOf(score);
    if (base > 0 && base !== 1) return score * Math.log(base);
    throw new InputError(`expected the base of a logarithm, or 0 for none, found ${base}`);
  }

  /** The header names it, or else it is the one node that no link enters, or leaves. */
  #terminal(name: "start" | "end"): number {
    if (this.header.has(name)) return required(this.header, name);
    const [own, other] = name === "start" ? ["from", "to"] as const : ["to", "from"] as const;
    const inner = new Set(this.links.map((link) => link[other]));
    const ends = [...new Set(this.links.map((link) => link[own])).difference(inner)];
    if (ends.length === 1) return ends[0];
    const found = ends.length === 0 ? "a cycle" : `nodes ${ends[0]} and ${ends[1]}`;
    throw new InputError(`expected one ${name} node, found ${found}`);
  }

  #checkCounts(): void {
    const { header, nodes, links } = this;
    // Nodes that carry nothing are sometimes left unlisted.
    const counts = { L: links.length, ...nodes.size > 0 && { N: nodes.size } };
    for (const [name, count] of Object.entries(counts)) {
      if (!header.has(name) || required(header, name) === count) continue;
      const expected = `${header.get(name)} ${name === "L" ? "links" : "nodes"}`;
      throw new InputError(`expected ${expected}, as the header says, found ${count}`);
    }
    const stray = nodes.size === 0
      ? undefined
      : links.flatMap(({ from, to }) => [from, to]).find((node) => !nodes.has(node));
    if (stray !== undefined) throw new InputError(`expected a line I=${stray}, found none`);
  }

  /** A node's word and scores are on each link that enters it. `kinds` are the file's scores. */
  forest(kinds: readonly string[]): Forest {
    this.#checkCounts();
    const { links, nodes } = this;
    if (links.length === 0 && nodes.size !== 1) return emptyForest();
    const spelt = (word = ""): string => NO_WORD.test(word) ? "" : word;
    function arcOf(link: Link): Arc {
      const { from, to } = link;
      const node = nodes.get(to);
      const sumOf = (kind: string): number => (link.scores[kind] ?? 0) + (node?.scores[kind] ?? 0);
      const features = Object.fromEntries(kinds.map((kind, k) => [scoreName(k), sumOf(kind)]));
      return { from, to, word: spelt(link.word) || spelt(node?.word), features };
    }
    const arcs = links.map(arcOf);
    const [start, end] = (["start", "end"] as const)
      .map((name) => links.length === 0 ? [...nodes.keys()][0] : this.#terminal(name));
    const entry = arcOf({ from: -1, to: start, word: undefined, scores: Object.create(null) });
    const isIdle = entry.word === "" && !Object.values(entry.features).some(Boolean);
    return forestOfLattice(
      isIdle ? { start, end, arcs } : { start: -1, end, arcs: [...arcs, entry] },
    );
  }
}

/** The header's advice on how to weigh the scores, where following it would change them. */
function scalesIn(header: ReadonlyMap<string, string>): string[] {
  return [...header].filter(([name, value]) =>
    name.endsWith("scale")
      ? name !== "tscale" && Number(value) !== 1
      : name === "wdpenalty" && Number(value) !== 0
  ).map((field) => field.join("="));
}

/** A header that follows nodes or links starts the next lattice. */
export function htkParser(file: string, options: ReadOptions): LineParser<Forest[]> {
  const decoder = strictDecoder(options.encoding ?? "utf-8");
  const lattices: HtkLattice[] = [];
  const names: FieldNames = { scores: new Set(), unread: new Set() };
  return {
    line(text, line): void {
      const fields = parseHtkFields(text, decoder);
      if (fields.size === 0) return;
      const last = lattices.at(-1);
      const isNew = last === undefined || (!fields.has("I") && !fields.has("J") &&
        (last.links.length + last.nodes.size > 0 || last.header.get("N") === "0"));
      if (isNew) lattices.push(new HtkLattice(line, names));
      lattices.at(-1)!.add(fields);
    },
    end(): Forest[] {
      const kinds = [
        ...USUAL_SCORES.filter((name) => names.scores.has(name)),
        ...[...names.scores].filter((name) => !USUAL_SCORES.includes(name)).sort(),
      ];
      const scales = scalesIn(lattices[0]?.header ?? new Map());
      if (scales.length > 0) {
        const meanings = kinds.map((kind, k) => `${scoreName(k)} is ${kind}=`).join(", ");
        warn(options, `${file}: the scores are read without ${scales.join(" ")}; ${meanings}`);
      }
      const [unread] = names.unread;
      if (unread !== undefined) {
        warn(options, `${file}: ${unread}= holds no score, and is not read`);
      }
      return lattices.map((lattice) =>
        atPlace({ file, line: lattice.line }, () => lattice.forest(kinds))
      );
    },
  };
}
