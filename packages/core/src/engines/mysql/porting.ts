// MySQL's spelling of the primitives that Oracle's functions are written in. MariaDB shares
// `common`.

import {
  NUMERIC_TEXT,
  standardString,
  substr,
  withoutLeadingZero,
  type Feature,
  type PortingEngine,
  type Regexps,
  type Search,
} from '../../oracle/engine.js';
import { reuse, tooNested } from '../../oracle/operations/reuse.js';
import type { Port, Setting } from '../../oracle/port.js';
import { drawsFromSequence } from '../../oracle/read/fragments.js';
import { callOf, cast, quoted, sql, type Operand } from '../../oracle/values/template.js';
import { isDate, isNumber, literalOf, type Kind, type Value } from '../../oracle/values/value.js';
import { enclosed, holds, sequence, term, text } from '../../tree/build.js';
import { Holds, type Expr } from '../../tree/nodes.js';
import { LARGE_SORT_BUFFER } from './dialect.js';
import { ownSequence, usesOurSequences } from './sequences.js';

const EXACT = 'decimal(65, 30)';

/** The patterns of a date's fields. They keep out a year, a month or a day of zero, which a cast takes. */
const DATE_PATTERNS: Record<string, string> = {
  YYYY: '[1-9][0-9]{3}',
  MM: '(0[1-9]|1[0-2])',
  DD: '(0[1-9]|[1-3][0-9])',
  '.': '[.]',
};

const SETTINGS: Record<Setting, string> = {
  deepRecursion: 'max_recursive_iterations = 4294967295',
  // Rows are lost when a recursion's table moves from memory to disk, so it starts there.
  wideRecursion: 'tmp_memory_table_size = 0',
  longSortKeys: 'max_sort_length = 65535',
  longLists: 'group_concat_max_len = 16777216',
  oldValues: "sql_mode = concat(@@sql_mode, ',SIMULTANEOUS_ASSIGNMENT')",
};
/** The settings that MySQL has too, and changes by a hint. */
const HINTS: Partial<Record<Setting, string>> = {
  longSortKeys: `SET_VAR(${SETTINGS.longSortKeys}) ${LARGE_SORT_BUFFER}`,
  longLists: `SET_VAR(${SETTINGS.longLists})`,
};
export const setStatement = (settings: ReadonlySet<Setting>): string =>
  `set statement ${[...settings].map((each) => SETTINGS[each]).join(', ')} for`;

function typeOf(kind: Kind): string | undefined {
  if (kind === 'integer') return 'signed';
  if (kind === 'decimal' || kind === 'seconds' || kind === 'months') return EXACT;
  return isDate({ kind }) ? 'datetime(6)' : undefined;
}

/** The type of a column of JSON_TABLE that holds the value. */
const jsonTypeOf = ({ kind }: Value): string =>
  kind === 'float' ? 'double' : (typeOf(kind)?.replace('signed', 'bigint') ?? 'longtext');

/**
 * Raises an error by overflowing the largest integer. The error quotes the SQL, and so the message.
 */
const fail: PortingEngine['fail'] = (message, cause) =>
  sql`(~0 + length(concat(${quoted(message)}, ${cause})))`;
const exact = (number: Value): Operand => (number.kind === 'float' ? cast(number, EXACT) : number);
/** A binary collation that does not pad. MariaDB and MySQL each read only their own comment. */
const binary = (string: Operand): Expr =>
  sql`convert(${string} using utf8mb4) collate /*M! utf8mb4_nopad_bin */ /*!80017 utf8mb4_0900_bin */`;

/** NULLIF evaluates its argument twice, so a nest of this many is evaluated once, in a subquery. */
const MAX_NULLIF_NEST = 4;
const nests = new WeakMap<Expr, number>();

function nestIn(expr: Expr): number {
  if (!nests.has(expr)) {
    nests.set(
      expr,
      'parts' in expr ? expr.parts.reduce((most, part) => Math.max(most, nestIn(part)), 0) : 0,
    );
  }
  return nests.get(expr)!;
}

function nullIfEmpty(port: Port, string: Value): Expr {
  let nest = 0;
  const write = (named: Value): Expr => {
    nest = nestIn(named.expr) + 1;
    return sql`nullif(${named}, cast('' as binary))`;
  };
  const expr = reuse(port, [string], write, (each) => nestIn(each.expr) < MAX_NULLIF_NEST);
  if (nest > 3 * MAX_NULLIF_NEST) throw tooNested(port);
  nests.set(expr, nest);
  return expr;
}

export const concat = (parts: readonly Operand[]): Expr => callOf('concat', parts);

export function fromStart({ subject, start }: Search): Operand {
  return literalOf(start) === 1 ? subject : sql`substr(${subject}, ${start})`;
}

export const regexpOptions: Regexps['options'] = (flags) =>
  `(?${[...'imx'].filter((flag) => flags.includes(flag)).join('')}${flags.includes('i') ? '' : '-i'})`;

export const COMMON_FEATURES: Feature[] = [
  'LPAD',
  'joined columns first',
  'REVERSE',

  'DISTINCT with a separator',
  'ANY and ALL',
  'rows under IN',
  'unsorted windows',
  'INSERT of many rows',
  'FOR UPDATE',
  'SET to DEFAULT',
  'STDDEV_SAMP',
];

/** What MySQL and MariaDB spell alike. */
export const common: Omit<PortingEngine, 'has'> = {
  string: (content) => standardString(content.replaceAll('\\', '\\\\')),
  bindType: (kind, isLong) => (kind === 'integer' && !isLong ? undefined : typeOf(kind)),
  infersTypes: true,
  widened(value) {
    // A cast to text would lose the column's collation, and one of a small integer has 32 bits.
    if (value.kind === 'text') return sql`if(0, space(20000), ${value})`;
    if (value.kind === 'integer') return sql`if(0, -4294967296, ${cast(value, 'signed')})`;
    const type = typeOf(value.kind);
    return type ? cast(value, type) : value.expr;
  },
  asTextForDriver: (value) => concat([value]),
  // A view may not read the outer row here, but JSON_TABLE may.
  oneRow(value, alias) {
    const held = value.kind === 'bytes' ? sql`hex(${value})` : concat([value]);
    const read = term([text(`${alias}._value`)]);
    return {
      source: sql`json_table(json_array(${held}), '$' columns (_value ${text(jsonTypeOf(value))} path '$[0]')) as ${text(alias)}`,
      read: value.kind === 'bytes' ? sql`unhex(${read})` : read,
    };
  },
  series: (count, alias) =>
    sql`json_table(concat('[0', repeat(',0', ${count} - 1), ']'), '$[*]' columns (_place for ordinality)) as ${alias}`,
  fail,
  greatest: (name, args) => callOf(name, args),
  greatestSkipsNull: false,

  collation: { binary },
  nullIfEmpty,
  concat,
  concatAll: (parts) => callOf('concat_ws', [quoted(''), ...parts]),
  length: (string) => sql`char_length(${string})`,
  byteLength: (string) => sql`octet_length(${string})`,
  substring: substr,
  find: (string, part) => sql`instr(${binary(string)}, ${part})`,
  repeat: (string, count) => sql`repeat(${string}, ${count})`,
  trim(port, side, string, characters) {
    const literal = literalOf(characters);
    if (typeof literal === 'string' && [...literal].length === 1) {
      return sql`trim(${text(side)} ${characters} from ${string})`;
    }
    // TRIM takes its argument as one string, and not as a set.
    const set = sql`regexp_replace(${characters}, '[[:punct:]]', ${port.text('\\\\\\0')})`;
    const [before, after] = side === 'leading' ? ['(?-i)\\A[', ']+'] : ['(?-i)[', ']+\\z'];
    return sql`regexp_replace(${string}, ${concat([port.text(before), set, port.text(after)])}, '')`;
  },
  code: (_, string) => sql`ord(convert(${string} using utf8mb4))`,
  character: (code) => sql`char(${code} using ascii)`,
  joinAll: (string, separator, order) => [
    'group_concat',
    sequence([string, ...order, text('separator'), separator.expr]),
  ],

  toHex: (bytes) => sql`hex(${bytes})`,
  fromHex: (digits) => sql`unhex(${digits})`,

  toText(_, value) {
    if (!isNumber(value)) return value.expr;
    if (value.kind === 'integer') return concat([value]);
    const trimmed = sql`trim(trailing '.' from trim(trailing '0' from concat(${cast(value, EXACT)})))`;
    return withoutLeadingZero(common, trimmed);
  },
  toFixed(number, { units, decimals, isGrouped }) {
    if (decimals > 30 || units + decimals > 65) return undefined;
    return isGrouped
      ? sql`format(${exact(number)}, ${decimals})`
      : concat([cast(exact(number), `decimal(65, ${decimals})`)]);
  },
  toNumber: (port, string) =>
    reuse(
      port,
      [string],
      (digits) =>
        sql`case when ${common.isNumeric(digits)} then ${cast(sql`trim(${digits})`, EXACT)} else ${fail('invalid number', digits)} end`,
    ),
  isNumeric: (string) => sql`${string} regexp ${quoted(NUMERIC_TEXT)}`,
  dividesByZero: true,
  toInteger: (number) => cast(number, 'signed'),
  round: (_, how, number, digits) =>
    callOf(how === 'round' ? 'round' : 'truncate', [exact(number), digits]),
  // A decimal remainder can be a negative zero, which is less than 0 until it is multiplied.
  remainder: (dividend, divisor) =>
    dividend.kind === 'integer' && divisor.kind === 'integer'
      ? callOf('mod', [dividend, divisor])
      : sql`mod(${dividend}, ${divisor}) * 1`,
  random: () => callOf('rand', [], Holds.unknownCall),
  uniqueId: () => sql`upper(replace(${callOf('uuid', [], Holds.unknownCall)}, '-', ''))`,

  now: (kind) => (kind === 'date' ? sql`now()` : sql`now(6)`),
  dateCodes: { YYYY: '%Y', MM: '%m', DD: '%d', HH24: '%H', MI: '%i', SS: '%s' },
  formatDate: (date, pattern) => sql`date_format(${date}, ${quoted(pattern)})`,
  parseDate: (string) => cast(string, 'datetime(6)'),
  parsePlainDate({ text: string, shape, iso }) {
    const pattern = shape.replace(/(\w)\1+|\./g, (run) => DATE_PATTERNS[run] ?? '[0-9]{2}');
    return {
      test: sql`${string} regexp ${quoted(`^${pattern}$`)}`,
      date: common.parseDate(shape === 'YYYYMMDD' ? string : iso),
    };
  },
  datePart: (part, date) =>
    part === 'weekday'
      ? sql`${callOf('dayofweek', [date])} - 1`
      : callOf(part.toLowerCase(), [date]),
  startOf: (unit, date) =>
    common.parseDate(
      unit === 'day'
        ? sql`date(${date})`
        : common.formatDate(date, unit === 'year' ? '%Y-01-01' : '%Y-%m-01'),
    ),
  monthEnd(date, months) {
    const within = months === 0 ? date : sql`date_add(${date}, interval ${months} month)`;
    return sql`timestamp(last_day(${within}), time(${date}))`;
  },
  addToDate: (date, amount, unit) => sql`date_add(${date}, interval ${amount} ${text(unit)})`,
  secondsBetween: (later, earlier) =>
    sql`timestampdiff(microsecond, ${earlier}, ${later}) * 0.000001`,

  nullOrder: 'flag',
  readsGroupKeys: 'as aggregates',
  jsonRows(json, count, alias) {
    const names = Array.from({ length: count }, (_, index) => `_entry${index}`);
    const columns = names.map(
      (name, index) => `${name} text character set utf8mb4 path '$[${index}]'`,
    );
    return {
      source: sql`json_table(${json}, '$[*]' columns (${text(columns.join(', '))})) as ${alias}`,
      fields: names.map((name) => term([text(name)])),
    };
  },
  dropTemporary: 'drop temporary table',
};

/**
 * MySQL's SQL must be right or fail on MariaDB too, since drivers cannot tell the two apart. Only
 * MariaDB reads the comment in `prefix`.
 */
export const porting: PortingEngine = {
  ...common,
  // In MySQL a view may read the outer row, and a subquery in the argument of JSON_TABLE may not.
  oneRow(value, alias) {
    if (!holds(value.expr, Holds.subquery)) return common.oneRow(value, alias);
    const [hex, unhex] = value.kind === 'bytes' ? ['hex', '/*M! unhex */'] : ['concat', ''];
    const before = `/*M! json_table(json_array(${hex}( */ /*!80014 (select */`;
    const after = `/*M! )), '$' columns (_value ${jsonTypeOf(value)} path '$[0]')) */ /*!80014 as _value) */ as ${alias}`;
    return {
      source: sequence([text(before), enclosed(value.expr), text(after)]),
      read: term([text(`${unhex}(${alias}._value)`)]),
    };
  },
  // Beside a binary string, MySQL's NULLIF gives a literal or a subquery back as bytes.
  nullIfEmpty(port, string) {
    const isBare = !holds(string.expr, Holds.column) || holds(string.expr, Holds.subquery);
    return nullIfEmpty(port, isBare ? { ...string, expr: concat([string]) } : string);
  },
  // MySQL's YEAR is unsigned, so a difference of two could not be negative.
  datePart: (part, date) =>
    part === 'year' ? sql`extract(year from ${date})` : common.datePart(part, date),
  trim(port, side, string, characters) {
    if ([...String(literalOf(characters) ?? '..')].length === 1) {
      return common.trim(port, side, string, characters);
    }
    const set = [...(port.known(characters, 'the characters to trim', ' ') ?? '')]
      .map((each) => each.replace(/[ -/:-@[-`{-~]/, '\\$&'))
      .join('');
    if (set === '') return port.nullOf('text').expr;
    return sql`regexp_replace(${string}, ${port.text(side === 'leading' ? `(?-i)\\A[${set}]+` : `(?-i)[${set}]+\\z`)}, '')`;
  },
  regexps: {
    options: regexpOptions,
    matches: (subject, pattern) => sql`${subject} regexp ${pattern}`,
    find(port, { subject, pattern, start, occurrence }, group) {
      if (group > 0) throw port.lacks('A subexpression of REGEXP_SUBSTR', 'Use REGEXP_REPLACE.');
      return sql`regexp_substr(${subject}, ${pattern}, ${start}, ${occurrence})`;
    },
    locate(port, { subject, pattern, start, occurrence }, group) {
      if (group > 0) {
        throw port.lacks(
          'The place of a subexpression',
          'Find the match first, and search in that.',
        );
      }
      return sql`regexp_instr(${subject}, ${pattern}, ${start}, ${occurrence})`;
    },

    replace(port, { subject, pattern, start, occurrence }, replacement) {
      const written = (port.known(replacement, 'the replacement', '') ?? '').replace(
        /\\(\d)|\$/g,
        (_, group?: string) => (group ? `$${group}` : '\\$'),
      );
      return sql`regexp_replace(${subject}, ${pattern}, ${written ? port.text(written) : quoted('')}, ${start}, ${occurrence})`;
    },
    count: (_, search) =>
      sql`char_length(regexp_replace(${fromStart(search)}, ${search.pattern}, '$0+', 1, 0)) - char_length(${fromStart(search)})`,
  },
  has: new Set([...COMMON_FEATURES, 'LATERAL', 'FOR UPDATE OF']),
  hint: (settings) => [...settings].flatMap((each) => HINTS[each] ?? []).join(' '),
  sequenceFor(schema, named) {
    const isMariadb =
      named.length > 0 ||
      schema.tables.some(({ triggers }) =>
        triggers?.some((each) => each.inline && drawsFromSequence(each.text)),
      );
    return isMariadb && !usesOurSequences(schema, named) ? ownSequence : undefined;
  },
  prefix: (settings) => `/*M! ${setStatement(settings)} */`,
};
