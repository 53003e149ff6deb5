// Hidden columns are those that paging adds to a query, such as a sort key's text. This names them,
// and takes them out of the rows before the user's plugins and hooks see those.

import type { Dialect } from '../../dialect.js';
import { plainName } from '../../tree/build.js';
import type { Name } from '../../tree/nodes.js';

/**
 * The prefix has no capital or underscore, so a driver that converts names to camelCase leaves it
 * alone.
 */
const PREFIX = 'rnhidden';
/**
 * Matches a hidden column's name. Oracle returns it in capitals, and mysql2's `nestTables` may put
 * a table's name before it.
 */
const HIDDEN = /rnhidden\d+$/i;

export class HiddenNames {
  private last: number;

  /** Numbering starts after any hidden columns that another helper has already put in the SQL. */
  constructor(sql: string) {
    this.last = Math.max(0, ...(sql.match(/(?<=rnhidden)\d{1,9}/gi) ?? []).map(Number));
  }

  fresh(): Name {
    return plainName(`${PREFIX}${++this.last}`);
  }
}

export function isHidden(name: Name | undefined): boolean {
  return name !== undefined && HIDDEN.test(name.key);
}

type Row = Record<string, unknown>;

function isPlainObject(value: unknown): value is Row {
  return (
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    !ArrayBuffer.isView(value)
  );
}

/** Where a row has hidden columns: in itself, or under `nestTables` in the object of a table. */
export interface HiddenColumn {
  readonly table?: string;
  readonly key: string;
}

export function hiddenColumnsOf(row: unknown): HiddenColumn[] {
  if (!isPlainObject(row)) return [];
  const within = (holder: Row, table?: string): HiddenColumn[] =>
    Object.keys(holder)
      .filter((key) => HIDDEN.test(key))
      .map((key) => ({ table, key }));
  const own = within(row);
  if (own.length > 0 || !Object.values(row).every(isPlainObject)) return own;
  return Object.entries(row).flatMap(([table, columns]) => within(columns as Row, table));
}

export function valueAt(row: unknown, { table, key }: HiddenColumn): unknown {
  return (table === undefined ? (row as Row) : ((row as Row)[table] as Row))[key];
}

/** Finds the rows in a result, which is a list of rows, one row, `{ rows }` or `[rows, fields]`. */
export function rowsOf(result: unknown): readonly unknown[] {
  if (Array.isArray(result)) return Array.isArray(result[0]) ? result[0] : result;
  return isPlainObject(result) && Array.isArray(result.rows) && hiddenColumnsOf(result).length === 0
    ? result.rows
    : [result];
}

/** Deletes the hidden columns from the rows themselves, which all have the columns of the first. */
export function dropHidden(
  rows: readonly unknown[],
  dialect: Dialect,
  columns = hiddenColumnsOf(rows[0]),
): void {
  if (columns.length === 0) return;
  // Deleting the last property first keeps V8 from turning the object into a slow dictionary.
  const backwards = columns.toReversed();
  const renamed = dialect.views.repeatedNames === 'renamed' ? renamedColumnsOf(rows[0] as Row) : [];
  for (const row of rows as Row[]) {
    for (const { table, key } of backwards) {
      if (table === undefined) delete row[key];
      else {
        delete (row[table] as Row)[key];
        if (Object.keys(row[table] as Row).length === 0) delete row[table];
      }
    }
    for (const [key, name] of renamed) {
      row[name] = row[key];
      delete row[key];
    }
  }
}

/**
 * In a view that we add, SQLite renames a second `id` to `id:1`. Without the view, its value would
 * have been the row's `id`, so it is moved back.
 */
function renamedColumnsOf(row: Row): [key: string, name: string][] {
  return Object.keys(row)
    .filter((key) => key.includes(':'))
    .flatMap<[string, string]>((key) => {
      const name = key.replace(/:\d+$/, '');
      return name !== key && name in row ? [[key, name]] : [];
    });
}
