const SPACE = 32;
const TAB = 9;

/** The words of tokenised text. Only spaces and tabs part them, so a no-break space does not. */
export function splitWords(text: string): string[] {
  const words: string[] = [];
  let start = 0;
  for (let end = 0; end < text.length; end++) {
    const code = text.charCodeAt(end);
    if (code !== SPACE && code !== TAB) continue;
    if (end > start) words.push(text.slice(start, end));
    start = end + 1;
  }
  if (start < text.length) words.push(text.slice(start));
  return words;
}
