// Applies templates to sentences. An attribute's name is its template, "=", and the values of its
// terms with spaces between, such as "lower[-1] lower[0]=the cat".
import { checkStrings } from "../base/check.ts";
import type { TaggerInput } from "./sentence.ts";
import { parseTemplate, type View, viewNamed } from "./templates.ts";

const BEFORE = "<before start>";
const AFTER = "<after end>";
/** Bounds the memory of a tagger that runs for ever. */
const MOST_REMEMBERED = 100_000;

/** A term of a template, with its view's column and its place among that column's views. */
interface PlacedTerm {
  readonly column: number;
  readonly view: number;
  readonly offset: number;
}

/** What each view sees in a sentence, by column, position and view. */
export type SentenceViews = readonly (readonly (readonly string[])[])[];

/** A term's value at a position. If it is "", the template gives no attribute there. */
export function termValue(views: SentenceViews, term: PlacedTerm, position: number): string {
  const words = views[term.column], at = position + term.offset;
  return at < 0 ? BEFORE : at < words.length ? words[at][term.view] : AFTER;
}

/** The views of one column. It remembers what they saw, since words recur. */
class ColumnViews {
  readonly #names: string[] = [];
  readonly #views: View[] = [];
  readonly #seen = new Map<string, readonly string[]>();

  placeOf(name: string): number {
    if (this.#names.includes(name)) return this.#names.indexOf(name);
    this.#views.push(viewNamed(name));
    return this.#names.push(name) - 1;
  }

  of(text: string): readonly string[] {
    let values = this.#seen.get(text);
    if (values !== undefined) return values;
    const composed = text.normalize();
    if (this.#seen.size === MOST_REMEMBERED) this.#seen.clear();
    this.#seen.set(text, values = this.#views.map((view) => view.of(composed)));
    return values;
  }
}

export class TemplateSet {
  /** How many columns the templates read beside the words. */
  readonly columnCount: number;
  /** Each template's terms, and what its attributes' names start with. */
  readonly templates: readonly { readonly lead: string; readonly terms: readonly PlacedTerm[] }[];
  readonly #columns = [new ColumnViews()];

  constructor(templates: readonly string[]) {
    checkStrings(templates, "templates");
    this.templates = templates.map(parseTemplate).map((terms) => ({
      lead: terms.length === 0
        ? "bias"
        : `${terms.map(({ view, offset }) => `${view}[${offset}]`).join(" ")}=`,
      terms: terms.map(({ view, offset }) => {
        const { column } = viewNamed(view);
        while (this.#columns.length <= column) this.#columns.push(new ColumnViews());
        return { column, view: this.#columns[column].placeOf(view), offset };
      }),
    }));
    this.columnCount = this.#columns.length - 1;
  }

  /** For a sentence that has been checked. */
  viewsOf({ words, columns }: TaggerInput): SentenceViews {
    if (this.templates.length === 0) return [[]];
    return this.#columns.map((views, i) =>
      (i === 0 ? words : columns![i - 1]).map((text) => views.of(text))
    );
  }

  attributesAt(views: SentenceViews, position: number): string[] {
    const names: string[] = [];
    for (const { lead, terms } of this.templates) {
      let name = lead;
      for (let i = 0; i < terms.length && name !== ""; i++) {
        const value = termValue(views, terms[i], position);
        name = value === "" ? "" : i === 0 ? name + value : `${name} ${value}`;
      }
      if (name !== "") names.push(name);
    }
    return names;
  }
}
