// Finds the binds and strings that Oracle would convert to numbers because they meet ROWNUM.

import { counterIn, isArithmeticSign, originsOf, type Origin } from '../../analyze/definitions.js';
import { sourcesOf } from '../../analyze/sources.js';
import { rewrite, TOP } from '../../analyze/scope.js';
import { insideIntegerCast, isText } from '../../tree/build.js';
import type { Bind, Expr, Literal, Operation, Query, Source } from '../../tree/nodes.js';
import { mapExprs, mapParts } from '../../tree/walk.js';
import { isComparison, stringAsNumber } from './exact-numbers.js';

/** The functions whose result has the type of their arguments, or is computed from numbers. */
const SAME_TYPED_CALLS =
  /^(?:abs|ceil|ceiling|floor|mod|power|round|trunc|least|greatest|coalesce|nullif|nvl|ifnull|min|max|sum|sqrt|avg|count)$/;

/**
 * The operands and view columns that have the expression's own type, as both sides of `a + b` do.
 */
function sameTyped(origin: Origin): readonly Origin[] {
  const { expr, sources } = origin;
  const inner = insideIntegerCast(expr);
  let parts: readonly Expr[] = inner ? [inner] : [];
  if (expr.kind === 'group' || isArithmeticChain(expr)) parts = 'parts' in expr ? expr.parts : [];
  if (expr.kind === 'call' && SAME_TYPED_CALLS.test(expr.name.word)) {
    parts = expr.parts.slice(0, 1);
  }
  if (expr.kind === 'term' && isText(expr.parts[0], 'case')) {
    parts = expr.parts.filter((_, at) =>
      ['then', 'else'].some((word) => isText(expr.parts[at - 1], word)),
    );
  }
  return [...parts.map((part) => ({ expr: part, sources })), ...originsOf(origin)];
}

function isArithmeticChain(expr: Expr): boolean {
  return (
    expr.kind === 'sequence' &&
    expr.parts.every((part) => part.kind !== 'text' || isArithmeticSign(part))
  );
}

/** Collects an expression and every expression that shares its type. */
function collectSameTyped(origin: Origin, found: Set<Expr>): Set<Expr> {
  if (found.has(origin.expr)) return found;
  found.add(origin.expr);
  for (const part of sameTyped(origin)) collectSameTyped(part, found);
  return found;
}

/**
 * The expressions of a comparison that share their type with ROWNUM, or none if it has no ROWNUM.
 */
function valuesBesideCounter(comparison: Operation, sources: readonly Source[]): Expr[] {
  const isRow = (side: Expr, at: number): boolean =>
    side.kind === 'group' &&
    side.parts.length > 1 &&
    !(at === 1 && /in$/.test(comparison.operator));
  if (comparison.parts.some(isRow) || !counterIn(comparison, sources)) return [];
  const all = comparison.parts.flatMap((expr) => [
    ...collectSameTyped({ expr, sources }, new Set()),
  ]);
  return all.some(({ kind }) => kind === 'rownum') ? all : [];
}

function asNumber(value: Bind | Literal): Expr {
  if (value.kind === 'bind') return value.use === 'bound' ? value : { ...value, use: 'number' };
  return stringAsNumber(value) ?? value;
}

/**
 * Oracle converts text that is compared with a number, but SQLite sorts all text above all numbers.
 * This marks the values that meet ROWNUM, also through functions, subqueries and views.
 *
 *     ROWNUM * salary <= '5000'   becomes   ROWNUM * salary <= 5000
 */
export function markNumericBinds(statement: Query): Query {
  const offsets = new Set<number>();
  const isValue = (expr: Expr): expr is Bind | Literal =>
    expr.kind === 'bind' || (expr.kind === 'literal' && expr.type === 'string');
  rewrite(statement, TOP, {
    leave(query, { outer }) {
      const sources = [...outer, ...sourcesOf(query)];
      const visit = (expr: Expr): Expr => {
        if (isComparison(expr)) {
          for (const each of valuesBesideCounter(expr, sources)) {
            if (isValue(each)) offsets.add(each.at);
          }
        }
        return mapParts(expr, visit);
      };
      return mapExprs(query, visit);
    },
  });
  if (offsets.size === 0) return statement;
  const mark = (expr: Expr): Expr =>
    isValue(expr) && offsets.has(expr.at) ? asNumber(expr) : mapParts(expr, mark);
  return rewrite(statement, TOP, { leave: (query) => mapExprs(query, mark) });
}
