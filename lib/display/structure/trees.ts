// The best tree of constituents, each with its marginal.
import type { LabelledSpan, ParseTree } from "../../structure/mod.ts";
import { grammarOf } from "../../structure/specs.ts";
import { drawTree, outline, type Tree } from "../tree.ts";
import { chance, namesOf, type ShapeView, type ShapeViewer } from "./view.ts";

const leaf = (text: string): Tree => ({ text, children: [] });

function constituent(label: string, level: number, children: readonly Tree[]): Tree {
  return { text: `${label} (${chance(level)})`, level, children };
}

function treeView(tree: Tree): ShapeView {
  const notes = ["The best tree. Beside each label is its marginal over those words."];
  return { notes, text: () => outline(tree).join("\n"), draw: () => drawTree(tree) };
}

export const binaryTreeView: ShapeViewer<readonly LabelledSpan[]> = (p, request) => {
  const [length, , count] = p.dimensions.span;
  const [words, labels] = [namesOf(request, "words", length), namesOf(request, "labels", count)];
  const { span } = p.marginals();
  const spans = p.best().value.toReversed();
  function next(): Tree {
    const [first, last, label] = spans.pop()!;
    const children = first === last ? [leaf(words[first])] : [next(), next()];
    return constituent(labels[label], span[(first * length + last) * count + label], children);
  }
  return treeView(next());
};

export const parseView: ShapeViewer<ParseTree> = (p) => {
  const { nonterminals } = grammarOf(p.spec);
  const [ends, , count] = p.dimensions.span;
  const { span } = p.marginals();
  let position = 0;
  function unfold(tree: ParseTree | string): Tree {
    if (typeof tree === "string") return position++, leaf(tree);
    const [[label, ...items], start] = [tree, position];
    const children = items.length > 0 ? items.map(unfold) : [leaf("ε")];
    const part = (start * ends + position) * count + nonterminals.indexOf(label);
    return constituent(label, span[part], children);
  }
  return treeView(unfold(p.best().value));
};
