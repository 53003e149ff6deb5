// Reads a `Schema` through an engine's catalog.

import type { Placeholder } from '../dialect.js';
import { RownumError } from '../errors.js';
import { isBuiltIn } from '../oracle/expressions/calls.js';
import { namesInView } from '../oracle/read/fragments.js';
import type { ObjectName } from '../oracle/read/names.js';
import type { Schema, TableSchema } from '../oracle/schema.js';
import type { Ask } from './catalog.js';
import type { Engine } from './engine.js';

export type SendQuery = (sql: string, bindings: unknown[]) => Promise<Record<string, unknown>[]>;

/**
 * @internal Reads the named tables and functions, or else all that a bare name can reach. A name
 * that matches nothing is left out. `placeholder` is the style that `query` takes.
 */
export async function readSchema(
  query: SendQuery,
  { session: { catalog } }: Engine,
  placeholder: Placeholder,
  names?: readonly ObjectName[],
): Promise<Schema> {
  const ask = asking(query, placeholder);
  const parts: Schema[] = [];
  const pending: (ObjectName | undefined)[] = names ? bareNamesFirst(names) : [undefined];
  for (const name of pending) {
    const tables = name?.isFunction ? [] : await catalog?.readTables(ask, name);
    const functions = name && !name.isFunction ? [] : await catalog?.readFunctions?.(ask, name);
    parts.push({ tables: tables ?? [], functions });
    // A write to a view of ours goes to its tables.
    const text = name && tables?.[0]?.mark?.view?.text;
    const isNew = (each: ObjectName): boolean =>
      !pending.some((other) => other && pathOf(other) === pathOf(each));
    if (text) pending.push(...namesInView(text, isBuiltIn).filter(isNew));
  }
  return joinSchemas(parts);
}

/** @internal In a schema, a bare name means the first table that has it. */
export function bareNamesFirst(names: readonly ObjectName[]): ObjectName[] {
  return [...names.filter(({ schema }) => !schema), ...names.filter(({ schema }) => schema)];
}

/** @internal Keeps the first of the tables that several names led to. */
export function joinSchemas(parts: readonly Schema[]): Schema {
  const distinct = new Map<string, TableSchema>();
  for (const table of parts.flatMap(({ tables }) => tables)) {
    if (!distinct.has(pathOf(table))) distinct.set(pathOf(table), table);
  }
  const functions = parts.flatMap((each) => each.functions ?? []);
  return { tables: [...distinct.values()], ...(functions.length > 0 && { functions }) };
}

export function pathOf({ schema = '', name, isFunction }: ObjectName): string {
  return `${schema}\0${name}${isFunction ? '\0()' : ''}`;
}

export function asking(query: SendQuery, style: Placeholder): Ask {
  return <Row>(strings: readonly string[], ...values: unknown[]) => {
    const sql = strings.reduce((text, part, n) => text + (style === '?' ? '?' : style + n) + part);
    const bindings = values.map((value) => value ?? null);
    return query(sql.trim().replace(/\n\s*/g, ' '), bindings).then(flatRows) as Promise<Row[]>;
  };
}

/** Passes rows that have one value for each column's name. */
export function flatRows<Rows extends readonly object[]>(rows: Rows): Rows {
  const [first = {}] = rows;
  const isNested = (value: unknown): boolean => String(value) === '[object Object]';
  if (!Array.isArray(first) && !Object.values(first).some(isNested)) return rows;
  const message =
    'The driver gives rows as arrays or nests them. Use a connection without `rowsAsArray` and `nestTables`.';
  throw new RownumError('INVALID_ARGUMENT', message);
}
