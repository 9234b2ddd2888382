// A neural system's n-best lists are often in subwords, where its references are in words.
import { warn } from "../../base/run.ts";
import { ForestBuilder } from "../../forest/builder.ts";
import type { Forest } from "../../forest/forest.ts";
import type { ReadOptions } from "../../io/lines.ts";
import { askedFor } from "../guess.ts";
import { warnOfUnlikeMarks } from "../text/residues.ts";
import { subwordJoiner, subwordSchemeOf } from "../text/subwords.ts";

/** Forests, and each one's references. */
interface Referenced {
  readonly forests: readonly Forest[];
  readonly references: readonly (readonly string[])[];
}

/** The hypotheses of an n-best list. */
export function textsOf(list: Forest): string[] {
  return Array.from({ length: list.edgeCount }, (_, edge) => list.target(edge).join(" "));
}

/** For output that is not a list, whose subwords therefore cannot be joined. `words` are its own. */
export function warnOfSubwords(
  { file, words, references }: Pick<Referenced, "references"> & {
    readonly file: string;
    readonly words: readonly string[];
  },
  options: ReadOptions,
): void {
  const [own, theirs] = [words, references.flat()].map(subwordSchemeOf);
  if ((own ?? theirs) === undefined || askedFor(options, ["keep-subwords"])) return;
  const subject = own === theirs
    ? "it and its references are"
    : own
    ? "only it is"
    : "only its references are";
  warn(
    options,
    `${file}: ${subject} in subwords, as in "${(own ?? theirs)!.example}", which are scored as ` +
      "words, since only --nbest can join them; --read-as keep-subwords ends this warning",
  );
}

/** Joins the subwords of n-best lists and of their references, and warns of those in other forests. */
function joined(
  { forests, references }: Referenced,
  files: Record<keyof Referenced, string>,
  options: ReadOptions,
): Referenced {
  const words = forests.map((forest) => forest.words.join(" "));
  if (forests.some((forest) => forest.nodeCount > 1)) {
    warnOfSubwords({ file: files.forests, words, references }, options);
    return { forests, references };
  }
  const [join, joinReferences] = [files.forests, files.references]
    .map((file) => subwordJoiner(file, options));
  const flat = joinReferences(references.flat()).values();
  references = references.map((list) => list.map(() => flat.next().value!));
  if (join(words) === words) return { forests, references };
  forests = forests.map((list) => {
    const builder = new ForestBuilder();
    join(textsOf(list)).forEach((target, edge) =>
      builder.edge("Goal", { target, features: list.features(edge) })
    );
    return builder.build();
  });
  return { forests, references };
}

/** Joins what subwords it can, and warns of other tools' marks that only one side has. */
export function inWholeWords(
  given: Referenced,
  files: Record<keyof Referenced, string>,
  options: ReadOptions,
): Referenced {
  const { forests, references } = joined(given, files, options);
  // A list's first hypothesis shows how sentences start and end, which a forest's words do not.
  const lines = forests.map((forest) =>
    (forest.nodeCount === 1 && forest.edgeCount > 0 ? forest.target(0) : forest.words).join(" ")
  );
  warnOfUnlikeMarks(
    [{ file: files.forests, lines }, { file: files.references, lines: references.flat() }],
    options,
  );
  return { forests, references };
}
