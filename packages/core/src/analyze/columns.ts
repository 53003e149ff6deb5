// Finds a query's output columns from the SQL alone, with no schema, and expands `*` where it can.

import type { Dialect } from '../dialect.js';
import { column, star } from '../tree/build.js';
import { Holds } from '../tree/nodes.js';
import type { Item, Name, Query, Select, Source, Star } from '../tree/nodes.js';
import { leaves } from '../tree/walk.js';
import {
  columnListOf,
  findSource,
  flatSources,
  mergesColumns,
  nameOf,
  queryOf,
} from './sources.js';

/** The name by which an outer query refers to a select item. */
export function nameOfItem({ alias, expr }: Item): Name | undefined {
  return alias ?? (expr.kind === 'column' ? expr.name : undefined);
}

/** The SELECT that names a query's columns: for a set operation, its first branch. */
export function namingSelect(query: Query | undefined): Select | undefined {
  if (query?.kind === 'compound') return namingSelect(query.branches[0]!.query);
  return query?.kind === 'select' ? query : undefined;
}

export function hasStar(block: Select): boolean {
  return block.items.some((item) => item.expr.kind === 'star');
}

export function isBareStar({ expr }: Item): boolean {
  return expr.kind === 'star' && expr.path.length === 0;
}

/** Whether a table has this column and `*` leaves it out, as with `ctid` or `rowid`. */
export function isSystemColumn({ key }: Name, { rows }: Dialect): boolean {
  return rows.systemColumns?.includes(key) ?? false;
}

/** The sources whose columns a `*` or a `t.*` selects. */
export function sourcesUnder({ path }: Star, block: Select): readonly Source[] {
  const sources = flatSources(block.from);
  if (path.length === 0) return sources;
  const named = findSource(sources, path);
  return named ? [named] : [];
}

/**
 * No engine allows a query more columns than this. The cap stops `*` over joined CTEs from
 * doubling at each level.
 */
const MAX_COLUMNS = 5000;
const knownNames = new WeakMap<Query, readonly Name[] | undefined>();

/** A query's column names, if the SQL alone gives them all and no two are the same. */
export function outputNames(query: Query | undefined): readonly Name[] | undefined {
  const block = namingSelect(query);
  if (!block) return undefined;
  if (knownNames.has(block)) return knownNames.get(block);
  const names = expandStars(block).items.map(nameOfItem);
  const keys = new Set(names.map((name) => name?.key));
  const isKnown = !keys.has(undefined) && keys.size === names.length && keys.size <= MAX_COLUMNS;
  knownNames.set(block, isKnown ? (names as Name[]) : undefined);
  return knownNames.get(block);
}

export function columnsOf(source: Source): readonly Name[] | undefined {
  const own = outputNames(queryOf(source));
  const listed = columnListOf(source);
  // A column list may name only the first few columns.
  return listed ? (listed.length === own?.length ? listed : undefined) : own;
}

/** Rewrites `*` as `a.*, b.*`, unless USING or NATURAL merges columns. */
export function qualifyStars(block: Select): Select {
  if (!block.items.some(isBareStar) || mergesColumns(block.from)) return block;
  const names = flatSources(block.from).map(nameOf);
  if (names.length === 0 || names.includes(undefined)) return block;
  const stars = names.map((name) => ({ expr: star(name) }));
  return { ...block, items: block.items.flatMap((item) => (isBareStar(item) ? stars : [item])) };
}

/** Replaces each star whose columns are known with those columns, and leaves the other stars. */
export function expandStars(block: Select): Select {
  if (!hasStar(block)) return block;
  const items = qualifyStars(block).items.flatMap((item) => {
    if (item.expr.kind !== 'star' || item.expr.path.length === 0) return [item];
    const [source] = sourcesUnder(item.expr, block);
    const names = source && columnsOf(source);
    return names?.map((name) => ({ expr: column(nameOf(source!), name) })) ?? [item];
  });
  return { ...block, items };
}

/** The sources that the block selects with a star whose columns are unknown. */
export function starredSources(block: Select): Source[] {
  return expandStars(block).items.flatMap(({ expr }) =>
    expr.kind === 'star' ? sourcesUnder(expr, block) : [],
  );
}

/** Whether the item has the name of a column in it, as `d.name` and `pay * 2 AS pay` do. */
export function isNamedAfterColumn(item: Item): boolean {
  const key = nameOfItem(item)?.key;
  return leaves(item.expr, Holds.column).some(
    (leaf) => leaf.kind === 'column' && leaf.name.key === key,
  );
}

const repeats = new WeakMap<readonly Item[], boolean>();

/**
 * Whether two of the query's columns could have one name, as in `SELECT e.*, d.name`. A new alias,
 * such as `ROWNUM AS rn`, is assumed not to clash with a column under a star.
 */
export function mayRepeatNames(query: Query): boolean {
  const block = namingSelect(query);
  if (!block) return false;
  // The cache is keyed by the select list, which survives when `narrow` copies the block.
  if (repeats.has(block.items)) return repeats.get(block.items)!;
  const { items } = expandStars(block);
  const keys = items.flatMap((item) => nameOfItem(item)?.key ?? []);
  const hasBareColumn = items.some(isNamedAfterColumn);
  const mayRepeat =
    new Set(keys).size < keys.length || starredSources(block).length + Number(hasBareColumn) > 1;
  if (!hasStar(block)) repeats.set(block.items, mayRepeat);
  return mayRepeat;
}
