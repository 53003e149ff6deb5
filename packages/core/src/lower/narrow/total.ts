import type { QueryScope } from '../../analyze/scope.js';
import { isGrouped, outputHolds } from '../../analyze/shape.js';
import { sourcesOf } from '../../analyze/sources.js';
import { countAll, holds, select, subquery } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Query, type Select } from '../../tree/nodes.js';
import { heldByQuery, mapOutput, mapParts, someQuery } from '../../tree/walk.js';
import type { Lowering } from '../context.js';

/** Whether the expression is `COUNT(*) OVER ()`, or the same with a literal for the star. */
function isTotal(expr: Expr): boolean {
  if (
    expr.kind !== 'call' ||
    expr.name.word !== 'count' ||
    expr.effect !== Holds.window ||
    expr.parts.length !== 3
  ) {
    return false;
  }
  const counted = unwrap(expr.parts[0]!);
  return counted.kind === 'star'
    ? counted.path.length === 0
    : counted.kind === 'literal' && counted.type !== 'null';
}

/**
 * Counts a page's total in a subquery, so that the page itself need not read all the rows.
 *
 *     SELECT ROWNUM rn, COUNT(*) OVER () FROM t WHERE x
 *     SELECT ROWNUM rn, (SELECT COUNT(*) FROM t WHERE x) FROM t WHERE x
 *
 * It is sound when a second run of FROM and WHERE finds as many rows, which an unknown function, a
 * sample or a limit could spoil. It is done only if that leaves the block with no window function.
 */
export function countTotalInSubquery(block: Select, scope: QueryScope, lowering: Lowering): Select {
  if (!outputHolds(block, Holds.window) || outputHolds(block, Holds.sortingWindow)) return block;
  if (isGrouped(block) || block.distinct || block.range || scope.outer.length > 0) return block;
  const total = select([{ expr: countAll() }], block.from, {
    at: block.at,
    where: block.where,
  });
  const replace = (expr: Expr): Expr => {
    if (!holds(expr, Holds.window)) return expr;
    return isTotal(expr) ? subquery('scalar', total) : mapParts(expr, replace);
  };
  const counted = someQuery(total, mayVary) ? block : mapOutput(block, replace);
  if (outputHolds(counted, Holds.window)) return block;
  lowering.fired.push(countTotalInSubquery.name);
  return counted;
}

function mayVary(query: Query): boolean {
  const isVolatile = heldByQuery(query) & (Holds.unknownCall | Holds.rownum | Holds.window);
  const isSampled = sourcesOf(query).some(
    ({ relation, suffix }) => suffix || relation.kind === 'other',
  );
  const isLimited = 'orderBy' in query && (query.limit || query.lock);
  return !!(isVolatile || isSampled || isLimited || query.with);
}
