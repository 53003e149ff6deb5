// SQL Server's spelling of the primitives that Oracle's functions are written in.

import {
  oneRowInView,
  standardString,
  withoutLeadingZero,
  type PortingEngine,
} from '../../oracle/engine.js';
import { reuse } from '../../oracle/operations/reuse.js';
import { callOf, cast, chain, listOf, quoted, sql } from '../../oracle/values/template.js';
import { isDate, isNumber, literalOf, widest, type Kind } from '../../oracle/values/value.js';
import { call, enclosed, sequence, term, text } from '../../tree/build.js';
import { Holds } from '../../tree/nodes.js';

const EXACT = 'decimal(38, 12)';
const TYPES: Partial<Record<Kind, string>> = {
  integer: 'bigint',
  decimal: EXACT,
  float: 'float',
  text: 'nvarchar(max)',
  bytes: 'varbinary(max)',
  date: 'datetime2',
  timestamp: 'datetime2',
  seconds: EXACT,
  months: EXACT,
};

export const porting: PortingEngine = {
  string: (content) => (/[^\0-\x7f]/.test(content) ? 'N' : '') + standardString(content),
  bindType: (kind, isLong) =>
    kind === 'text' || (kind === 'integer' && !isLong) ? undefined : TYPES[kind],
  infersTypes: false,
  widened: (value) => (TYPES[value.kind] ? cast(value, TYPES[value.kind]!) : value.expr),
  asTextForDriver(value) {
    if (isDate(value)) return sql`convert(varchar(27), ${cast(value, 'datetime2')}, 121)`;
    return value.kind === 'float' ? value.expr : cast(value, 'varchar(50)');
  },
  oneRow: oneRowInView,
  groupsNoSubquery: true,
  fail: (message, cause) =>
    sql`cast(${quoted(`${message}: `)} + cast(${cause} as nvarchar(200)) as int)`,
  // GREATEST and LEAST need SQL Server 2022, so a subquery serves wherever one may stand.
  greatest(name, args, { context }) {
    if (context.isGrouping) return callOf(name, args);
    const rows = term([listOf(args.map((each) => sql`(${each})`))]);
    const pick = text(name === 'greatest' ? 'max(_value)' : 'min(_value)');
    return sql`(select ${pick} from (values ${rows}) as _all (_value))`;
  },
  greatestSkipsNull: true,

  collation: { binary: (string) => sql`${string} collate Latin1_General_100_BIN2` },
  nullIfEmpty: (port, string) =>
    reuse(port, [string], (all) => sql`case when datalength(${all}) > 0 then ${all} end`),
  concat: (parts) => chain('+', parts),
  concatAll: (parts) => callOf('concat', parts),
  // LEN leaves out trailing spaces.
  length: (string) => sql`len(${string} + '.') - 1`,
  byteLength: (string) =>
    string.kind === 'bytes'
      ? sql`datalength(${string})`
      : sql`datalength(cast(${string} collate Latin1_General_100_BIN2_UTF8 as varchar(max)))`,
  substring: (string, start, count = 2 ** 30) => callOf('substring', [string, start, count]),
  find: (string, part) => sql`charindex(${part}, ${string} collate Latin1_General_100_BIN2)`,
  repeat: (string, count) => sql`replicate(${string}, ${count})`,
  // A set of characters needs SQL Server 2022.
  trim: (_, side, string, characters) =>
    callOf(
      side === 'leading' ? 'ltrim' : 'rtrim',
      literalOf(characters) === ' ' ? [string] : [string, characters],
    ),
  code: (_, string) =>
    sql`cast(cast(cast(left(${string}, 1) collate Latin1_General_100_BIN2_UTF8 as varchar(4)) as varbinary(4)) as bigint)`,
  character: (code) => sql`char(${code})`,
  joinAll: (string, separator) => [
    'string_agg',
    sequence([cast(string, 'nvarchar(max)'), text(','), separator.expr]),
  ],

  toHex: (bytes) => sql`convert(varchar(max), ${bytes}, 2)`,
  fromHex: (digits) => sql`convert(varbinary(max), ${digits}, 2)`,

  toText(_, value) {
    if (value.kind === 'integer' || !isNumber(value)) return cast(value, 'nvarchar(max)');
    return withoutLeadingZero(
      porting,
      sql`format(${cast(value, EXACT)}, '0.############', 'en-US')`,
    );
  },
  toNumber: (_, string) => cast(string, EXACT),
  isNumeric: (string) => sql`try_cast(${string} as ${text(EXACT)}) is not null`,
  toInteger: (number) => cast(number, 'int'),
  round(_, how, number, digits) {
    const rounded = callOf('round', [cast(number, EXACT), digits, ...(how === 'trunc' ? [1] : [])]);
    // ROUND keeps the scale of its argument, and a whole number must be written with no decimals.
    return Number(literalOf(digits)) <= 0 ? cast(rounded, 'decimal(38, 0)') : rounded;
  },
  // A decimal quotient has 38 digits, and keeps as few as six decimals to make room for its whole
  // part. A divisor with decimals makes that worse, so such a division is done in floats.
  quotient(operands, operators) {
    const isWhole = operands.slice(1).every(({ kind }) => kind === 'integer');
    const fits = isWhole && operators.every((operator) => operator === '/');
    const rest = operators.flatMap((each, index) => [
      text(each),
      enclosed(operands[index + 1]!.expr),
    ]);
    const run = sequence([cast(operands[0]!, fits ? 'decimal(38, 19)' : 'float'), ...rest]);
    return widest(operands) === 'float' ? run : cast(run, EXACT);
  },
  remainder: (dividend, divisor) => chain('%', [dividend, divisor]),
  wideInteger: 'bigint',
  // With no seed, RAND gives one value to all rows.
  random: () => sql`rand(checksum(${callOf('newid', [], Holds.unknownCall)}))`,
  uniqueId: () =>
    sql`replace(cast(${callOf('newid', [], Holds.unknownCall)} as varchar(36)), '-', '')`,
  truncatesOnStore: true,
  renamed: { ceil: 'ceiling', ln: 'log', atan2: 'atn2', var_samp: 'var', var_pop: 'varp' },

  now: (kind) =>
    kind === 'date'
      ? sql`cast(convert(varchar(19), sysdatetime(), 120) as datetime2)`
      : sql`sysdatetime()`,
  dateCodes: { YYYY: 'yyyy', MM: 'MM', DD: 'dd', HH24: 'HH', MI: 'mm', SS: 'ss' },
  formatDate: (date, pattern) =>
    sql`format(${cast(date, 'datetime2')}, ${quoted(pattern)}, 'en-US')`,
  parseDate: (string) => cast(string, 'datetime2'),
  // `datepart(weekday)` depends on SET DATEFIRST, so days are counted from a known Sunday.
  datePart: (part, date) =>
    part === 'weekday'
      ? sql`datediff(day, cast('0001-01-07' as date), ${date}) % 7`
      : sql`datepart(${text(part.toLowerCase())}, ${cast(date, 'datetime2')})`,
  addToDate: (date, amount, unit) =>
    sql`dateadd(${text(unit)}, ${amount}, ${cast(date, 'datetime2')})`,
  secondsBetween: (later, earlier) =>
    sql`datediff_big(microsecond, ${earlier}, ${later}) * 0.000001`,

  nullOrder: 'case',
  readsGroupKeys: 'as written',
  has: new Set([
    'REVERSE',
    'WITHIN GROUP',
    'any separator',
    'one draw a row',
    'ANY and ALL',
    'FULL JOIN',
    'APPLY',
    'GROUPING SETS',
    'WITH TIES',
    'PERCENT',
    'MERGE',
    'SET to DEFAULT',
    'SET reads old values',
    'OUTPUT',
    'STDDEV_SAMP',
    'windows in recursion',
  ]),
  sequence: (name, which) =>
    which === 'nextval' ? call(text(`next value for ${name}`), Holds.unknownCall, []) : undefined,
};
