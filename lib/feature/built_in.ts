// Coppice's own templates. A saved system knows them by name, so what a name fires never changes.
import type { FeatureTemplate, RuleSpan, TemplateRule, Word } from "./template.ts";

/** What a template sees of a word: the word itself, or its class. */
type Form = (word: Word) => Word;

function isLinked({ links }: TemplateRule, side: 0 | 1, place: number): boolean {
  for (let i = 0; i < links.length; i++) if (links[i][side] === place) return true;
  return false;
}

/** Linked words, and those that the rule drops or inserts. */
function wordPairs(name: string, form: Form): FeatureTemplate {
  return {
    name,
    rule(rule, fire) {
      const { source, target, links } = rule;
      if (links.length === 0) return;
      for (const link of links) fire(form(source[link[0]]), form(target[link[1]]));
      for (let i = 0; i < source.length; i++) {
        if (!source[i].isGap && !isLinked(rule, 0, i)) fire(form(source[i]), "∅");
      }
      for (let j = 0; j < target.length; j++) {
        if (!target[j].isGap && !isLinked(rule, 1, j)) fire("∅", form(target[j]));
      }
    },
  };
}

function targetNgrams(name: string, form: Form, longest: number): FeatureTemplate {
  return {
    name,
    ngram(words, fire) {
      if (words.length === 1) fire(form(words[0]));
      else if (words.length === 2) fire(form(words[0]), form(words[1]));
      else if (longest > 2) fire(form(words[0]), form(words[1]), form(words[2]));
    },
  };
}

/** The two source words before a rule with its first target word, and those after with its last. */
function sourceContext(name: string, form: Form): FeatureTemplate {
  return {
    name,
    span({ target, links }, span, fire) {
      if (links.length === 0) return;
      for (let distance = 1; distance <= 2; distance++) {
        fire(-distance, form(span.word(span.start - distance)), form(target[0]));
        fire(distance, form(span.word(span.end - 1 + distance)), form(target[target.length - 1]));
      }
    },
  };
}

/** A linked pair with the source word before it, and with the one after. */
function pairsInContext(name: string, form: Form): FeatureTemplate {
  return {
    name,
    span({ source, target, links }, span, fire) {
      for (const link of links) {
        const position = span.positions[link[0]];
        fire(-1, form(span.word(position - 1)), source[link[0]], target[link[1]]);
        fire(1, source[link[0]], form(span.word(position + 1)), target[link[1]]);
      }
    },
  };
}

/** Of an inversion: the source words at and beside the ends of its two blocks. */
function orientation(name: string, form: Form): FeatureTemplate {
  return {
    name,
    span({ isInverted }, span, fire) {
      if (!isInverted) return;
      const left = span.gaps[0];
      const right = span.gaps[1];
      const leftLast = form(span.word(left.end - 1));
      const rightFirst = form(span.word(right.start));
      fire(0, form(span.word(left.start - 1)));
      fire(1, form(span.word(left.start)));
      fire(2, leftLast);
      fire(3, rightFirst);
      fire(4, form(span.word(right.end - 1)));
      fire(5, form(span.word(right.end)));
      fire(6, leftLast, rightFirst);
      fire(7, form(span.word(left.start)), form(span.word(right.end - 1)));
    },
  };
}

/** Each target word with each of the four source words on either side of its rule. */
const triggers: FeatureTemplate = {
  name: "Trigger",
  span({ target, links }, span, fire) {
    for (let distance = 1; distance <= 4 && links.length > 0; distance++) {
      const [before, after] = [
        span.word(span.start - distance),
        span.word(span.end - 1 + distance),
      ];
      for (const word of target) {
        fire(-1, before, word);
        fire(1, word, after);
      }
    }
  },
};

/** The first words of a rule's two sides, and the last. */
function ruleEnds(name: string, form: Form): FeatureTemplate {
  return {
    name,
    rule({ source, target, links }, fire) {
      if (links.length === 0) return;
      fire(0, form(source[0]), form(target[0]));
      fire(1, form(source[source.length - 1]), form(target[target.length - 1]));
    },
  };
}

function gapWidth({ gaps }: RuleSpan, k: number): number {
  return Math.min(gaps[k].end - gaps[k].start, 6);
}

const PHRASE_SCORES = ["PhraseModel_0", "PhraseModel_1", "PhraseModel_2", "PhraseModel_3"];

/** A rule's log probabilities in bins, so that their effect need not be linear. */
const scores: FeatureTemplate = {
  name: "Scores",
  rule(rule, fire) {
    if (rule.links.length === 0) return;
    const values = PHRASE_SCORES.map((name) => rule.feature(name));
    const length = Math.min(rule.source.length, 3);
    // Three bins for each doubling of the cost.
    values.forEach((value, i) => fire(i, length, Math.ceil(3 * Math.log2(0.01 + Math.abs(value)))));
    fire(values.length, Math.ceil(values[0]), Math.ceil(values[2]));
  },
};

/** A rule's counts in bins, alone and with its probabilities, which mean less if it is rare. */
const counts: FeatureTemplate = {
  name: "Counts",
  rule(rule, fire) {
    // Five bins for each factor of ten.
    const count = Math.ceil(5 * rule.feature("CountEF"));
    if (count === 0) return;
    const { source, target, links } = rule;
    const length = Math.min(source.length, 4);
    const rarity = Math.min(count, 5);
    fire(0, length, count, Math.ceil(5 * rule.feature("SampleCountF")));
    fire(1, length, count, Math.ceil(rule.feature("PhraseModel_0")));
    fire(2, rarity, source.length, target.length, links.length);
    fire(
      3,
      rarity,
      Math.ceil(rule.feature("PhraseModel_1") / source.length),
      Math.ceil(rule.feature("PhraseModel_3") / (target.length || 1)),
    );
  },
};

const itself: Form = (word) => word;
const itsClass: Form = (word) => word.class;

/** The templates of the default recipe. */
export const FEATURE_TEMPLATES: readonly FeatureTemplate[] = Object.freeze(
  [
    { name: "Rule", rule: (rule, fire) => rule.links.length > 0 && fire(rule) },
    {
      name: "RuleShape",
      span({ source, target, links, isInverted }, span, fire) {
        if (links.length > 0) fire(source.length, target.length);
        if (isInverted) fire("inverted", gapWidth(span, 0), gapWidth(span, 1));
      },
    },
    scores,
    counts,
    wordPairs("WordPair", itself),
    wordPairs("ClassPair", itsClass),
    targetNgrams("Ngram", itself, 2),
    targetNgrams("ClassNgram", itsClass, 3),
    sourceContext("Context", itself),
    sourceContext("ClassContext", itsClass),
    pairsInContext("PairInContext", itself),
    pairsInContext("PairInClassContext", itsClass),
    ruleEnds("Ends", itself),
    ruleEnds("ClassEnds", itsClass),
    triggers,
    orientation("Orientation", itself),
    orientation("ClassOrientation", itsClass),
  ] satisfies FeatureTemplate[],
);
