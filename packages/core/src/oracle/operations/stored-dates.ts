// SQLite has no type for dates, so one column may hold them in several forms. They are compared in
// one canonical form, and a coarse range on the column as it is stored lets its index serve.

import { isCorrelated } from '../../analyze/references.js';
import { isGrouped } from '../../analyze/shape.js';
import { column, holds, operation, plainName, select, subquery } from '../../tree/build.js';
import { allOf } from '../../tree/conditions.js';
import { Holds, type Expr, type Name, type Query, type Source } from '../../tree/nodes.js';
import { heldByQuery } from '../../tree/walk.js';
import { Port } from '../port.js';
import { fingerprint, someNode } from '../read/parts.js';
import { junction, sql } from '../values/template.js';
import { nullable, predicate, valueOf, type DateRange, type Value } from '../values/value.js';
import { reuse } from './reuse.js';

const COSTLY = Holds.subquery | Holds.unknownCall | Holds.rownum;
/** Each date of an IN list gets ranges of its own, up to this many. */
const MAX_POINTS = 50;

/** Reads a date column in its canonical form, and keeps the bare column as `stored`. */
export function storedDate(port: Port, value: Value): Value {
  const { storedDates } = port.engine;
  if (!storedDates) return { ...value, kind: 'date' };
  const expr = reuse(port, [{ ...value, kind: 'unknown' }], storedDates.canonical);
  if (value.origin?.column.isIndexed && value.expr.kind === 'column') {
    port.found.indexedDates.set(expr, value.expr);
  }
  return { ...value, kind: 'date', stored: value.expr, expr };
}

/** Whether a subquery gives the same at each of several evaluations, and is likely to take no time. */
function isQuickLookup(query: Query, { found }: Port): boolean {
  if (query.kind !== 'select' || query.from.length !== 1 || isCorrelated(query)) return false;
  if (query.from[0]!.relation.kind !== 'table' || heldByQuery(query) & COSTLY) return false;
  const isIndexed = (node: Expr): boolean => found.indexedDates.has(node);
  return !isGrouped(query) || (!query.where && someNode(query.items[0]!.expr, isIndexed));
}

/** Whether a range from this bound, which writes it out several times, can be expected to pay. */
function isWorthRange(port: Port, { origin }: Value, { expr }: Value): boolean {
  const hasIndex = !origin || !!origin.column.isIndexed;
  if (!holds(expr, COSTLY)) return hasIndex || !holds(expr, Holds.column);
  if (!origin?.column.isIndexed || holds(expr, Holds.unknownCall | Holds.rownum | Holds.column)) {
    return false;
  }
  return !someNode(expr, (node) => node.kind === 'subquery' && !isQuickLookup(node.query, port));
}

/** The range that `date <comparator> bound` keeps a stored date within. */
export function rangeOf(port: Port, date: Value, comparator: string, bound: Value): DateRange[] {
  if (
    date.stored?.kind !== 'column' ||
    /<>|!=/.test(comparator) ||
    !isWorthRange(port, date, bound)
  ) {
    return [];
  }
  const [from, to] = [
    comparator[0] !== '<' && { from: bound },
    comparator[0] !== '>' && { to: bound },
  ];
  return [{ stored: date.stored, ...from, ...to }];
}

/** The ranges that `date IN (members)` keeps a stored date within. */
export function rangesAmong(port: Port, date: Value, members: readonly Value[]): DateRange[] {
  const among = members.flatMap((each) => rangeOf(port, date, '=', each));
  const isAll = among.length === members.length && among.length <= MAX_POINTS;
  return isAll && date.origin?.column.isIndexed ? [{ stored: date.stored!, among }] : [];
}

/** A condition that filters rows, with one range in front of it for each stored date that it bounds. */
export function withDateRanges({ engine }: Port, { expr, dateRanges = [] }: Value): Expr {
  const merged = new Map<string, DateRange>();
  for (const range of dateRanges) {
    const key = fingerprint(range.stored);
    merged.set(key, { ...range, ...merged.get(key) });
  }
  const ranges = [...merged.values()].map((each) =>
    junction('or', (each.among ?? [each]).flatMap(engine.storedDates!.around)),
  );
  return allOf([...ranges, expr])!;
}

/**
 * A date for a column of a unique key, in the form in which the table already has that date, if it
 * does. The key would take two forms of one date for two values.
 */
export function asAlreadyStored(port: Port, date: Value, table: Source, name: Name): Value {
  const alias = plainName('_stored');
  const own = storedDate(port, nullable('date', column(alias, name)));
  const expr = reuse(port, [date], (wanted) => {
    const isSame = predicate(operation('=', [own.expr, wanted.expr]));
    const where = withDateRanges(port, { ...isSame, dateRanges: rangeOf(port, own, '=', wanted) });
    const rows = select([{ expr: own.stored! }], [{ ...table, alias }], { where });
    return sql`coalesce(${subquery('scalar', rows)}, ${wanted})`;
  });
  return valueOf('date', expr, date);
}
