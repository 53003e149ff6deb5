// Rewrites the offsets of a window's frame into plain numbers, which is all that some engines take.
// A RANGE over dates becomes one over seconds.

import { integer, scalarCall, sequence } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import type { Expr, Source } from '../../tree/nodes.js';
import { mapExprsOf } from '../../tree/walk.js';
import { INTERVAL_AMOUNT, INTERVAL_UNITS } from '../functions/intervals.js';
import { SECONDS_IN_DAY } from '../operations/dates.js';
import type { Port } from '../port.js';
import { writeAggregate, type FrameBound } from '../read/aggregate-calls.js';
import { argumentsOf, isCallOf, partsOf, wordsOf } from '../read/parts.js';
import { oracle } from '../read/template.js';
import { isDate } from '../values/value.js';
import type { CallRewrite, Rewriting } from './rewriting.js';

/** In the key of a RANGE of months, every month is as long as the longest. */
const MONTH = 31 * SECONDS_IN_DAY;

/** An offset: a number, or an interval in seconds or in months. */
interface Amount {
  readonly size: number;
  readonly unit?: 'seconds' | 'months';
}

/**
 * Works out each offset while porting, and turns a sort key that is a date into a number.
 *
 *     ORDER BY hired RANGE INTERVAL '1' HOUR PRECEDING
 *     ORDER BY <the seconds of hired> RANGE 3600 PRECEDING
 */
export const rewriteFrame: CallRewrite = (parts, { from }, rewriting) => {
  const { port } = rewriting;
  const { window } = parts;
  const offsets = [window?.frame?.start, window?.frame?.end].flatMap((each) => each?.offset ?? []);
  if (!window?.frame || offsets.length === 0) return undefined;
  const { frame, order = [] } = window;
  const [key] = frame.unit === 'range' ? order : [];
  const sorted = key && rewriting.valueOf(key.expr, from);
  if (offsets.every(isPlain) && !(sorted && isDate(sorted))) return undefined;

  const amounts = offsets.map((each) => amountOf(each, from, rewriting));
  const isOverDates = !!key && (amounts.some(({ unit }) => unit) || (!!sorted && isDate(sorted)));
  const inMonths = amounts.some(({ unit }) => unit === 'months');
  const isMixed = inMonths && amounts.some(({ size, unit }) => unit !== 'months' && size > 0);
  if (isMixed) throw unportedOffset(port);
  const literalOffset = (bound: FrameBound): FrameBound => {
    if (!bound.offset) return bound;
    const { size: given, unit } = amounts[offsets.indexOf(bound.offset)]!;
    // With no values for the binds, the offset is made up, and only shows the SQL's shape.
    const size = port.task.inputs ? given : Math.abs(given);
    if (!(size >= 0 && size < 1e12)) {
      const message = "A window's offset must be a number that is not negative.";
      throw port.refusal('INVALID_VALUE', message, parts.at);
    }
    const seconds = unit === 'seconds' ? size : Math.round(size * (unit ? MONTH : SECONDS_IN_DAY));
    const own = isOverDates ? seconds : key ? size : Math.trunc(size);
    return { ...bound, offset: integer(Number(own.toFixed(6))) };
  };
  return writeAggregate({
    ...parts,
    window: {
      ...window,
      order: isOverDates ? mapExprsOf(order, inMonths ? inLongMonths : inSeconds) : order,
      frame: { ...frame, start: literalOffset(frame.start), end: literalOffset(frame.end) },
    },
  });
};

const isPlain = (offset: Expr): boolean => offset.kind === 'literal' && offset.type === 'number';

function inSeconds(date: Expr): Expr {
  const interval = oracle`cast(${date} as timestamp) - timestamp '2000-01-01 00:00:00'`;
  return scalarCall(INTERVAL_AMOUNT, interval);
}

/** A date some months away then has a key that differs by so many MONTHs, as it keeps its day. */
function inLongMonths(date: Expr): Expr {
  const months = oracle`extract(year from ${date}) * 12 + extract(month from ${date})`;
  const rest = oracle`cast(${date} as timestamp) - trunc(${date}, 'MM')`;
  return oracle`${months} * ${MONTH} + ${scalarCall(INTERVAL_AMOUNT, rest)}`;
}

/** Evaluates an offset that is made of literals and binds, such as `:hours / 24`. */
function amountOf(written: Expr, from: readonly Source[], rewriting: Rewriting): Amount {
  const { port } = rewriting;
  const offset = unwrap(written);
  const of = (part: Expr): Amount => amountOf(part, from, rewriting);
  const known = (part: Expr, standIn: string): string => {
    const value = rewriting.valueOf(part, from);
    if (!value?.constant && !value?.isParameter) throw unportedOffset(port);
    return port.known(value, "a window's offset", standIn) ?? 'NULL';
  };
  if (isCallOf(offset, 'numtodsinterval', 'numtoyminterval') && argumentsOf(offset).length === 2) {
    const [count, name] = argumentsOf(offset) as [Expr, Expr];
    const [unit, size = NaN] = INTERVAL_UNITS[known(name, 'day').trim().toLowerCase()] ?? [];
    const total = of(count).size * size;
    return { unit, size: unit === 'months' ? Math.round(total) : total };
  }
  const parts = partsOf(offset);
  // The operator that is applied last: the last `+` or `-`, or else the last `*` or `/`.
  const at = [/^[-+]$/, /^[*/]$/]
    .map((signs) => parts.findLastIndex((part) => part.kind === 'text' && signs.test(part.word)))
    .find((index) => index >= 0);
  if (at === undefined) {
    const value = rewriting.valueOf(offset, from);
    const unit = value?.kind === 'seconds' || value?.kind === 'months' ? value.kind : undefined;
    return { size: Number(known(offset, '1')), unit };
  }
  const left: Amount = at === 0 ? { size: 0 } : of(sequence(parts.slice(0, at)));
  const right = of(sequence(parts.slice(at + 1)));
  const [a, b] = [left.size, right.size];
  const size = { '+': a + b, '-': a - b, '*': a * b, '/': a / b }[wordsOf([parts[at]!])]!;
  return { size, unit: left.unit ?? right.unit };
}

function unportedOffset(port: Port): Error {
  const message =
    "A window's offsets are ported if they are made of literals and binds, and do not mix months with days. Aggregate in a subquery.";
  return port.refusal('UNSUPPORTED_SHAPE', message);
}
