// Compares two values, after converting them as Oracle does.

import { enclosed, group, integer, operation } from '../../tree/build.js';
import { allOf, negated } from '../../tree/conditions.js';
import type { Comparator, Expr } from '../../tree/nodes.js';
import { asKind, asText, guessIfDate, hasTextType, needKinds, untyped } from '../convert.js';
import { blankPadded } from '../operations/blank-padding.js';
import { collated, hasTrait, type Use } from '../operations/differences.js';
import { caseCallIn } from '../operations/letters.js';
import { atScale } from '../operations/scales.js';
import { rangeOf } from '../operations/stored-dates.js';
import type { Port } from '../port.js';
import { asBoolean, isBoolean } from '../values/booleans.js';
import { isSame } from '../values/scalars.js';
import {
  folded,
  isDate,
  isInterval,
  isNull,
  isNumber,
  literalOf,
  predicate,
  type Constant,
  type Kind,
  type Scalar,
  type Value,
} from '../values/value.js';

/** The kind in which values are compared. Text is converted to the other side's kind. */
export function comparedKind(values: readonly Pick<Value, 'kind'>[]): Kind {
  const leading =
    values.find(isInterval) ??
    values.find(isDate) ??
    values.find(isNumber) ??
    values.find(({ kind }) => kind === 'bytes');
  return leading?.kind ?? 'unknown';
}

/** Converts values that are compared with the first to one kind, under Oracle's collation. */
export function comparable(port: Port, values: readonly Value[], use: Use): Value[] {
  const [first] = values as [Value];
  guessIfDate(port, values);
  // Two literals are CHARs, which are equal if they differ only in trailing blanks.
  const padded = blankPadded(port, atScale(port, values)).map((each) =>
    unpadded(each) && unpadded(each) === unpadded(first) ? first : each,
  );
  return collated(port, inOneKind(port, withTextTypes(port, padded, use)), use);
}

function unpadded(value: Value): string | undefined {
  const isLiteral = value.kind === 'text' && value.expr.kind === 'literal' && value.constant;
  return isLiteral ? `'${String(literalOf(value)).replace(/(?<! ) +$/, '')}` : undefined;
}

/** A uuid or an enum is compared as text, unless the engine can read the other side as its own type. */
function withTextTypes(port: Port, values: readonly Value[], use: Use): readonly Value[] {
  const own = values.find(hasTextType);
  const isReadable = ({ kind, constant, spells }: Value): boolean =>
    kind !== 'text' || (hasTrait(own!, 'uuid') ? spells === 'uuid' : !!constant && use !== 'order');
  if (!own || values.every(isReadable)) return values;
  return values.map((each) => (hasTextType(each) ? asText(port, each) : each));
}

function inOneKind(port: Port, values: readonly Value[]): Value[] {
  if (values.some(isBoolean) && !values.every(({ constant }) => constant)) {
    const truths = values.map((each) => (each.kind === 'unknown' ? each : asBoolean(each)));
    if (truths.every((each) => each !== undefined)) return truths;
  }
  const kind = comparedKind(values);
  const partner = values.find(({ expr }) => expr.kind === 'column');
  return values.map((each) => {
    // Beside a column a placeholder takes that column's type, and so can use its index.
    if (each.isParameter && partner && !isDate({ kind })) {
      return partner.kind === 'text' ? asText(port, each) : each;
    }
    if (kind !== 'unknown') return asKind(port, each, kind);
    if (each.isParameter) return asText(port, each);
    const open = partner ?? values.find((other) => other.kind === 'unknown' && !other.isParameter);
    return open ? untyped(port, each, open) : each;
  });
}

const MIRRORED: Partial<Record<Comparator, Comparator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** `ROWID = x` as a test of the columns behind it, by which the engine finds the row directly. */
function compareAddress(rowid: Value, other: Value): Expr | undefined {
  const { columns = [], open } = rowid.address ?? {};
  const wanted =
    columns.length > 0
      ? other.address?.columns.length
        ? other.address.columns
        : open!(other)
      : undefined;
  return (
    wanted && group([allOf(columns.map((each, index) => operation('=', [each, wanted[index]!])))!])
  );
}

function isTrue(comparator: Comparator, a: Scalar, b: Scalar): boolean {
  if (!MIRRORED[comparator]) return isSame(a, b) === (comparator === '=');
  return comparator.includes(a === b ? '=' : BigInt(String(a)) < BigInt(String(b)) ? '<' : '>');
}

export function compare(port: Port, comparator: Comparator, ...given: [Value, Value]): Value {
  const mirrored = MIRRORED[comparator];
  const [left, right] = comparable(port, given, mirrored ? 'order' : 'equality') as [Value, Value];
  const byAddress =
    comparator === '=' && !isNull(left) && !isNull(right)
      ? (compareAddress(given[0], given[1]) ?? compareAddress(given[1], given[0]))
      : undefined;
  // JavaScript sorts only integers as Oracle does, and cannot compare what has no known kind.
  const isKnown = mirrored
    ? [left, right].every((each) => each.kind === 'integer')
    : left.kind !== 'unknown';
  const constant = isKnown
    ? folded(comparator, [left, right], (a, b) =>
        a === null || b === null ? null : isTrue(comparator, a, b),
      )
    : undefined;
  if (mirrored) needKinds(port, given);
  const byCase = mirrored
    ? undefined
    : (caseCallIn(port, left, [right]) ?? caseCallIn(port, right, [left]));
  const quicker = byCase && comparator !== '=' ? negated(byCase) : (byCase ?? byAddress);
  const expr = quicker ?? operation(comparator, [left.expr, right.expr]);
  const dateRanges = [
    ...rangeOf(port, left, comparator, right),
    ...rangeOf(port, right, mirrored ?? comparator, left),
  ];
  return { ...decided(port, left, expr, constant), dateRanges };
}

/**
 * Evaluates a comparison of constant text in JavaScript and binds the outcome, since the
 * connection's collation may ignore case.
 */
export function decided(
  port: Port,
  subject: Value,
  expr: Expr,
  constant: Constant | undefined,
): Value {
  const truth = { ...predicate(expr), constant };
  if (!constant || subject.kind !== 'text' || !port.task.inputs) return truth;
  const number = folded('truth', [truth], (each) => (each === null ? null : Number(each)))!;
  return {
    ...truth,
    expr: operation('=', [port.bound('integer', number, true, false).expr, integer(1)]),
  };
}

export function between(
  port: Port,
  operator: 'between' | 'not between',
  given: readonly Value[],
): Value {
  needKinds(port, given);
  const [tested, ...bounds] = given as [Value, Value, Value];
  // Each bound is compared by itself, so text can meet one as a number and the other as text.
  if (
    tested.kind === 'text' &&
    bounds.some(({ kind }) => kind === 'text') &&
    comparedKind(bounds) !== 'unknown'
  ) {
    const ends = [compare(port, '>=', tested, bounds[0]), compare(port, '<=', tested, bounds[1])];
    const both = group([allOf(ends.map(({ expr }) => expr))!]);
    return predicate(operator === 'between' ? both : negated(both));
  }
  const [subject, low, high] = comparable(port, given, 'order') as [Value, Value, Value];
  const dateRanges =
    operator === 'between'
      ? [...rangeOf(port, subject, '>=', low), ...rangeOf(port, subject, '<=', high)]
      : [];
  // PostgreSQL takes no bare COLLATE in the lower bound.
  const expr = operation(operator, [subject.expr, enclosed(low.expr), high.expr]);
  return { ...predicate(expr), dateRanges };
}
