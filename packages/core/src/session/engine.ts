import type { DdlEngine } from '../ddl/engine.js';
import type { Dialect } from '../dialect.js';
import { RownumError } from '../errors.js';
import type { PortingEngine } from '../oracle/engine.js';
import type { Ask, Catalog } from './catalog.js';
import type { DefinitionReader } from './definitions.js';
import type { Driver } from './driver.js';
import type { ErrorNumberOf } from './error-numbers.js';
import type { Link } from './host.js';
import type { Routines } from './routines.js';

/** What a connection says of itself, as far as the result of Oracle's SQL depends on it. */
export interface Settings {
  /** Two connections with the same namespace find the same tables under the same names. */
  readonly namespace: string;
  /** The session's time zone and how to change it, if it is not that of the process. */
  readonly otherZone?: { readonly name: string; readonly cure: string };
  /** The isolation level, if a transaction's later queries miss what others have committed. */
  readonly snapshotIsolation?: string;
  /** Why text with a quote or a backslash cannot be bound safely, if it cannot. */
  readonly unsafeBinds?: string;
  /** Statements that suspend a setting under which our SQL means something else, and restore it. */
  readonly override?: (isWrite: boolean) => readonly [suspend: string, restore: string] | undefined;
}

/** The words before a savepoint's name in each statement. Some engines have no release. */
export interface SavepointSyntax {
  readonly set: string;
  readonly rollback: string;
  readonly release?: string;
}

export const STANDARD_SAVEPOINTS: SavepointSyntax = {
  set: 'savepoint',
  rollback: 'rollback to savepoint',
  release: 'release savepoint',
};

/** What `asOracle` needs of an engine to run statements on one of its connections. */
export interface SessionEngine {
  readonly catalog?: Catalog;
  readonly definitions?: DefinitionReader;
  /** Makes sure that foreign keys are enforced, where that is a setting. Gives a warning if it cannot. */
  readonly enforceForeignKeys?: (link: Link) => Promise<string | undefined>;
  readonly readSettings?: (ask: Ask) => Promise<Settings>;
  readonly savepoints: SavepointSyntax;
  /** Opens a transaction that will read and then write, if BEGIN alone is not enough. */
  readonly begin?: string;
  readonly routines?: Routines;
  /** The statement that locks a table in one of Oracle's modes until the transaction ends, if there is one. */
  readonly lockTable?: (table: string, mode: string, waits: boolean) => string | undefined;
  readonly errorNumberOf?: ErrorNumberOf;
  /** After any failed statement, the transaction can only be rolled back. */
  readonly failureAbortsTransaction?: boolean;
  /** Whether the engine may have rolled back the whole transaction with this error. */
  readonly mayEndTransaction?: (error: DriverError) => boolean;
  /** Whether the statement was rejected as a whole, as one for an older table would be. */
  readonly isSchemaError?: (error: DriverError) => boolean;
  /**
   * A listed `*` misses an added column, and no error says so. This is a condition that goes with
   * the statement and reads no row. It fails if the table has another number of columns by now.
   */
  readonly hasWidth?: (table: string, width: number) => string;
  /** `hasWidth` does not fail but is false, so its value must be read. */
  readonly widthMustBeRead?: boolean;
}

/** The fields by which the drivers tell one error from another. */
export interface DriverError {
  readonly code?: string;
  readonly sqlState?: string;
  readonly errno?: number;
  readonly number?: number;
  readonly message?: string;
  readonly sqlMessage?: string;
  readonly constraint?: string;
  readonly routine?: string;
}

/** @internal All that an engine's folder supplies for Oracle's SQL. Oracle itself needs no porting. */
export interface Engine {
  readonly dialect: Dialect;
  readonly porting?: PortingEngine;
  readonly ddl?: DdlEngine;
  readonly session: SessionEngine;
  /** For the command, which opens its own connection. */
  readonly driver?: Driver;
}

/** Whether a statement may have failed because it was ported for tables that have changed since. */
export function isSchemaError({ session }: Engine, error: unknown): boolean {
  if (error instanceof RownumError) return !error.code.includes('BIND');
  return !!session.isSchemaError?.(Object(error));
}

/** SQLSTATE's classes for a wrong count of columns, and for a wrong name or type. */
export function hasSchemaErrorState({ code = '', sqlState = code }: DriverError): boolean {
  return /^(?:21|42)...$/.test(sqlState);
}

/** A `hasWidth` for an engine that rejects a comparison of two rows of different lengths. */
export function hasWidthAsRow(table: string, width: number): string {
  return `((${'null, '.repeat(width)}null) = (select *, null from ${table} limit 0)) is null`;
}

/** Midnight on a day of this winter and of this summer. Two zones are alike if they agree on both. */
export function sampleDays(): [string, string] {
  const year = new Date().getFullYear();
  return [`${year}-01-15`, `${year}-07-15`];
}

/** Whether these are the process's Unix times for the `sampleDays`. */
export function isProcessZone(...seconds: unknown[]): boolean {
  return sampleDays().every((day, at) => Date.parse(`${day}T00:00`) === Number(seconds[at]) * 1000);
}
