// The calls of `asOracle`: checks their arguments, has a `Session` run them, and shapes the results.

import { RownumError } from '../errors.js';
import type { RownumOptions } from '../options.js';
import { isDdl } from '../oracle/read/fragments.js';
import type { ExecuteOptions, ExecuteResult, OracleConnection, TemplateStatement } from './api.js';
import { checkCall, readBinds, readManyBinds, spreadCall, type CallBinds } from './arguments.js';
import { runBlockOn } from './borrowed.js';
import { effectOf } from './effects.js';
import type { Host } from './host.js';
import { blockOutBinds, columnsIn, toOutBinds, toQueryResult, type Outcome } from './results.js';
import type { Session } from './session.js';

export function connect(
  host: Host,
  session: Session,
  { onWarning }: RownumOptions,
): OracleConnection {
  const { porter } = session;
  const isBlock = (text: string): boolean =>
    !porter.dialect.nativeRownum && !isDdl(text) && effectOf(text).kind === 'block';

  /** Outside a transaction, a call may get another connection than the last, and commits at once. */
  async function checkOutsideTransaction(text: string, autoCommit: unknown): Promise<void> {
    if (autoCommit === false) {
      const message =
        '`autoCommit: false` has no effect here: outside a transaction, each statement commits by itself. Call asOracle on a transaction.';
      onWarning?.({ code: 'AUTO_COMMITTED', message });
    }
    const readsEarlierValue = !isBlock(text) && porter.outline(text).readsEarlierValue;
    if (readsEarlierValue && !(await host.hasOneConnection())) {
      const message =
        "CURRVAL belongs to a connection, so in a pool it could be another caller's. Run NEXTVAL and CURRVAL in one transaction, or get the value with RETURNING ... INTO.";
      throw new RownumError('NEEDS_TRANSACTION', message);
    }
  }

  function resultOf(outcome: Outcome, binds: CallBinds, options: ExecuteOptions): object {
    const { statement, rows, count } = outcome;
    if (statement.verb === 'select') {
      const columns = outcome.columns ?? columnsIn(rows, !porter.dialect.nativeRownum);
      return toQueryResult(rows, columns, options);
    }
    if (!statement.into?.length) return { rowsAffected: count };
    return { rowsAffected: count, outBinds: toOutBinds(outcome, binds) };
  }

  return {
    async execute<Row>(sql: string | TemplateStatement, ...rest: unknown[]) {
      const [text, given = [], options = {}, callback] = spreadCall(sql, rest);
      checkCall(text, options, callback);
      const binds = readBinds(given);
      if (!host.isTransaction) await checkOutsideTransaction(text, options.autoCommit);
      if (isBlock(text)) {
        await runBlockOn(host, session, text, [binds]);
        return (binds.outs ? { outBinds: blockOutBinds(binds) } : {}) as ExecuteResult<Row>;
      }
      const isExact = options.fetchInfo !== undefined;
      const outcome = await session.execute(host, text, binds, { isExact });
      return resultOf(outcome, binds, options) as ExecuteResult<Row>;
    },

    async executeMany(text, given, options = {}, callback?: unknown) {
      checkCall(text, options, callback);
      const all = readManyBinds(given, options.bindDefs);
      if (!host.isTransaction) await checkOutsideTransaction(text, options.autoCommit);
      if (isBlock(text)) {
        await runBlockOn(host, session, text, all);
        return { rowsAffected: 0, ...(all[0]?.outs && { outBinds: all.map(blockOutBinds) }) };
      }
      const outcomes = await session.executeMany(host, text, all);
      const counts = outcomes.map(({ count }) => count);
      return {
        rowsAffected: counts.reduce((sum, count) => sum + count, 0),
        ...(options.dmlRowCounts && { dmlRowCounts: counts }),
        ...(outcomes[0]?.statement.into?.length && {
          outBinds: outcomes.map((outcome, run) => toOutBinds(outcome, all[run]!)),
        }),
      };
    },

    schema: async () => host.withLink((link) => session.readAll(link)),
  };
}
