// Finds the ORDER BY that decides a query's order, and resolves its keys. It refuses a sort that a
// second statement could not repeat.

import { expandStars } from '../../analyze/columns.js';
import { withImpliedAliases } from '../../analyze/implied-names.js';
import { isOrdinal, isSorted } from '../../analyze/order.js';
import { passesOrder } from '../../analyze/shape.js';
import { flatSources, nameOf, onlySource, viewOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Refusal, RownumError } from '../../errors.js';
import { column } from '../../tree/build.js';
import {
  Holds,
  type Compound,
  type Expr,
  type Name,
  type Query,
  type Select,
  type SortKey,
} from '../../tree/nodes.js';
import { eachQuery, heldByQuery, mapLeaves, withView } from '../../tree/walk.js';
import type { HasColumn } from './column-probes.js';
import type { HiddenNames } from './hidden-columns.js';
import { namedValue, withoutAliases } from './sort-names.js';
import { isRandom } from './volatility.js';
import { asView, expose, selectFromView, withoutNeedlessSort } from './inline-view.js';

/** One key of a query's sort. `expr` is for its ORDER BY, where it may be an alias or a position. */
export interface ResolvedKey extends SortKey {
  /** The key as an expression over the block's sources, which WHERE can use. */
  readonly value: Expr;
  /**
   * `value` in the block that has the ORDER BY, and that block's first table, for the fingerprint.
   */
  readonly origin: { readonly value: Expr; readonly table: Name | undefined };
  readonly isNeverNull?: boolean;
}

/** A block with an ORDER BY of its own, and that sort's keys. */
export interface SortedBlock {
  readonly block: Select;
  readonly keys: readonly ResolvedKey[];
}

export function unsorted(): RownumError {
  const message =
    'The query has no ORDER BY, so its pages would be arbitrary. Add orderBy(), ending on a unique column.';
  return new RownumError('UNSORTED_QUERY', message);
}

/** The view whose rows the block passes on in their order. */
function feedingView(query: Query): Query | undefined {
  const source = query.kind === 'select' && passesOrder(query, Holds.nothing) && onlySource(query);
  return source ? viewOf(source) : undefined;
}

export function hasSort(query: Query | undefined): boolean {
  return query !== undefined && (isSorted(query) || hasSort(feedingView(query)));
}

/**
 * Finds the sort. If it is in a view, the view is made to return its keys and the outer block sorts
 * by them. `extend` may add keys in the block that has the ORDER BY.
 */
export function findSort(
  query: Query,
  dialect: Dialect,
  names: HiddenNames,
  has: HasColumn,
  extend: (sorted: SortedBlock) => SortedBlock = (sorted) => sorted,
): SortedBlock {
  if (!hasSort(query) || !('orderBy' in query)) throw unsorted();
  if (query.orderBy.length > 0) {
    const block =
      query.kind === 'select'
        ? withImpliedAliases(query, dialect)
        : sortedOutside(query, dialect, names);
    const keys = block.orderBy.map((key) => resolve(key, block, dialect, has));
    // A constant key orders nothing, and `ORDER BY 7` would be read as a position.
    const deciding = keys.filter(({ value }) => !isConstant(value));
    if (deciding.length === 0) throw unsorted();
    return extend({ block, keys: deciding });
  }
  const block = query as Select;
  const source = onlySource(block)!;
  const inner = findSort(feedingView(block)!, dialect, names, has, extend);
  const readsInOrder = heldByQuery(block) & (Holds.window | Holds.rownum | Holds.unknownCall);
  const kept = readsInOrder ? inner.block : withoutNeedlessSort(inner.block);
  const exposed = expose(
    kept,
    inner.keys.map(({ value }) => value),
    dialect,
    names,
  );
  const keys = inner.keys.map((key, index) => {
    const value = column(source.alias, exposed.columns[index]!);
    return { ...key, expr: value, value };
  });
  // Expanding `*` first keeps the keys that were added to the view out of the result.
  const { items } = expandStars(block);
  return {
    block: { ...block, items, from: [withView(source, exposed.block)], orderBy: keys },
    keys,
  };
}

/** Under ANSI_QUOTES, which ORACLE mode includes, MySQL's `"name"` is a column and not a string. */
function isConstant(value: Expr): boolean {
  return value.kind === 'bind' || (value.kind === 'literal' && !value.text.startsWith('"'));
}

/** Moves the sort and the limit of a set operation to a block that reads it. */
function sortedOutside(compound: Compound, dialect: Dialect, names: HiddenNames): Select {
  const { query, items } = asView({ ...compound, orderBy: [], limit: undefined }, dialect, names);
  const orderBy = compound.orderBy.map(({ expr, direction }) => ({
    expr: mapLeaves(expr, Holds.column, (leaf) =>
      leaf.kind === 'column' ? column(undefined, leaf.name) : leaf,
    ),
    direction,
  }));
  return { ...selectFromView(items, query), orderBy, limit: compound.limit };
}

function resolve(
  { expr, direction }: SortKey,
  block: Select,
  dialect: Dialect,
  has: HasColumn,
): ResolvedKey {
  const refuse = (message: string): never => {
    throw new Refusal('UNSUPPORTED_SHAPE', message, block.at);
  };
  if (direction.startsWith('using')) {
    refuse('A sort with USING cannot be followed. Sort with ASC or DESC.');
  }
  // MySQL's drivers write values into the SQL, where a number would be read as a position.
  if (expr.kind === 'bind') {
    refuse('A sort key is a bound value. Sort by a column or an expression.');
  }
  const named = namedValue(expr, block, dialect, has);
  if (!named && isOrdinal(expr)) {
    const message =
      'The sort names a column behind a `*` by its position. Sort by its name, or list the columns.';
    throw new Refusal('NEEDS_COLUMN_LIST', message, block.at);
  }
  const value = named ?? withoutAliases(expr, block, dialect, has);
  if (isRandom({ expr: value, sources: flatSources(block.from) })) {
    refuse(
      'The sort is random, so each statement would have another order. Sort by a hash of a column and a seed.',
    );
  }
  const [first] = flatSources(block.from);
  const table = first?.relation.kind === 'table' ? nameOf(first) : undefined;
  return { expr: named ? expr : value, direction, value, origin: { value, table } };
}

/** Refuses FOR UPDATE where the engine could not lock just the first rows of the sort. */
export function refuseLock(query: Query, dialect: Dialect, per: readonly Expr[] = []): void {
  if (!dialect.nativeRownum && per.length === 0) return;
  const cause = dialect.nativeRownum
    ? 'Oracle cannot lock the first rows of a sort'
    : 'With `per`, a lock would take every row of every group';
  eachQuery(query, (each) => {
    if (!('orderBy' in each) || !each.lock) return;
    const message = `${cause}. Select the rows' keys with the helper, and lock the table WHERE its key is IN those.`;
    throw new Refusal('UNSUPPORTED_SHAPE', message, each.at);
  });
}
