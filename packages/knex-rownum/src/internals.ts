// This file holds the types of Knex's private fields, and every cast that reaches them.

import type { Knex } from 'knex';
import { HOOK, type Hook } from 'rownum-core/internal';

/** What `toSQL` returns. `toNative` closes over it, so it must be changed in place. */
export interface Compiled {
  sql: string;
  bindings: readonly unknown[];
  /** We set this on a statement of `asOracle`, whose call has waited for the connection already. */
  isInTurn?: boolean;
  /** A paging job sets this. It takes the driver's rows, and returns those that Knex is to see. */
  [HOOK]?: (rows: unknown[]) => unknown[];
}

export interface Statement {
  readonly grouping: string;
  readonly value?: unknown;
  readonly distinct?: boolean;
}

export interface Raw {
  sql: string;
  bindings: unknown;
  toSQL(...args: unknown[]): Compiled;
}

export interface Builder {
  client: Client;
  _method: string;
  _statements: Statement[];
  _single: { table?: unknown; schema?: string };
  _events: unknown;
  _timeout?: number;
  _cancelOnTimeout?: boolean;
  clone(): this;
  toSQL(...args: unknown[]): Compiled;
  then: PromiseLike<unknown[]>['then'];
  select(column: Raw | string): this;
  from(table: Raw): this;
  whereRaw(sql: string, bindings: readonly unknown[]): this;
  orWhereRaw(sql: string, bindings: readonly unknown[]): this;
}

export interface Compiler {
  grouped: { columns?: Statement[] };
}

/** The function that users call: a Knex instance, or a transaction. */
export interface Root {
  client: Client;
  queryBuilder(): Builder;
}

export interface Client {
  readonly [HOOK]?: Hook;
  dialect: string;
  driverName: string;
  raw(...args: unknown[]): Raw;
  query(connection: object, query: Compiled | string): Promise<Compiled>;
  stream(connection: object, ...rest: unknown[]): unknown;
  processResponse(query: Compiled, runner: unknown): unknown;
  postProcessResponse(response: unknown, context: unknown): unknown;
  queryBuilder(): Builder;
  queryCompiler(builder: Builder, bindings?: unknown[]): Compiler;
  transaction(container: (transaction: Root) => unknown, ...rest: unknown[]): unknown;
}

export type Class<Instance> = new (client: Client) => Instance;

export function classOf<Instance extends object>(instance: Instance): Class<Instance> {
  return instance.constructor as Class<Instance>;
}

export function asRoot(knex: Knex): Root {
  return knex as unknown as Root;
}

/** The hook of an instance, a transaction or a builder, if it has one. */
export function hookOf(knex: unknown): Hook | undefined {
  return (knex as Partial<Root> | undefined)?.client?.[HOOK];
}

export function isBuilder(value: unknown): value is Builder {
  return typeof value === 'object' && value !== null && '_statements' in value;
}

/** Knex's own `clone` leaves out the timeout and the listeners. */
export function copyOf(builder: Builder): Builder {
  const copy = builder.clone();
  copy._timeout = builder._timeout;
  copy._cancelOnTimeout = builder._cancelOnTimeout;
  copy._events = { ...(builder._events as object) };
  return copy;
}

/** Gives a result the row type that the caller's query had, which no run-time value carries. */
export function typed<Result>(value: unknown): Result {
  return value as Result;
}
