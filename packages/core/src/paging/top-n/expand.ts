// Expands the marker of a row range into SQL with ROWNUM, or with a window for `per`. A hook calls
// it on a compiled statement, just before lowering.

import {
  hasStar,
  mayRepeatNames,
  nameOfItem,
  outputNames,
  sourcesUnder,
} from '../../analyze/columns.js';
import { isBareName, itemNamedBy } from '../../analyze/order.js';
import { findSource, onlyView, queryOf, sourcesOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { Refusal } from '../../errors.js';
import type { Target } from '../../pipeline/run.js';
import {
  ascending,
  call,
  castToInteger,
  column,
  group,
  integer,
  operation,
  phrase,
  rownum,
  select,
  selectAll,
  sequence,
  star,
  text,
  verbOf,
  view,
} from '../../tree/build.js';
import { allOf, andAlso } from '../../tree/conditions.js';
import {
  Holds,
  type Expr,
  type Item,
  type Name,
  type Query,
  type Select,
  type SortKey,
} from '../../tree/nodes.js';
import { leaves, mapChildren } from '../../tree/walk.js';
import { supplyRangeExpander, type RangeExpander } from './expander-slot.js';
import { failsIfPresent, hasColumn } from '../shared/column-probes.js';
import { dropHidden, HiddenNames, rowsOf } from '../shared/hidden-columns.js';
import { findSort, refuseLock } from '../shared/sort.js';
import {
  bindValues,
  cacheOf,
  printUnbound,
  withScript,
  type UnboundSql,
  type BoundedCache,
  type HookedInstance,
} from '../shared/sql-text.js';
import { asView, throughView, VIEW, type RowQuery } from '../shared/inline-view.js';

/**
 * The helpers write this marker for a range of rows, since a builder may not know its dialect yet:
 *
 *     SELECT marker(skip, last, per...) AS place FROM (query) q
 *
 * On an instance that was not hooked, the database rejects it with a message that names the cure.
 */
const RANGE_MARKER = 'rownum_cut_needs_withRownum';

/** The marker's name. From the first call on, hooks expand it. */
export function rangeMarker(): string {
  supplyRangeExpander(EXPANDER);
  return RANGE_MARKER;
}

interface MarkedRange {
  readonly query: RowQuery;
  readonly skip: Expr;
  readonly last: Expr;
  readonly per: readonly Expr[];
  readonly numberAlias: Name | undefined;
}

export function writeMarker(query: RowQuery, skip: Expr, last: Expr): Select {
  const marker = call(text(rangeMarker()), Holds.unknownCall, [group([skip, last])]);
  return select([{ expr: marker }], [view(query, VIEW)]);
}

function readMarker(block: Query): MarkedRange | undefined {
  if (block.kind !== 'select') return undefined;
  const { expr, alias } = block.items[0]!;
  if (expr.kind !== 'call' || expr.name.text !== RANGE_MARKER || expr.parts[0]?.kind !== 'group') {
    return undefined;
  }
  const [skip, last, ...per] = expr.parts[0].parts;
  return { query: onlyView(block) as RowQuery, skip: skip!, last: last!, per, numberAlias: alias };
}

type ExpandedSql = UnboundSql & { readonly hidesColumns: boolean };

const expansions = new WeakMap<HookedInstance, BoundedCache<ExpandedSql>>();
/** The instances whose results may have hidden columns. The others' results are not searched. */
const instancesWithHidden = new WeakSet<HookedInstance>();

const EXPANDER: RangeExpander = {
  expand(sql, bindings, instance) {
    if (!sql.includes(RANGE_MARKER)) return undefined;
    const unbound = cacheOf(expansions, instance).get(sql, () =>
      expandMarkers(sql, instance.target),
    );
    if (unbound.hidesColumns) instancesWithHidden.add(instance);
    return bindValues(unbound, bindings);
  },
  tidy(result, instance) {
    if (instancesWithHidden.has(instance)) dropHidden(rowsOf(result), instance.target.dialect);
  },
};

/** Expands every marker in a statement, innermost first. */
function expandMarkers(sql: string, target: Target): ExpandedSql {
  const { dialect } = target;
  const names = new HiddenNames(sql);
  const ranges = new Map<Query | undefined, MarkedRange>();
  const hiding = new Set<Query>();
  const expand = (original: Query): Query => {
    let query = mapChildren(original, expand);
    const range = readMarker(query);
    if (range) {
      refuseLock(range.query, dialect, range.per);
      const { block, hides } =
        range.per.length > 0
          ? rangeOfEachGroup(range, dialect, names)
          : rangeOfWhole(range, dialect, names);
      ranges.set(block, range);
      if (hides) hiding.add(block);
      return block;
    }
    const read = query.kind === 'select' && ranges.get(onlyView(query));
    if (read) {
      refuseLock(query, dialect, read.per);
      query = simplifyReader(query as Select, dialect);
    }
    if (passesHidden(query, hiding)) hiding.add(query);
    return query;
  };
  return withScript(sql, target, (script) => {
    const unbound = printUnbound({ ...script, statements: script.statements.map(expand) }, target);
    return { ...unbound, hidesColumns: hiding.size > 0 };
  });
}

interface ExpandedRange {
  readonly block: Select;
  /** The block's `*` brings out hidden columns. */
  readonly hides?: boolean;
}

/** `SELECT * FROM (query) q WHERE ROWNUM <= last OFFSET skip ROWS`. */
function rangeOfWhole(range: MarkedRange, dialect: Dialect, names: HiddenNames): ExpandedRange {
  const { query, skip, last, numberAlias } = range;
  const { at } = query;
  const where = operation('<=', [rownum(at), last]);
  const numbered = (rows: RowQuery, alias: Name | undefined): Select =>
    select(
      alias ? [{ expr: star(VIEW) }, { expr: rownum(at), alias }] : [{ expr: star() }],
      [view(rows, VIEW)],
      { at, where },
    );
  if (!dialect.nativeRownum || !mayRepeatNames(query)) {
    // Lowering makes `OFFSET n ROWS` part of the range, and prints it in the dialect's own words.
    return { block: { ...numbered(query, numberAlias), tail: phrase`offset ${skip} rows` } };
  }
  // Oracle takes a repeated column name neither in a view nor beside OFFSET, so the rows are
  // numbered in a view with unique names.
  const unique = asView(query, dialect, names);
  const number = names.fresh();
  const block = keepRange(
    numbered(unique.query, number),
    unique.items,
    column(VIEW, number),
    range,
    dialect,
  );
  return { block, hides: hasStar(block) };
}

/**
 * Numbers the rows with `row_number() OVER (PARTITION BY per ORDER BY keys)`, and keeps the range.
 */
function rangeOfEachGroup(range: MarkedRange, dialect: Dialect, names: HiddenNames): ExpandedRange {
  const guards: Expr[] = [];
  const has = hasColumn((source, name, isSafeToMiss) => {
    if (!isSafeToMiss && !dialect.nativeRownum) guards.push(failsIfPresent(source, name));
    return false;
  });
  const { block: sorted, keys } = findSort(range.query, dialect, names, has, (found) => ({
    ...found,
    block: { ...found.block, where: andAlso(found.block.where, guards) },
  }));
  const per = range.per.map((name) => itemNamedBy(name, sorted)?.expr ?? underStar(name, sorted));
  const { block, columns } = throughView(
    sorted,
    [...keys.map(({ value }) => value), ...per],
    dialect,
    names,
  );
  const order = keys.map(({ direction }, index) => ({ expr: columns[index]!, direction }));
  const number = column(VIEW, names.fresh());
  const items = [
    { expr: star(VIEW) },
    { expr: numberInGroup(columns.slice(keys.length), order), alias: number.name },
  ];
  const kept = keepRange({ ...block, items }, block.items, number, range, dialect);
  const ordered = { ...kept, orderBy: [...order, ascending(number)] };
  const hides = hasStar(kept);
  if (dialect.nativeRownum) return { block: ordered, hides };
  // `ROWNUM >= 1` always holds. It makes lowering keep this order for whatever reads the view.
  const where = operation('>=', [rownum(block.at), integer(1)]);
  return {
    block: selectAll([view(ordered, VIEW)], { at: block.at, where }),
    hides,
  };
}

/** A `per` name that is not in the select list belongs to the table of its only `*`. */
function underStar(name: Expr, block: Select): Expr {
  const [only, ...others] = block.items.flatMap(({ expr }) => (expr.kind === 'star' ? [expr] : []));
  return isBareName(name) && only && others.length === 0 ? { ...name, path: only.path } : name;
}

function numberInGroup(per: readonly Expr[], order: readonly SortKey[]): Expr {
  const list = (opening: string, keys: readonly Expr[]): Expr[] =>
    keys.flatMap((key, index) => [text(index === 0 ? opening : ','), key]);
  const keys = order.map(({ expr, direction }) =>
    direction ? sequence([expr, text(direction)]) : expr,
  );
  const window = group([sequence([...list('partition by', per), ...list('order by', keys)])]);
  return call(text('row_number'), Holds.window | Holds.sortingWindow, [
    group([]),
    text('over'),
    window,
  ]);
}

/** `SELECT items FROM (numbered) q WHERE number > skip AND number <= last`. */
function keepRange(
  numbered: Select,
  items: readonly Item[],
  number: Expr,
  { skip, last, numberAlias }: MarkedRange,
  dialect: Dialect,
): Select {
  const shown = numberAlias
    ? [
        ...items.filter((item) => nameOfItem(item)?.key !== numberAlias.key),
        { expr: castToInteger(number, dialect.numbers.integerType), alias: numberAlias },
      ]
    : items;
  const where = allOf([operation('>', [number, skip]), operation('<=', [number, last])]);
  return select(shown, [view(numbered, VIEW)], { at: numbered.at, where });
}

/** Simplifies the block that selects from a range, which the user may have added to. */
function simplifyReader(block: Select, dialect: Dialect): Select {
  const range = onlyView(block) as Select;

  // Kysely lists the columns for `jsonArrayFrom`. Lowering can merge the views only under a `*`.
  const listed = block.items.map(({ expr, alias }) =>
    expr.kind === 'column' && !alias ? expr.name.key : '',
  );
  const isAll =
    outputNames(range)
      ?.map(({ key }) => key)
      .join() === listed.join();
  const reader = isAll ? { ...block, items: [{ expr: star() }] } : block;
  return dialect.nativeRownum && mayRepeatNames(range) && addsNothing(reader) ? range : reader;
}

function addsNothing(block: Select): boolean {
  const { items, distinct, where, groupBy, having, orderBy, limit, tail, into, hint } = block;
  const clauses = [
    block.with,
    distinct,
    where,
    groupBy[0],
    having,
    orderBy[0],
    limit,
    tail,
    into,
    hint,
  ];
  return items.length === 1 && items[0]!.expr.kind === 'star' && !clauses.some(Boolean);
}

/**
 * Whether the query passes on hidden columns from the queries in `hiding`. They can be dropped from
 * a result, but not from a whole-row value, a DISTINCT, a UNION or an INSERT, so those are refused.
 */
function passesHidden(query: Query, hiding: ReadonlySet<Query>): boolean {
  if (hiding.size === 0) return false;
  const sources = sourcesOf(query).filter((source) => hiding.has(queryOf(source)!));
  const items = query.kind === 'select' && sources.length > 0 ? query.items : [];
  const passes = items.some(
    ({ expr }) =>
      expr.kind === 'star' &&
      sourcesUnder(expr, query as Select).some((each) => sources.includes(each)),
  );
  const isWholeRow = (leaf: Expr): boolean => {
    if (leaf.kind === 'star') return findSource(sources, leaf.path) !== undefined;
    return isBareName(leaf) && findSource(sources, [leaf.name]) !== undefined;
  };
  const showsHidden = (): boolean => {
    if (query.kind === 'compound') return query.branches.some((each) => hiding.has(each.query));
    if (query.kind === 'command') {
      const reads = query.parts.some((part) => part.kind === 'subquery' && hiding.has(part.query));
      return reads && verbOf(query) !== 'explain';
    }
    if (query.kind === 'select' && query.distinct && passes) return true;
    return items.some(
      ({ expr }) => expr.kind !== 'star' && leaves(expr, Holds.column).some(isWholeRow),
    );
  };
  if (!showsHidden()) return passes;
  const message =
    "The helper's own numbering would show here among the columns behind a `*`. List the query's columns, each with a name.";
  throw new Refusal('NEEDS_COLUMN_LIST', message, query.at);
}
