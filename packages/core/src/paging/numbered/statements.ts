// The statements for a numbered page. The page is a row range, as `rowRange` writes it, and the total is
// a `count(*)` over the query.

import { countAll, operation, plainName, rownum, select, view } from '../../tree/build.js';
import type { Query } from '../../tree/nodes.js';
import { mapViews } from '../../tree/walk.js';
import { writeMarker } from '../top-n/expand.js';
import { onlyNumber, type JobContext, type Steps } from '../shared/jobs.js';
import { dropHidden } from '../shared/hidden-columns.js';
import { hasSort, unsorted } from '../shared/sort.js';
import {
  bindOf,
  bindValues,
  lowered,
  cacheOf,
  printUnbound,
  withScript,
  type UnboundSql,
  type BoundedCache,
  type HookedInstance,
  type BoundSql,
} from '../shared/sql-text.js';
import { VIEW, type RowQuery } from '../shared/inline-view.js';

export interface PageRequest {
  readonly skip: number;
  readonly size: number;
  /** The column for each row's position. */
  readonly as: string | undefined;
  /** How far to count. Undefined for no total. */
  readonly maxTotal: number | undefined;
}

export interface NumberedRows {
  readonly rows: unknown[];
  readonly hasNext: boolean;
  /** `maxTotal + 1` if there are more than `maxTotal`. */
  readonly total: number | undefined;
}

interface PageStatements {
  readonly locks: boolean;
  readonly page: UnboundSql;
  /** This statement and the next two take no lock. */
  readonly count: UnboundSql;
  readonly countUpTo: UnboundSql;
  readonly rowsUpTo: UnboundSql;
}

const caches = new WeakMap<HookedInstance, BoundedCache<PageStatements>>();

function withoutLocks(query: Query): Query {
  const inner = mapViews(query, withoutLocks);
  return 'orderBy' in inner && inner.lock ? { ...inner, lock: undefined } : inner;
}

function statementsOf(sql: string, { target }: HookedInstance): PageStatements {
  return withScript(sql, target, (script) => {
    const query = script.statements[0] as RowQuery;
    if (!hasSort(query)) throw unsorted();
    const unlocked = withoutLocks(query) as RowQuery;
    const print = (statement: Query): UnboundSql =>
      printUnbound({ ...script, statements: [statement] }, target);
    const [skip, last] = [bindOf('skip'), bindOf('last')];
    // The condition on ROWNUM gets the statement lowered, which drops the sort and unread columns.
    const count = (comparator: '>' | '<=', bound: typeof last): UnboundSql => {
      const where = operation(comparator, [rownum(query.at), bound]);
      const item = { expr: countAll(), alias: plainName('total') };
      return print(select([item], [view(unlocked, VIEW)], { where }));
    };
    return {
      locks: unlocked !== query,
      page: print(writeMarker(query, skip, last)),
      count: count('>', skip),
      countUpTo: count('<=', last),
      rowsUpTo: print(writeMarker(unlocked, skip, last)),
    };
  });
}

export function* readNumbered(
  { query, instance, engine }: JobContext,
  request: PageRequest,
): Steps<NumberedRows> {
  const { skip, size, as, maxTotal } = request;
  const statements = cacheOf(caches, instance).get(query.sql, () =>
    statementsOf(query.sql, instance),
  );
  const statement = (unbound: UnboundSql, from: number, last: number): BoundSql =>
    lowered(
      bindValues(unbound, query.bindings, (slot) => (slot === 'skip' ? from : last)),
      instance,
    );

  function* count(most: number): Steps<number> {
    const last = Math.min(most, Number.MAX_SAFE_INTEGER);
    try {
      return onlyNumber(
        yield statement(most === Infinity ? statements.count : statements.countUpTo, 0, last),
      );
    } catch (error) {
      // Under DISTINCT or UNION the view keeps every column behind `*`. If two have one name and the
      // engine rejects that, the rows are fetched and counted here.
      if (!engine.isRepeatedColumn?.(Object(error))) throw error;
      return (yield statement(statements.rowsUpTo, 0, last)).length;
    }
  }

  // One row more than the page tells whether there is a next one, but it must not be locked.
  const end = skip + size;
  const fetched = yield statement(statements.page, skip, statements.locks ? end : end + 1);
  const rows = fetched.slice(0, size);
  const hasNext = statements.locks
    ? rows.length === size && (yield* count(end + 1)) > end
    : fetched.length > size;
  dropHidden(rows, instance.target.dialect);
  if (as !== undefined) rows.forEach((row, index) => addColumn(row, as, skip + index + 1));
  if (maxTotal === undefined) return { rows, hasNext, total: undefined };
  // The last page gives the total for free. With SKIP LOCKED, a short page may not be the last.
  const isLastPage = !hasNext && !statements.locks && (rows.length > 0 || skip === 0);
  return { rows, hasNext, total: isLastPage ? skip + rows.length : yield* count(maxTotal + 1) };
}

function addColumn(row: unknown, name: string, value: number): void {
  if (Array.isArray(row)) row.push(value);
  else (row as Record<string, unknown>)[name] = value;
}
