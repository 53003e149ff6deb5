// Looks tables up in the schema, and finds their spelling and their keys.

import { declaredKey } from '../../lower/row-identity.js';
import type { Name } from '../../tree/nodes.js';
import { nativeName } from '../marks.js';
import type { Port } from '../port.js';
import { withoutOwner } from '../read/names.js';
import { oracleName } from '../read/parts.js';
import type { Schema, TableSchema } from '../schema.js';

const indexes = new WeakMap<Schema, Map<string, TableSchema[]>>();

function indexOf(schema: Schema): Map<string, TableSchema[]> {
  return indexes.getOrInsertComputed(schema, ({ tables }) =>
    Map.groupBy(tables, ({ name }) => name.toLowerCase()),
  );
}

/**
 * The target's spelling of a name that is not in the schema: lower case, unless it was quoted and
 * has lower-case letters.
 */
export function usualSpelling(name: Name): string {
  return nativeName(oracleName(name));
}

/** Names match in any letter case. Among several that do, the usual spelling wins. */
export function findTable({ task }: Port, written: readonly Name[]): TableSchema | undefined {
  const [schema, path] = [task.schema, withoutOwner(written, task.owner)];
  const [name, owner] = [path.at(-1)!, path.at(-2)];
  const named = (schema && indexOf(schema).get(name.key)) ?? [];
  const candidates = named.filter((table) => !owner || table.schema?.toLowerCase() === owner.key);
  return candidates.find((table) => table.name === usualSpelling(name)) ?? candidates[0];
}

/** The name of a table or a sequence, as the target must have it. */
export function spellPath(port: Port, written: readonly Name[]): Name[] {
  const path = withoutOwner(written, port.task.owner);
  const table = findTable(port, path);
  const known = [table?.schema, table?.name].slice(-path.length);
  return path.map((name, index) => port.name(known[index] ?? usualSpelling(name)));
}

/** The first unique key that has no nullable column, and so identifies every row. */
export function identifyingKey({ keys, columns }: TableSchema): readonly string[] | undefined {
  return keys.find((key) =>
    key.every((name) => columns.some((each) => each.name === name && !each.nullable)),
  );
}

/**
 * The columns that stand for ROWID: those in the `keys` option, or a unique key if the rows have no
 * address.
 */
export function keyFor(port: Port, path: readonly Name[]): readonly string[] | undefined {
  const table = findTable(port, path);
  const hasAddress = port.dialect.rows.identity && table?.hasRowAddress;
  return (
    declaredKey(path, port.task.keys) ?? (table && !hasAddress ? identifyingKey(table) : undefined)
  );
}
