// The steps that Oracle's date functions and operators share.

import type { Expr } from '../../tree/nodes.js';
import type { DatePart } from '../engine.js';
import type { Port } from '../port.js';
import { reuse } from './reuse.js';
import { quoted, sql, type Operand } from '../values/template.js';
import { utcText } from '../values/scalars.js';
import { foldedStrictly, valueOf, whole, type Value } from '../values/value.js';

export const SECONDS_IN_DAY = 86_400;

/** The day that counts of days and seconds start from, and its Julian day number. */
export const JULIAN_EPOCH = 2_451_545;

export function epoch({ engine }: Port): Value {
  return valueOf('date', engine.parseDate(quoted('2000-01-01')));
}

export function partOf({ engine }: Port, part: DatePart, date: Value): Value {
  return valueOf('integer', engine.datePart(part, date), date);
}

/** Adds an amount of the unit to a date. */
export function shifted(
  port: Port,
  date: Value,
  amount: Operand,
  unit: 'second' | 'day' | 'month',
): Value {
  const given = typeof amount === 'number' ? whole(amount) : amount;
  const by = 'expr' in given ? given : valueOf('integer', given);
  const constant =
    unit !== 'month' &&
    by.kind === 'integer' &&
    foldedStrictly(`plus ${unit}`, [date, by], (from, count) =>
      plusSeconds(port, from, Number(count) * (unit === 'day' ? SECONDS_IN_DAY : 1)),
    );
  const sum = constant
    ? port.bound(date.kind, constant, date.nullable || by.nullable)
    : valueOf(date.kind, port.engine.addToDate(date, by, unit), date, by);
  return { ...sum, isMidnight: unit !== 'second' && date.isMidnight };
}

function plusSeconds(port: Port, date: string, seconds: number): string {
  const sum = new Date(Date.parse(`${date.slice(0, 10)}T${date.slice(11, 19)}Z`) + seconds * 1000);
  if (!(sum.getUTCFullYear() >= 1 && sum.getUTCFullYear() <= 9999)) {
    throw port.refusal(
      'INVALID_VALUE',
      'This date is outside the years 1 to 9999. Add less to it.',
    );
  }
  return utcText(sum) + date.slice(19);
}

const UNITS = { 'YYYY-01-01': 'year', 'YYYY-MM-01': 'month', 'YYYY-MM-DD': 'day' } as const;

/** Keeps some fields of a date. `fields` has engine-neutral codes and digits, as `YYYY-MM-01`. */
export function truncateTo({ engine }: Port, date: Value, fields: string): Value {
  const unit = UNITS[fields as keyof typeof UNITS];
  if (unit && engine.startOf) return valueOf('date', engine.startOf(unit, date), date);
  const pattern = fields.replace(/[A-Z][A-Z\d]+/g, (code) => engine.dateCodes[code as 'DD']);
  return valueOf('date', engine.parseDate(engine.formatDate(date, pattern)), date);
}

/** Oracle's DATE has no fraction of a second. */
export function wholeSeconds(port: Port, date: Value): Value {
  if (date.kind === 'date') return date;
  const constant = foldedStrictly('date', [date], (each) => each.slice(0, 19));
  return constant
    ? port.bound('date', constant, date.nullable)
    : truncateTo(port, date, 'YYYY-MM-DD HH24:MI:SS');
}

/**
 * The last day of the month that is `months` on, at the same time of day. `date` is used many times.
 * It never steps into the next month, since there is none after December 9999.
 */
export function monthEnd(port: Port, date: Value, months: Operand): Value {
  if (port.engine.monthEnd) return valueOf(date.kind, port.engine.monthEnd(date, months), date);
  const start = shifted(port, date, sql`1 - ${partOf(port, 'day', date)}`, 'day');
  const first = months === 0 ? start : shifted(port, start, months, 'month');
  const month = sql`(${partOf(port, 'month', date)} + ${months} % 12 + 12) % 12`;
  const step = sql`case when ${month} = 0 then 0 else 1 end`;
  const days = sql`case when ${month} = 0 then 30 else -1 end`;
  return shifted(port, shifted(port, first, step, 'month'), days, 'day');
}

export function isMonthEnd(port: Port, date: Value): Expr {
  const next = partOf(port, 'day', shifted(port, date, 1, 'day'));
  return sql`case when ${partOf(port, 'day', date)} = 31 then 1 else ${next} end = 1`;
}

/** ADD_MONTHS stops at the end of a shorter month, and maps a month's last day to a last day. */
export function addMonths(port: Port, date: Value, months: Value): Value {
  const expr = reuse(port, [date, months], (from, count) => {
    const end = monthEnd(port, from, count);
    const sum = shifted(port, from, count, 'month');
    const within = port.engine.greatest('least', [sum, end], port);
    // Most days are in every month and end none, and need neither test.
    return sql`case when ${partOf(port, 'day', from)} < 28 then ${sum}
      when ${isMonthEnd(port, from)} then ${end} else ${within} end`;
  });
  return valueOf(date.kind, expr, date, months);
}

/** Adding an interval of months keeps the day, and fails if the month that it reaches has no such day. */
export function addMonthInterval(port: Port, date: Value, months: Value): Value {
  const expr = reuse(port, [date, months], (from, count) => {
    const day = partOf(port, 'day', from);
    const reached = partOf(port, 'day', shifted(port, from, count, 'month'));
    const cause = sql`case when ${reached} <> ${day} then ${day} end`;
    const failure = port.engine.fail('date not valid for month specified, on day', cause);
    const checked = sql`coalesce(${failure}, ${count})`;
    return shifted(port, from, checked, 'month').expr;
  });
  return valueOf(date.kind, expr, date, months);
}

/** The day of the week, with Monday as 0. */
export function daysIntoWeek(port: Port, date: Value): Expr {
  return sql`(${partOf(port, 'weekday', date)} + 6) % 7`;
}

/** An ISO week belongs to the year of its Thursday. `date` is used twice. */
export function thursdayOf(port: Port, date: Value): Value {
  return shifted(port, date, sql`3 - ${daysIntoWeek(port, date)}`, 'day');
}

export function secondsOfDay(port: Port, date: Value): Expr {
  const [hour, minute, second] = (['hour', 'minute', 'second'] as const).map((part) =>
    partOf(port, part, date),
  );
  return sql`${hour!} * 3600 + ${minute!} * 60 + ${second!}`;
}
