// In Oracle, a write's subqueries never see its own changes. These workarounds keep that so on
// engines that write each row as they find it.

import { isSystemColumn } from '../../analyze/columns.js';
import { isCorrelated, mapReferences, type Reference } from '../../analyze/references.js';
import { isSameTable, nameOf, readsTable, sourcesOf, viewOf } from '../../analyze/sources.js';
import type { Dialect } from '../../dialect.js';
import { integer, isText, select, selectAll, selectOver, text, view } from '../../tree/build.js';
import { andAlso, conjuncts, exists } from '../../tree/conditions.js';
import { Holds, type Expr, type Query, type Source, type Write } from '../../tree/nodes.js';
import {
  heldByQuery,
  leaves,
  mapChildren,
  mapExprs,
  mapFrom,
  mapSubqueries,
  someQuery,
} from '../../tree/walk.js';
import type { Lowering } from '../context.js';
import { dummyItem } from '../names.js';

/** Makes a write's subqueries see the rows as they were before it, as Oracle's do. */
export function readOldRows(write: Write, lowering: Lowering): Write {
  if (!(heldByQuery({ ...write, returning: [] }) & Holds.subquery)) return write;
  const { ownTable } = lowering.dialect.writes;
  if (ownTable === 'written' && write.verb === 'update' && write.from.length === 1) {
    return joinOneRow(write, 'from', lowering);
  }
  if (ownTable === 'written' && write.verb === 'delete') return withCorrelatedTest(write);
  const deferred = mayReadLate(write, lowering.dialect) ? deferWriting(write, lowering) : write;
  if (ownTable !== 'refused') return deferred;
  return mapExprs(deferred, (expr) =>
    mapSubqueries(expr, (query) => materializeOwnTable(query, write.from[0]!, lowering)),
  );
}

/**
 * Whether a row may be written before a subquery first reads the write's own table. MySQL and MariaDB
 * fill a view only when it is first read, so it would then hold that row's new values.
 */
export function mayReadLate(write: Write, { writes }: Dialect): boolean {
  return writes.style === 'limit' && readsOwnTableLate(write);
}

function readsOwnTableLate({ from, set, where }: Write): boolean {
  const isLate = (expr: Expr, maySkip: boolean): boolean => {
    if (expr.kind === 'subquery') {
      const { query } = expr;
      const mayStop = (each: Query): boolean =>
        sourcesOf(each).length > 1 || !!(heldByQuery(each) & Holds.subquery);
      return (
        readsTable(query, from[0]!) &&
        (maySkip || (isCorrelated(query) && someQuery(query, mayStop)))
      );
    }
    if (!('parts' in expr)) return false;
    const chooses =
      expr.kind === 'call' ||
      (expr.kind === 'operation' ? /and|or/.test(expr.operator) : isText(expr.parts[0], 'case'));
    return expr.parts.some((part) => isLate(part, maySkip || chooses));
  };
  const exprs = [...set.map(({ value }) => value), ...conjuncts(where)];
  return exprs.some((expr) => isLate(expr, false));
}

/**
 * Older versions of SQLite delete each row as they find it, unless WHERE has a correlated subquery.
 * This adds one that always holds.
 */
function withCorrelatedTest(write: Write): Write {
  const own = write.where && readsOwnTableLate(write) && leaves(write.where, Holds.column)[0];
  if (!own) return write;
  const test = exists(select([{ expr: own }], []));
  return { ...write, where: andAlso(write.where, [test]) };
}

/**
 * Makes the write find all its rows before it changes any: by a join in an UPDATE, and by a sort in
 * a DELETE.
 */
function deferWriting(write: Write, lowering: Lowering): Write {
  if (write.verb === 'update') return joinOneRow(write, ',', lowering);
  return write.from.length > 1 ? write : { ...write, tail: write.tail ?? text('order by rand()') };
}

/**
 * Adds a FROM clause, with which SQLite computes all the new values before it writes any.
 *
 *     UPDATE t SET a = (SELECT ...)   becomes   UPDATE t SET a = (SELECT ...) FROM (SELECT 1)
 */
function joinOneRow(write: Write, joiner: string, { dialect, names }: Lowering): Write {
  const row = select([dummyItem(names)], []);
  // Before SQLite 3.36 the added view has a rowid too, so a bare `rowid` would be ambiguous.
  const qualify = (reference: Reference, nested: boolean): Expr =>
    reference.kind === 'column' && !nested && isSystemColumn(reference.name, dialect)
      ? {
          ...reference,
          path: reference.path.length > 0 ? reference.path : [nameOf(write.from[0]!)!],
        }
      : reference;
  const qualified = mapExprs({ ...write, returning: [] }, (expr) => mapReferences(expr, qualify));
  return {
    ...qualified,
    returning: write.returning,
    from: [...write.from, view(row, names.fresh('view'), joiner)],
  };
}

/** Wraps reads of the write's own table in a view that cannot be merged, as MySQL requires. */
function materializeOwnTable(query: Query, target: Source, { dialect, names }: Lowering): Query {
  if (!readsTable(query, target)) return query;
  // A limited subquery is wrapped whole if it can be, which saves copying all of the table.
  if (isCorrelated(query) || !('orderBy' in query) || !query.limit) {
    return readCopies(query, target, dialect);
  }
  return selectOver(query, names.fresh('view'));
}

/**
 * Reads the target's table through a materialized view. A view that has a LIMIT is materialized
 * already, unless it reads the outer row and so is filled anew for each row.
 */
export function readCopies(query: Query, target: Source, dialect: Dialect, isView = false): Query {
  if (isView && 'orderBy' in query && query.limit && !isCorrelated(query)) return query;
  const views = sourcesOf(query).map(viewOf);
  const below = mapChildren(query, (child) =>
    readCopies(child, target, dialect, views.includes(child)),
  );
  return mapFrom(below, (source) => {
    if (!isSameTable(source, target)) return source;
    const limit = { count: integer(dialect.limits.allRows!) };
    const copy = selectAll([{ joiner: '', relation: source.relation }], { limit });
    return { ...source, ...view(copy, nameOf(source)!, source.joiner), suffix: undefined };
  });
}
