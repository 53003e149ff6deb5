// The arithmetic that Oracle's operators and number functions share.

import { toRational } from '../../analyze/rational.js';
import { enclosed, group, holds, integer, scalarCall, sequence, text } from '../../tree/build.js';
import { Holds, type Expr } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import { someNode } from '../read/parts.js';
import { callOf, cast, chain, exprOf, meaning, sql, type Operand } from '../values/template.js';
import { toNumber } from '../values/scalars.js';
import {
  folded,
  literalOf,
  valueOf,
  whole,
  widest,
  type Constant,
  type Value,
} from '../values/value.js';
import { hasTrait, warnOfUse } from './differences.js';
import { reuseOnFailure } from './reuse.js';
import { withScale } from './scales.js';

/** A product over a product. */
interface Ratio {
  readonly factors: readonly Value[];
  readonly divisors: readonly Value[];
}

const MAX_FACTORS = 4;
const MAX_DIGITS = 20;
const MAX_STEP = 1000;
const ratios = new WeakMap<Expr, Ratio>();
const guardedQuotients = new WeakSet<Expr>();

/** Writes a chain of `+` and `-`, or of `*` and `/`. A division is never an integer division. */
export function calculate(
  port: Port,
  operands: readonly Value[],
  operators: readonly string[],
): Value {
  for (const each of operands) warnOfUse(port, each, 'arithmetic');
  if (operators[0] === '+' || operators[0] === '-') {
    return withScale(flatRun(port, operands, operators), operands);
  }
  // An engine keeps fewer digits than Oracle, so it divides last: `days * 24` must be whole hours.
  const shares = operands.map((operand, index): Ratio => {
    if (operators[index - 1] === '/') return { factors: [], divisors: [operand] };
    return ratios.get(operand.expr) ?? { factors: [operand], divisors: [] };
  });
  const factors = shares.flatMap((each) => each.factors);
  const divisors = shares.flatMap((each) => each.divisors);
  // A long product could overflow before it is divided.
  const isKept = factors.length > MAX_FACTORS || widest(operands) === 'float';
  const signs = [...factors.slice(1).map(() => '*'), ...divisors.map(() => '/')];
  const [run, between] = isKept ? [operands, operators] : [[...factors, ...divisors], signs];
  const { expr: plain, kind } = flatRun(port, run, between);
  const expr = failingOnZero(port, plain, run, between);
  if (divisors.length > 0 && !isKept) ratios.set(expr, { factors, divisors });
  const result = valueOf(kind, expr, ...operands);
  return divisors.length > 0 ? result : withScale(result, operands, true);
}

/**
 * On an engine where `x / 0` is NULL, raises Oracle's error instead. `NULL / 0` stays NULL, as in
 * Oracle.
 */
function failingOnZero(
  port: Port,
  plain: Expr,
  operands: readonly Value[],
  operators: readonly string[],
): Expr {
  const divides = (_: unknown, index: number): boolean => operators[index - 1] === '/';
  const mayBeZero = (each: Value, index: number): boolean =>
    divides(each, index) && !literalOf(each) && !each.isNeverZero;
  if (!port.engine.dividesByZero || !operands.some(mayBeZero)) return plain;
  const guarded = reuseOnFailure(port, operands, (...named) => {
    const dividend = chain(
      '*',
      named.filter((each, index) => !divides(each, index)),
    );
    const divisors = group(named.filter(mayBeZero).map(({ expr }) => expr));
    // MariaDB also evaluates `1 / COUNT(*)` once before the first group, when MIN(1) is still NULL.
    const isOfGroup = port.context.hasGroups && holds(divisors, Holds.aggregate);
    const shown = isOfGroup
      ? chain('*', [dividend, callOf('min', [1], Holds.aggregate)])
      : dividend;
    const cause = sql`case when 0 in ${divisors} then ${shown} end`;
    const failure = port.engine.fail('divisor is equal to zero', cause);
    return sql`coalesce(${flatRun(port, named, operators)}, ${failure})`;
  });
  const quotient = meaning(plain, guarded);
  guardedQuotients.add(quotient);
  return quotient;
}

/** Whether an expression has a division that we make fail on a zero divisor. */
export function mayDivideByZero(expr: Expr): boolean {
  return someNode(expr, (node) => guardedQuotients.has(node));
}

function flatRun(port: Port, given: readonly Value[], operators: readonly string[]): Value {
  const { engine, dialect } = port;
  const operands = given.map((each) => signed(port, each));
  const [first, kind, divides] = [operands[0]!, widest(operands), operators.includes('/')];
  // `k + 1` is not cast to a wider type, so that it still matches an index on that expression.
  const isStep =
    operators[0] !== '*' &&
    operands.filter((each) => !(Math.abs(Number(literalOf(each))) <= MAX_STEP)).length <= 1;
  const overflows =
    !divides &&
    !isStep &&
    !port.context.keepsTypes &&
    engine.wideInteger &&
    first.kind === 'integer';
  const parts: Expr[] = [
    overflows ? meaning(first.expr, cast(first, engine.wideInteger!)) : enclosed(first.expr),
    ...(divides ? [text('*'), integer(dialect.numbers.exactOne)] : []),
    ...operators.flatMap((operator, index) => [
      text(operator),
      enclosed(operands[index + 1]!.expr),
    ]),
  ];
  const own = divides && engine.quotient?.(operands, operators);
  const expr = own ? meaning(sequence(parts), own) : sequence(parts);
  return valueOf(divides && kind === 'integer' ? 'decimal' : kind, expr, ...operands);
}

/**
 * Casts what may be unsigned to a decimal, since unsigned arithmetic fails on a negative result.
 */
function signed({ task }: Port, value: Value): Value {
  const mayBeUnsigned = value.origin
    ? hasTrait(value, 'unsigned')
    : value.kind === 'integer' &&
      value.expr.kind !== 'sequence' &&
      holds(value.expr, Holds.column | Holds.subquery) &&
      task.schema?.tables.some(({ columns }) =>
        columns.some(({ traits }) => traits?.includes('unsigned')),
      );
  return mayBeUnsigned
    ? { ...value, expr: meaning(value.expr, cast(value, 'decimal(65)')) }
    : value;
}

export function times(port: Port, number: Value, factor: number): Value {
  return factor === 1 ? number : calculate(port, [number, whole(factor)], ['*']);
}

export function over(port: Port, number: Value, divisor: number): Value {
  return divisor === 1 ? number : calculate(port, [number, whole(divisor)], ['/']);
}

export function negative(number: Value): Value {
  const literal = literalOf(number);
  if (Number.isSafeInteger(literal)) return whole(0 - Number(literal));
  const expr = sequence([text('-'), enclosed(number.expr)]);
  return withScale(valueOf(number.kind, expr, number), [number]);
}

/** ROUND or TRUNC. */
export function rounded(
  port: Port,
  how: 'round' | 'trunc',
  number: Value,
  digits = whole(0),
): Value {
  const literal = literalOf(digits);
  const isKnown = typeof literal === 'number';
  if (number.kind === 'integer' && isKnown && literal >= 0) return number;
  const constant =
    isKnown &&
    literal > 0 &&
    literal <= MAX_DIGITS &&
    number.kind === 'decimal' &&
    roundedConstant(how, number, literal);
  if (constant) {
    const isAsWritten = constant.isLiteral && constant.of([]) === literalOf(number);
    return isAsWritten ? number : port.bound('decimal', constant, number.nullable);
  }
  const spelled = port.engine.round(port, how, number, digits);
  const expr = literal === 0 ? meaning(scalarCall(how, number.expr), spelled) : spelled;
  return valueOf(isKnown && literal <= 0 ? 'integer' : 'decimal', expr, number, digits);
}

function roundedConstant(
  how: 'round' | 'trunc',
  number: Value,
  digits: number,
): Constant | undefined {
  const scale = 10 ** digits;
  return folded(`${how} ${digits}`, [number], (given) => {
    // The shortest digits of this float then have no more decimals than are kept.
    const fits =
      typeof given === 'number' &&
      Math.abs(given * scale) < 1e15 &&
      Math.round(given * scale) / scale === given;
    if (given === null || fits) return given;
    const { top, bottom } = toRational(given)!;
    const half = how === 'trunc' ? 0n : top < 0n ? -bottom : bottom;
    return toNumber(`${(2n * top * 10n ** BigInt(digits) + half) / (2n * bottom)}e-${digits}`)!;
  });
}

/** The whole part of a quotient of integers, as a count. */
export function quotient(port: Port, dividend: Operand, divisor: number): Value {
  const exact = over(port, valueOf('integer', exprOf(dividend)), divisor);
  return valueOf('integer', port.engine.toInteger(rounded(port, 'trunc', exact)));
}

export function remainder(dividend: Operand, divisor: number): Expr {
  return chain('%', [dividend, divisor]);
}

/** The greater of a number and a floor of our own. NULL may give either. */
export function atLeast(port: Port, value: Value, floor: number): Value {
  const literal = literalOf(value);
  if (typeof literal === 'number') return whole(Math.max(literal, floor));
  return valueOf(value.kind, port.engine.greatest('greatest', [value, floor], port), value);
}
