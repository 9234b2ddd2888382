import { InputError, quote } from "../base/errors.ts";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

/** Reads a finite decimal number. `what` names it in the error, as in "a rule score". */
export function parseNumber(text: string, what: string): number {
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /^[+-]?\d*,\d+/.test(text) ? " (write a decimal point, not a comma)" : "";
  throw new InputError(`expected a finite number as ${what}, found ${quote(text)}${hint}`);
}
