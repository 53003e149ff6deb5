// Keeps what was read from the catalog, apart for each namespace, such as a tenant's search path.

import type { ObjectName } from '../oracle/read/names.js';
import type { Schema } from '../oracle/schema.js';
import type { Connections } from './connections.js';
import type { Link } from './host.js';
import { bareNamesFirst, joinSchemas, pathOf } from './read-schema.js';

type Names = readonly ObjectName[];
type Read = (names: Names) => Promise<Schema>;

/** Another connection can change a type or a constraint without a sign. It is noticed this late. */
export const LIFETIME_MS = 30_000;

/** What has been read in one namespace. A read that DDL overtakes fills one that is discarded. */
export class CachedSchemas {
  readonly expiry = performance.now() + LIFETIME_MS;
  private readonly byName = new Map<string, Schema>();
  /** For each text, by its list of names. The porter's cache needs the same object each time. */
  private byText = new WeakMap<Names, Schema>();

  constructor(readonly version: number) {}

  peek(names: Names): Schema | undefined {
    return this.byText.get(names);
  }

  /** Reads those of the names that it lacks. */
  async load(names: Names, read: Read): Promise<Schema> {
    const parts: Schema[] = [];
    for (const name of bareNamesFirst(names)) {
      parts.push(this.byName.get(pathOf(name)) ?? (await this.readOne(name, read)));
    }
    const schema = joinSchemas(parts);
    this.byText.set(names, schema);
    return schema;
  }

  /** Reads all of the names again. */
  async reload(names: Names, read: Read): Promise<Schema> {
    for (const name of names) {
      const before = this.byName.get(pathOf(name));
      if (!isSameData(before, await this.readOne(name, read))) this.byText = new WeakMap();
    }
    return this.peek(names) ?? this.load(names, read);
  }

  /** A table that was not found may be made at any moment, and must not then be guessed at. */
  forgetMissing(names: Names): void {
    for (const path of names.map(pathOf)) {
      const { tables = [], functions } = this.byName.get(path) ?? {};
      if (tables.length > 0 || functions) continue;
      this.byName.delete(path);
      this.byText.delete(names);
    }
  }

  private async readOne(name: ObjectName, read: Read): Promise<Schema> {
    const schema = await read([name]);
    this.byName.set(pathOf(name), schema);
    return schema;
  }
}

/** The tables and functions of one instance and its transactions. */
export class SchemaCache {
  /** By namespace, under the connection that alone sees them, or else under this cache. */
  private readonly owners = new WeakMap<object, Map<string, CachedSchemas>>();

  constructor(private readonly connections: Connections) {}

  visibleTo({ connection, inTransaction }: Link, namespace: string): CachedSchemas {
    const { schemaVersion } = this.connections;
    const { hasLocalTables, hasOpenDdl } = this.connections.stateOf(connection);
    const owner = hasLocalTables || (inTransaction && hasOpenDdl) ? connection : this;
    const all = this.owners.getOrInsertComputed(owner, () => new Map());
    const isValid = (each: CachedSchemas | undefined): boolean =>
      each?.version === schemaVersion && performance.now() <= each.expiry;
    if (!isValid(all.get(namespace))) {
      for (const [other, each] of all) if (!isValid(each)) all.delete(other);
      all.set(namespace, new CachedSchemas(schemaVersion));
    }
    return all.get(namespace)!;
  }
}

export function isSameData<Data>(a: Data, b: Data): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
