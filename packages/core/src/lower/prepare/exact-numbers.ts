import { counterIn, isArithmetic, isArithmeticSign } from '../../analyze/definitions.js';
import { toRational } from '../../analyze/rational.js';
import type { QueryScope } from '../../analyze/scope.js';
import { sourcesOf } from '../../analyze/sources.js';
import { notANumber } from '../../analyze/values.js';
import type { Dialect } from '../../dialect.js';
import { castToInteger, hasText, integer, isText, text, withParts } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import type { Expr, Literal, Operation, Query, Source } from '../../tree/nodes.js';
import { mapExprs, mapExprsOf, mapParts, withQuery } from '../../tree/walk.js';

/**
 * In Oracle ROWNUM is an exact number, and what it is compared with is converted to one. This makes
 * the divisions around a counter exact, and marks the binds that must be numbers.
 *
 *     CEIL(ROWNUM / 15)   becomes   CAST(CEIL(ROWNUM * 1.0 / 15) AS integer)
 */
export function exactNumbers(query: Query, scope: QueryScope, dialect: Dialect): Query {
  const sources = [...scope.outer, ...sourcesOf(query)];
  const one = [text('*'), integer(dialect.numbers.exactOne)];

  /**
   * `compared` is true inside a comparison with ROWNUM, where `*` is widened too, against overflow.
   */
  const exact = (expr: Expr, compared: boolean): Expr => {
    if (expr.kind === 'subquery' && expr.role === 'scalar' && expr.query.kind === 'select') {
      const items = mapExprsOf(expr.query.items, (each) => exact(each, false));
      return withQuery(expr, { ...expr.query, items });
    }
    if (expr.kind !== 'sequence') return mapParts(expr, (part) => exact(part, compared));
    const parts = expr.parts.flatMap((part, index) => {
      const [before, after] = [expr.parts[index - 1], expr.parts[index + 1]];
      const widens = isText(part, '/') || (compared && isText(part, '*'));
      if (widens && !isExactOne(before, after)) return [...one, part];
      const isOperand = part.kind === 'bind' && !part.use && [before, after].some(isArithmeticSign);
      return [isOperand ? { ...part, use: 'operand' as const } : exact(part, compared)];
    });
    return withParts(expr, parts);
  };
  const isExactOne = (...sides: (Expr | undefined)[]): boolean =>
    sides.some((side) => side?.kind === 'literal' && side.text === dialect.numbers.exactOne);

  const visit = (expr: Expr): Expr => {
    if (expr.kind === 'operation' && expr.operator.startsWith('is')) {
      return mapParts(expr, (part) =>
        part.kind === 'bind' ? { ...part, use: 'presence' } : visit(part),
      );
    }
    const visited = mapParts(expr, visit);
    if (visited.kind === 'sequence' && counterIn(visited, sources)) return exact(visited, false);
    // Uncast, `CEIL(ROWNUM / 15)` is 1.0 on SQLite, and no valid integer argument on PostgreSQL.
    if (isRoundedQuotient(visited) && counterIn(visited, sources) === 'numeric') {
      return castToInteger(visited, dialect.numbers.integerType);
    }
    if (!isComparison(visited)) return visited;
    return counterIn(visited, sources)
      ? exact(markBounds(visited, sources), true)
      : markBindBesideLiteral(visited);
  };
  return mapExprs(query, visit);
}

function isRoundedQuotient(expr: Expr): boolean {
  if (expr.kind !== 'call' || !/^(?:ceil|ceiling|floor|trunc)$/.test(expr.name.word)) return false;
  return hasText(unwrap(expr.parts[0]!), '/');
}

/** Marks a bind that is compared with a number: in `:n = 0 OR ROWNUM <= :n`, '0' must equal 0. */
function markBindBesideLiteral(comparison: Operation): Expr {
  if (!comparison.parts.some((part) => part.kind === 'literal' && part.type === 'number')) {
    return comparison;
  }
  return mapParts(comparison, (part) =>
    part.kind === 'bind' ? { ...part, use: 'operand' } : part,
  );
}

/** Whether the expression compares values: by a comparator, BETWEEN or IN. */
export function isComparison(expr: Expr): expr is Operation {
  return expr.kind === 'operation' && !/^(?:and|or|not|is.*)$/.test(expr.operator);
}

/** In a comparison with ROWNUM, marks the binds as bounds and turns strings into numbers. */
function markBounds(comparison: Operation, sources: readonly Source[]): Expr {
  const isList = (side: Expr): boolean =>
    comparison.operator.endsWith('in') && side === comparison.parts[1] && side.kind === 'group';
  const sides = comparison.parts.flatMap((side) =>
    isList(side) && 'parts' in side ? side.parts : [side],
  );
  const isRow = (side: Expr): boolean => side.kind === 'group' && side.parts.length > 1;
  if (sides.some(isRow) || !sides.some((side) => counterIn(side, sources) === 'numeric')) {
    return comparison;
  }
  const mark = (side: Expr): Expr =>
    isArithmetic({ expr: side, sources }) ? asNumbers(side) : side;
  return mapParts(comparison, (side) => (isList(side) ? mapParts(side, mark) : mark(side)));
}

function asNumbers(expr: Expr): Expr {
  if (expr.kind === 'bind') return { ...expr, use: 'bound' };
  if (expr.kind !== 'literal' || expr.type !== 'string') return mapParts(expr, asNumbers);
  const number = stringAsNumber(expr);
  if (!number) throw notANumber(expr.text.slice(1, -1), expr.at);
  return number;
}

/** Turns a string such as `'5'` into the number that it holds, if it holds one. */
export function stringAsNumber(string: Literal): Literal | undefined {
  const content = string.text.slice(1, -1);
  return toRational(content) && { ...string, type: 'number', text: content.trim() };
}
