// Ports TO_CHAR of a date, element by element.

import type { Expr } from '../../tree/nodes.js';
import type { DateCode, DatePart } from '../engine.js';
import type { Port } from '../port.js';
import {
  epoch,
  JULIAN_EPOCH,
  truncateTo,
  partOf,
  secondsOfDay,
  SECONDS_IN_DAY,
  thursdayOf,
} from '../operations/dates.js';
import { quotient } from '../operations/numbers.js';
import { reuse } from '../operations/reuse.js';
import { caseOf, exprOf, quoted, sql, type Operand } from '../values/template.js';
import { zeroPadded } from '../operations/texts.js';
import { valueOf, type Value } from '../values/value.js';
import { DAYS, MONTHS, readDateModel, type Element } from './date-model.js';

type Field = (port: Port, date: Value) => Operand;

const part =
  (name: DatePart): Field =>
  (port, date) =>
    partOf(port, name, date);
/** The number of the group of `size` that a field is in, from 1. */
const grouped =
  (field: Field, size: number): Field =>
  (port, date) =>
    quotient(port, sql`${field(port, date)} + ${size - 1}`, size);
const inIsoWeek =
  (field: Field): Field =>
  (port, date) =>
    field(port, thursdayOf(port, date));

const julianDay: Field = (port, date) => {
  const seconds = port.engine.secondsBetween(truncateTo(port, date, 'YYYY-MM-DD'), epoch(port));
  return sql`${quotient(port, seconds, SECONDS_IN_DAY)} + ${JULIAN_EPOCH}`;
};

/** The numeric elements, each with the number of digits that it is padded or cut to. */
const NUMBERS: Record<string, readonly [Field, number]> = {
  YYYY: [part('year'), 4],
  RRRR: [part('year'), 4],
  CC: [grouped(part('year'), 100), 2],
  YYY: [part('year'), 3],
  YY: [part('year'), 2],
  RR: [part('year'), 2],
  Y: [part('year'), 1],
  IYYY: [inIsoWeek(part('year')), 4],
  Q: [grouped(part('month'), 3), 1],
  MM: [part('month'), 2],
  WW: [grouped(part('dayOfYear'), 7), 2],
  IW: [inIsoWeek(grouped(part('dayOfYear'), 7)), 2],
  W: [grouped(part('day'), 7), 1],
  DDD: [part('dayOfYear'), 3],
  DD: [part('day'), 2],
  D: [(port, date) => sql`${partOf(port, 'weekday', date)} + 1`, 1],
  J: [julianDay, 7],
  HH24: [part('hour'), 2],
  HH12: [(port, date) => sql`(${partOf(port, 'hour', date)} + 11) % 12 + 1`, 2],
  MI: [part('minute'), 2],
  SS: [part('second'), 2],
  SSSSS: [secondsOfDay, 5],
};

/**
 * The name elements, each with its names, the date part that picks one, and that part's first
 * value.
 */
const WORDS: Record<string, readonly [readonly string[], DatePart, number]> = {
  MONTH: [MONTHS, 'month', 1],
  MON: [MONTHS.map((name) => name.slice(0, 3)), 'month', 1],
  DAY: [DAYS, 'weekday', 0],
  DY: [DAYS.map((name) => name.slice(0, 3)), 'weekday', 0],
};

/** `MON` gives JAN, `Mon` Jan and `mon` jan. */
function inCaseOf(written: string, word: string): string {
  if (/^[a-z]/.test(written)) return word.toLowerCase();
  return /^.[a-z]/.test(written) ? word[0] + word.slice(1).toLowerCase() : word;
}

function writeElement(port: Port, date: Value, element: Element): Operand {
  const { engine } = port;
  const { code, written, isBare } = element;
  if (!code) return port.text(written);
  if (code === 'SYYYY' || code === 'SCC') {
    // The sign of a year after Christ is a blank.
    const digits = writeElement(port, date, { ...element, code: code.slice(1) });
    return isBare ? digits : engine.concat([quoted(' '), digits]);
  }
  if (NUMBERS[code] && element.isOrdinal) {
    const number = NUMBERS[code][0](port, date);
    const ending = (letters: string): Expr =>
      quoted(/^[A-Z][^a-z]*$/.test(written) ? letters.toUpperCase() : letters);
    const last = sql`case when ${number} % 100 between 11 and 13 then 0 else ${number} % 10 end`;
    const suffix = caseOf(
      last,
      ['st', 'nd', 'rd'].map((each, index) => [index + 1, ending(each)] as const),
      ending('th'),
    );
    return engine.concat([writeElement(port, date, { ...element, isOrdinal: false }), suffix]);
  }
  if (NUMBERS[code]) {
    const [field, width] = NUMBERS[code];
    const number = field(port, date);
    return isBare
      ? engine.toText(port, valueOf('integer', sql`${number} % ${10 ** width}`))
      : zeroPadded(port, number, width);
  }
  if (WORDS[code]) {
    const [words, name, first] = WORDS[code];
    const width = isBare ? 0 : Math.max(...words.map(({ length }) => length));
    const arms = words.map(
      (word, index) => [index + first, quoted(inCaseOf(written, word).padEnd(width))] as const,
    );
    return caseOf(partOf(port, name, date), arms);
  }
  if (code === 'AM') {
    const half = (letter: string): Expr => {
      const word = written.includes('.') ? `${letter}.M.` : `${letter}M`;
      return quoted(/^[a-z]/.test(written) ? word.toLowerCase() : word);
    };
    return caseOf(quotient(port, partOf(port, 'hour', date), 12), [
      [0, half('A')],
      [1, half('P')],
    ]);
  }
  const digits = engine.concat([
    zeroPadded(port, partOf(port, 'microsecond', date), 6),
    quoted('000'),
  ]);
  return engine.substring(digits, 1, Number(code[2] ?? date.precision?.fraction ?? 6));
}

/** TO_CHAR of a date. The fields that the engine writes as Oracle does go to it in one call. */
export function formatDate(port: Port, date: Value, model: string): Value {
  const { engine } = port;
  const runs: (string | Element)[] = [];
  for (const element of readDateModel(port, model).filter(({ written }) => written)) {
    const last = runs.at(-1);
    const isPunctuation =
      !element.code && /^[-/:,. ]+$/.test(element.written) && typeof last === 'string';
    const native = isPunctuation
      ? element.written
      : !element.isBare && !element.isOrdinal && engine.dateCodes[element.code as DateCode];
    if (!native) runs.push(element);
    else if (typeof last === 'string') runs[runs.length - 1] = last + native;
    else runs.push(native);
  }
  if (runs.length === 0) return port.nullOf('text');
  const write = (named: Value): Expr => {
    const pieces = runs.map((run) =>
      typeof run === 'string' ? engine.formatDate(named, run) : writeElement(port, named, run),
    );
    const joined = pieces.length > 1 ? engine.concat(pieces) : exprOf(pieces[0]!);
    const isAllText = runs.every((run) => typeof run !== 'string' && !run.code);
    return isAllText ? sql`case when ${named} is not null then ${joined} end` : joined;
  };
  const isOneCall = runs.length === 1 && typeof runs[0] === 'string';
  return valueOf('text', isOneCall ? write(date) : reuse(port, [date], write), date);
}
