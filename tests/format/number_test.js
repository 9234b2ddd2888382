import { parseNumber } from "../../lib/format/number.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

Deno.test("a decimal of any length reads as the nearest double", () => {
  const digits = fc.array(fc.nat(9), { maxLength: 24, size: "max" }).map((list) => list.join(""));
  forAll(fc.tuple(fc.constantFrom("", "-", "+"), fc.nat(99), digits), ([sign, whole, fraction]) => {
    const text = `${sign}${whole}.${fraction}`;
    assert.equal(parseNumber(text, "a score"), Number(text), text);
  }, 3000);
  for (const text of ["9007199254740993", "-0.0", ".5", "7", "1e-7", `0.${"0".repeat(22)}1`]) {
    assert.equal(parseNumber(text, "a score"), Number(text), text);
  }
});

Deno.test("anything but a finite decimal is refused", () => {
  for (const text of ["", "-", ".", "-.", "1.2.3", "--1", "1-", "0x10", " 1", "NaN", "1e999"]) {
    assert.throws(() => parseNumber(text, "a score"), /expected a finite number as a score/, text);
  }
});
