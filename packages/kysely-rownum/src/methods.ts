// Declares the ROWNUM methods, and adds them to Kysely's builders.

import { DeleteQueryBuilder, sql, UpdateQueryBuilder } from 'kysely';
import type { AliasableExpression, Expression, SqlBool } from 'kysely';
import {
  ROWNUM_MARKER,
  rownumCondition,
  type RownumBound,
  type RownumOperator,
} from 'rownum-core/internal';
import { selectPrototype, toRaw, type AnySelect } from './internals.js';

/** A value, or an expression or subquery that gives one. */
type Bound = RownumBound | Expression<unknown>;

declare module 'kysely' {
  interface SelectQueryBuilder<DB, TB extends keyof DB, O> {
    /**
     * Selects each row's ROWNUM as a `number` column, named `rownum` unless given an alias.
     *
     * ### Example
     *
     * ```ts
     * const rows = await db.selectFrom('emp').select('name').rownum('rn').execute();
     * ```
     *
     * The generated SQL (PostgreSQL):
     *
     * ```sql
     * select "name", cast(row_number() over () as integer) as "rn" from "emp"
     * ```
     */
    rownum<Alias extends string = 'rownum'>(
      alias?: Alias,
    ): SelectQueryBuilder<DB, TB, O & Record<Alias, number>>;

    /**
     * Adds a condition on ROWNUM, which counts the rows that WHERE keeps, before any sort or
     * grouping. To get the first rows of a sort, sort in a subquery as below, or use `topN`.
     *
     * ### Example
     *
     * ```ts
     * const bySalary = db.selectFrom('emp').select('name').orderBy('salary', 'desc');
     * const query = db.selectFrom(bySalary.as('e')).selectAll();
     * const bestPaid = await query.whereRownum('<=', 3).execute();
     * ```
     *
     * The generated SQL (PostgreSQL):
     *
     * ```sql
     * select "name" from "emp" order by "salary" desc limit 3
     * ```
     */
    whereRownum(operator: RownumOperator, bound: Bound): SelectQueryBuilder<DB, TB, O>;

    /**
     * Keeps the rows whose ROWNUM is between two bounds, both included. As in Oracle, a range that
     * starts above 1 matches no row. For such a range, use `rowRange`.
     *
     * ### Example
     *
     * ```ts
     * const query = db.selectFrom('emp').select('name');
     * const rows = await query.whereRownum('between', [1, 3]).execute();
     * ```
     *
     * The generated SQL (PostgreSQL):
     *
     * ```sql
     * select "name" from "emp" limit 3
     * ```
     */
    whereRownum(
      operator: 'between',
      bounds: readonly [low: Bound, high: Bound],
    ): SelectQueryBuilder<DB, TB, O>;

    /**
     * Keeps the rows whose ROWNUM is in a list. As in Oracle, only an unbroken run of numbers from
     * 1 can match.
     *
     * ### Example
     *
     * ```ts
     * const query = db.selectFrom('emp').select('name');
     * const rows = await query.whereRownum('in', [1, 2]).execute();
     * ```
     *
     * The generated SQL (PostgreSQL):
     *
     * ```sql
     * select "name" from "emp" limit 2
     * ```
     */
    whereRownum(operator: 'in', bounds: readonly Bound[]): SelectQueryBuilder<DB, TB, O>;
  }

  interface UpdateQueryBuilder<DB, UT extends keyof DB, TB extends keyof DB, O> {
    /**
     * Updates only the rows that meet a condition on ROWNUM, which counts the rows that WHERE
     * keeps.
     *
     * ### Example
     *
     * ```ts
     * const query = db.updateTable('emp').set({ salary: 9000 });
     * const result = await query.whereRownum('<=', 3).executeTakeFirst();
     * console.log(result.numUpdatedRows); // → 3n
     * ```
     */
    whereRownum(operator: RownumOperator, bound: Bound): UpdateQueryBuilder<DB, UT, TB, O>;

    /**
     * Updates only the rows whose ROWNUM is between two bounds, both included. As in Oracle, a
     * range that starts above 1 matches no row.
     *
     * ### Example
     *
     * ```ts
     * const query = db.updateTable('emp').set({ salary: 9000 });
     * const result = await query.whereRownum('between', [1, 3]).executeTakeFirst();
     * console.log(result.numUpdatedRows); // → 3n
     * ```
     */
    whereRownum(
      operator: 'between',
      bounds: readonly [low: Bound, high: Bound],
    ): UpdateQueryBuilder<DB, UT, TB, O>;

    /**
     * Updates only the rows whose ROWNUM is in a list. As in Oracle, only an unbroken run of
     * numbers from 1 can match.
     *
     * ### Example
     *
     * ```ts
     * const query = db.updateTable('emp').set({ salary: 9000 });
     * const result = await query.whereRownum('in', [1, 2]).executeTakeFirst();
     * console.log(result.numUpdatedRows); // → 2n
     * ```
     */
    whereRownum(operator: 'in', bounds: readonly Bound[]): UpdateQueryBuilder<DB, UT, TB, O>;
  }

  interface DeleteQueryBuilder<DB, TB extends keyof DB, O> {
    /**
     * Deletes only the rows that meet a condition on ROWNUM, which counts the rows that WHERE
     * keeps.
     *
     * ### Example
     *
     * ```ts
     * const query = db.deleteFrom('emp').where('dept_id', '=', 10);
     * const result = await query.whereRownum('<=', 3).executeTakeFirst();
     * console.log(result.numDeletedRows); // → 3n
     * ```
     */
    whereRownum(operator: RownumOperator, bound: Bound): DeleteQueryBuilder<DB, TB, O>;

    /**
     * Deletes only the rows whose ROWNUM is between two bounds, both included. As in Oracle, a
     * range that starts above 1 matches no row.
     *
     * ### Example
     *
     * ```ts
     * const query = db.deleteFrom('emp').where('dept_id', '=', 10);
     * const result = await query.whereRownum('between', [1, 3]).executeTakeFirst();
     * console.log(result.numDeletedRows); // → 3n
     * ```
     */
    whereRownum(
      operator: 'between',
      bounds: readonly [low: Bound, high: Bound],
    ): DeleteQueryBuilder<DB, TB, O>;

    /**
     * Deletes only the rows whose ROWNUM is in a list. As in Oracle, only an unbroken run of
     * numbers from 1 can match.
     *
     * ### Example
     *
     * ```ts
     * const query = db.deleteFrom('emp').where('dept_id', '=', 10);
     * const result = await query.whereRownum('in', [1, 2]).executeTakeFirst();
     * console.log(result.numDeletedRows); // → 2n
     * ```
     */
    whereRownum(operator: 'in', bounds: readonly Bound[]): DeleteQueryBuilder<DB, TB, O>;
  }
}

/**
 * Gives Oracle's ROWNUM as an expression, for a select list, WHERE, ORDER BY or SET.
 *
 * ### Example
 *
 * ```ts
 * const query = db.selectFrom('emp').select(['name', rownum().as('rn')]);
 * const rows = await query.where(rownum(), '<=', 3).execute();
 * ```
 *
 * The generated SQL (PostgreSQL):
 *
 * ```sql
 * select "name", cast(row_number() over () as integer) as "rn" from "emp" limit 3
 * ```
 */
export function rownum(): AliasableExpression<number> {
  return sql.raw<number>(ROWNUM_MARKER);
}

function selectRownum(this: AnySelect, alias = 'rownum'): unknown {
  return this.select(rownum().as(alias));
}

function whereRownum(this: AnySelect, operator: unknown, bound: unknown): unknown {
  return this.where(toRaw<SqlBool>(rownumCondition(operator, bound)));
}

/** Kysely has no way to extend one instance's builders, so all of them get the methods. */
export function addMethods(): void {
  const add = (prototype: object, name: string, value: unknown): unknown =>
    Object.defineProperty(prototype, name, { value, configurable: true, writable: true });
  add(selectPrototype, 'rownum', selectRownum);
  for (const prototype of [
    selectPrototype,
    UpdateQueryBuilder.prototype,
    DeleteQueryBuilder.prototype,
  ]) {
    add(prototype, 'whereRownum', whereRownum);
  }
}
