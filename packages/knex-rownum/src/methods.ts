// Declares the types of the ROWNUM methods on Knex's builder. `client.ts` implements them.

import type { Knex } from 'knex';
import type { RownumBound, RownumOperator } from 'rownum-core/internal';

/** A value, or a raw expression or subquery that gives one. */
type Bound = RownumBound | Knex.Raw | Knex.QueryBuilder;

/**
 * Knex defers a row's type until it is awaited, and keeps extra columns in `_intersectProps`. A row of
 * which it knows no column, such as a subquery's, is `any`, and one extra column would end that.
 */
type WithColumn<Row, Name extends string> = 0 extends 1 & Row
  ? Row
  : Row extends { _base: infer Base; _intersectProps: infer Extra }
    ? [unknown extends Base ? never : keyof Base, keyof Extra] extends [never, never]
      ? Row
      : {
          [Key in keyof Row]: Key extends '_intersectProps'
            ? Extra & Record<Name, number>
            : Row[Key];
        }
    : Row extends object
      ? Row & Record<Name, number>
      : Row;

type WithRownum<Result, Name extends string> = 0 extends 1 & Result
  ? Result
  : Result extends (infer Row)[]
    ? WithColumn<Row, Name>[]
    : WithColumn<Result, Name>;

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-explicit-any, @typescript-eslint/no-empty-object-type -- a merged declaration must repeat Knex's own */
declare module 'knex' {
  namespace Knex {
    interface QueryInterface<TRecord extends {} = any, TResult = any> {
      /**
       * Selects each row's ROWNUM as a `number` column, named `rownum` unless given an alias. With
       * nothing else selected, every column comes with it.
       *
       * ### Example
       *
       * ```ts
       * const rows = await db('emp').select('name').rownum('rn');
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
      ): Knex.QueryBuilder<TRecord, WithRownum<TResult, Alias>>;

      /**
       * Adds a condition on ROWNUM, which counts the rows that WHERE keeps, before any sort or
       * grouping. To get the first rows of a sort, sort in a subquery as below, or use `topN`.
       *
       * ### Example
       *
       * ```ts
       * const bySalary = db('emp').select('name').orderBy('salary', 'desc');
       * const bestPaid = await db.from(bySalary.as('e')).whereRownum('<=', 3);
       * ```
       *
       * The generated SQL (PostgreSQL):
       *
       * ```sql
       * select "name" from "emp" order by "salary" desc limit 3
       * ```
       */
      whereRownum(operator: RownumOperator, bound: Bound): Knex.QueryBuilder<TRecord, TResult>;

      /**
       * Keeps the rows whose ROWNUM is between two bounds, both included. As in Oracle, a range
       * that starts above 1 matches no row. For such a range, use `rowRange`.
       *
       * ### Example
       *
       * ```ts
       * const rows = await db('emp').select('name').whereRownum('between', [1, 3]);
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
      ): Knex.QueryBuilder<TRecord, TResult>;

      /**
       * Keeps the rows whose ROWNUM is in a list. As in Oracle, only an unbroken run of numbers
       * from 1 can match.
       *
       * ### Example
       *
       * ```ts
       * const rows = await db('emp').select('name').whereRownum('in', [1, 2]);
       * ```
       *
       * The generated SQL (PostgreSQL):
       *
       * ```sql
       * select "name" from "emp" limit 2
       * ```
       */
      whereRownum(operator: 'in', bounds: readonly Bound[]): Knex.QueryBuilder<TRecord, TResult>;

      /**
       * Adds a condition on ROWNUM, joined to the conditions before it by OR. ROWNUM counts every
       * row that is kept, whichever condition keeps it.
       *
       * ### Example
       *
       * ```ts
       * const query = db('emp').select('name').where('dept_id', 30);
       * const rows = await query.orWhereRownum('<=', 3);
       * ```
       */
      orWhereRownum(operator: RownumOperator, bound: Bound): Knex.QueryBuilder<TRecord, TResult>;

      /**
       * Adds `OR ROWNUM BETWEEN low AND high` to the conditions before it.
       *
       * ### Example
       *
       * ```ts
       * const query = db('emp').select('name').where('dept_id', 30);
       * const rows = await query.orWhereRownum('between', [1, 3]);
       * ```
       */
      orWhereRownum(
        operator: 'between',
        bounds: readonly [low: Bound, high: Bound],
      ): Knex.QueryBuilder<TRecord, TResult>;

      /**
       * Adds `OR ROWNUM IN (...)` to the conditions before it.
       *
       * ### Example
       *
       * ```ts
       * const query = db('emp').select('name').where('dept_id', 30);
       * const rows = await query.orWhereRownum('in', [1, 2]);
       * ```
       */
      orWhereRownum(operator: 'in', bounds: readonly Bound[]): Knex.QueryBuilder<TRecord, TResult>;
    }
  }
}
