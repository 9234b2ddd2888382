// Characters as the words of a model, for pronunciation and transliteration.

/** Stands for the white space between words. */
export const SPACE_CHARACTER = "▁";

/** Accents and the parts of a Hangul syllable are characters of their own (Unicode's NFD). */
export function charactersOf(text: string): string[] {
  return [...text.trim().normalize("NFD").replace(/\s+/g, SPACE_CHARACTER)];
}
