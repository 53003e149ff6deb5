// Lends Kysely's connections and transactions to `asOracle`.

import { CompiledQuery, type DatabaseConnection, type Kysely, type QueryResult } from 'kysely';
import { RownumError } from 'rownum-core/internal';
import {
  oracleConnection,
  type Link,
  type OracleConnection,
  type Row,
} from 'rownum-core/session/internal';
import { hookOf, poolOf, type PoolUse } from './hook.js';

export function connectionOf<Database>(db: Kysely<Database>): OracleConnection {
  const hook = typeof db?.getExecutor === 'function' ? hookOf(db) : undefined;
  if (!hook) {
    throw new RownumError(
      'NOT_HOOKED',
      'asOracle takes a Kysely instance or transaction whose dialect has been through withRownum().',
    );
  }
  return oracleConnection(hook, {
    placeholder: hook.target.style,
    isTransaction: db.isTransaction,
    hasOneConnection: () => hasOneConnection(db, poolOf(hook)),
    withLink: (work) => withLink(db, work),
    withTransaction: (work) =>
      db.isTransaction
        ? withLink(db, work)
        : db.transaction().execute((transaction) => withLink(transaction, work)),
  });
}

/**
 * Kysely does not tell the size of its pool, so this asks for two connections at once. Inside
 * `db.connection()` both are one loan. An idle pool lends the same one twice only if it has no other.
 */
async function hasOneConnection<Database>(db: Kysely<Database>, pool: PoolUse): Promise<boolean> {
  if (pool.hasOneConnection) return true;
  const wasIdle = pool.borrowers === 0;
  const borrow = (): Promise<[DatabaseConnection, unknown]> =>
    db.getExecutor().provideConnection(async (each) => [each, pool.loans.get(each)]);
  const [[first, firstLoan], [second, secondLoan]] = await Promise.all([borrow(), borrow()]);
  return firstLoan === secondLoan || (pool.hasOneConnection = wasIdle && first === second);
}

/** The connection itself is below the plugins and the compiler, and Kysely's log still hears it. */
function withLink<Database, Result>(
  db: Kysely<Database>,
  work: (link: Link) => Promise<Result>,
): Promise<Result> {
  return db
    .getExecutor()
    .provideConnection((connection) => work(link(connection, db.isTransaction)));
}

function link(connection: DatabaseConnection, inTransaction: boolean): Link {
  const send = (sql: string, bindings: unknown[]): Promise<QueryResult<Row>> => {
    const query = { ...CompiledQuery.raw(sql, bindings), isInTurn: true };
    return connection.executeQuery<Row>(query);
  };
  return {
    connection,
    inTransaction,
    query: (sql, bindings) => send(sql, bindings).then(({ rows }) => rows),
    write: (sql, bindings) =>
      send(sql, bindings).then(({ numAffectedRows }) => Number(numAffectedRows ?? 0)),
  };
}
