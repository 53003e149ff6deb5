// Lowers ROWNUM to the engine's native counter, which is `rownum()` on MariaDB.

import { splitWhere } from '../../analyze/bounds.js';
import { isBareStar, qualifyStars } from '../../analyze/columns.js';
import { isRowIndependent } from '../../analyze/references.js';
import { isGrouped } from '../../analyze/shape.js';
import { flatSources, queryOf } from '../../analyze/sources.js';
import {
  ascending,
  column,
  holds,
  integer,
  operation,
  phrase,
  select,
  unionAll,
  view,
} from '../../tree/build.js';
import { allOf, andAlso, conjuncts, equals, fenced } from '../../tree/conditions.js';
import { Holds, type Expr, type Query, type Select, type Source } from '../../tree/nodes.js';
import { replaceRownum } from '../../tree/walk.js';
import type { Dialect } from '../../dialect.js';
import type { RuleContext } from '../context.js';
import { nativeCounter, rowNumber, withNumber } from '../counter.js';
import type { Names } from '../names.js';
import { protectViewOrder } from '../views/keep-order.js';

/**
 * Builds the block's WHERE with the native counter for ROWNUM, and its range as one more condition.
 */
export function countingWhere({ from, where, range }: Select, dialect: Dialect): Expr | undefined {
  const number = rowNumber(dialect, []);
  // If the planner made a join of `ROWNUM IN (SELECT ...)`, it would test it only once.
  const conditions = conjuncts(where && replaceRownum(where, number)).map((each) =>
    holds(each, Holds.subquery) ? fenced(each) : each,
  );
  if (range && range.take < Infinity) {
    // Uncast, the counter lets MariaDB stop early, but it then also overwrites a view's LIMIT.
    const counter = flatSources(from).some(queryOf)
      ? number
      : nativeCounter(dialect.numbering.counterFunction!);
    conditions.push(operation('<=', [counter, integer(range.take)]));
  }
  return allOf(conditions);
}

/**
 * Uses the engine's native counter, which counts accepted rows as Oracle does.
 *
 *     SELECT id FROM emp WHERE ROWNUM < pay   becomes   SELECT id FROM emp WHERE rownum() < pay
 *
 * This rule comes after those that add a view, because beside a sort or an aggregate it reads the
 * whole table.
 */
export function useEngineCounter(
  block: Select,
  { lowering: { dialect, names } }: RuleContext,
): Query | undefined {
  if (!dialect.numbering.counterFunction || block.range?.skip) return undefined;
  const ordered = testAfterJoins(protectViewOrder(block, dialect), names);
  if (!ordered) return undefined;
  const counted = withNumber(ordered, rowNumber(dialect, [], block.skipped));
  // An unindexed first key stops the engine from reading, and so counting, in sorted order.
  const unindexedKey = ascending(phrase`${nativeCounter(dialect.numbering.counterFunction)} * 0`);
  const sortsRows = block.orderBy.length > 0 && !isGrouped(block);
  return {
    ...counted,
    where: countingWhere(ordered, dialect),
    range: undefined,
    orderBy: sortsRows ? [unindexedKey, ...counted.orderBy] : counted.orderBy,
  };
}

/**
 * MariaDB tests a condition as soon as it has the tables that the condition names, so in a join it
 * would use a stale count. This ties the condition to one more table, which is joined last.
 */
function testAfterJoins(block: Select, names: Names): Select | undefined {
  const { filter, residual } = splitWhere(block.where);
  const sources = flatSources(block.from);
  if (sources.length < 2 || !residual || isRowIndependent(residual, sources)) return block;
  const { items } = qualifyStars(block);
  if (items.some(isBareStar)) return undefined;
  const { source, isWanted } = oneRowTable(names);
  const joins = { joiner: '', relation: { kind: 'joins', sources: block.from } } as const;
  const tied = allOf([isWanted, residual])!;
  return {
    ...block,
    items,
    from: [joins, { ...source, joiner: 'straight_join' }],
    where: andAlso(filter, [fenced(tied)]),
  };
}

/**
 * A table that forces a join order. It has two rows, of which `isWanted` picks one, because the
 * planner would treat a single row as a constant.
 */
export function oneRowTable(names: Names): { source: Source; isWanted: Expr } {
  const [alias, flag] = [names.fresh('view'), names.fresh('flag')];
  const row = (value: number): Select => select([{ expr: integer(value), alias: flag }], []);
  return {
    source: view(unionAll(row(1), row(0)), alias),
    isWanted: equals(column(alias, flag), integer(1)),
  };
}
