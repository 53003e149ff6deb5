// Checks the arguments of `execute` and `executeMany`, and reads node-oracledb's forms of binds.

import { brokenRule } from '../arguments.js';
import { RownumError } from '../errors.js';
import { OracleDate } from '../oracle/values/scalars.js';
import {
  BIND_IN,
  BIND_INOUT,
  BIND_OUT,
  OUT_FORMAT_ARRAY,
  OUT_FORMAT_OBJECT,
  type BindDefinition,
  type BindParameter,
  type ExecuteOptions,
  type TemplateStatement,
} from './api.js';

/** An index in an array of binds, or a key in an object of them. */
export type Slot = number | string;
export type BindList = unknown[] | Record<string, unknown>;

/** @internal One set of binds, as the porter takes them. */
export interface CallBinds {
  readonly values: BindList;
  /** The OUT binds, each with the number of its type. */
  readonly outs?: ReadonlyMap<Slot, number>;
}

/** It has no fraction of a second, and the difference of two is a number of days. */
const DB_TYPE_DATE = 2011;

/** Options of node-oracledb that change the result, each with what to do without it. */
const UNSUPPORTED = Object.entries({
  resultSet: 'Read `rows`, in pages if there are many.',
  fetchTypeHandler: 'Convert the values in `rows`, or use `fetchInfo`.',
  batchErrors: 'Call `execute` for each row whose error you want to outlive.',
});

/** `execute({ statement, values }, options)` is `execute(statement, values, options)`. The types are checked later. */
export function spreadCall(
  sql: string | TemplateStatement,
  rest: readonly unknown[],
): [text: string, binds?: unknown, options?: ExecuteOptions, callback?: unknown] {
  const isTemplate = isObject(sql) && typeof sql.statement === 'string';
  return [...(isTemplate ? [sql.statement, sql.values] : [sql]), ...rest] as [string];
}

export function checkCall(text: unknown, options: object, callback: unknown): void {
  if (typeof text !== 'string') throw brokenRule('The SQL must be a string', text);
  if (!isObject(options) || callback !== undefined) {
    throw brokenRule(
      'The last argument must be the options, with no callback',
      callback ?? options,
    );
  }
  for (const [name, cure] of UNSUPPORTED) {
    if (options[name]) {
      throw new RownumError('INVALID_ARGUMENT', `There is no \`${name}\`. ${cure}`);
    }
  }
  const { outFormat = OUT_FORMAT_OBJECT, maxRows = 0 }: ExecuteOptions = options;
  if (outFormat !== OUT_FORMAT_OBJECT && outFormat !== OUT_FORMAT_ARRAY) {
    throw brokenRule('`outFormat` must be 4001 for arrays or 4002 for objects', outFormat);
  }
  if (!Number.isInteger(maxRows) || maxRows < 0) {
    throw brokenRule('`maxRows` must be a whole number, 0 or more', maxRows);
  }
}

/** Copies the binds, since the caller may change them before their turn comes. */
export function readBinds(binds: unknown): CallBinds {
  if (!isObject(binds) || isValue(binds)) {
    throw brokenRule('The binds must be an array or an object, with no callback', binds);
  }
  let outs: Map<Slot, number> | undefined;
  const values = mapBinds(binds, (bind, slot) => {
    if (isValue(bind)) return bind ?? null;
    const { val = null, dir = BIND_IN, type } = asParameter(bind, slot);
    if (dir !== BIND_IN) (outs ??= new Map()).set(slot, Number(type));
    const isDate = val instanceof Date && Number(type) === DB_TYPE_DATE;
    return isDate ? new OracleDate(val.getTime() - val.getMilliseconds()) : val;
  });
  return { values, outs };
}

/** As in node-oracledb, a bind that `bindDefs` or the first row has, and a row lacks, is NULL there. */
export function readManyBinds(rows: unknown, definitions: unknown): CallBinds[] {
  const isCount = typeof rows === 'number' && Number.isInteger(rows) && rows >= 0;
  if (!isCount && !Array.isArray(rows)) {
    throw brokenRule('The binds must be an array with an entry for each run, or a count', rows);
  }
  if (definitions !== undefined && !isObject(definitions)) {
    throw brokenRule('`bindDefs` must be an array or an object', definitions);
  }
  const all: unknown[] = Array.from(isCount ? { length: rows } : (rows as unknown[]));
  const model = definitions ?? all[0] ?? [];
  const slots = Object.keys(model);
  return all.map((row, index) => {
    if (isCount) row = Array.isArray(model) ? [] : {};
    if (!isObject(row) || Array.isArray(row) !== Array.isArray(model)) {
      throw brokenRule(`Entry ${index} must be an array or an object, as the others are`, row);
    }
    const given = row;
    if (!definitions && slots.every((slot) => Object.hasOwn(given, slot))) return readBinds(row);
    const filled = mapBinds(model, (definition, slot) =>
      definitions ? { ...(definition as BindDefinition), val: given[slot] } : given[slot],
    );
    return readBinds(Object.assign(Array.isArray(row) ? [] : {}, !definitions && row, filled));
  });
}

function mapBinds(binds: object, map: (bind: unknown, slot: Slot) => unknown): BindList {
  if (Array.isArray(binds)) return [...binds].map(map);
  const mapped: Record<string, unknown> = { ...binds };
  for (const name of Object.keys(mapped)) mapped[name] = map(mapped[name], name);
  return mapped;
}

function asParameter(bind: unknown, slot: Slot): BindParameter {
  const name = `The bind ${typeof slot === 'number' ? `number ${slot + 1}` : `:${slot}`}`;
  const isParameter = isObject(bind) && ('val' in bind || 'dir' in bind || 'type' in bind);
  const { val, dir }: BindParameter = isParameter ? bind : { val: bind as never };
  if (!isValue(val)) {
    throw brokenRule(`${name} must be text, a number, a Date, a Buffer or null`, val);
  }
  if (dir !== undefined && dir !== BIND_IN && dir !== BIND_OUT && dir !== BIND_INOUT) {
    throw brokenRule(`${name} must have BIND_IN or BIND_OUT as its \`dir\``, dir);
  }
  return bind as BindParameter;
}

function isObject(value: unknown): value is Record<Slot, unknown> {
  return typeof value === 'object' && value !== null;
}

function isValue(value: unknown): boolean {
  if (isObject(value)) return value instanceof Date || value instanceof Uint8Array;
  return typeof value !== 'function' && typeof value !== 'symbol';
}
