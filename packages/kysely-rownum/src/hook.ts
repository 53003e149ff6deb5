// A hooked dialect steps in at two places, which this file wraps: its compiler and its connections.

import { RawNode } from 'kysely';
import type {
  CompiledQuery,
  RootOperationNode,
  DatabaseConnection,
  Driver,
  QueryCompiler,
  QueryExecutor,
  QueryResult,
} from 'kysely';
import { HOOK, mentionsRownum, type Hook } from 'rownum-core/internal';

/** What a node may hold under `HOOK`, to be compiled its own way. It is given the plain compiler. */
export type Compile = (
  compile: (node: RootOperationNode) => CompiledQuery,
  hook: Hook,
) => CompiledQuery;

/** What a compiled query may hold under `HOOK`: takes the driver's rows, returns those for plugins to see. */
type Take = (rows: unknown[]) => unknown[];

export function lowering(compiler: QueryCompiler, hook: Hook): QueryCompiler {
  return {
    compileQuery(node, queryId) {
      if (HOOK in node) {
        return (node[HOOK] as Compile)((own) => compiler.compileQuery(own, queryId), hook);
      }
      const compiled = compiler.compileQuery(node, queryId);
      const lowered = mentionsRownum(compiled.sql) && hook.lower(compiled.sql, compiled.parameters);
      // `query` stays the original node: drivers read it to choose between rows and a count.
      return lowered
        ? Object.freeze({ ...compiled, sql: lowered.sql, parameters: lowered.bindings })
        : compiled;
    },
  };
}

/** The hook of an instance or a transaction, if it has one. Only its compiler can tell. */
export function hookOf(db: { getExecutor(): QueryExecutor }): Hook | undefined {
  let found: Hook | undefined;
  const nothing = RawNode.createWithSql('');
  const answer: Compile = (compile, hook) => ((found = hook), compile(nothing));
  const question = { ...nothing, [HOOK]: answer };
  db.getExecutor().compileQuery(question, { queryId: 'rownum' });
  return found;
}

/** How a driver's connections are being lent. */
export interface PoolUse {
  /** How many callers hold a connection or wait for one. */
  borrowers: number;
  /** For each connection, an object that stands for its latest loan. */
  readonly loans: WeakMap<DatabaseConnection, object>;
  hasOneConnection?: boolean;
}

const pools = new WeakMap<Hook, PoolUse>();

export function poolOf(hook: Hook): PoolUse {
  return pools.getOrInsertComputed(hook, () => ({ borrowers: 0, loans: new WeakMap() }));
}

/** A driver must get its own connections back, so they are changed in place, as Kysely's log does. */
export function watching(driver: Driver, hook: Hook): Driver {
  const pool = poolOf(hook);
  const acquire = driver.acquireConnection.bind(driver);
  const release = driver.releaseConnection.bind(driver);
  driver.acquireConnection = async (...args) => {
    pool.borrowers++;
    const connection = await acquire(...args).catch((error) => {
      pool.borrowers--;
      throw error;
    });
    if (!pool.loans.has(connection)) watch(connection, hook);
    pool.loans.set(connection, {});
    return connection;
  };
  driver.releaseConnection = (...args) => (pool.borrowers--, release(...args));
  // Some drivers end a transaction with no statement.
  for (const end of ['commitTransaction', 'rollbackTransaction'] as const) {
    const original = driver[end].bind(driver);
    driver[end] = (connection, ...rest) =>
      original(connection, ...rest).finally(() => hook.connections.ran('end', connection));
  }
  return driver;
}

function watch(connection: DatabaseConnection, hook: Hook): void {
  const execute = connection.executeQuery.bind(connection);
  connection.executeQuery = async (compiled, ...rest) => {
    const start = (): Promise<QueryResult<never>> => execute<never>(compiled, ...rest);
    // A call of `asOracle` has waited for the connection already.
    if ('isInTurn' in compiled) return start();
    const result = await hook.send(compiled.sql, connection, start);
    if (HOOK in compiled) {
      return { ...result, rows: (compiled[HOOK] as Take)(result.rows) as never[] };
    }
    hook.tidy(result.rows);
    return result;
  };
  const stream = connection.streamQuery?.bind(connection);
  connection.streamQuery = async function* (...args) {
    await hook.connections.send('select', connection, async () => {});
    for await (const result of stream<never>(...args)) {
      hook.tidy(result.rows);
      yield result;
    }
  };
}
