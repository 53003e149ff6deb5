// Ports TO_DATE and TO_TIMESTAMP for every engine. A literal or a bind is parsed in JavaScript, by
// `date-parsing.ts`. Text from a row is rearranged in SQL into `YYYY-MM-DD HH:MM:SS`, for the
// engine's `parseDate` in `engines/<name>/porting.ts`.

import { describeValue } from '../../errors.js';
import { allOf } from '../../tree/conditions.js';
import type { Expr } from '../../tree/nodes.js';
import { epoch, JULIAN_EPOCH, partOf, shifted, truncateTo } from '../operations/dates.js';
import { reuse } from '../operations/reuse.js';
import { replaceEach, zeroPadded } from '../operations/texts.js';
import { asWhole } from '../operations/to-number.js';
import type { Port } from '../port.js';
import { strictly } from '../values/scalars.js';
import { caseOf, quoted, sql, type Operand } from '../values/template.js';
import { folded, valueOf, type Value } from '../values/value.js';
import { defaultModel, ISO_DATE, MONTHS, readDateModel, type Element } from './date-model.js';
import { FIELDS, fullYear, parseDate, TIME_CODES } from './date-parsing.js';
import { readPlainDate } from './plain-dates.js';

type DateKind = 'date' | 'timestamp';

/** With no model, the session's is used. If that is Oracle's default, so is ISO for text that starts with a year. */
export function readDate(
  port: Port,
  string: Value,
  written: string | undefined,
  kind: DateKind,
): Value {
  const { engine, at } = port;
  const model =
    written ?? port.task.parameters?.[kind === 'date' ? 'dateFormat' : 'timestampFormat'];
  const stated = model ?? defaultModel(port, kind === 'date');
  const { isLenient = false } = port.context;
  // A year before 1 is not ported, so the sign of SYYYY can only be a blank.
  const elements = readDateModel(port, stated).map((each) =>
    each.code === 'SYYYY' ? { ...each, code: 'YYYY' } : each,
  );
  if (elements.some(({ code, isOrdinal }) => isOrdinal || code.endsWith('CC'))) {
    throw port.refusal(
      'INVALID_FORMAT',
      'CC and TH can only be written, and not read. Leave them out.',
    );
  }
  const iso = readDateModel(port, ISO_DATE);
  const constant = folded(
    `${kind} ${JSON.stringify(model)} ${isLenient}`,
    [string],
    strictly((given) => {
      const date = parseDate(given, model === undefined && /^\d{4}/.test(given) ? iso : elements);
      if (typeof date === 'string') return kind === 'date' ? date.slice(0, 19) : date;
      if (isLenient) return null;
      throw port.rejection(
        date,
        `${describeValue(given)} is not a date in the format "${stated}". Correct it, or give TO_DATE its format.`,
        at,
      );
    }),
  );
  const isMidnight =
    model !== undefined && !elements.some(({ code }) => code && TIME_CODES.test(code));
  if (constant) return { ...port.bound(kind, constant, string.nullable || isLenient), isMidnight };
  if (/^(?:SSSSS|J)$/i.test(stated)) {
    return { ...readCount(port, asWhole(port, string), stated.toUpperCase()), kind };
  }
  const expr = reuse(port, [string], (named) => {
    if (model !== undefined) {
      const [any, plain] = [
        readInEngine(port, named, elements),
        !isLenient && readPlainDate(port, named, elements),
      ];
      // The test for NULL is not needed for the result, but saves the long way.
      return plain ? sql`coalesce(${plain}, case when ${named} is not null then ${any} end)` : any;
    }
    const startsWithYear = sql`ltrim(${engine.trim(port, 'leading', valueOf('text', engine.substring(named, 1, 4)), port.text('0123456789'))}) = ''`;
    const isoElements = kind === 'date' ? iso.slice(0, -2) : iso;
    return sql`case when ${startsWithYear} then ${readInEngine(port, named, isoElements)} else ${readInEngine(port, named, elements)} end`;
  });
  return { kind, expr, nullable: string.nullable || isLenient, isMidnight };
}

/** TO_DATE of a date, which goes through `DD-MON-RR` and so loses its time and its century. */
export function readDateAgain(port: Port, date: Value): Value {
  const write = (named: Value): Expr => {
    const year = partOf(port, 'year', named);
    const [early, late] = [fullYear('RR', 0), fullYear('RR', 50) - 50];
    const years = sql`case when ${year} % 100 < 50 then ${early} else ${late} end + ${year} % 100 - ${year}`;
    return shifted(port, truncateTo(port, named, 'YYYY-MM-DD'), sql`${years} * 12`, 'month').expr;
  };
  return { ...valueOf('date', reuse(port, [date], write), date), isMidnight: true };
}

/** Reduces the text to its fields' digits, padding single ones: `5-MAR-2024` becomes `05032024`. */
function bareDigits(port: Port, string: Value, elements: readonly Element[]): Value {
  const has = (pattern: RegExp): boolean => elements.some(({ code }) => pattern.test(code));
  const between = elements.flatMap(({ code, written }) =>
    code ? [] : [written.trim().toUpperCase()],
  );
  const gaps = new Set([
    ...between,
    ...(between.length > 0 ? '-/:.' : ''),
    ...(has(/AM/) ? ['AM', 'PM'] : []),
  ]);
  // The point before a fraction stays, or `.5` would become `05`.
  if (has(/FF/)) gaps.delete('.');
  gaps.delete('');
  const names = has(/MON/) ? [...MONTHS, ...MONTHS.map((name) => name.slice(0, 3))] : [];
  if (gaps.size === 0 && names.length === 0 && between.length === 0) {
    const digits = valueOf('text', sql`rtrim(${string})`, string);
    return has(/FF/) ? digits : withLastFieldPadded(port, digits);
  }
  const spaced = port.engine.concat([quoted(' '), sql`upper(${string})`, quoted(' ')]);
  return replaceEach(port, valueOf('text', spaced, string), [
    ...names.map((name, index) => [name, ` ${(index % 12) + 1} `] as const),
    ...[...gaps].map((gap) => [gap, ' '] as const),
    [' ', '  '],
    ...[...'0123456789'].map((digit) => [` ${digit} `, `0${digit}`] as const),
    [' ', ''],
  ]);
}

/** With nothing between the fields, only the last can have one digit, as in `2024013`. */
function withLastFieldPadded(port: Port, digits: Value): Value {
  const { engine } = port;
  const write = (all: Value): Expr => {
    const length = engine.length(all);
    const ends = [
      engine.substring(all, 1, sql`${length} - 1`),
      quoted('0'),
      engine.substring(all, length),
    ];
    return sql`case when ${length} % 2 = 1 then ${engine.concat(ends)} else ${all} end`;
  };
  return valueOf('text', reuse(port, [digits], write), digits);
}

/** A count of seconds in the day, or a Julian day, which is arithmetic and has no fields to read. */
function readCount(port: Port, count: Value, code: string): Value {
  const { engine } = port;
  if (code === 'SSSSS') {
    return shifted(
      port,
      truncateTo(port, valueOf('date', engine.now('date')), 'YYYY-MM-01'),
      count,
      'second',
    );
  }
  return shifted(
    port,
    epoch(port),
    valueOf('integer', sql`${count} - ${JULIAN_EPOCH}`, count),
    'day',
  );
}

/** Parses text from a row in SQL, by the rules of `date-parsing.ts`. Invalid text is an error. */
function readInEngine(port: Port, string: Value, elements: readonly Element[]): Expr {
  const { engine } = port;
  const places = new Map<string, { code: string; start: number; width: number }>();
  let [length, required] = [0, 0];
  for (const { code, isExact } of elements) {
    if (/^(?:|AM|FF.?)$/.test(code)) continue;
    const [field, width] = FIELDS[code.replace(/^MON.*/, 'MM')] ?? [];
    if (!field || width! % 2 !== 0 || isExact) {
      throw port.refusal(
        'INVALID_FORMAT',
        `${isExact ? 'FX' : code} is ported in TO_DATE only for a literal or a bind. Convert the text in the application.`,
      );
    }
    places.set(field, { code, start: length + 1, width: width! });
    length += width!;
    if (!TIME_CODES.test(code)) required = length;
  }
  const fractionAt = elements.findIndex(({ code }) => code.startsWith('FF'));
  const [hasFraction, before] = [fractionAt >= 0, elements[fractionAt - 1]];
  if (before && !before.code && before.written !== '.') {
    const message = `FF after "${before.written}" is ported only for a literal or a bind. REPLACE that with a point.`;
    throw port.refusal('INVALID_FORMAT', message);
  }

  return reuse(port, [bareDigits(port, string, elements)], (digits) => {
    const now = valueOf('date', engine.now('date'));
    const padded = required < length ? engine.concat([digits, quoted('000000')]) : digits;
    const field = (name: string, otherwise: Operand): Operand => {
      const place = places.get(name);
      return place ? engine.substring(padded, place.start, place.width) : otherwise;
    };
    const checks = [sql`${engine.length(digits)} >= ${required}`];
    let year = field('year', engine.formatDate(now, engine.dateCodes.YYYY));
    const { code: yearCode = '', width: yearWidth } = places.get('year') ?? {};
    // Two short fields must not pass for one year.
    if (yearWidth === 4) checks.push(sql`${engine.find(string, year)} > 0`);
    if (elements[0]?.written.toUpperCase() === 'SYYYY') {
      checks.push(sql`${engine.find(sql`ltrim(${string})`, quoted('-'))} <> 1`);
    }
    if (yearWidth === 2) {
      const century = (twoDigits: number): Expr =>
        quoted(String(fullYear(yearCode, twoDigits)).slice(0, 2));
      year = engine.concat([
        sql`case when ${year} < '50' then ${century(0)} else ${century(50)} end`,
        year,
      ]);
    }
    let hour = field('hour', quoted('00'));
    if (elements.some(({ code }) => code === 'AM')) {
      const half = sql`case when ${engine.find(sql`upper(${string})`, quoted('PM'))} > 0 then 12 else 0 end`;
      hour = zeroPadded(port, sql`${engine.toInteger(hour)} % 12 + ${half}`, 2);
    }
    const [dash, colon] = [quoted('-'), quoted(':')];
    const month = field('month', engine.formatDate(now, engine.dateCodes.MM));
    const spelled = engine.concat([
      year,
      dash,
      month,
      dash,
      field('day', quoted('01')),
      quoted(' '),
      hour,
      colon,
      field('minute', quoted('00')),
      colon,
      field('second', quoted('00')),
    ]);
    const fields = hasFraction ? engine.substring(digits, 1, length) : digits;
    checks.push(sql`${engine.length(fields)} <= ${length}`, sql`${engine.length(fields)} % 2 = 0`);
    // Some engines take zero for a year, a month or a day.
    for (const name of ['year', 'month', 'day'].filter((each) => places.has(each))) {
      const zero = name === 'year' ? '0000' : '00';
      checks.push(sql`${field(name, 0)} <> ${quoted(zero)}`);
    }
    const fraction = engine.substring(digits, length + 1);
    const decimals = before?.code ? [quoted('.'), fraction, quoted('0')] : [fraction];
    const whole = hasFraction ? engine.concat([spelled, ...decimals]) : spelled;
    if (port.context.isLenient) {
      const isAllDigits = sql`${engine.length(engine.trim(port, 'leading', digits, port.text(hasFraction ? '0123456789.' : '0123456789')))} = 0`;
      const hasHalf = elements.some(({ code }) => code === 'HH12');
      const ranges = rangeChecks(
        port,
        (name) => (name === 'year' ? year : name === 'month' ? month : field(name, quoted('01'))),
        hasHalf,
      );
      const date = caseOf(undefined, [[allOf([...checks, ...ranges])!, engine.parseDate(whole)]]);
      return caseOf(undefined, [[isAllDigits, date]]);
    }
    // An invalid date, such as February 30, comes back from the engine as another date or as NULL.
    const { YYYY, MM, DD, HH24, MI, SS } = engine.dateCodes;
    const again = engine.formatDate(
      valueOf('date', engine.parseDate(spelled)),
      `${YYYY}-${MM}-${DD} ${HH24}:${MI}:${SS}`,
    );
    checks.push(sql`${again} = ${spelled}`);
    const failure = engine.toText(
      port,
      valueOf('integer', engine.fail('not a date in this format', string)),
    );
    return engine.parseDate(sql`case when ${allOf(checks)!} then ${whole} else ${failure} end`);
  });
}

/** Whether fields of digits are a real date and time. The engine is not asked, as it would fail. */
function rangeChecks({ engine }: Port, field: (name: string) => Operand, hasHalf: boolean): Expr[] {
  const [year, month] = [engine.toInteger(field('year')), field('month')];
  const isLeap = sql`${year} % 4 = 0 and (${year} % 100 <> 0 or ${year} % 400 = 0)`;
  const lastDay = sql`case when ${month} in ('04', '06', '09', '11') then '30'
    when ${month} <> '02' then '31' when ${isLeap} then '29' else '28' end`;
  return [
    sql`${month} <= '12'`,
    sql`${field('day')} <= ${lastDay}`,
    hasHalf ? sql`${field('hour')} between '01' and '12'` : sql`${field('hour')} < '24'`,
    sql`${field('minute')} < '60'`,
    sql`${field('second')} < '60'`,
  ];
}
