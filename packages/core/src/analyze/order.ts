// Finds out whether a query's rows have an order, and what its sort keys refer to.

import { holds, isText } from '../tree/build.js';
import { unwrap } from '../tree/conditions.js';
import {
  Holds,
  type Column,
  type Expr,
  type Item,
  type Query,
  type Select,
  type Source,
} from '../tree/nodes.js';
import { exprsOf, leaves } from '../tree/walk.js';
import { expandStars, nameOfItem, starredSources } from './columns.js';
import { passesOrder } from './shape.js';
import { findSource, isLateral, isOuterJoin, onlySource, queryOf, viewOf } from './sources.js';

/** Whether the query has an ORDER BY of its own. */
export function isSorted(query: Query | undefined): boolean {
  return query !== undefined && 'orderBy' in query && query.orderBy.length > 0;
}

/** Whether the query's rows have an order: its own, or one that it inherits from a view below. */
export function isOrdered(query: Query | undefined): boolean {
  if (isSorted(query)) return true;
  return query?.kind === 'select' && passesOrder(query) && hasOrderedInput(query);
}

/** Without this cache, each CTE of a chain would follow the chain back to its start. */
const orderedCtes = new WeakMap<Query, boolean>();

/** Whether the block's only source is ordered. A join promises no order, in Oracle either. */
export function hasOrderedInput(block: Select): boolean {
  const source = onlySource(block);
  const input = source && queryOf(source);
  if (!input || viewOf(source)) return isOrdered(input);
  return orderedCtes.getOrInsertComputed(input, isOrdered);
}

/**
 * The only sorted view of a join. SQL promises no order for a join, but its author probably expects
 * that view's.
 */
export function sortedJoinSource(block: Select): Source | undefined {
  if (block.from.length === 1) return undefined;
  const sorted = block.from.filter(
    (source) => isSorted(queryOf(source)) && !isOuterJoin(source) && !isLateral(source),
  );
  return sorted.length === 1 ? sorted[0] : undefined;
}

/**
 * Whether a key is a position, as in `ORDER BY 2`. Some engines also take `(2)` and `2 COLLATE x`.
 */
export function isOrdinal(key: Expr): boolean {
  const expr = unwrap(key);
  if (expr.kind === 'sequence') {
    return isText(expr.parts[1], 'collate') && isOrdinal(expr.parts[0]!);
  }
  return expr.kind === 'literal' && /^\d+$/.test(expr.text);
}

/** The select item that a sort key names by its position or by its bare name. */
export function itemNamedBy(key: Expr, block: Select): Item | undefined {
  if (key.kind === 'literal' && isOrdinal(key)) {
    const upTo = expandStars(block).items.slice(0, Number(key.text));
    return upTo.some((item) => item.expr.kind === 'star') ? undefined : upTo[Number(key.text) - 1];
  }
  if (!isBareName(key)) return undefined;
  const named = block.items.filter((item) => nameOfItem(item)?.key === key.name.key);
  return named.find((item) => item.alias) ?? named[0];
}

/** Whether the expression has an unqualified name that could be a select alias or a column. */
export function mayUseAlias(expr: Expr, block: Select): boolean {
  if (!holds(expr, Holds.column)) return false;
  return leaves(expr, Holds.column).some((leaf) => {
    const item = itemNamedBy(leaf, block);
    if (!item?.alias) return false;
    return item.expr.kind !== 'column' || item.expr.name.key !== item.alias.key;
  });
}

export function isBareName(expr: Expr): expr is Column {
  return expr.kind === 'column' && expr.path.length === 0;
}

/**
 * Whether an unqualified sort key could mean a column under a star as well as one that the block
 * names elsewhere. In `SELECT e.* ... ON d.id = e.dept ORDER BY id`, the key is `e.id` if that
 * exists, and otherwise `d.id`.
 */
export function mayBeShadowedByStar(key: Expr, block: Select): boolean {
  const name = unwrap(key);
  if (!isBareName(name) || itemNamedBy(name, block)) return false;
  const starred = starredSources(block);
  if (starred.length === 0) return false;
  const hasSameName = (leaf: Expr): boolean =>
    leaf.kind === 'column' &&
    leaf.path.length > 0 &&
    leaf.name.key === name.name.key &&
    !findSource(starred, leaf.path);
  return exprsOf(block).some((expr) => leaves(expr, Holds.column).some(hasSameName));
}

/**
 * Resolves a sort key's alias or position to an expression. Returns undefined if it is ambiguous.
 */
export function resolveKey(key: Expr, block: Select): Expr | undefined {
  const item = itemNamedBy(key, block);
  if (item) return item.expr;
  return isOrdinal(key) || mayUseAlias(key, block) || mayBeShadowedByStar(key, block)
    ? undefined
    : key;
}
