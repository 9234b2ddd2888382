// The elements of an XML or SGML file, as they are read.
import { Parser } from "npm:htmlparser2@10.1.0";
import { InputError, quote } from "../../base/errors.ts";
import { forEachLine, type ReadOptions } from "../../io/lines.ts";
import type { PeekedFile } from "../content.ts";

export type XmlAttributes = Readonly<Record<string, string | undefined>>;

/** Names of elements and attributes come in lower case. */
export interface XmlVisitor {
  /** Whether the file may be SGML, with tags left open and a bare "<" in a segment. */
  readonly isLoose: boolean;
  open(name: string, attributes: XmlAttributes, parent: string | undefined): void;
  text(text: string, parent: string | undefined): void;
  close(name: string): void;
}

const DEEPEST_NESTING = 100;
/** The parser holds a tag or a comment until it ends. */
const MOST_LINES_IN_A_TAG = 10_000;
const SEGMENT_TAG = /(<seg(?:\s[^<>]*)?>|<\/seg\s*>|<!\[CDATA\[|\]\]>)/i;

/** Rewrites lines of SGML so that what is inside a segment stays text. */
function sgmlMender(): (line: string) => string {
  let place: "outside" | "segment" | "cdata" = "outside";
  function mend(piece: string, index: number): string {
    if (index % 2 === 0) {
      // A paragraph need not be closed.
      if (place === "outside") return piece.replace(/<\/?p>/gi, "");
      return place === "segment" ? piece.replaceAll("<", "&lt;") : piece;
    }
    if (piece === "]]>") place = place === "cdata" ? "segment" : place;
    else if (piece[1] === "!") place = place === "segment" ? "cdata" : place;
    else if (place !== "cdata") place = /^<\/|\/>$/.test(piece) ? "outside" : "segment";
    return piece;
  }
  return (line) => line.split(SEGMENT_TAG).map(mend).join("");
}

/** A file that declares UTF-16 in bytes that can be read as ASCII has been converted since. */
function declaredEncoding(sample: string): string | undefined {
  const declared = /^\s*<\?xml[^<>]*\sencoding\s*=\s*["']([\w-]+)/.exec(sample)?.[1];
  return /^(utf|ucs)/i.test(declared ?? "") ? undefined : declared;
}

/** No entity is expanded but XML's own five and characters by number, and nothing is fetched. */
export async function visitXml(
  { input, sample }: PeekedFile,
  visitor: XmlVisitor,
  options: ReadOptions,
): Promise<void> {
  const open: string[] = [];
  let [openedAt, heldLines, lastLine] = [-1, 0, 0];
  const parser: Parser = new Parser({
    onopentag(name, attributes): void {
      visitor.open(name, attributes, open.at(-1));
      openedAt = parser.endIndex;
      if (open.push(name) <= DEEPEST_NESTING) return;
      throw new InputError(
        `expected elements nested at most ${DEEPEST_NESTING} deep, found deeper`,
      );
    },
    ontext(text): void {
      heldLines = 0;
      visitor.text(text, open.at(-1));
    },
    onclosetag(name, isImplied): void {
      // An empty element ends where it starts.
      if (isImplied && openedAt !== parser.endIndex && !visitor.isLoose) {
        throw new InputError(`expected ${quote(`</${name}>`)}, found another closing tag`);
      }
      visitor.close(open.pop()!);
    },
    onprocessinginstruction(_, declaration): void {
      if (!/!ENTITY\s/i.test(declaration)) return;
      throw new InputError("expected no entity to be declared, found one; use xmllint --noent");
    },
  }, { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true });
  const mend = visitor.isLoose ? sgmlMender() : String;
  const { maxLineLength, onWarning, encoding = declaredEncoding(sample) } = options;
  await forEachLine(input, (text, line) => {
    lastLine = line;
    if (++heldLines > MOST_LINES_IN_A_TAG) {
      throw new InputError(`expected a tag or comment to end within ${MOST_LINES_IN_A_TAG} lines`);
    }
    parser.write(`${mend(text)}\n`);
  }, { encoding, maxLineLength, onWarning });
  if (open.length === 0 && heldLines === 0) return;
  const awaited = open.length > 0 ? quote(`</${open.at(-1)}>`) : "the end of a tag";
  const place = { file: input.file, line: lastLine };
  throw new InputError(`expected ${awaited}, found the end of the file; is it cut off?`, place);
}
