// What the connections to one URL share: the ported statements, and what was read from the catalog.

import type { RownumOptions } from '../../options.js';
import type { SessionParameters } from '../../oracle/parameters.js';
import { PlanCache } from '../../pipeline/plan-cache.js';
import { Connections } from '../connections.js';
import type { Engine } from '../engine.js';
import { Session } from '../session.js';

export class Database {
  private static readonly byUrl = new Map<string, Database>();
  readonly connections = new Connections();
  private readonly sessions = new PlanCache((json) => this.create(JSON.parse(json)));
  private openCount = 0;

  private constructor(private readonly engine: Engine) {}

  /** Counts one more connection. While there was none, the database may have been made anew. */
  static join(url: string, engine: Engine): Database {
    const database = this.byUrl.getOrInsertComputed(url, () => new Database(engine));
    if (database.openCount++ === 0) database.connections.schemaVersion++;
    return database;
  }

  leave(): void {
    this.openCount--;
  }

  /** Connections with the same options port each statement once. A listener is its owner's alone. */
  sessionFor(options: RownumOptions, parameters: SessionParameters): Session {
    const settings = { ...options, parameters };
    return options.onWarning
      ? this.create(settings)
      : this.sessions.planFor(JSON.stringify(settings));
  }

  private create(options: RownumOptions): Session {
    const { engine, connections } = this;
    return new Session(engine, options, connections, engine.dialect.placeholder);
  }
}
