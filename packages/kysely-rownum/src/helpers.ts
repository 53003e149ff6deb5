// The paging helpers, with their types for Kysely. The core does their work.

import type { SelectQueryBuilder, Simplify } from 'kysely';
import { fetchBatches, fetchCursorPage, fetchPage, rangeOf, topOf } from 'rownum-core/internal';
import type {
  Count,
  CursorOptions,
  CursorPage,
  MaybeNumbered,
  Numbered,
  PageFor,
  PaginateOptions,
  RangeOptions,
} from 'rownum-core/internal';
import { selectRange } from './row-range.js';
import { typed, type AnySelect } from './internals.js';
import { jobRunnerOf } from './job-runner.js';

/** The builder that `topN` and `rowRange` give. */
export type Ranked<DB, Row> = SelectQueryBuilder<
  Omit<DB, 'ranked'> & { ranked: Row },
  'ranked',
  Row
>;

/**
 * Makes a builder for the first `n` rows of a sorted query, in order. With `per`, it keeps the
 * first `n` rows of each group. The query is not changed. `as` names a column for each row's
 * position, from 1.
 *
 * ### Example
 *
 * ```ts
 * const bySalary = db.selectFrom('emp').select('name').orderBy('salary', 'desc');
 * const rows = await topN(bySalary, 2, { as: 'place' }).execute();
 * console.log(rows); // → [ { name: 'Henry', place: 1 }, { name: 'Jack', place: 2 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `n` is not a whole number.
 */
export function topN<DB, TB extends keyof DB, Row, As extends string = never>(
  query: SelectQueryBuilder<DB, TB, Row>,
  n: Count,
  options: RangeOptions<As, keyof NoInfer<Row> & string> & { readonly as: As },
): Ranked<DB, Numbered<Row, NoInfer<As>>>;
/**
 * Makes a builder for the first `n` rows of a sorted query, in order. With `per`, it keeps the
 * first `n` rows of each group. The query is not changed.
 *
 * ### Example
 *
 * ```ts
 * const bySalary = db.selectFrom('emp').select('name').orderBy('salary', 'desc');
 * const bestPaid = await topN(bySalary, 3).execute();
 * ```
 *
 * The generated SQL (PostgreSQL):
 *
 * ```sql
 * select "name" from "emp" order by "salary" desc limit 3
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `n` is not a whole number.
 */
export function topN<DB, TB extends keyof DB, Row, As extends string = never>(
  query: SelectQueryBuilder<DB, TB, Row>,
  n: Count,
  options?: RangeOptions<As, keyof NoInfer<Row> & string>,
): Ranked<DB, MaybeNumbered<Row, NoInfer<As>>>;
export function topN(query: AnySelect, n: Count, options?: RangeOptions): unknown {
  return selectRange(query, (isSorted) => topOf(isSorted, n, options));
}

/**
 * Makes a builder for rows `first` to `last` of a sorted query, in order. Rows are counted from 1,
 * and both ends are included. With `per`, they are counted within each group. The query is not
 * changed. `as` names a column for each row's position.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * const rows = await rowRange(byId, 4, 5, { as: 'place' }).execute();
 * console.log(rows); // → [ { name: 'David', place: 4 }, { name: 'Eve', place: 5 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or an end is not a whole number.
 */
export function rowRange<DB, TB extends keyof DB, Row, As extends string = never>(
  query: SelectQueryBuilder<DB, TB, Row>,
  first: Count,
  last: Count,
  options: RangeOptions<As, keyof NoInfer<Row> & string> & { readonly as: As },
): Ranked<DB, Numbered<Row, NoInfer<As>>>;
/**
 * Makes a builder for rows `first` to `last` of a sorted query, in order. Rows are counted from 1,
 * and both ends are included. With `per`, they are counted within each group. The query is not
 * changed.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * const rows = await rowRange(byId, 4, 6).execute();
 * ```
 *
 * The generated SQL (PostgreSQL):
 *
 * ```sql
 * select "name" from "emp" order by "id" limit 3 offset 3
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or an end is not a whole number.
 */
export function rowRange<DB, TB extends keyof DB, Row, As extends string = never>(
  query: SelectQueryBuilder<DB, TB, Row>,
  first: Count,
  last: Count,
  options?: RangeOptions<As, keyof NoInfer<Row> & string>,
): Ranked<DB, MaybeNumbered<Row, NoInfer<As>>>;
export function rowRange(
  query: AnySelect,
  first: Count,
  last: Count,
  options?: RangeOptions,
): unknown {
  return selectRange(query, (isSorted) => rangeOf(isSorted, first, last, options));
}

/**
 * Fetches one page of a sorted query by its number, in the query's own transaction if it has one.
 * End the sort on a unique column, or rows that tie can be on two pages or on none. `as` names a
 * column for each row's position in the whole result, from 1.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * const { rows } = await paginate(byId, { page: 2, pageSize: 2, as: 'place' });
 * console.log(rows); // → [ { name: 'Charlie', place: 3 }, { name: 'David', place: 4 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `page` or `pageSize` is not valid.
 */
export function paginate<
  DB,
  TB extends keyof DB,
  Row,
  As extends string = never,
  Total extends boolean = false,
  Max extends Count = never,
>(
  query: SelectQueryBuilder<DB, TB, Row>,
  options: PaginateOptions<As, Total, Max> & { readonly as: As },
): Promise<PageFor<Simplify<Numbered<Row, NoInfer<As>>>, NoInfer<Total>, NoInfer<Max>>>;
/**
 * Fetches one page of a sorted query by its number, in the query's own transaction if it has one.
 * End the sort on a unique column, or rows that tie can be on two pages or on none.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * const page = await paginate(byId, { page: 2, pageSize: 2, total: true });
 * console.log(page.rows); // → [ { name: 'Charlie' }, { name: 'David' } ]
 * console.log(page.total, page.pageCount, page.hasNext); // → 10 5 true
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `page` or `pageSize` is not valid.
 */
export function paginate<
  DB,
  TB extends keyof DB,
  Row,
  As extends string = never,
  Total extends boolean = false,
  Max extends Count = never,
>(
  query: SelectQueryBuilder<DB, TB, Row>,
  options: PaginateOptions<As, Total, Max>,
): Promise<PageFor<Simplify<MaybeNumbered<Row, NoInfer<As>>>, NoInfer<Total>, NoInfer<Max>>>;
export async function paginate(query: AnySelect, options: PaginateOptions): Promise<unknown> {
  return fetchPage(jobRunnerOf(query), options);
}

/**
 * Fetches the rows of a sorted query that come after a cursor, before one, or between two. With an
 * index for the sort, a page costs the same at any depth.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * const first = await cursorPaginate(byId, { pageSize: 2 });
 * const second = await cursorPaginate(byId, { pageSize: 2, after: first.endCursor });
 * console.log(second.rows); // → [ { name: 'Charlie' }, { name: 'David' } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, the cursor is not one of this sort, or the
 * page would end between rows that tie.
 */
export async function cursorPaginate<DB, TB extends keyof DB, Row>(
  query: SelectQueryBuilder<DB, TB, Row>,
  options: CursorOptions,
): Promise<CursorPage<Simplify<Row>>> {
  return typed(await fetchCursorPage(jobRunnerOf(query), options));
}

/**
 * Walks a sorted query, `batchSize` rows at a time, and holds no connection between batches. The
 * loop may update or delete the rows that it gets, so long as their sort keys stay.
 *
 * ### Example
 *
 * ```ts
 * const byId = db.selectFrom('emp').select('name').orderBy('id');
 * for await (const rows of inBatches(byId, 6)) console.log(rows.length);
 * // → 6
 * // → 4
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or a batch would end between rows that tie.
 */
export function inBatches<DB, TB extends keyof DB, Row>(
  query: SelectQueryBuilder<DB, TB, Row>,
  batchSize: Count,
): AsyncGenerator<Simplify<Row>[], void, undefined> {
  return typed(fetchBatches(jobRunnerOf(query), batchSize));
}
