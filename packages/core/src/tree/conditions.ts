// Splits and builds the Boolean conditions of WHERE, ON and HAVING.

import {
  enclosed,
  group,
  hasText,
  integer,
  isText,
  operation,
  phrase,
  subquery,
  term,
  text,
} from './build.js';
import type { Expr, Query } from './nodes.js';

export const ALWAYS: Expr = operation('=', [integer(1), integer(1)]);
export const NEVER: Expr = operation('=', [integer(1), integer(0)]);

/** Strips the parentheses around an expression: `((a))` gives `a`. */
export function unwrap(expr: Expr): Expr {
  let inner = expr;
  while (inner.kind === 'group' && !inner.square && inner.parts.length === 1) {
    inner = inner.parts[0]!;
  }
  return inner;
}

/** The conditions that are ANDed together, at any depth of parentheses. */
export function conjuncts(condition: Expr | undefined, found: Expr[] = []): Expr[] {
  if (!condition) return found;
  const inner = unwrap(condition);
  if (inner.kind === 'operation' && inner.operator === 'and') {
    for (const part of inner.parts) conjuncts(part, found);
  } else {
    found.push(condition);
  }
  return found;
}

/** Joins conditions with AND. Returns undefined for an empty list. */
export function allOf(conditions: readonly Expr[]): Expr | undefined {
  if (conditions.length <= 1) return conditions[0];
  return operation(
    'and',
    conditions.map((each) => (bindsLooserThanAnd(each) ? group([each]) : each)),
  );
}

/** Adds conditions to a WHERE, after its own. */
export function andAlso(where: Expr | undefined, added: readonly Expr[]): Expr | undefined {
  return allOf([...conjuncts(where), ...added]);
}

/** Operators that bind looser than AND, and that the reader leaves as text. MySQL's `||` is OR. */
const LOOSE_OPERATORS = ['xor', '||', ':=', 'or'];

function bindsLooserThanAnd(condition: Expr): boolean {
  if (condition.kind === 'operation') return condition.operator === 'or';
  return LOOSE_OPERATORS.some((word) => hasText(condition, word));
}

export function equals(left: Expr, right: Expr): Expr {
  return operation('=', [left, right]);
}

export function exists(query: Query): Expr {
  return phrase`exists ${subquery('exists', query)}`;
}

export function negated(condition: Expr): Expr {
  return operation('not', [enclosed(condition)]);
}

/** An optimizer fence: no planner turns `(condition) IS TRUE` into a join or an index lookup. */
export function fenced(condition: Expr): Expr {
  const isFenced = condition.kind === 'sequence' && isText(condition.parts[1], 'is true');
  return isFenced ? condition : phrase`${group([condition])} is true`;
}

/** Builds `CASE WHEN condition THEN yes ELSE no END`, since not every engine has Boolean values. */
export function choose(condition: Expr, yes: number, no: number): Expr {
  const then = [text('then'), integer(yes), text('else'), integer(no)];
  return term([text('case when'), condition, ...then, text('end')]);
}
