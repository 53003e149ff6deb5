// Turns the rows that a driver gave into the results that node-oracledb would give.

import { upperName } from '../oracle/marks.js';
import type { ResultColumn } from '../oracle/queries/results.js';
import type { Executable } from '../pipeline/oracle/porter.js';
import {
  NUMBER,
  OUT_FORMAT_ARRAY,
  STRING,
  type ExecuteOptions,
  type OutBinds,
  type QueryResult,
} from './api.js';
import type { BindList, CallBinds, Slot } from './arguments.js';
import type { Row } from './host.js';
import { flatRows } from './read-schema.js';

/** @internal A statement that has run. */
export interface Outcome {
  readonly statement: Executable;
  readonly rows: Row[];
  /** The statement's columns, under the keys that these rows have. */
  readonly columns?: readonly ResultColumn[];
  readonly count: number;
  /** The ROWID of the last row that was written, if it was asked for and the engine can tell. */
  readonly lastRowid?: string;
}

type Column = Pick<ResultColumn, 'name' | 'key' | 'read'>;

/** Whether a number that travelled as one is too long for a driver to have kept it exact. */
export function mayBeRounded({ columns = [], rows }: Outcome): boolean {
  const isTooLong = (value: unknown): boolean =>
    typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return columns.some(({ key, mayRound }) => mayRound && rows.some((row) => isTooLong(row[key])));
}

/** A driver may change the style of the names. Its columns are then taken in order. */
export function keyedAsIn<Each extends Column>(
  [first]: Row[],
  columns: readonly Each[],
): readonly Each[] {
  if (!first || columns.every(({ key }) => key in first)) return columns;
  const keys = Object.keys(flatRows([first])[0]!);
  return columns.map((column, index) => ({ ...column, key: keys[index]! }));
}

export function toQueryResult(
  fetched: Row[],
  listed: readonly Column[],
  { outFormat, maxRows, fetchInfo }: ExecuteOptions,
): QueryResult<unknown> {
  const rows = maxRows ? fetched.slice(0, maxRows) : fetched;
  const columns = fetchInfo
    ? listed.map((column) => asType(column, Number(fetchInfo[column.name]?.type)))
    : listed;
  const metaData = columns.map(({ name }) => ({ name }));
  if (outFormat === OUT_FORMAT_ARRAY) {
    return { metaData, rows: rows.map((row) => columns.map(({ key, read }) => read(row[key]))) };
  }
  const isShaped =
    rows[0] &&
    Object.getPrototypeOf(rows[0]) === Object.prototype &&
    columns.every(({ name, key }) => name === key);
  return {
    metaData,
    rows: isShaped ? readInPlace(rows, columns) : copied(rows, columns, blankRow(listed)),
  };
}

function readInPlace(rows: Row[], columns: readonly Column[]): Row[] {
  for (const { key, read } of columns) {
    for (const row of rows) {
      const given = row[key];
      const value = read(given);
      if (value !== given) row[key] = value;
    }
  }
  return rows;
}

function copied(rows: Row[], columns: readonly Column[], blank: Row): Row[] {
  return rows.map((row) => {
    const object = { ...blank };
    for (const { name, key, read } of columns) object[name] = read(row[key]);
    return object;
  });
}

export function toOutBinds({ statement, rows, columns }: Outcome, bound: CallBinds): OutBinds {
  const entries = statement.into!.map((slot, index) => {
    const { key, read } = asType(columns![index]!, bound.outs?.get(slot));
    return [slot, rows.map((row) => read(row[key]))] as const;
  });
  return shapedAs(bound.values, entries);
}

/** The OUT binds come as an object or as an array, as the binds were given. An array has no place for the IN binds. */
function shapedAs(given: BindList, entries: readonly (readonly [Slot, unknown])[]): OutBinds {
  const outs: object = Array.isArray(given)
    ? entries.map(([, value]) => value)
    : Object.fromEntries(entries);
  return outs as OutBinds;
}

/** A block leaves one value in each OUT bind. An integer that a number cannot hold comes as its digits. */
export function blockOutBinds({ values, outs }: CallBinds): OutBinds {
  const entries = [...outs!.keys()].map((slot) => {
    const value: unknown = Reflect.get(values, slot);
    return [
      slot,
      typeof value === 'bigint' ? String(value) : value instanceof Date ? new Date(value) : value,
    ] as const;
  });
  return shapedAs(values, entries);
}

/** The columns of a `*` that the porter did not list, as the driver gave them. */
export function columnsIn([first = {}]: Row[], isFolded: boolean): Column[] {
  return Object.keys(first).map((key) => ({
    key,
    name: isFolded && key === key.toLowerCase() ? upperName(key) : key,
    read: (value) => value,
  }));
}

function asType(column: Column, type: number | undefined): Column {
  const convert = type === STRING ? textOf : type === NUMBER ? toNumber : undefined;
  return convert ? { ...column, read: (sent) => convert(column.read(sent), sent) } : column;
}

/** @internal A decimal keeps all the digits that it was sent with, and a RAW is written in hexadecimal. */
export function textOf(value: unknown, sent: unknown): unknown {
  if (value instanceof Uint8Array) return value.toHex().toUpperCase();
  if (typeof value === 'number' && typeof sent === 'string' && /^-?\d+\.\d+$/.test(sent)) {
    return sent.replace(/\.?0*$/, '');
  }
  return typeof value === 'number' || value instanceof Date ? String(value) : value;
}

function toNumber(value: unknown): unknown {
  const fits = typeof value === 'string' && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER;
  return fits ? Number(value) : value;
}

const blanks = new WeakMap<readonly Column[], Row>();

/** Copying this is quicker than adding each property, and makes `__proto__` a name like any other. */
function blankRow(columns: readonly Column[]): Row {
  return blanks.getOrInsertComputed(columns, () =>
    Object.fromEntries(columns.map(({ name }) => [name, null])),
  );
}
