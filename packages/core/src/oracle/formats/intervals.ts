// Writes an interval as text, and reads one from text. An interval is carried as a number of seconds
// or of months.

import { describeValue } from '../../errors.js';
import type { Expr } from '../../tree/nodes.js';
import { SECONDS_IN_DAY } from '../operations/dates.js';
import { over, rounded, times } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import { zeroPadded } from '../operations/texts.js';
import { asNumber } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { quoted, sql } from '../values/template.js';
import {
  FINEST,
  foldedStrictly,
  nullable,
  valueOf,
  whole,
  type Precision,
  type Value,
} from '../values/value.js';

export type IntervalKind = 'seconds' | 'months';

/** The fields of each kind, from the largest: the size of each, and the sign that stands before it. */
const FIELDS: Record<IntervalKind, readonly (readonly [number, string])[]> = {
  seconds: [
    [SECONDS_IN_DAY, ''],
    [3600, ' '],
    [60, ':'],
    [1, ':'],
  ],
  months: [
    [12, ''],
    [1, '-'],
  ],
};

/** Such as `+01 02:03:04.500000` or `-01-06`. */
export function formatInterval(port: Port, interval: Value): Value {
  const { engine } = port;
  const { precision } = interval;
  if (!precision) {
    const message =
      "This interval's text depends on a precision that is not known here. CAST it, as to INTERVAL DAY(2) TO SECOND(0), or take its fields with EXTRACT.";
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  }
  const fields = FIELDS[interval.kind as IntervalKind];
  const amount = rounded(port, 'round', { ...interval, kind: 'decimal' }, whole(6));
  const expr = reuse(port, [amount], (signed) => {
    const size = valueOf('decimal', sql`abs(${signed})`);
    const digits = (units: Value, limit: number, width: number): Expr => {
      const count = engine.remainder(rounded(port, 'trunc', units), whole(limit), port);
      return zeroPadded(port, engine.toInteger(count), width);
    };
    const pieces = fields.flatMap(([unit, sign], index) => {
      const units = over(port, size, unit);
      return index === 0
        ? [digits(units, 1e9, Math.max(precision.leading, 1))]
        : [quoted(sign), digits(units, fields[index - 1]![0] / unit, 2)];
    });
    if (interval.kind === 'seconds' && precision.fraction > 0) {
      const micro = digits(rounded(port, 'round', times(port, size, 1e6)), 1e6, 6);
      const nano = engine.concat([micro, quoted('000')]);
      pieces.push(quoted('.'), engine.substring(nano, 1, precision.fraction));
    }
    const excess = sql`case when ${size} >= ${fields[0]![0] * 10 ** precision.leading} then ${signed} end`;
    const side = sql`coalesce(${engine.fail('leading precision of the interval is too small', excess)}, sign(${signed}))`;
    return engine.concat([sql`case when ${side} < 0 then '-' else '+' end`, ...pieces]);
  });
  return valueOf('text', expr, interval);
}

/** Each kind's text in SQL's form and in ISO 8601's. After the sign, the groups are its fields. */
const PATTERNS: Record<IntervalKind, readonly RegExp[]> = {
  seconds: [
    /^ *([-+]?) *(\d+) +([01]?\d|2[0-3]) *: *([0-5]?\d) *: *([0-5]?\d(?:\.\d*)?) *$/,
    /^(-?)P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/,
  ],
  months: [
    /^ *([-+]?) *(\d+) *- *(0?\d|1[01]) *$/,
    /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:\d+D)?(?:T[\dHMS.]+)?$/,
  ],
};

/** TO_DSINTERVAL and TO_YMINTERVAL. */
export function readInterval(port: Port, text: Value, kind: IntervalKind): Value {
  const { context } = port;
  const parse = (given: string): number | null => {
    const [, sign, ...fields] = PATTERNS[kind].map((each) => each.exec(given)).find(Boolean) ?? [];
    const total = FIELDS[kind].reduce(
      (sum, [unit], index) => sum + Number(fields[index] ?? 0) * unit,
      0,
    );
    if (sign !== undefined) return sign === '-' ? -total : total;
    if (context.isLenient) return null;
    const example = kind === 'seconds' ? "'1 02:03:04' or 'P1DT2H'" : "'1-06' or 'P1Y6M'";
    throw port.rejection(1867, `${describeValue(given)} is no interval. Write it as ${example}.`);
  };
  const constant = foldedStrictly(`${kind} ${context.isLenient}`, [text], parse);
  const amount = constant
    ? port.bound(
        kind === 'months' ? 'integer' : 'decimal',
        constant,
        text.nullable || !!context.isLenient,
      )
    : readInEngine(port, text, kind);
  return { ...amount, kind, precision: FINEST };
}

/** Reads SQL's form from a row. A field that is no number is an error, as is ISO's form. */
function readInEngine(port: Port, text: Value, kind: IntervalKind): Value {
  const { engine } = port;
  if (port.context.isLenient) {
    const message =
      'Whether text is an interval is ported for a literal or a bind. Test it with LIKE.';
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  }
  const from = (index: number, rest: Value): Expr =>
    reuse(port, [rest], (own) => {
      const [[unit], next] = [FIELDS[kind][index]!, FIELDS[kind][index + 1]];
      const number = (digits: Expr): Value =>
        times(port, asNumber(port, nullable('text', digits)), unit);
      if (!next) return number(own.expr).expr;
      const end = engine.find(engine.concat([own, quoted(next[1])]), quoted(next[1]));
      const after = nullable('text', sql`ltrim(${engine.substring(own, sql`${end} + 1`)})`);
      return sql`${number(engine.substring(own, 1, sql`${end} - 1`))} + ${from(index + 1, after)}`;
    });
  const expr = reuse(port, [text], (named) => {
    const unsigned = nullable('text', engine.trim(port, 'leading', named, port.text(' +-')));
    const sign = sql`case when ${engine.find(sql`ltrim(${named})`, quoted('-'))} = 1 then -1 else 1 end`;
    return sql`${sign} * ${from(0, unsigned)}`;
  });
  return valueOf('decimal', expr, text);
}

/** The precision of a type such as `day(3) to second(0)`, with Oracle's defaults. */
export function precisionOf(qualifier: string): Precision {
  const leading = /^[a-z]+ ?\((\d)/.exec(qualifier)?.[1] ?? 2;
  const fraction = /second ?\(\d, (\d)\)|to second ?\((\d)\)|second/.exec(qualifier);
  return {
    leading: Number(leading),
    fraction: fraction ? Number(fraction[1] ?? fraction[2] ?? 6) : 0,
  };
}

/** The fields of an interval, as node-oracledb's IntervalDS and IntervalYM have them. */
export function intervalFields(amount: number, kind: IntervalKind): Record<string, number> {
  const field = (unit: number, limit = Infinity): number => (Math.trunc(amount / unit) % limit) + 0;
  if (kind === 'months') return { years: field(12), months: field(1, 12) };
  const fseconds = Math.round((amount % 1) * 1e6) * 1000 + 0;
  return {
    days: field(SECONDS_IN_DAY),
    hours: field(3600, 24),
    minutes: field(60, 60),
    seconds: field(1, 60),
    fseconds,
  };
}
