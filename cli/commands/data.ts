import { join } from "node:path";
import {
  EUROPARL_URL,
  EWT_URL,
  fetchEuroparl,
  fetchEwt,
  fetchIwslt,
  fetchOutputs,
  IWSLT_URL,
} from "../../lib/corpus/public_data.ts";
import { type SharedTask, WMT23, WMT24 } from "../../lib/corpus/wmt_outputs.ts";
import {
  type Command,
  command,
  InvalidArgumentError,
  Option,
  type RunFlags,
  runOptions,
  wholeNumber,
} from "../options.ts";
import { print } from "../output.ts";

interface DataFlags extends RunFlags {
  readonly url: string;
  readonly out: string;
}

interface EuroparlFlags extends DataFlags {
  readonly language: readonly string[];
  readonly words: number;
}

/** The English side of the bitext of Pauls et al. (2009). */
const PAPER_WORDS = 8_500_000;
const LANGUAGES = ["es", "fr"];

function address(text: string): string {
  if (/^https?:$/.test(URL.parse(text)?.protocol ?? "")) return text;
  throw new InvalidArgumentError("Expected an address that starts with http:// or https://.");
}

function withDataFlags(base: Command, url: string): Command {
  return base
    .option("--url <address>", "the address of the folder with the files", address, url)
    .option("--out <folder>", "where to make a folder for each corpus", "data")
    .option("--quiet", "show no progress");
}

function europarlCommand(): Command {
  const summary = "Europarl v7 into English, for Tables 1 and 2";
  const language = new Option("--language <codes...>", "the source languages")
    .choices(LANGUAGES).default(LANGUAGES);
  return withDataFlags(command("europarl", summary, "data europarl --language fr"), EUROPARL_URL)
    .addOption(language)
    .option("--words <n>", "English words of training text", wholeNumber(1), PAPER_WORDS)
    .action(async (flags: EuroparlFlags) => {
      const { url, words } = flags;
      for (const language of flags.language) {
        const folder = join(flags.out, `europarl-${language}-en`);
        await fetchEuroparl(folder, { ...runOptions(flags), url, language, words });
        print([folder]);
      }
    });
}

function iwsltCommand(): Command {
  const summary = "IWSLT 2005 Chinese to English, with its grammar and language model, for Table 5";
  return withDataFlags(command("iwslt05", summary, "data iwslt05 --out corpora"), IWSLT_URL)
    .action(async (flags: DataFlags) => {
      const folder = join(flags.out, "iwslt05-zh-en");
      await fetchIwslt(folder, { ...runOptions(flags), url: flags.url });
      print([folder]);
    });
}

function ewtCommand(): Command {
  const summary = "The English Web Treebank of Universal Dependencies, for tagging and parsing";
  return withDataFlags(command("ewt", summary, "data ewt"), EWT_URL)
    .action(async (flags: DataFlags) => {
      const folder = join(flags.out, "ud-english-ewt");
      await fetchEwt(folder, { ...runOptions(flags), url: flags.url });
      print([folder]);
    });
}

function outputsCommand(name: string, { description, url, files }: SharedTask): Command {
  return withDataFlags(command(name, `${description}, to combine`, `data ${name}`), url)
    .action(async (flags: DataFlags) => {
      const folder = join(flags.out, `${name}-systems`);
      await fetchOutputs(folder, { ...runOptions(flags), url: flags.url, files });
      print([folder]);
    });
}

export function dataCommand(): Command {
  const summary = "Download and prepare a public corpus. Run it as `deno task data`.";
  return command("data", summary, "data europarl")
    .addCommand(europarlCommand())
    .addCommand(iwsltCommand())
    .addCommand(ewtCommand())
    .addCommand(outputsCommand("wmt23", WMT23))
    .addCommand(outputsCommand("wmt24", WMT24));
}
