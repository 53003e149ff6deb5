// SQLite's spelling of the primitives that Oracle's functions are written in.

import {
  oneRowInView,
  standardString,
  substr,
  trimSet,
  type DatePart,
  type PortingEngine,
} from '../../oracle/engine.js';
import { isVolatile, reuse } from '../../oracle/operations/reuse.js';
import type { Port } from '../../oracle/port.js';
import { callOf, cast, chain, quoted, sql, type Operand } from '../../oracle/values/template.js';
import { isDate, isNumber, literalOf, valueOf, type Value } from '../../oracle/values/value.js';
import { holds, integer, sequence, text } from '../../tree/build.js';
import { Holds, type Expr } from '../../tree/nodes.js';
import { canonicalText, moment, storedDates } from './dates.js';

const PARTS: Record<DatePart, string> = {
  year: '%Y',
  month: '%m',
  day: '%d',
  hour: '%H',
  minute: '%M',
  second: '%S',
  microsecond: '%f',
  weekday: '%w',
  dayOfYear: '%j',
};

/** The digits that a float holds reliably. */
const FLOAT_DIGITS = 15;
/** A half, less the error of a float: 1.005 * 100 is 100.49999999999999. */
const HALF = 0.4999999995;

const fail: PortingEngine['fail'] = (message, cause) =>
  sql`json_extract('0', ${quoted(`${message}: `)} || ${cause})`;

/** Writes a float with no exponent, and with the 15 significant digits that are reliable. */
function floatText(number: Value): Expr {
  const decimals = sql`max(1, 14 - cast(substr(printf('%.14e', abs(${number})), 18) as integer))`;
  const digits = sql`trim(printf('%.*f', ${decimals}, abs(${number})), '0')`;
  return sql`case when ${number} = cast(${number} as integer) then cast(cast(${number} as integer) as text)
    when ${number} is not null then substr('-', 1, ${number} < 0) || rtrim(${digits}, '.') end`;
}

/**
 * Applies `toWhole` unless the value is an integer, which rounding through a float would cut to 53
 * bits. A value beyond 64 bits is an error, since a cast would clamp it.
 */
function unlessInteger(port: Port, number: Value, toWhole: (number: Value) => Expr): Expr {
  if (isVolatile(number.expr) || holds(number.expr, Holds.rownum)) return toWhole(number);
  return reuse(
    port,
    [number],
    (value) =>
      sql`case when typeof(${value}) = 'integer' then ${value}
      when abs(${value}) > 9e18 then ${fail('number too large', quoted('over 64 bits'))} else ${toWhole(value)} end`,
  );
}

export const porting: PortingEngine = {
  string: standardString,
  // One driver binds every number as a float, and digits too long for one come as text.
  bindType: (kind) => (kind === 'integer' ? 'integer' : isNumber({ kind }) ? 'numeric' : undefined),
  infersTypes: true,
  widened: (value) => value.expr,
  asTextForDriver: (value) => (isDate(value) ? (value.stored ?? value.expr) : sql`quote(${value})`),
  oneRow: oneRowInView,
  takesFirstRow: true,
  series: (count, alias) =>
    sql`(with recursive _all (_place) as (select 1 union all select _place + 1 from _all where _place < ${count}) select _place from _all) as ${alias}`,
  fail,
  greatest: (name, args) => callOf(name === 'greatest' ? 'max' : 'min', args),
  greatestSkipsNull: false,

  concat: (parts) => chain('||', parts),
  concatAll: (parts) =>
    chain(
      '||',
      parts.map((part) => (part.nullable ? sql`coalesce(${part}, '')` : part)),
    ),
  length: (string) => sql`length(${string})`,
  byteLength: (string) => sql`length(cast(${string} as blob))`,
  substring: substr,
  find: (string, part) => sql`instr(${string}, ${part})`,
  repeat: (string, count) => sql`replace(hex(zeroblob(${count})), '00', ${string})`,
  trim: trimSet,
  code: (port, string) =>
    reuse(port, [valueOf('integer', sql`unicode(${string})`)], (point) => {
      const spread = sql`(${point} & 63) + ((${point} & 4032) << 2) + ((${point} & 258048) << 4) + ((${point} & 1835008) << 6)`;
      return sql`case when ${point} < 128 then ${point} else ${spread} +
        case when ${point} < 2048 then 49280 when ${point} < 65536 then 14712960 else 4034953344 end end`;
    }),
  character: (code) => sql`char(${code})`,
  casesOnlyAscii: true,
  // An ORDER BY here needs SQLite 3.44.
  joinAll: (string, separator, order) => [
    'group_concat',
    sequence([string, text(','), separator.expr, ...order]),
  ],
  matchesByGlob: true,

  toHex: (bytes) => sql`nullif(hex(${bytes}), '')`,
  // `unhex` needs SQLite 3.41.
  fromHex: (digits) => sql`unhex(${digits})`,

  toText: (port, value) =>
    value.kind === 'integer' || !isNumber(value)
      ? cast(value, 'text')
      : reuse(port, [value], floatText),
  // Before SQLite 3.42, `printf` puts commas only into integers.
  toFixed(number, { units, decimals, isGrouped }) {
    if (units + decimals > FLOAT_DIGITS) return undefined;
    const whole = isGrouped ? '%,d' : '%d';
    const scale = 10 ** decimals;
    const scaled = cast(sql`${number} * ${scale} + ${text((1 - HALF).toFixed(10))}`, 'integer');
    return decimals === 0
      ? sql`printf(${quoted(whole)}, ${scaled})`
      : sql`printf(${quoted(`${whole}.%0${decimals}d`)}, ${scaled} / ${scale}, ${scaled} % ${scale})`;
  },
  half: HALF,
  toNumber: (port, string) =>
    reuse(
      port,
      [string],
      (digits) =>
        sql`case when ${porting.isNumeric(digits)} then ${cast(digits, 'numeric')} else ${fail('invalid number', digits)} end`,
    ),
  // The comparison converts the text only if all of it is a number.
  isNumeric: (string) => sql`${cast(string, 'numeric')} = ${string}`,
  toInteger: (number) => cast(number, 'integer'),
  round(port, how, number, digits) {
    const literal = literalOf(digits);
    const size =
      typeof literal === 'number'
        ? integer(`1e${Math.min(Math.abs(literal), 300)}`)
        : sql`power(10, abs(${digits}))`;
    // Rounding to 9 decimals first keeps 1.005 * 100 from being 100.49999999999999.
    const settle = (scaled: Operand): Expr => {
      const settled = sql`round(${scaled}, 9)`;
      return cast(how === 'round' ? sql`round(${settled})` : settled, 'integer');
    };
    const right = (value: Operand): Expr => sql`${settle(sql`${value} * ${size}`)} / ${size}`;
    const left = (value: Operand): Expr =>
      sql`cast(${settle(sql`${value} / ${size}`)} * ${size} as integer)`;
    if (literal === 0) return unlessInteger(port, number, settle);
    if (typeof literal === 'number' && literal < 0) return left(number);
    if (isVolatile(number.expr) && typeof literal === 'number' && literal <= 6) {
      return right(number);
    }
    // Past 15 digits there is nothing to cut, and the integer would overflow.
    return reuse(port, [number], (value) => {
      const cut = sql`case when abs(${value}) * ${size} > 1e15 then ${value} else ${right(value)} end`;
      return typeof literal === 'number'
        ? cut
        : sql`case when ${digits} < 0 then ${left(value)} else ${cut} end`;
    });
  },
  // Rounds to 9 decimals first, so that CEIL of 3.0000000000000004 is 3.
  toWhole: (port, number, toward) =>
    unlessInteger(port, number, (value) => cast(toward(sql`round(${value}, 9)`), 'integer')),
  remainder: (dividend, divisor, port) =>
    dividend.kind === 'integer' && divisor.kind === 'integer'
      ? chain('%', [dividend, divisor])
      : reuse(
          port,
          [dividend, divisor],
          (a, b) =>
            sql`case when ${a} = cast(${a} as integer) and ${b} = cast(${b} as integer) then ${a} % ${b}
            else mod(round(${a} * 1e6, 3), round(${b} * 1e6, 3)) / 1e6 end`,
        ),
  random: () =>
    sql`(${callOf('random', [], Holds.unknownCall)} & 9007199254740991) / 9007199254740992.0`,
  uniqueId: () => sql`hex(${callOf('randomblob', [16], Holds.unknownCall)})`,
  ignoresScale: true,
  withinDigits: (number) =>
    sql`case when typeof(${number}) = 'real' then cast(printf('%.15g', ${number}) as real) else ${number} end`,
  dividesByZero: true,

  now: (kind) =>
    kind === 'date'
      ? sql`datetime('now', 'localtime')`
      : canonicalText(quoted('now'), quoted('localtime')),
  dateCodes: { YYYY: '%Y', MM: '%m', DD: '%d', HH24: '%H', MI: '%M', SS: '%S' },
  formatDate: (date, pattern) => sql`strftime(${quoted(pattern)}, ${moment(date)})`,
  // With a modifier, February 30 becomes a day in March, by which TO_DATE sees that it is invalid.
  parseDate: (string) => canonicalText(string, quoted('+0 days')),
  // `datetime` takes only digits in their ranges, but any month may have 31 days.
  parsePlainDate: ({ text: string, shape, iso, day }) => ({
    test: sql`${string} glob ${quoted(shape.replace(/\w/g, (_, at) => (at === shape.indexOf('Y') ? '[1-9]' : '[0-9]')))} and (${day} <= '28' or strftime('%d', ${iso}, '+0 days') = ${day})`,
    date: sql`datetime(${iso})`,
  }),
  datePart(part, date) {
    const field = sql`strftime(${quoted(PARTS[part])}, ${moment(date)})`;
    return cast(part === 'microsecond' ? sql`substr(${field}, 4) || '000'` : field, 'integer');
  },
  startOf: (unit, date) => sql`datetime(${moment(date)}, ${quoted(`start of ${unit}`)})`,
  monthEnd(date, months) {
    const step = months === 0 ? [] : [sql`${months} || ' months'`];
    const day = (...rest: string[]): Expr =>
      callOf('date', [moment(date), quoted('start of month'), ...step, ...rest.map(quoted)]);
    // There is no month after December 9999.
    return sql`coalesce(${day('+1 month', '-1 day')}, ${day('+30 days')}) || substr(${date}, 11)`;
  },
  addToDate: (date, amount, unit) =>
    canonicalText(moment(date), sql`${amount} || ${quoted(` ${unit}s`)}`),
  secondsBetween: (later, earlier) =>
    sql`round((julianday(${moment(later)}) - julianday(${moment(earlier)})) * 86400000) / 1000`,
  storedDates,

  nullOrder: 'clause',
  readsGroupKeys: 'freely',
  dropTemporary: 'drop table',
  has: new Set([
    'SUBSTR from the end',
    'any separator',
    'rows under IN',
    'unsorted windows',
    'FULL JOIN',
    'NTH_VALUE by a column',
    'ON CONFLICT',
    'INSERT of many rows',
    'SET of a list',
    'SET reads old values',
    'RETURNING',
    'UPDATE RETURNING',
    'sorted recursion',
  ]),
  viewsAreReadOnly: true,
  jsonRows: (json, count, alias) => ({
    source: sql`json_each(${json}) as ${alias}`,
    fields: Array.from(
      { length: count },
      (_, index) => sql`cast(json_extract(value, ${quoted(`$[${index}]`)}) as text)`,
    ),
  }),
  rowAddress(_, column) {
    const rowid = column('_rowid_');
    return { ...valueOf('integer', rowid), address: { columns: [], open: () => [] } };
  },
};
