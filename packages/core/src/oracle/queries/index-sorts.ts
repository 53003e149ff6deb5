// Lets an index serve the first rows of a sort, where sorting as Oracle does would keep it from that.

import { isOrdinal } from '../../analyze/order.js';
import { freeReferences } from '../../analyze/references.js';
import { rewrite, TOP } from '../../analyze/scope.js';
import { isGrouped } from '../../analyze/shape.js';
import {
  column,
  integer,
  operation,
  select,
  selectOver,
  subquery,
  view,
} from '../../tree/build.js';
import { allOf, conjuncts } from '../../tree/conditions.js';
import { Holds, type Expr, type Query, type Select, type SortKey } from '../../tree/nodes.js';
import { heldByQuery } from '../../tree/walk.js';
import type { Port } from '../port.js';
import { argumentsOf, nodesIn } from '../read/parts.js';
import { junction } from '../values/template.js';

/** Runs after the lowering, which turns a bound on ROWNUM into a LIMIT. */
export function sortByIndexes(statement: Query, port: Port): Query {
  const { nullFlags, indexedDates } = port.found;
  if (nullFlags.size + indexedDates.size === 0) return statement;
  const leave = (query: Query): Query =>
    (query.kind === 'select' &&
      (splitAtNullFlag(query, port) ??
        splitAtNullDate(query, port) ??
        narrowToFirstDates(query, port))) ||
    query;
  return rewrite(statement, TOP, { leave });
}

/** How many of a sorted block's first rows its limit needs, if that is known. */
function rowsNeeded(block: Select): number | undefined {
  const { count, offset = integer(0), ties } = block.limit ?? {};
  if (count?.kind !== 'literal' || offset.kind !== 'literal' || ties || isGrouped(block)) {
    return undefined;
  }
  return Number(count.text) + Number(offset.text);
}

/**
 * A sort by the canonical form of a date, or its MIN or MAX, would read every row. This keeps only
 * those that the index on the stored column shows to be near the front.
 */
function narrowToFirstDates(block: Select, { engine, found }: Port): Select | undefined {
  const key = extremeOf(block) ?? block.orderBy[0];
  const stored = key && found.indexedDates.get(key.expr);
  const needed = key === block.orderBy[0] ? rowsNeeded(block) : 1;
  if (!stored || !needed || !canRunTwice(block)) return undefined;
  const isDescending = key.direction.startsWith('desc');
  const lastNeeded = (test: Expr): Expr =>
    subquery(
      'scalar',
      select([{ expr: stored }], block.from, {
        where: allOf([test, ...conjuncts(block.where)]),
        orderBy: [{ expr: stored, direction: isDescending ? 'desc' : '' }],
        limit: { count: integer(1), offset: integer(needed - 1) },
      }),
    );
  const tests = engine.storedDates!.upTo(stored, isDescending, lastNeeded);
  if (mayStartWithNull(key)) {
    tests.push(operation('is null', [stored]));
  }
  return { ...block, where: allOf([junction('or', tests), ...conjuncts(block.where)]) };
}

/** A key with no NULLS clause is either never NULL, or has the engine's order, in which NULL is least. */
const mayStartWithNull = ({ direction }: SortKey): boolean =>
  direction === '' || direction.endsWith('first');

/** For a block with no groups whose only aggregate is one MIN or MAX: the sort whose first row gives it. */
function extremeOf(block: Select): SortKey | undefined {
  const calls = block.items
    .flatMap(({ expr }) => nodesIn(expr))
    .filter((node) => node.kind === 'call');
  const [call, other] = new Set(calls.filter(({ effect }) => effect === Holds.aggregate));
  if (!call || other || block.groupBy.length > 0 || block.having) return undefined;
  const direction = { min: 'nulls last', max: 'desc' }[call.name.word];
  return direction === undefined ? undefined : { expr: argumentsOf(call)[0]!, direction };
}

/**
 * Where NULLs are placed by a key of their own, no index can serve the sort. A lowered page then
 * reads the rows with a value and those with none apart, each from the index.
 *
 *     SELECT a FROM t ORDER BY k IS NULL, k LIMIT 10 OFFSET 20
 *     SELECT a FROM ((SELECT a, k FROM t WHERE k IS NOT NULL ORDER BY k LIMIT 30)
 *       UNION ALL (SELECT a, k FROM t WHERE k IS NULL LIMIT 30)) ORDER BY k IS NULL, k LIMIT 10 OFFSET 20
 */
function splitAtNullFlag(block: Select, port: Port): Select | undefined {
  const [flag, ...keys] = block.orderBy;
  if (!flag || !port.found.nullFlags.has(flag.expr)) return undefined;
  const split = splitAtNull({ ...block, orderBy: keys }, keys[0]!.expr, port, (branch) => branch);
  if (!split) return undefined;
  const isNull = operation('is null', [split.orderBy[0]!.expr]);
  return { ...split, orderBy: [{ ...flag, expr: isNull }, ...split.orderBy] };
}

/** Where a stored date's NULLs come first, all of them would otherwise be read and sorted. */
function splitAtNullDate(block: Select, port: Port): Select | undefined {
  const [key] = block.orderBy;
  const stored = key?.direction.endsWith('first') && port.found.indexedDates.get(key.expr);
  const narrowed = (branch: Select): Select => {
    const [first, ...rest] = branch.orderBy;
    const direction = first!.direction.replace('first', 'last');
    const ofValues = { ...branch, orderBy: [{ ...first!, direction }, ...rest] };
    return narrowToFirstDates(ofValues, port) ?? branch;
  };
  return stored ? splitAtNull(block, stored, port, narrowed) : undefined;
}

/** `tested` is NULL where the first key is. `improve` may rewrite the branch in which it is not. */
function splitAtNull(
  block: Select,
  tested: Expr,
  port: Port,
  improve: (branch: Select) => Select,
): Select | undefined {
  const [keys, needed] = [block.orderBy, rowsNeeded(block)];
  if (needed === undefined || !canRunTwice(block)) return undefined;

  const names = [...block.items, ...keys].map(() => port.fresh('col'));
  const items = [...block.items, ...keys].map(({ expr }, index) => ({
    expr,
    alias: names[index]!,
  }));
  const branchOf = (test: 'is null' | 'is not null', orderBy: readonly SortKey[]): Select =>
    select(items, block.from, {
      where: allOf([...conjuncts(block.where), operation(test, [tested])]),
      orderBy,
      limit: { count: integer(needed) },
    });
  const parenthesised = !!port.dialect.limits.inBranches;
  const branches = [improve(branchOf('is not null', keys)), branchOf('is null', keys.slice(1))].map(
    (query, index) => ({
      operator: index > 0 ? 'union all' : '',
      parenthesised,
      query: parenthesised ? query : selectOver(query, port.fresh('view')),
    }),
  );
  const alias = port.fresh('view');
  const read = names.map((name) => column(alias, name));
  const orderBy = keys.map((key, index) => ({ ...key, expr: read[block.items.length + index]! }));
  return {
    ...block,
    items: block.items.map((item, index) => ({ ...item, expr: read[index]! })),
    from: [view({ kind: 'compound', at: block.at, branches, orderBy: [] }, alias)],
    where: undefined,
    orderBy,
  };
}

/**
 * Whether the block's FROM and WHERE can be copied into a subquery and give the same rows there.
 */
function canRunTwice(block: Select): boolean {
  return (
    !(block.distinct || block.lock) &&
    !(heldByQuery(block) & (Holds.window | Holds.unknownCall | Holds.rownum)) &&
    block.from.every(({ relation }) => relation.kind === 'table') &&
    block.items.every(({ alias }) => alias) &&
    !block.orderBy.some(({ expr }) => isOrdinal(expr)) &&
    freeReferences(block).length === 0
  );
}
