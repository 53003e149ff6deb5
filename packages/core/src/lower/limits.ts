// Builds LIMIT clauses, from a constant range or from bounds that the database computes.

import { rangeOfLimit, type UpperBound } from '../analyze/bounds.js';
import { NO_ROWS } from '../analyze/number-sets.js';
import type { Dialect } from '../dialect.js';
import { enclosed, integer, phrase, scalarCall, sequence, text } from '../tree/build.js';
import type { Expr, Limit, Query, Range } from '../tree/nodes.js';
import type { Lowering } from './context.js';

/** A range as LIMIT and OFFSET. They are literals, not binds, so that the planner can use them. */
export function limitOf({ skip, take }: Range): Limit | undefined {
  if (skip === 0 && take === Infinity) return undefined;
  return {
    count: take === Infinity ? undefined : integer(take),
    offset: skip === 0 ? undefined : integer(skip),
  };
}

/**
 * Adds `OFFSET 0` to an unsorted view's LIMIT, which SQLite could apply after its reader's sort.
 */
export function keepLimitInView(view: Query, dialect: Dialect): Query {
  if (!dialect.limits.liftedFromViews || !('orderBy' in view) || view.orderBy.length > 0) {
    return view;
  }
  return view.limit && !view.limit.offset
    ? { ...view, limit: { ...view.limit, offset: integer(0) } }
    : view;
}

/** Adds a LIMIT of all rows to a query that has no LIMIT, on an engine that has such a number. */
export function withAnyLimit(query: Query, { limits: { allRows } }: Dialect): Query {
  if (!allRows || !('orderBy' in query) || query.limit) return query;
  return { ...query, limit: { count: integer(allRows) } };
}

/** More rows than any result has, yet small enough that `MANY_ROWS - 2.5` keeps its fraction. */
const MANY_ROWS = 4e9;

/** Builds the count of the rows within all the bounds, up to `most`. A NULL bound gives 0. */
export function countUpTo(bounds: readonly UpperBound[], most: number, { limits }: Dialect): Expr {
  const { least, greatest, wholeBy } = limits.computed!;
  const floor = (number: Expr): Expr =>
    wholeBy === 'floor'
      ? scalarCall('floor', number)
      : scalarCall('cast', sequence([number, text('as'), text('integer')]));
  const counts = bounds.map(({ bound, isIncluded }) => {
    // `ROWNUM < x` keeps `ceil(x) - 1` rows. A cast rounds towards zero, so `ceil(x)` is written as
    // `MANY_ROWS - floor(MANY_ROWS - x)`.
    const below = phrase`${integer(MANY_ROWS - 1)} - ${floor(phrase`${integer(MANY_ROWS)} - ${enclosed(bound)}`)}`;
    const count = isIncluded ? floor(bound) : below;
    return scalarCall(greatest, scalarCall('coalesce', count, integer(0)), integer(0));
  });
  return scalarCall(least, ...counts, integer(Math.min(most, MANY_ROWS)));
}

/** Rewrites FETCH as a LIMIT that, as in Oracle, returns no rows for a count of NULL or -1. */
export function turnFetchIntoLimit(query: Query, { values, dialect }: Lowering): Query {
  const limit = 'orderBy' in query && query.limit;
  if (!limit || !limit.fetch) return query;
  const range = rangeOfLimit(limit, values);
  if (range) return { ...query, limit: limitOf(range.take === 0 ? NO_ROWS : range) };
  if (!dialect.limits.computed || limit.ties || limit.percent) return query;
  const [count, offset] = [limit.count, limit.offset].map(
    (bound) => bound && countUpTo([{ bound, isIncluded: true }], Infinity, dialect),
  );
  if (!limit.offset) return { ...query, limit: { count } };
  const unlessNull = phrase`case when ${enclosed(limit.offset)} is null then 0 else ${count ?? integer(MANY_ROWS)} end`;
  return { ...query, limit: { count: enclosed(unlessNull), offset } };
}
