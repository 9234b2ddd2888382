// Software messages in English and in a French whose verbs come last.
import { join } from "node:path";

const VERBS = { open: "ouvrir", read: "lire", close: "fermer", copy: "copier" };
const NOUNS = { file: "fichier", folder: "dossier", disk: "disque", link: "lien", log: "journal" };

export const MESSAGES = Object.entries(VERBS).flatMap(([verb, verbe]) =>
  Object.entries(NOUNS).flatMap(([noun, nom]) => [
    [`Cannot ${verb} the ${noun}.`, `Impossible de le ${nom} ${verbe}.`],
    [`cannot ${verb} the ${noun} %s`, `impossible de le ${nom} %s ${verbe}`],
    [`cannot ${verb} %s here`, `impossible de %s ${verbe} ici`],
    [`%s: the ${noun} is here.`, `%s : le ${nom} est ici.`],
    [`The ${noun} is here.`, `Le ${nom} est ici.`],
  ])
);

/** Writes them as PO files, and returns the folder. */
export function writeMessageCorpus(parent) {
  const folder = join(parent, "messages");
  Deno.mkdirSync(folder);
  const header = 'msgid ""\nmsgstr "Language: fr_FR\\n"\n';
  const entries = MESSAGES.map(([en, fr], i) =>
    `\nmsgctxt "${i}"\nmsgid "${en}"\nmsgstr "${fr}"\n`
  );
  Deno.writeTextFileSync(join(folder, "one.po"), header + entries.slice(0, 50).join(""));
  Deno.writeTextFileSync(join(folder, "two.fr.po"), header + entries.slice(50).join(""));
  Deno.writeTextFileSync(
    join(folder, "dev.po"),
    header + entries.filter((_, i) => i % 7 === 0).join(""),
  );
  return folder;
}
