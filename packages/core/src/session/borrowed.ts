// Runs an anonymous block for `asOracle`, on a connection that belongs to a builder.

import { RownumError } from '../errors.js';
import type { CallBinds } from './arguments.js';
import { checkBlock } from './blocks/interpreter.js';
import { STANDARD_SAVEPOINTS } from './engine.js';
import type { Host, Link } from './host.js';
import { Runner } from './runner.js';
import type { Session } from './session.js';
import { Transaction, type TransactionControl } from './transaction.js';

/** Runs the block once for each set of binds, with nothing else on the connection meanwhile. */
export async function runBlockOn(
  host: Host,
  session: Session,
  text: string,
  all: readonly CallBinds[],
): Promise<void> {
  checkBlock(text);
  const { savepoints } = session.engine.session;
  // SQL Server, which has its own savepoints, fails a request that ends its driver's transaction.
  const isOwn = !host.isTransaction && savepoints === STANDARD_SAVEPOINTS;
  await session.withTransaction(host, (lent) => {
    const state = session.connections.stateOf(lent.connection);
    return state.inTurn(() => {
      const link: Link = Object.create(lent, { hasTurn: { value: true } });
      const onLink = <Result>(work: (link: Link) => Promise<Result>): Promise<Result> => work(link);
      const control = controlOf(link, isOwn);
      const runner = new Runner({
        host: { ...host, isTransaction: true, withLink: onLink, withTransaction: onLink },
        state,
        transaction: new Transaction(control, state, savepoints),
        sessionFor: () => session,
        alterSession: async () => {
          const message =
            "ALTER SESSION is not ported on a builder's connection. Use rownum-oracledb.";
          throw new RownumError('UNSUPPORTED_SYNTAX', message);
        },
        checkCancelled: (time) =>
          time ? new Promise((resolve) => setTimeout(resolve, time)) : undefined,
      });
      return runner.runMany(text, all, {});
    });
  });
}

/** A block may end a transaction that was begun for it. A new one follows, for the builder to end. */
function controlOf(link: Link, isOwn: boolean): TransactionControl {
  const end = async (how: string): Promise<void> => {
    await link.write(how, []);
    await link.write('begin', []);
  };
  return {
    isAlwaysBegun: true,
    write: link.write.bind(link),
    begin: async () => {},
    end: isOwn ? end : undefined,
  };
}
