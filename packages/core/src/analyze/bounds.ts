// Works out, before the statement runs, which rows a WHERE on ROWNUM or a LIMIT lets through.

import { holds } from '../tree/build.js';
import { allOf, conjuncts, unwrap } from '../tree/conditions.js';
import { Holds, type Expr, type Limit, type Range } from '../tree/nodes.js';
import { leaves } from '../tree/walk.js';
import { constant, COUNTER, formulaOf } from './formulas.js';
import { ALL_ROWS, intersection, NO_ROWS, prefixLength, type NumberSet } from './number-sets.js';
import { floor, whole } from './rational.js';
import { solve } from './solve.js';
import type { BindValues } from './values.js';

/** A WHERE, split into its constant ROWNUM conditions and the rest. */
export interface Bounds {
  /** The row numbers that satisfy the constant ROWNUM conditions. */
  readonly allowed: NumberSet;
  readonly rest: Expr | undefined;
}

/** The most evaluations of ROWNUM that `solveByTrial` may spend on one condition. */
const TRIAL_BUDGET = 200;

export function findBounds(where: Expr | undefined, values: BindValues): Bounds | undefined {
  const sets: NumberSet[] = [];
  const rest = conjuncts(where).filter((condition) => {
    if (!holds(condition, Holds.rownum)) return true;
    const set = solve(condition, { values, counter: COUNTER }) ?? solveByTrial(condition, values);
    if (set) sets.push(set);
    return !set;
  });
  return sets.length > 0 ? { allowed: intersection(sets), rest: allOf(rest) } : undefined;
}

/**
 * Tries ROWNUM = 1, 2, ... on a condition such as `MOD(ROWNUM, 3) <> 0` until it fails. Later
 * numbers do not matter, because the counter never gets past the first failure.
 */
function solveByTrial(condition: Expr, values: BindValues): NumberSet | undefined {
  if (holds(condition, Holds.column | Holds.subquery)) return undefined;
  const trials = TRIAL_BUDGET / leaves(condition, Holds.rownum).length;
  for (let number = 1; number <= trials; number++) {
    const outcome = solve(condition, { values, counter: constant(whole(BigInt(number))) });
    if (!outcome) return undefined;
    if (prefixLength(outcome) === 0) return number === 1 ? [[2, Infinity]] : [[1, number - 1]];
  }
  return undefined;
}

/** Splits a WHERE into the conjuncts without ROWNUM (`filter`) and those with it (`residual`). */
export function splitWhere(where: Expr | undefined): { filter?: Expr; residual?: Expr } {
  if (!holds(where, Holds.rownum)) return { filter: where };
  const all = conjuncts(where);
  return {
    filter: allOf(all.filter((condition) => !holds(condition, Holds.rownum))),
    residual: allOf(all.filter((condition) => holds(condition, Holds.rownum))),
  };
}

/** An upper bound on ROWNUM that only the database can compute. `isIncluded` is true for `<=`. */
export interface UpperBound {
  readonly bound: Expr;
  readonly isIncluded: boolean;
}

/** Finds the bound in `number <= bound`, `bound > number`, a BETWEEN and the like. */
export function upperBoundIn(
  written: Expr,
  isNumber: (expr: Expr) => boolean,
): UpperBound | undefined {
  const condition = unwrap(written);
  if (condition.kind !== 'operation' || !/^(?:[<>]=?|between)$/.test(condition.operator)) {
    return undefined;
  }
  const { operator, parts } = condition;
  const [number, bound] = operator.startsWith('>')
    ? [parts[1]!, parts[0]!]
    : [parts[0]!, parts.at(-1)!];
  if (!isNumber(number) || holds(bound, Holds.rownum)) return undefined;
  return { bound, isIncluded: operator.length > 1 };
}

/** Finds the bound of a condition that limits ROWNUM from above and not from below. */
export function onlyUpperBoundIn(written: Expr): UpperBound | undefined {
  const condition = unwrap(written);
  if (condition.kind === 'operation' && condition.operator === 'between') return undefined;
  return upperBoundIn(condition, (side) => unwrap(side).kind === 'rownum');
}

/** The rows that a LIMIT or FETCH keeps, if that is known before the statement runs. */
export function rangeOfLimit(limit: Limit | undefined, values: BindValues): Range | undefined {
  if (!limit) return ALL_ROWS;
  if (limit.percent || limit.ties) return undefined;
  const amount = (expr: Expr): number | undefined => {
    // Oracle converts a count that is bound as text.
    const count =
      expr.kind === 'bind' && limit.fetch ? ({ ...expr, use: 'number' } as const) : expr;
    const formula = formulaOf(count, { values });
    // FETCH follows Oracle's rules. Engines differ on a LIMIT of NULL, -1 or 2.5, so that is left.
    if (formula === null && limit.fetch) return NaN;
    if (!formula) return undefined;
    const { top, bottom } = formula.shift;
    if (!limit.fetch && (top < 0n || top % bottom !== 0n)) return undefined;
    const rows = Math.max(0, Number(floor(formula.shift)));
    return rows > Number.MAX_SAFE_INTEGER ? Infinity : rows;
  };
  const take = limit.count ? amount(limit.count) : Infinity;
  const skip = limit.offset ? amount(limit.offset) : 0;
  if (take === undefined || skip === undefined) return undefined;
  return Number.isNaN(take) || !Number.isFinite(skip) ? NO_ROWS : { skip, take };
}
