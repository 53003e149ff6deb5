// Ports an interval literal.

import { precisionOf } from '../formats/intervals.js';
import { INTERVAL_UNITS } from '../functions/intervals.js';
import type { Port } from '../port.js';
import { literal, whole, type Value } from '../values/value.js';

const UNITS = Object.keys(INTERVAL_UNITS);

/** `INTERVAL '1 12:30' DAY TO MINUTE`, as a number of seconds or of months. */
export function portInterval(port: Port, content: string, qualifier: string): Value {
  const [from = '', to = from] = qualifier
    .replace(/\([^)]*\)/g, '')
    .split(' to ')
    .map((each) => each.trim());
  const units = UNITS.slice(UNITS.indexOf(from), UNITS.indexOf(to) + 1).map(
    (unit) => INTERVAL_UNITS[unit]!,
  );
  const [, sign, digits = ''] = /^\s*([+-]?)(\d+(?:[-: ]\d+)*(?:\.\d+)?)\s*$/.exec(content) ?? [];
  const fields = digits.split(/[-: ]/).map(Number);
  const kind = units[0]?.[0];
  if (
    !digits ||
    fields.length !== units.length ||
    kind !== units.at(-1)?.[0] ||
    (digits.includes('.') && to !== 'second')
  ) {
    throw port.refusal(
      'INVALID_VALUE',
      qualifier
        ? `'${content}' is not an interval of ${qualifier.toUpperCase()}. Give one number for each unit.`
        : "This interval has no unit after its quotes. Write it as in INTERVAL '1' DAY.",
    );
  }
  const precision = precisionOf(qualifier);
  const size = fields.reduce((sum, field, index) => sum + field * units[index]![1], 0);
  const total = Number(size.toFixed(precision.fraction)) * (sign === '-' ? -1 : 1);
  const amount = Number.isInteger(total)
    ? whole(total)
    : port.bound('decimal', literal(total), false);
  return { ...amount, kind: kind!, precision };
}
