// What each engine's catalog implements, and the steps that they share.

import type { ObjectName } from '../oracle/read/names.js';
import type { ColumnSchema, FunctionSchema, TableSchema, Trait } from '../oracle/schema.js';

/** Runs the SQL of a template, with its values bound. */
export type Ask = <Row>(strings: readonly string[], ...values: unknown[]) => Promise<Row[]>;

/** How one engine tells what tables it has. */
export interface Catalog {
  /**
   * The tables that a name could mean, or with no name all that a bare name can reach. Of two with
   * one name, the one that the engine would take comes first.
   */
  readTables(ask: Ask, wanted: ObjectName | undefined): Promise<TableSchema[]>;
  /** The same for the application's functions, where the engine knows their types. */
  readFunctions?(ask: Ask, wanted: ObjectName | undefined): Promise<FunctionSchema[]>;
}

/** One column of a unique index. `column` is null where the index holds less than a whole column. */
export interface KeyPart {
  readonly key: unknown;
  readonly column: string | null;
}

/** Gathers the parts, which come in order, into the keys that are made of whole columns. */
export function keysOf(parts: readonly KeyPart[], columns: readonly ColumnSchema[]): string[][] {
  const keys = [...Map.groupBy(parts, ({ key }) => key).values()].map((own) =>
    own.map(({ column }) => column),
  );
  const isColumn = (name: string | null): boolean => columns.some((each) => each.name === name);
  return keys.filter((key): key is string[] => key.every(isColumn));
}

export function isSameName(a: string, b: string): boolean {
  return a.toUpperCase() === b.toUpperCase();
}

/** Describes one table at a time, as one connection must, and leaves out those that give nothing. */
export async function describeEach<Found>(
  found: readonly Found[],
  describe: (table: Found) => Promise<TableSchema | undefined>,
): Promise<TableSchema[]> {
  const tables: TableSchema[] = [];
  for (const each of found) {
    const table = await describe(each);
    if (table) tables.push(table);
  }
  return tables;
}

/** The `traits` field of a column, which is left out if it has none. */
export function withTraits(...all: (Trait | false | undefined)[]): Pick<ColumnSchema, 'traits'> {
  const traits = all.filter((each): each is Trait => !!each);
  return traits.length > 0 ? { traits } : {};
}

/** The trait of a declared type on a server, which any engine spells in one of these ways. */
export function traitOf(declared: string): Trait | undefined {
  // Knex declares a uuid as `char(36)`, and always fills it.
  if (declared === 'char(36)') return undefined;
  if (/^n?char(?:acter)?\(/.test(declared)) return /\(1\)/.test(declared) ? 'one char' : 'char';
  if (/^(?:real|float)\b/.test(declared)) return 'single precision';
  if (/^double\b/.test(declared)) return 'double precision';
  return declared === 'date' ? 'no time' : declared === 'uuid' ? 'uuid' : undefined;
}
