// TO_DATE in JavaScript, for a literal or a bind.

import { utcText } from '../values/scalars.js';
import { DAYS, MONTHS, type Element } from './date-model.js';

/** Each numeric element's field and its most digits. */
export const FIELDS: Readonly<Record<string, readonly [string, number]>> = {
  YYYY: ['year', 4],
  RRRR: ['year', 4],
  YY: ['year', 2],
  RR: ['year', 2],
  MM: ['month', 2],
  DD: ['day', 2],
  DDD: ['dayOfYear', 3],
  J: ['julian', 7],
  HH24: ['hour', 2],
  HH12: ['hour', 2],
  MI: ['minute', 2],
  SS: ['second', 2],
  SSSSS: ['secondOfDay', 5],
};
/** The elements that the text may leave out at its end: the time of day, and punctuation. */
export const TIME_CODES = /^(?:HH..|MI|SS|SSSSS|FF.?|AM|)$/;

const UNIX_EPOCH_JULIAN = 2_440_588;

/** RR takes two digits for the year within fifty of this one, roughly; YY for one of this century. */
export function fullYear(code: string, twoDigits: number): number {
  const now = new Date().getFullYear();
  const shift = code[0] === 'R' ? Number(now % 100 >= 50) - Number(twoDigits >= 50) : 0;
  return now - (now % 100) + shift * 100 + twoDigits;
}

const isDigit = (sign = ''): boolean => sign >= '0' && sign <= '9';

class DateScanner {
  readonly found: Record<string, number> = {};
  fraction = '';

  constructor(public rest: string) {}

  take(pattern: RegExp): string | undefined {
    const taken = pattern.exec(this.rest)?.[0];
    this.rest = this.rest.slice(taken?.length ?? 0);
    return taken;
  }

  /** The index of the name, which may be cut to three letters. */
  name(names: readonly string[]): number | undefined {
    const rest = this.rest.toUpperCase();
    const index = names.findIndex((name) => rest.startsWith(name.slice(0, 3)));
    if (index < 0) return undefined;
    this.rest = this.rest.slice(rest.startsWith(names[index]!) ? names[index]!.length : 3);
    return index;
  }

  private digits(least: number, most: number): string {
    const { rest } = this;
    let count = 0;
    while (count < most && isDigit(rest[count])) count++;
    this.rest = rest.slice(count);
    return count < least ? '' : rest.slice(0, count);
  }

  element({ code, written, isExact, isBare }: Element, next: Element | undefined): boolean {
    if (!code) return this.text(written, isExact);
    if (!isExact && this.rest[0] === ' ') this.take(/^ +/);
    const month = !isDigit(this.rest[0]) && /^M[MO]/.test(code) ? this.name(MONTHS) : undefined;
    if (month !== undefined) return this.set('month', month + 1);
    if (code === 'DAY' || code === 'DY') return this.set('weekday', this.name(DAYS));
    if (code === 'AM') {
      return this.set('half', 'AP'.indexOf(this.take(/^[AP]\.?M\.?/i)?.[0]!.toUpperCase() ?? '-'));
    }
    if (code.startsWith('FF')) {
      return (this.fraction = this.digits(1, Number(code[2] ?? 9))) !== '';
    }
    const [field, width = 0] = FIELDS[code] ?? [];
    if (!field) return false;
    // YY and RR also accept four digits, unless another field follows with no separator.
    const most = field === 'year' && !isExact && !next?.code ? 4 : width;
    const digits = this.digits(isExact && !isBare ? width : 1, most);
    if (!digits) return false;
    const isShortYear = field === 'year' && code !== 'YYYY' && digits.length <= 2;
    if (code === 'HH12') this.found.isClock = 1;
    return this.set(field, isShortYear ? fullYear(code, Number(digits)) : Number(digits));
  }

  /** Any punctuation stands for any other, or may be left out. */
  private text(written: string, isExact: boolean): boolean {
    // The commonest case, by the quickest test.
    if (this.rest[0] === written && isDigit(this.rest[1])) return this.skip(1);
    if (!isExact && !/[\p{L}\d]/u.test(written)) return this.take(/^[^\p{L}\d]*/u) !== undefined;
    const matches = this.rest.toUpperCase().startsWith(written.toUpperCase());
    return this.skip(written.length) && matches;
  }

  private skip(count: number): true {
    this.rest = this.rest.slice(count);
    return true;
  }

  private set(field: string, value: number | undefined): boolean {
    const isNew = !(field in this.found);
    this.found[field] = value ?? -1;
    return isNew && this.found[field] >= 0;
  }
}

function utc(year: number, month: number, day: number): Date {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

/** Oracle's number for each way in which a text can fail to be a date. */
const FAULTS = {
  hourWithHalf: 1818,
  leftOver: 1830,
  weekday: 1835,
  dayForMonth: 1839,
  tooShort: 1840,
  year: 1841,
  month: 1843,
  day: 1847,
  dayOfYear: 1848,
  clockHour: 1849,
  hour: 1850,
  minute: 1851,
  second: 1852,
  secondOfDay: 1853,
  julian: 1854,
  notNumeric: 1858,
  format: 1861,
};

/** The least and the greatest value of each numeric field. */
const RANGES = {
  year: [1, 9999],
  month: [1, 12],
  day: [1, 31],
  dayOfYear: [1, 366],
  julian: [1_721_426, 5_373_484],
  hour: [0, 23],
  minute: [0, 59],
  second: [0, 59],
  secondOfDay: [0, 86_399],
} as const;

type Fields = Record<string, number | undefined>;

/** The fault of the first field that is out of its range, if there is one. */
function faultInFields(found: Fields): number | undefined {
  const { hour = 1, isClock, half } = found;
  if (isClock && (hour < 1 || hour > 12)) return FAULTS.clockHour;
  if (!isClock && found.hour !== undefined && half !== undefined) return FAULTS.hourWithHalf;
  const fields = Object.keys(found).filter((each): each is keyof typeof RANGES => each in RANGES);
  const wrong = fields.find(
    (each) => found[each]! < RANGES[each][0] || found[each]! > RANGES[each][1],
  );
  return wrong && FAULTS[wrong];
}

/** The fault of an element that the rest of the text does not start with. */
function faultAt({ code, isExact }: Element, rest: string): number {
  if (!rest) return FAULTS.tooShort;
  if (code.startsWith('MON')) return FAULTS.month;
  return FIELDS[code] && !isExact && !isDigit(rest[0]) ? FAULTS.notNumeric : FAULTS.format;
}

/** Gives nothing if the month or the year has no such day. */
function dayOf(found: Fields): Date | undefined {
  const {
    year = new Date().getFullYear(),
    month = new Date().getMonth() + 1,
    day = 1,
    dayOfYear,
    julian,
  } = found;
  if (julian !== undefined) return utc(1970, 1, julian - UNIX_EPOCH_JULIAN + 1);
  const date = dayOfYear === undefined ? utc(year, month, day) : utc(year, 1, dayOfYear);
  const isReal =
    date.getUTCFullYear() === year && (dayOfYear !== undefined || date.getUTCMonth() + 1 === month);
  return isReal ? date : undefined;
}

function timeOf({ hour = 0, minute = 0, second = 0, half, secondOfDay }: Fields): number {
  // With no AM or PM, 12 is noon.
  const hours = half === undefined ? hour : (hour % 12) + 12 * half;
  return secondOfDay ?? hours * 3600 + minute * 60 + second;
}

/** Returns `YYYY-MM-DD HH:MM:SS` with any fraction, or Oracle's error number if the text is no such date. */
export function parseDate(given: string, elements: readonly Element[]): string | number {
  const reader = new DateScanner(given.trimEnd());
  for (const [index, element] of elements.entries()) {
    const { rest } = reader;
    if (
      !rest &&
      elements.slice(index).every(({ code, isExact }) => TIME_CODES.test(code) && !isExact)
    ) {
      break;
    }
    if (!reader.element(element, elements[index + 1])) {
      return faultInFields(reader.found) ?? faultAt(element, rest);
    }
  }
  const { found, rest, fraction } = reader;
  const fault = faultInFields(found);
  if (fault || rest) return fault ?? FAULTS.leftOver;
  const day = dayOf(found);
  if (!day) return found.dayOfYear ? FAULTS.dayOfYear : FAULTS.dayForMonth;
  if ((found.weekday ?? day.getUTCDay()) !== day.getUTCDay()) return FAULTS.weekday;
  day.setUTCSeconds(timeOf(found));
  return utcText(day, fraction);
}
