// Rewrites the row limits that an engine lacks: WITH TIES, PERCENT, and a subquery as the count.

import {
  aggregateCall,
  column,
  holds,
  integer,
  select,
  selectOver,
  star,
  subquery,
  view,
} from '../../tree/build.js';
import { allOf, conjuncts } from '../../tree/conditions.js';
import {
  Holds,
  type Compound,
  type Ending,
  type Expr,
  type Item,
  type Query,
  type Select,
  type SortKey,
} from '../../tree/nodes.js';
import { heldByQuery, mapExprsOf } from '../../tree/walk.js';
import { isAggregate } from '../functions/aggregates.js';
import { isDescending, writeAggregate } from '../read/aggregate-calls.js';
import { FROM_DUAL, oracle } from '../read/template.js';
import { folded } from '../values/value.js';
import { outputHas, type Rewrite, type Rewriting } from './rewriting.js';
import { isRandom, itemAt, queryHas, rowClauses, RowView, spelledOut } from './views.js';

function isRewritten({ limit }: Ending, rewriting: Rewriting): boolean {
  const { count, offset, ties, percent } = limit ?? {};
  return (
    (!!(ties || percent) && !!offset) ||
    (!!ties && !(rewriting.has('WITH TIES') && isCount(count, rewriting))) ||
    (!!percent && !rewriting.has('PERCENT')) ||
    [count, offset].some((each) => holds(each, Holds.subquery))
  );
}

/** An engine's own WITH TIES reads NULL, a fraction or a negative number otherwise than Oracle. */
function isCount(count: Expr | undefined, rewriting: Rewriting): boolean {
  const value = count && rewriting.valueOf(count, FROM_DUAL);
  const test = value && folded('is a count', [value], (each) => /^\d+$/.test(String(each)));
  return !!test && rewriting.port.assume(test) === true;
}

/** Moves such a limit of a set operation to a block around it. */
export function limitOutside(compound: Compound, rewriting: Rewriting): Query | undefined {
  if (!isRewritten(compound, rewriting)) return undefined;
  const { at, orderBy, limit } = compound;
  const rows = { ...compound, orderBy: [], limit: undefined };
  return selectOver(rows, rewriting.port.fresh('view'), [], { at, orderBy, limit });
}

/**
 * Numbers or ranks the rows in a view, and keeps those within the limit.
 *
 *     SELECT a FROM t ORDER BY k FETCH FIRST 3 ROWS WITH TIES
 *     SELECT a FROM (SELECT a, k, RANK() OVER (ORDER BY k) r FROM (SELECT a, k FROM t))
 *     WHERE r <= 3 ORDER BY k
 */
export const rewriteRowLimit: Rewrite = (written, rewriting) => {
  // With no ORDER BY, Oracle returns no ties.
  if (written.limit?.ties && written.orderBy.length === 0) {
    return { ...written, limit: { ...written.limit, ties: false } };
  }
  if (!isRewritten(written, rewriting)) return undefined;
  const { port } = rewriting;
  const { limit, orderBy, ...block } = spelledOut(written, rewriting);
  const { count, offset, ties, percent } = limit!;

  const alias = port.fresh('view');
  const items: Item[] = [];
  const selected = (expr: Expr): Expr => {
    items.push({ expr, alias: port.fresh('col') });
    return column(alias, items.at(-1)!.alias!);
  };
  const columns = block.items.map((item) => ({ ...item, expr: selected(item.expr) }));
  const order = mapExprsOf(orderBy, (key) => itemAt(key, columns)?.expr ?? selected(key));

  const ranked = new RowView(port);
  const over = (name: string, args: Expr[], keys?: readonly SortKey[]): Expr =>
    ranked.pass(writeAggregate({ name, args, window: { partition: [], order: keys } }));
  const skipped = offset ? oracle`greatest(trunc(${offset}), 0)` : integer(0);
  const tests = offset ? [oracle`${over('row_number', [], order)} > ${skipped}`] : [];
  if (count) {
    const taken = percent ? oracle`ceil(${over('count', [star()])} * ${count} / 100)` : count;
    const last = offset ? oracle`${skipped} + ${taken}` : taken;
    tests.push(oracle`${over(ties ? 'rank' : 'row_number', [], order)} <= ${last}`);
    // If no row is taken, there is none to tie with.
    if (ties && offset) tests.push(oracle`${taken} >= 1`);
  }
  const pass = (expr: Expr): Expr => ranked.pass(expr);
  const [own, keys] = [mapExprsOf(columns, pass), mapExprsOf(order, pass)];
  const where = allOf([
    ...conjuncts(block.where),
    ...nearTheFront({ ...block, orderBy, limit }, rewriting),
  ]);
  const rows = view({ ...block, items, where, orderBy: [] }, alias);
  return select(own, [ranked.source({ from: [rows] })], {
    at: block.at,
    where: allOf(tests),
    orderBy: keys,
  });
};

/**
 * A test that the first rows and their ties pass, so that only those are ranked and an index can find
 * them: `k <= (SELECT MAX(k) FROM (<the first rows>)) OR k IS NULL`.
 */
function nearTheFront(block: Select, rewriting: Rewriting): Expr[] {
  const { count, offset, percent } = block.limit!;
  const [first] = block.orderBy;
  const key = first && (itemAt(first.expr, block.items)?.expr ?? first.expr);
  const isPlain =
    !(offset || percent || block.distinct || block.hierarchy || block.having) &&
    block.groupBy.length === 0 &&
    !outputHas(block, isAggregate) &&
    !(heldByQuery(block) & (Holds.rownum | Holds.window | Holds.unknownCall | Holds.subquery)) &&
    block.from.every(({ relation }) => relation.kind === 'table') &&
    !queryHas(block, isRandom);
  if (!isPlain || key?.kind !== 'column') return [];
  const front = new RowView(rewriting.port);
  const own = front.pass(key);
  const rows = front.source({
    ...rowClauses(block),
    orderBy: [{ ...first!, expr: integer(1) }],
    limit: { count },
  });
  const last = aggregateCall(isDescending(first!) ? 'min' : 'max', own);
  const bound = subquery('scalar', select([{ expr: last }], [rows]));
  const isNear = isDescending(first!) ? oracle`${key} >= ${bound}` : oracle`${key} <= ${bound}`;
  return [
    rewriting.valueOf(key, block.from)?.nullable === false
      ? isNear
      : oracle`${isNear} or ${key} is null`,
  ];
}
