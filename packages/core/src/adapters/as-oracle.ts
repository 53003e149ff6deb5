import { engineOf } from '../engines/oracle-sql.js';
import type { OracleConnection } from '../session/api.js';
import { connect } from '../session/connect.js';
import type { Host } from '../session/host.js';
import { Session } from '../session/session.js';
import { Hook } from './hook.js';

const sessions = new WeakMap<Hook, Session>();

/** @internal The whole of `asOracle`, for any builder. An instance and its transactions share a session. */
export function oracleConnection(hook: Hook, host: Host): OracleConnection {
  const { target, options, connections } = hook;
  const create = (): Session =>
    new Session(engineOf(target.dialect), options, connections, host.placeholder);
  return connect(host, sessions.getOrInsertComputed(hook, create), options);
}
