// What each engine implements so that the driver and the command can open connections of their own.

import type { TransactionMode } from '../../oracle/read/control.js';
import type { LoadModule } from '../driver.js';
import type { Engine } from '../engine.js';
import type { Link } from '../host.js';
import type { TransactionControl } from '../transaction.js';

/** @internal A connection of pg, mysql2 or better-sqlite3, set up to behave as Oracle's sessions do. */
export interface RawConnection extends Required<Pick<Link, 'query' | 'write' | 'stream'>> {
  /** It is known only once connected, since a `mysql://` URL may lead to MariaDB. */
  readonly engine: Engine;
  /** The error with which the connection broke, if it has. */
  readonly lostBy: Error | undefined;
  readonly databaseName: string;
  readonly sendAhead?: Link['sendAhead'];
  /** Connects, and sets the session up. If that fails, the caller still closes it. */
  start(): Promise<void>;
  begin(mode: TransactionMode, seconds?: number): Promise<unknown>;
  end(how: 'commit' | 'rollback'): Promise<unknown>;
  readonly limitLockWaits?: TransactionControl['limitLockWaits'];
  /** Makes bare names mean that schema's tables. It gives false if there is no such schema. */
  useSchema(name: string | undefined): Promise<boolean>;
  /** Asks the engine to stop the running statement, which then fails. */
  cancel(): Promise<unknown>;
  close(): Promise<unknown>;
}

export interface Opener {
  readonly takesUrl: (url: string) => boolean;
  /** What its URLs look like, for a message. */
  readonly urlForms: string;
  create(url: string, load: LoadModule): RawConnection;
}

/** How many rows a stream hands over at a time. */
export const BATCH_ROWS = 1000;
