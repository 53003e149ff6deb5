// Constant folding: reduces arithmetic on ROWNUM, literals and binds to a linear formula, which
// `solve.ts` can solve. `(ROWNUM - 1) * 2` becomes `2 * counter - 2`.

import { insideIntegerCast, isText } from '../tree/build.js';
import { unwrap } from '../tree/conditions.js';
import type { Column, Expr } from '../tree/nodes.js';
import * as Q from './rational.js';
import type { Rational } from './rational.js';
import { numberOf, type BindValues } from './values.js';

/**
 * A formula's variable: ROWNUM, or another formula rounded to an integer, as in `CEIL(ROWNUM / 3)`.
 */
export type Variable = 'counter' | { readonly round: 'floor' | 'ceil'; readonly of: Formula };

/** `scale * variable + shift`, or only `shift` where there is no variable. */
export interface Formula {
  readonly variable?: Variable;
  readonly scale: Rational;
  readonly shift: Rational;
}

/** The result of folding: null is SQL's NULL, and undefined means that it could not be folded. */
export type MaybeFormula = Formula | null | undefined;

/** What the binds, ROWNUM and columns of an expression stand for while it is folded. */
export interface Environment {
  readonly values: BindValues;
  /** The value of ROWNUM. Without it, an expression that has ROWNUM cannot be folded. */
  readonly counter?: Formula;
  readonly column?: (column: Column) => MaybeFormula;
}

export const COUNTER: Formula = { variable: 'counter', scale: Q.ONE, shift: Q.ZERO };

/**
 * Longer chains of operators are not folded, since exact arithmetic on them is not linear in time.
 */
const MAX_CHAIN = 200;

export function constant(shift: Rational): Formula {
  return { scale: Q.ZERO, shift };
}

/** Folds an expression into a formula. */
export function formulaOf(expr: Expr, environment: Environment): MaybeFormula {
  const inner = unwrap(expr);
  switch (inner.kind) {
    case 'rownum':
      return environment.counter;
    case 'column':
      return environment.column?.(inner);
    case 'bind': {
      const number = numberOf(inner, environment.values);
      return number && constant(number);
    }
    case 'literal': {
      if (inner.type === 'null') return null;
      const number = inner.type === 'number' ? Q.toRational(inner.text) : undefined;
      return number && constant(number);
    }
    case 'sequence':
      return inner.parts.length <= MAX_CHAIN ? chainOf(inner.parts, environment) : undefined;
    case 'term':
      return inner.means && formulaOf(inner.means, environment);
    case 'call':
      return callOf(insideIntegerCast(inner) ?? inner, environment);
    default:
      return undefined;
  }
}

/** Folds a flat run of operands and operators, such as `a + b * c`, with the usual precedence. */
function chainOf(parts: readonly Expr[], environment: Environment): MaybeFormula {
  let index = 0;
  const take = (word: string): boolean => isText(parts[index], word) && ++index > 0;
  const factor = (): MaybeFormula => {
    if (take('-')) return negative(factor());
    if (take('+')) return factor();
    return index < parts.length ? formulaOf(parts[index++]!, environment) : undefined;
  };
  const product = (): MaybeFormula => {
    let result = factor();
    for (;;) {
      if (take('*')) result = both(result, factor(), times);
      else if (take('/')) result = both(result, factor(), dividedBy);
      else if (take('%')) result = both(result, factor(), remainder);
      else return result;
    }
  };
  let result = product();
  // `a - b` is read as `a + (-b)`, so the minus is left for `factor` to take.
  while (take('+') || isText(parts[index], '-')) result = both(result, product(), plus);
  return index === parts.length ? result : undefined;
}

function both(
  a: MaybeFormula,
  b: MaybeFormula,
  combine: (a: Formula, b: Formula) => MaybeFormula,
): MaybeFormula {
  if (a === undefined || b === undefined) return undefined;
  return a && b && combine(a, b);
}

function scaled(a: MaybeFormula, by: Rational): MaybeFormula {
  if (!a) return a;
  if (by.top === 0n) return constant(Q.ZERO);
  return { variable: a.variable, scale: Q.multiply(a.scale, by), shift: Q.multiply(a.shift, by) };
}

function negative(a: MaybeFormula): MaybeFormula {
  return a && { variable: a.variable, scale: Q.negate(a.scale), shift: Q.negate(a.shift) };
}

function plus(a: Formula, b: Formula): MaybeFormula {
  if (a.variable && b.variable && a.variable !== b.variable) return undefined;
  const scale = Q.add(a.scale, b.scale);
  const variable = scale.top === 0n ? undefined : (a.variable ?? b.variable);
  return { variable, scale, shift: Q.add(a.shift, b.shift) };
}

export function difference(a: MaybeFormula, b: MaybeFormula): MaybeFormula {
  return both(a, negative(b), plus);
}

function times(a: Formula, b: Formula): MaybeFormula {
  if (!b.variable) return scaled(a, b.shift);
  return a.variable ? undefined : scaled(b, a.shift);
}

function dividedBy(a: Formula, b: Formula): MaybeFormula {
  return b.variable || b.shift.top === 0n ? undefined : scaled(a, Q.invert(b.shift));
}

function remainder(a: Formula, b: Formula): MaybeFormula {
  const isWhole = (each: Formula): boolean =>
    !each.variable && each.shift.top % each.shift.bottom === 0n;
  if (!isWhole(a) || !isWhole(b) || b.shift.top === 0n) return undefined;
  return constant(Q.whole(Q.truncate(a.shift) % Q.truncate(b.shift)));
}

function rounded(round: 'floor' | 'ceil', of: Formula): Formula {
  if (!of.variable) return constant(Q.whole((round === 'ceil' ? Q.ceil : Q.floor)(of.shift)));
  return { variable: { round, of }, scale: Q.ONE, shift: Q.ZERO };
}

function callOf(call: Expr, environment: Environment): MaybeFormula {
  if (call.kind !== 'call') return undefined;
  const list = call.parts[0];
  if (call.parts.length > 1 || list?.kind !== 'group') return undefined;
  const args = list.parts.map((part) => formulaOf(part, environment));
  if (args.length === 0 || args.includes(undefined)) return undefined;
  const [a, b] = args;
  const name = call.name.word;
  if (name === 'coalesce' || name === 'nvl' || name === 'ifnull') return args.find(Boolean) ?? null;
  // Engines disagree on what the other functions, such as LEAST, return for NULL.
  if (!a || args.includes(null)) return undefined;
  if (args.length === 1) {
    if (name === 'floor') return rounded('floor', a);
    if (name === 'ceil' || name === 'ceiling') return rounded('ceil', a);
    const isNeverNegative = a.scale.top >= 0n && Q.add(a.scale, a.shift).top >= 0n;
    if ((a.variable ?? 'counter') === 'counter' && isNeverNegative) {
      if (name === 'abs') return a;
      if (name === 'round') {
        return rounded('floor', { ...a, shift: Q.add(a.shift, { top: 1n, bottom: 2n }) });
      }
      if (name === 'trunc') return rounded('floor', a);
    }
  }
  if (args.length !== 2 || !b || a.variable || b.variable) return undefined;
  if (name === 'mod') return remainder(a, b);
  if (name === 'least') return Q.isBelow(a.shift, b.shift) ? a : b;
  return name === 'greatest' ? (Q.isBelow(a.shift, b.shift) ? b : a) : undefined;
}
