// Wraps a query as `SELECT ... FROM (query) q`, so that its finished rows can be filtered or
// numbered, and keeps its result columns as they were.

import {
  expandStars,
  hasStar,
  isSystemColumn,
  nameOfItem,
  namingSelect,
  qualifyStars,
  starredSources,
} from '../../analyze/columns.js';
import { itemNamedBy } from '../../analyze/order.js';
import { findSource, flatSources } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import { column, select, star, view } from '../../tree/build.js';
import { sameExpr } from '../../tree/equal.js';
import {
  Holds,
  type Compound,
  type Expr,
  type Item,
  type Name,
  type Select,
} from '../../tree/nodes.js';
import { leaves, mapFirstSelect } from '../../tree/walk.js';
import type { HiddenNames } from './hidden-columns.js';

export type RowQuery = Select | Compound;

export const VIEW: Name = { text: 'q', key: 'q' };

/** The item's name, unless it is in single quotes, since a query cannot refer to such an alias. */
function usableName(item: Item): Name | undefined {
  const name = nameOfItem(item);
  return name?.text.startsWith("'") ? undefined : name;
}

/**
 * `d.name` and `d.name AS name` may repeat a column behind `*`. Any other alias is taken to be new.
 */
function mayBeUnderStar(item: Item, block: Select): boolean {
  return (
    hasStar(block) && item.expr.kind === 'column' && item.expr.name.key === nameOfItem(item)!.key
  );
}

/** The name of the one result column that holds this value, if there surely is one. */
export function resultName(expr: Expr, block: Select, dialect: Dialect): Name | undefined {
  const named = (key: string): Item[] =>
    block.items.filter((each) => nameOfItem(each)?.key === key);
  // A `*` may bring a column of any name, so beside one no listed name is surely unique.
  for (const item of hasStar(block) ? [] : block.items) {
    const name = sameExpr(item.expr, expr) ? usableName(item) : undefined;
    if (name && named(name.key).length === 1) return name;
  }
  if (expr.kind !== 'column' || named(expr.name.key).length > 0) return undefined;
  const [starred, sources] = [starredSources(block), flatSources(block.from)];
  const source = sources.length === 1 ? sources[0] : findSource(sources, expr.path);
  const isStarred = starred.length === 1 && starred[0] === source;
  return isStarred && !isSystemColumn(expr.name, dialect) ? expr.name : undefined;
}

/**
 * Adds items to the select list. On Oracle a bare `*` is qualified, as it must otherwise stand
 * alone.
 */
export function withItems(block: Select, added: readonly Item[], dialect: Dialect): Select {
  const { items } = dialect.nativeRownum ? qualifyStars(block) : block;
  return { ...block, items: [...items, ...added] };
}

/** Adds the values that the block does not select yet, and returns each one's column name. */
export function expose(
  block: Select,
  values: readonly Expr[],
  dialect: Dialect,
  names: HiddenNames,
): { block: Select; columns: Name[] } {
  const added: Item[] = [];
  const columns = values.map((expr) => {
    const name = resultName(expr, block, dialect);
    if (name) return name;
    refuseUnselected(expr, block);
    const alias = names.fresh();
    added.push({ expr, alias });
    return alias;
  });
  return { block: withItems(block, added, dialect), columns };
}

/** Under DISTINCT, adding a column would add rows, unless the selected columns decide its value. */
export function refuseUnselected(expr: Expr, block: Select): void {
  if (!block.distinct || block.modifiers?.kind === 'sequence') return;
  const isSelected = (value: Expr): boolean =>
    block.items.some(({ expr: item }) => {
      if (value.kind !== 'column' || (item.kind !== 'star' && item.kind !== 'column')) {
        return sameExpr(item, value);
      }
      const [table, its] = [item.path.at(-1)?.key, value.path.at(-1)?.key];
      return (
        (!table || !its || table === its) &&
        (item.kind === 'star' || item.name.key === value.name.key)
      );
    });
  if (isSelected(expr) || leaves(expr, Holds.column).every(isSelected)) return;
  const message =
    'Under DISTINCT, a value that is not selected gives the rows no definite order. Select it, or group the rows and sort by its MIN or MAX.';
  throw new Refusal('UNSUPPORTED_SHAPE', message, block.at);
}

/**
 * Gives a query the unique column names that a view needs. `items` is the select list that reads it
 * under the alias `VIEW`, and puts the names back.
 */
export function asView<Query extends RowQuery>(
  query: Query,
  dialect: Dialect,
  names: HiddenNames,
): { query: Query; items: Item[] } {
  const written = namingSelect(query);
  const expanded = written && expandStars(written);
  const block = expanded && !hasStar(expanded) ? expanded : written;
  const isListed = block?.items.every(usableName);
  if (!block || (!isListed && dialect.views.repeatedNames === 'kept')) {
    return { query, items: [{ expr: star(VIEW) }] };
  }
  const seen = new Set<string>();
  const items: Item[] = [];
  const inner = block.items.map((item) => {
    const name = usableName(item);
    const clashes = name && (seen.has(name.key) || mayBeUnderStar(item, block));
    const alias = clashes ? names.fresh() : name;
    if (name) seen.add(name.key);
    if (clashes) items.push({ expr: column(VIEW, alias!), alias: name });
    else if (isListed) items.push({ expr: column(VIEW, name!) });
    else if (!items.some(({ expr }) => expr.kind === 'star')) items.push({ expr: star(VIEW) });
    return clashes ? { expr: item.expr, alias } : item;
  });
  const orderBy = block.orderBy.map((key) => {
    const index = block.items.indexOf(itemNamedBy(key.expr, block)!);
    return inner[index] === block.items[index]
      ? key
      : { ...key, expr: column(undefined, inner[index]!.alias!) };
  });
  return { query: mapFirstSelect(query, () => ({ ...block, items: inner, orderBy })), items };
}

/** `SELECT items FROM (query) q`. WITH and any trailing options move to the outer block. */
export function selectFromView(items: readonly Item[], query: RowQuery): Select {
  const inner = { ...query, with: undefined, tail: undefined };
  return select(items, [view(inner, VIEW)], { at: query.at, with: query.with, tail: query.tail });
}

/** Drops a view's ORDER BY, unless a LIMIT or DISTINCT ON picks rows by it. */
export function withoutNeedlessSort(block: Select): Select {
  return block.limit || block.modifiers?.kind === 'sequence' ? block : { ...block, orderBy: [] };
}

/** A block with the same rows and columns, in which each of the values is a plain column. */
export function throughView(
  block: Select,
  values: readonly Expr[],
  dialect: Dialect,
  names: HiddenNames,
): { block: Select; columns: Expr[] } {
  const { query, items } = asView(withoutNeedlessSort(block), dialect, names);
  const exposed = expose(query, values, dialect, names);
  return {
    block: selectFromView(items, exposed.block),
    columns: exposed.columns.map((name) => column(VIEW, name)),
  };
}
