// Resolves the names in a sort key by each engine's rules. ORDER BY sees the select list's aliases
// and WHERE does not, so a key must be rewritten before it can be used in a condition.

import { isBareStar, isNamedAfterColumn, sourcesUnder } from '../../analyze/columns.js';
import { isBareName, itemNamedBy } from '../../analyze/order.js';
import { flatSources, nameOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { column, enclosed, isText, withParts } from '../../tree/build.js';
import { unwrap } from '../../tree/conditions.js';
import { Holds, type Column, type Expr, type Select } from '../../tree/nodes.js';
import { mapLeaves } from '../../tree/walk.js';
import type { HasColumn } from './column-probes.js';

/**
 * The expression of the result column that a key names, by alias or position. SQLite also reads
 * `alias COLLATE x` that way, and MySQL `+alias`.
 */
export function namedValue(
  key: Expr,
  block: Select,
  dialect: Dialect,
  has: HasColumn,
): Expr | undefined {
  const expr = unwrap(key);
  if (expr.kind === 'sequence') {
    if (dialect.syntax.mysql) {
      const isSigned = expr.parts.length === 2 && isText(expr.parts[0], '+');
      return isSigned ? namedValue(expr.parts[1]!, block, dialect, has) : undefined;
    }
    const isCollated = expr.parts.length === 3 && isText(expr.parts[1], 'collate');
    const named =
      isCollated && !dialect.syntax.postgres && namedValue(expr.parts[0]!, block, dialect, has);
    return named ? withParts(expr, [enclosed(named), ...expr.parts.slice(1)]) : undefined;
  }
  const item = itemNamedBy(expr, block);
  if (!isBareName(expr)) return item?.expr;
  const underStar = (items: Select['items'], isSafeToMiss: boolean): Expr | undefined => {
    const owner = items
      .flatMap((each) => (each.expr.kind === 'star' ? sourcesUnder(each.expr, block) : []))
      .find((source) => has(source, expr.name, isSafeToMiss));
    return owner && column(nameOf(owner), expr.name);
  };
  if (item) {
    // Of two result columns with the name, SQLite takes the first. The others refuse the query.
    const before = block.items.slice(0, block.items.indexOf(item));
    const takesFirst = dialect.views.repeatedNames === 'renamed';
    return (takesFirst && underStar(before, false)) || item.expr;
  }
  // After `emp.*` a bare `id` is emp's, though in WHERE it could be that of any table in the join.
  const isPartial = flatSources(block.from).length > 1 && !block.items.some(isBareStar);
  return isPartial ? underStar(block.items, true) : undefined;
}

/**
 * Replaces each alias inside an expression, as in `ORDER BY pay + 0`, by what it stands for. A
 * table's column of that name wins over the alias. PostgreSQL sees no aliases there.
 */
export function withoutAliases(expr: Expr, block: Select, dialect: Dialect, has: HasColumn): Expr {
  if (dialect.syntax.postgres) return expr;
  return mapLeaves(expr, Holds.column, (leaf) => {
    const item = itemNamedBy(leaf, block);
    if (!item?.alias) return leaf;

    const isColumn =
      isNamedAfterColumn(item) ||
      flatSources(block.from).some((source) => has(source, (leaf as Column).name, false));
    return isColumn ? leaf : enclosed(item.expr);
  });
}
