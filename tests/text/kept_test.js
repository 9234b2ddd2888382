import { findKept } from "../../lib/text/kept.ts";
import { assert } from "../support/assert.js";

const kept = (text, patterns) => findKept(text, patterns).map((span) => span.text);

const WHOLE = {
  placeholder: "%s %lu %1$s %(name)s %-.*s %.250s %% %<PRIu64> %1 %@ %PATH% {0} {} {fileName} " +
    "{n:>3} {{n}} ${x} %{count} $HOME $1 &amp; &#234; @FILE@ <%s>",
  tag: "<b> </a> <br/> <jméno> <0> <!--x-->",
  url: "https://example.org/a?b=c%20d www.example.org ann@example.org",
  option: "--force --no-rename --color=auto -o -rf -aAfF",
  path: "/usr/lib/foo ~/.bashrc ../x C:\\Users\\Ann sources.txt src/main.c",
  code: "`ls` \\else O_DIRECT std::map free() C++ C# [y/N]",
};

Deno.test("each kind of kept text is found whole, without the marks round it", () => {
  for (const [kind, texts] of Object.entries(WHOLE)) {
    for (const text of texts.split(" ")) {
      for (const [before, after] of [["", ""], ["See ", ". Then"], ["(", ")"], ["„", "“"]]) {
        const [start, end] = [before.length, before.length + text.length];
        assert.deepEqual(findKept(before + text + after), [{ start, end, text, kind }]);
      }
    }
  }
});

Deno.test("kept text is found beside other kept text", () => {
  assert.deepEqual(kept("%Y-%m-%d"), ["%Y", "%m", "%d"]);
  assert.deepEqual(kept('<a href="/x y" download>here</a>'), ['<a href="/x y" download>', "</a>"]);
  assert.deepEqual(kept("C:\\Program Files\\a Or.\\nThen"), ["C:\\Program Files\\a", "\\n"]);
  assert.deepEqual(kept("`%c' or `%s'"), ["%c", "%s"]);
});

Deno.test("prose has nothing to keep", () => {
  const prose = "50% off, a 10%ige rise -- and/or well-known; 1/2 costs $25 or $1.50, e.g. " +
    "if a < b and c > d, <standard input>, R&D; Ein- und Ausgabe, -5 degrees. -Yes -dijo -No";
  assert.deepEqual(kept(prose), []);
});

Deno.test("the user's patterns come before the built-in ones, and keep their flags", () => {
  assert.deepEqual(kept("ACME %s! :name", [/acme/i, /%s!/y, /:\w+/g, /x*/]), [
    "ACME",
    "%s!",
    ":name",
  ]);
  assert.throws(() => findKept("a", ["a"]), /regular expressions/);
});
