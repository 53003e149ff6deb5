// Solves a condition for ROWNUM: `ROWNUM * 2 < 7 OR ROWNUM = 9` is true for 1 to 3 and for 9.

import { unwrap } from '../tree/conditions.js';
import type { Comparator, Expr, Operation } from '../tree/nodes.js';
import { difference, formulaOf, type Environment, type Formula } from './formulas.js';
import * as Sets from './number-sets.js';
import type { NumberSet } from './number-sets.js';
import * as Q from './rational.js';

/**
 * The row numbers for which a condition is true, or false if `wanted` is false. A number for which
 * it is NULL is in neither set. Returns undefined if the condition cannot be solved, as when it
 * reads a column.
 */
export function solve(condition: Expr, env: Environment, wanted = true): NumberSet | undefined {
  const inner = unwrap(condition);
  return inner.kind === 'operation' ? solveOperation(inner, env, wanted) : undefined;
}

function solveOperation(node: Operation, env: Environment, wanted: boolean): NumberSet | undefined {
  const [subject, first, second] = node.parts as readonly [Expr, Expr, Expr];
  const truth = node.operator.includes('not') ? !wanted : wanted;
  const compare = (comparator: Comparator, other: Expr): NumberSet | undefined => {
    const gap = difference(formulaOf(subject, env), formulaOf(other, env));
    if (!gap) return gap === null ? Sets.NO_NUMBERS : undefined;
    const numbers = compareWithZero(gap, comparator);
    return truth ? numbers : Sets.complement(numbers);
  };
  switch (node.operator) {
    case 'and':
    case 'or': {
      const sets = node.parts.map((part) => solve(part, env, wanted));
      return combine(sets, (node.operator === 'and') === wanted);
    }
    case 'not':
      return solve(subject, env, truth);
    case 'between':
    case 'not between':
      return combine([compare('>=', first), compare('<=', second)], truth);
    case 'in':
    case 'not in':
      if (first.kind !== 'group' || first.parts.length === 0) return undefined;
      return combine(
        first.parts.map((entry) => compare('=', entry)),
        !truth,
      );
    case 'is null':
    case 'is not null': {
      const value = subject.kind === 'bind' ? env.values[subject.slot] : formulaOf(subject, env);
      if (value === undefined) return undefined;
      return (value === null) === truth ? Sets.ALL_NUMBERS : Sets.NO_NUMBERS;
    }
    default:
      return compare(node.operator, first);
  }
}

function combine(sets: (NumberSet | undefined)[], needsAll: boolean): NumberSet | undefined {
  const known = sets.filter((set) => set !== undefined);
  const result = needsAll ? Sets.intersection(known) : Sets.union(known);
  // The unknown parts do not matter once the known ones decide, as in `:cap IS NULL OR ...`.
  const isDecided = (needsAll ? result : Sets.complement(result)).length === 0;
  return known.length === sets.length || isDecided ? result : undefined;
}

function compareWithZero(formula: Formula, comparator: Comparator): NumberSet {
  switch (comparator) {
    case '>':
    case '>=':
      return above(formula, Q.ZERO, comparator === '>=');
    case '<':
    case '<=':
      return Sets.complement(above(formula, Q.ZERO, comparator === '<'));
    case '=':
      return Sets.complement(compareWithZero(formula, '<>'));
    default:
      return Sets.union([compareWithZero(formula, '<'), compareWithZero(formula, '>')]);
  }
}

/** The numbers for which the formula exceeds `level`, or with `orEqual`, reaches it. */
function above(formula: Formula, level: Q.Rational, orEqual: boolean): NumberSet {
  const { variable, scale, shift } = formula;
  const rest = Q.subtract(level, shift);
  if (!variable) {
    return rest.top < 0n || (orEqual && rest.top === 0n) ? Sets.ALL_NUMBERS : Sets.NO_NUMBERS;
  }
  // The variable is an integer, so find the least integer past the threshold.
  const threshold = Q.multiply(rest, Q.invert(scale));
  const rises = scale.top > 0n;
  const least = orEqual === rises ? Q.ceil(threshold) : Q.floor(threshold) + 1n;
  let set: NumberSet;
  if (variable === 'counter') set = Sets.numbersFrom(least);
  else if (variable.round === 'floor') set = above(variable.of, Q.whole(least), true);
  else set = above(variable.of, Q.whole(least - 1n), false);
  return rises ? set : Sets.complement(set);
}
