// A script makes a table, and then its indexes and its children. Reading that table back from the
// catalog would take longer than those statements do, so its definition is kept for them.

import type { Migration } from '../ddl/migration.js';
import type { Ddl } from '../ddl/read/syntax.js';
import type { TableDefinition } from '../oracle/definitions.js';
import { nativeName } from '../oracle/marks.js';
import type { Connections } from './connections.js';
import { LIFETIME_MS } from './schema-cache.js';

const COLUMN_NAME = /^(?:[\w$#]+|"[^"]+")$/;

/**
 * The existing tables of which the statement assumes only what a server checks itself, so that a
 * stale definition makes it fail. No server checks which columns of a unique index can be NULL, the
 * types in an expression, or the type that a column takes from its parent.
 */
function checkedByServer(statement: Ddl): string[] {
  if (statement.verb === 'create index') {
    const { table, keys, isUnique, isOptional } = statement;
    const isPlain =
      !isUnique && !isOptional && keys.every(({ value }) => COLUMN_NAME.test(value.text));
    return isPlain ? [table] : [];
  }
  if (statement.verb !== 'create table' || !statement.columns.every(({ type }) => type)) return [];
  const parents = statement.constraints.flatMap(({ parent }) => parent?.table ?? []);
  return [...new Set(parents)].filter((name) => name !== statement.name);
}

/** The tables as a session's own DDL has left them, for as long as no other DDL is seen. */
export class RecentTables {
  private readonly tables = new Map<string, TableDefinition>();
  private namespace = '';
  private version = 0;
  private expiry = 0;

  constructor(private readonly connections: Connections) {}

  /** The tables that the statement need not read. Each statement must ask once, before it runs. */
  usableFor(statement: Ddl, namespace: string): TableDefinition[] {
    const [{ schemaVersion }, now] = [this.connections, performance.now()];
    if (schemaVersion !== this.version || namespace !== this.namespace || now > this.expiry) {
      this.tables.clear();
      this.namespace = namespace;
      this.expiry = now + LIFETIME_MS;
    }
    // The statement itself raises the version by one.
    this.version = schemaVersion + 1;
    return checkedByServer(statement).flatMap((name) => this.tables.get(nativeName(name)) ?? []);
  }

  /** Takes over the tables of a migration that has run. */
  note({ task, tables }: Migration): void {
    for (const { name } of task.definitions.tables) this.tables.delete(name);
    for (const each of tables) this.tables.set(each.name, each);
  }
}
