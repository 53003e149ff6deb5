// This file reaches what Kysely keeps private, and holds every cast that does so.

import { createSelectQueryBuilder, sql } from 'kysely';
import type { RawBuilder, SelectQueryBuilder } from 'kysely';
import type { Template } from 'rownum-core/internal';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- Kysely's own type for any query */
export type AnySelect = SelectQueryBuilder<any, any, any>;

/** The prototype of every select builder. Kysely does not export its class. */
export const selectPrototype: object = Object.getPrototypeOf(createSelectQueryBuilder({} as never));

export function toRaw<Value>({ strings, values }: Template): RawBuilder<Value> {
  return sql<Value>(strings as TemplateStringsArray, ...values);
}

/** Gives a result the row type that the caller's query had, which no run-time value carries. */
export function typed<Result>(value: unknown): Result {
  return value as Result;
}
