// Gives a database's error the number that Oracle has for the same failure, as `errorNum`.

import { RownumError } from '../errors.js';
import type { Outline } from '../pipeline/oracle/porter.js';
import type { Ask } from './catalog.js';
import type { DriverError } from './engine.js';

/** Tells Oracle's number for an error of one engine. It may ask the catalog, where the error does not say. */
export type ErrorNumberOf = (
  error: DriverError,
  statement: Outline,
  ask: Ask,
) => number | undefined | Promise<number | undefined>;

/** The failures that our own SQL raises, by the opening words that `PortingEngine.fail` was given. */
const RAISED: readonly (readonly [string, number])[] = [
  ['unique constraint violated', 1],
  ['cannot insert NULL', 1400],
  ['single-row subquery', 1427],
  ['argument is out of range', 1428],
  ['CONNECT BY loop', 1436],
  ['number too large', 1438],
  ['invalid hex number', 1465],
  ['divisor is equal to zero', 1476],
  ['invalid number', 1722],
  ['date not valid for month', 1839],
  ['not a date in this format', 1861],
  ['leading precision of the interval', 1873],
  ['parent key not found', 2291],
  ['CURRVAL is not yet defined', 8002],
  ['value too large for column', 12899],
];

/** The number of the first of our own failures that the text quotes. */
export function raisedIn(text: string): number | undefined {
  const [, own] = /ORA-(\d{5})/.exec(text) ?? [];
  if (own) return Number(own);
  const quoted = RAISED.filter(([words]) => text.includes(words));
  return quoted.sort(([a], [b]) => text.indexOf(a) - text.indexOf(b))[0]?.[1];
}

/** A CHECK of ours stands for a column's type, so it fails as that type does in Oracle. */
export function failedCheck(name = ''): number {
  const [, limit = ''] = /^rownum_(length|precision|number|required)_/.exec(name) ?? [];
  return { length: 12899, precision: 1438, number: 1722, required: 1400 }[limit] ?? 2290;
}

/** An error that the application's routine raises. ora2pg writes Oracle's -20001 as the SQLSTATE 45001. */
export function raisedByRoutine(sqlState = ''): number | undefined {
  return /^45\d{3}$/.test(sqlState) ? Number(sqlState) - 25_000 : undefined;
}

/** The servers report a missing sequence as a missing table. One that an INSERT does not name is that of a default. */
export function missingObject(path = '', { verb, names, sequences = [] }: Outline): number {
  const name = path.replace(/^.*\./, '').toUpperCase();
  const isNamed = names.some((each) => each.name.toUpperCase() === name);
  return sequences.includes(name) || (verb === 'insert' && !isNamed) ? 2289 : 942;
}

export async function addErrorNumber(
  error: unknown,
  statement: Outline,
  numberOf: ErrorNumberOf | undefined,
  ask: Ask,
): Promise<void> {
  if (!(error instanceof Error) || error instanceof RownumError || 'errorNum' in error) return;
  const errorNum = await numberOf?.(error, statement, ask);
  if (errorNum === undefined) return;
  // Oracle tells a NULL that is set from one that is inserted. A DELETE sets one by ON DELETE SET NULL.
  const sets = statement.updates || statement.verb === 'delete';
  Object.assign(error, { errorNum: errorNum === 1400 && sets ? 1407 : errorNum });
}
