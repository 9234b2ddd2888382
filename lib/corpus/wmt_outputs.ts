// Where the outputs of WMT's general translation task are (Kocmi et al. 2023, 2024).

/** The outputs that were submitted for one pair of languages. */
export interface SharedTask {
  readonly description: string;
  /** The address of the folder, at a fixed commit. */
  readonly url: string;
  /** For each file to write, its path under that address. The first reference is last. */
  readonly files: Readonly<Record<string, string>>;
}

const ORGANISERS = "https://raw.githubusercontent.com/wmt-conference";

const SYSTEMS_2023 = `AIRC ANVITA GPT4-5shot GTCOM_Peter KYB Lan-BridgeMT NAIST-NICT NLLB_Greedy
  NLLB_MBR_BLEU ONLINE-A ONLINE-B ONLINE-G ONLINE-M ONLINE-W ONLINE-Y SKIM ZengHuiMT`.split(/\s+/);

const SYSTEMS_2024 = `AIST-AIRC Aya23 CUNI-NL Claude-3.5 CommandR-plus CycleL CycleL2 Dubformer
  GPT-4 Gemini-1.5-Pro IKUN-C IKUN IOL-Research Llama3-70B MSLC Mistral-Large NVIDIA-NeMo ONLINE-A
  ONLINE-B ONLINE-G ONLINE-W Occiglot Phi-3-Medium TSU-HITs TranssionMT Unbabel-Tower70B`
  .split(/\s+/);

export const WMT23: SharedTask = {
  description: "17 systems' Japanese to English from WMT 2023",
  url: `${ORGANISERS}/wmt23-news-systems/99b5b9de2a535c2c5542fd4ec404682903299894/txt`,
  files: Object.fromEntries([
    ...SYSTEMS_2023.map((name) => [
      `hyp.${name}.en`,
      `system-outputs/generaltest2023.ja-en.hyp.${name}.en`,
    ]),
    ["src.ja", "sources/generaltest2023.ja-en.src.ja"],
    ["ref.refA.en", "references/generaltest2023.ja-en.ref.refA.en"],
  ]),
};

export const WMT24: SharedTask = {
  description: "26 systems' English to German from WMT 2024",
  url: `${ORGANISERS}/wmt24-news-systems/bfa937ee53586aa173d68657b89b8642693f7b66/txt`,
  files: Object.fromEntries([
    ...SYSTEMS_2024.map((name) => [`hyp.${name}.de`, `system-outputs/en-de/${name}.txt`]),
    ["src.en", "sources/en-de.txt"],
    ["ref.refB.de", "references/en-de.refB.txt"],
    ["ref.refA.de", "references/en-de.refA.txt"],
  ]),
};
