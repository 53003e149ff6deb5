// Lends Knex's connections and transactions to `asOracle`.

import type { Knex } from 'knex';
import { RownumError, type Hook } from 'rownum-core/internal';
import {
  oracleConnection,
  type Link,
  type OracleConnection,
  type Row,
} from 'rownum-core/session/internal';
import { hookOf, typed } from './internals.js';

// Statements go straight to the client. A raw would read each `?` and `:name` in them, lower them a
// second time, and pass their rows through postProcessResponse.

const watched = new WeakSet<object>();
let sent = 0;

export function connectionOf(db: Knex): OracleConnection {
  const hook = typeof db === 'function' ? hookOf(db) : undefined;
  if (!hook) {
    throw new RownumError(
      'NOT_HOOKED',
      'asOracle takes a Knex instance that has been through withRownum(), or a transaction of one.',
    );
  }
  // The driver's own numbered placeholders let one value stand in two places, as GROUP BY needs.
  const first = db.client.positionBindings('?');
  const placeholder = first === '$1' ? '$' : first === ':1' ? ':' : '?';
  const withLink = async <Result>(
    on: Knex,
    work: (link: Link) => Promise<Result>,
  ): Promise<Result> => {
    const connection = await on.client.acquireConnection();
    try {
      watchRawQueries(connection, hook);
      return await work(new KnexLink(on, connection, placeholder !== '?'));
    } finally {
      await on.client.releaseConnection(connection);
    }
  };
  return oracleConnection(hook, {
    placeholder,
    isTransaction: !!db.isTransaction,
    hasOneConnection: async () => db.client.pool?.max === 1,
    withLink: (work) => withLink(db, work),
    withTransaction: (work) =>
      db.isTransaction
        ? withLink(db, work)
        : db.transaction((transaction) => withLink(transaction, work)),
  });
}

/**
 * Forgets a connection's settings when a statement is sent on it outside of any turn. Some programs
 * choose a tenant that way, on the driver's own connection, each time that Knex takes it.
 */
function watchRawQueries(
  connection: { query?: (...args: unknown[]) => unknown },
  hook: Hook,
): void {
  const { query } = connection;
  if (!query || watched.has(connection)) return;
  watched.add(connection);
  const state = hook.connections.stateOf(connection);
  connection.query = function (...args) {
    if (!state.queue) {
      state.forgetSettings();
      state.savepoints = undefined;
    }
    return query.apply(this, args);
  };
}

class KnexLink implements Link {
  readonly inTransaction: boolean;
  private readonly client: Knex['client'];
  private readonly sendQuery: (connection: object, query: object) => Promise<unknown>;

  constructor(
    db: Knex,
    readonly connection: { __knexUid?: string; __knexTxId?: string },
    private readonly isPositioned: boolean,
  ) {
    this.client = db.client;
    this.inTransaction = !!db.isTransaction;
    // A transaction's own `query` refuses from the moment that its end is asked for. That end waits
    // for a call that began before it, and such a call must be able to finish or undo itself.
    const isOpen = db.isTransaction && !typed<Knex.Transaction>(db).isCompleted();
    this.sendQuery = (isOpen ? Object.getPrototypeOf(db.client) : db.client).query.bind(db.client);
  }

  query(sql: string, bindings: unknown[]): Promise<Row[]> {
    return typed(this.send('select', sql, bindings));
  }

  async write(sql: string, bindings: unknown[]): Promise<number> {
    if (this.client.dialect === 'mssql') {
      return Number((await this.query(`${sql}; select @@rowcount as n`, bindings))[0]?.n);
    }
    // Knex uses the method `counter` for an increment, and every client returns its count of rows.
    const result = await this.send('counter', sql, bindings);
    return Number(typeof result === 'object' ? Object(result).rowCount : result) || 0;
  }

  /** Sends a statement as Knex's runner would, with the same events and debug log. */
  private async send(method: string, sql: string, bindings: unknown[]): Promise<unknown> {
    const { client } = this;
    const { __knexUid, __knexTxId } = this.connection;
    const __knexQueryUid = `oracle${++sent}`;
    // PostgreSQL's client returns the rows of a write only with `returning`.
    const returning = method === 'select' && client.dialect === 'postgresql';
    const query = {
      __knexUid,
      __knexTxId,
      __knexQueryUid,
      method,
      sql,
      bindings,
      returning,
      isInTurn: true,
    };
    if (client.config.debug) client.logger.debug(query);
    const response = client.processResponse(await this.start(query));
    client.emit('query-response', response, query, client.raw(sql));
    return response;
  }

  /** Where the placeholders are numbered already, a `?` is part of a name or of a string. */
  private start(query: { sql: string }): Promise<unknown> {
    const { client, connection } = this;
    if (!this.isPositioned || !query.sql.includes('?')) return this.sendQuery(connection, query);
    const { positionBindings } = client;
    client.positionBindings = (sql: string): string => sql;
    try {
      return this.sendQuery(connection, query);
    } finally {
      client.positionBindings = positionBindings;
    }
  }
}
