// What DDL reads and changes: tables, views and sequences, in the engine's own terms. A session reads
// these from the catalog, and `rownum port` builds them up from a script. Names are spelled as the
// database has them, and SQL is the engine's.

import type { ColumnMark, ConstraintDefinition, TableMark, TriggerMark } from './marks.js';

export interface Definitions {
  /** Tables and views. */
  readonly tables: readonly TableDefinition[];
  readonly sequences: readonly SequenceDefinition[];
}

export interface TableDefinition {
  readonly name: string;
  readonly mark?: TableMark;
  readonly comment?: string;
  /** For a view: its query. */
  readonly query?: string;
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly ConstraintDefinition[];
  readonly indexes: readonly IndexDefinition[];
  readonly triggers: readonly TriggerDefinition[];
  /** What follows the columns in CREATE TABLE on SQLite, such as `strict`. */
  readonly options?: string;
  /** The table is only named in a statement that is ported with no schema, so it has more than is listed. */
  readonly isPartial?: boolean;
}

export interface ColumnDefinition {
  readonly name: string;
  readonly mark?: ColumnMark;
  readonly comment?: string;
  /** The type, with its collation. */
  readonly storage: string;
  readonly notNull?: boolean;
  readonly default?: string;
  /** The expression of a generated column. */
  readonly generated?: string;
  /** Any other clauses, such as `auto_increment`. */
  readonly options?: string;
  /** Its name before the statement that renames it. */
  readonly formerName?: string;
}

export interface IndexDefinition {
  readonly name: string;
  readonly isUnique: boolean;
  readonly keys: readonly IndexKey[];
  /** The condition of a partial index. */
  readonly where?: string;
}

export interface IndexKey {
  /** A quoted column or an expression, without its direction. */
  readonly sql: string;
  /** The column, if the key is one. */
  readonly column?: string;
  readonly isDescending?: boolean;
  /** The invisible column that holds an expression, on an engine that indexes none. */
  readonly hidden?: string;
}

export interface TriggerDefinition {
  readonly name: string;
  readonly mark?: TriggerMark;
  /** On SQLite, the statement that makes it again once its table is rebuilt. */
  readonly sql?: string;
}

/** The numbers are decimal digits, since they can pass 2^53. */
export interface SequenceDefinition {
  readonly name: string;
  readonly mark?: TableMark;
  readonly next: string;
  readonly increment: string;
  readonly min: string;
  readonly max: string;
  readonly cycles: boolean;
}

/** The checks, indexes, columns, triggers and sequences that we add have names that start with this. */
export const OURS = 'rownum_';

export function isOurs({ name }: { readonly name: string }): boolean {
  return name.startsWith(OURS);
}

/** The constraints that are enforced, and those that are disabled. */
export function allConstraints({ constraints, mark }: TableDefinition): ConstraintDefinition[] {
  return [...constraints, ...(mark?.disabled ?? [])];
}

/** Finds by one of Oracle's names, in any letter case. The exact spelling wins. */
export function named<Each extends { readonly name: string }>(
  all: readonly Each[],
  name: string,
): Each | undefined {
  const found = all.filter((each) => each.name.toUpperCase() === name.toUpperCase());
  return found.find((each) => each.name === name) ?? found[0];
}
