// The paging helpers, with their types for Knex and Objection. The core does their work.

import type { Knex } from 'knex';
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
import { typed } from './internals.js';
import { isModelQuery, objectionSource } from './objection.js';
import { knexSource, type QuerySource } from './query-source.js';

/** An Objection builder for a list of models. */
export interface ModelsQuery {
  ResultType: readonly unknown[];
  toKnexQuery: unknown;
}

/** A query that the helpers take. */
export type Pageable = Knex.QueryBuilder | ModelsQuery;

/** The type of a query's rows. */
export type RowOf<Query> = Awaited<Query> extends readonly (infer Row)[] ? Row : never;

/** A column of a query's rows. Knex cannot tell the type of every name, so a qualified one passes. */
export type ColumnOf<Query> = Query extends ModelsQuery
  ? string
  : (keyof RowOf<Query> & string) | `${string}.${string}`;

/** The builder that `topN` and `rowRange` give. */
export type Ranked<Query, Row> = Query extends ModelsQuery
  ? [keyof Row] extends [keyof RowOf<Query>]
    ? Query
    : Row extends { QueryBuilderType: infer Builder }
      ? Builder
      : PromiseLike<Row[]> & Omit<Query, 'then'>
  : Knex.QueryBuilder<Row & object, Row[]>;

/** A model keeps its class. */
export type Placed<Query, As extends string> = Query extends ModelsQuery
  ? [As] extends [never]
    ? RowOf<Query>
    : RowOf<Query> & Numbered<object, As>
  : Numbered<RowOf<Query>, As>;

/** The same, where `as` may not have been given. */
export type MaybePlaced<Query, As extends string> = Query extends ModelsQuery
  ? [As] extends [never]
    ? RowOf<Query>
    : RowOf<Query> & MaybeNumbered<object, As>
  : MaybeNumbered<RowOf<Query>, As>;

function sourceOf(query: unknown): QuerySource {
  return isModelQuery(query) ? objectionSource(query) : knexSource(query);
}

/**
 * Makes a builder for the first `n` rows of a sorted query, in order. With `per`, it keeps the
 * first `n` rows of each group. The query is not changed. `as` names a column for each row's
 * position, from 1.
 *
 * ### Example
 *
 * ```ts
 * const bySalary = db('emp').select('name').orderBy('salary', 'desc');
 * const rows = await topN(bySalary, 2, { as: 'place' });
 * console.log(rows); // → [ { name: 'Henry', place: 1 }, { name: 'Jack', place: 2 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `n` is not a whole number.
 */
export function topN<Query extends Pageable, As extends string = never>(
  query: Query,
  n: Count,
  options: RangeOptions<As, ColumnOf<NoInfer<Query>>> & { readonly as: As },
): Ranked<Query, Placed<Query, NoInfer<As>>>;
/**
 * Makes a builder for the first `n` rows of a sorted query, in order. With `per`, it keeps the
 * first `n` rows of each group. The query is not changed.
 *
 * ### Example
 *
 * ```ts
 * const bySalary = db('emp').select('name').orderBy('salary', 'desc');
 * const bestPaid = await topN(bySalary, 3);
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
export function topN<Query extends Pageable, As extends string = never>(
  query: Query,
  n: Count,
  options?: RangeOptions<As, ColumnOf<NoInfer<Query>>>,
): Ranked<Query, MaybePlaced<Query, NoInfer<As>>>;
export function topN(query: Pageable, n: Count, options?: RangeOptions): unknown {
  return sourceOf(query).range((isSorted) => topOf(isSorted, n, options));
}

/**
 * Makes a builder for rows `first` to `last` of a sorted query, in order. Rows are counted from 1,
 * and both ends are included. With `per`, they are counted within each group. The query is not
 * changed. `as` names a column for each row's position.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * const rows = await rowRange(byId, 4, 5, { as: 'place' });
 * console.log(rows); // → [ { name: 'David', place: 4 }, { name: 'Eve', place: 5 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or an end is not a whole number.
 */
export function rowRange<Query extends Pageable, As extends string = never>(
  query: Query,
  first: Count,
  last: Count,
  options: RangeOptions<As, ColumnOf<NoInfer<Query>>> & { readonly as: As },
): Ranked<Query, Placed<Query, NoInfer<As>>>;
/**
 * Makes a builder for rows `first` to `last` of a sorted query, in order. Rows are counted from 1,
 * and both ends are included. With `per`, they are counted within each group. The query is not
 * changed.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * const rows = await rowRange(byId, 4, 6);
 * ```
 *
 * The generated SQL (PostgreSQL):
 *
 * ```sql
 * select "name" from "emp" order by "id" asc limit 3 offset 3
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or an end is not a whole number.
 */
export function rowRange<Query extends Pageable, As extends string = never>(
  query: Query,
  first: Count,
  last: Count,
  options?: RangeOptions<As, ColumnOf<NoInfer<Query>>>,
): Ranked<Query, MaybePlaced<Query, NoInfer<As>>>;
export function rowRange(
  query: Pageable,
  first: Count,
  last: Count,
  options?: RangeOptions,
): unknown {
  return sourceOf(query).range((isSorted) => rangeOf(isSorted, first, last, options));
}

/**
 * Fetches one page of a sorted query by its number, in the query's own transaction if it has one.
 * End the sort on a unique column, or rows that tie can be on two pages or on none. `as` names a
 * column for each row's position in the whole result, from 1.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * const { rows } = await paginate(byId, { page: 2, pageSize: 2, as: 'place' });
 * console.log(rows); // → [ { name: 'Charlie', place: 3 }, { name: 'David', place: 4 } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `page` or `pageSize` is not valid.
 */
export function paginate<
  Query extends Pageable,
  As extends string = never,
  Total extends boolean = false,
  Max extends Count = never,
>(
  query: Query,
  options: PaginateOptions<As, Total, Max> & { readonly as: As },
): Promise<PageFor<Placed<Query, NoInfer<As>>, NoInfer<Total>, NoInfer<Max>>>;
/**
 * Fetches one page of a sorted query by its number, in the query's own transaction if it has one.
 * End the sort on a unique column, or rows that tie can be on two pages or on none.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * const page = await paginate(byId, { page: 2, pageSize: 2, total: true });
 * console.log(page.rows); // → [ { name: 'Charlie' }, { name: 'David' } ]
 * console.log(page.total, page.pageCount, page.hasNext); // → 10 5 true
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or `page` or `pageSize` is not valid.
 */
export function paginate<
  Query extends Pageable,
  As extends string = never,
  Total extends boolean = false,
  Max extends Count = never,
>(
  query: Query,
  options: PaginateOptions<As, Total, Max>,
): Promise<PageFor<MaybePlaced<Query, NoInfer<As>>, NoInfer<Total>, NoInfer<Max>>>;
export async function paginate(query: Pageable, options: PaginateOptions): Promise<unknown> {
  return fetchPage(sourceOf(query).run, options);
}

/**
 * Fetches the rows of a sorted query that come after a cursor, before one, or between two. With an
 * index for the sort, a page costs the same at any depth.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * const first = await cursorPaginate(byId, { pageSize: 2 });
 * const second = await cursorPaginate(byId, { pageSize: 2, after: first.endCursor });
 * console.log(second.rows); // → [ { name: 'Charlie' }, { name: 'David' } ]
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, the cursor is not one of this sort, or the
 * page would end between rows that tie.
 */
export async function cursorPaginate<Query extends Pageable>(
  query: Query,
  options: CursorOptions,
): Promise<CursorPage<RowOf<Query>>> {
  return typed(await fetchCursorPage(sourceOf(query).run, options));
}

/**
 * Walks a sorted query, `batchSize` rows at a time, and holds no connection between batches. The
 * loop may update or delete the rows that it gets, so long as their sort keys stay.
 *
 * ### Example
 *
 * ```ts
 * const byId = db('emp').select('name').orderBy('id');
 * for await (const rows of inBatches(byId, 6)) console.log(rows.length);
 * // → 6
 * // → 4
 * ```
 *
 * @throws RownumError when the query has no ORDER BY, or a batch would end between rows that tie.
 */
export function inBatches<Query extends Pageable>(
  query: Query,
  batchSize: Count,
): AsyncGenerator<RowOf<Query>[], void, undefined> {
  return typed(fetchBatches(sourceOf(query).run, batchSize));
}
