// Follows what the builder sends on each connection, so that `asOracle` can share it safely.
// Programs that use only the builder methods load this file too, and no other in its folder.

import { RownumError } from '../errors.js';
import type { Settings } from './engine.js';

const PLAIN = /^\s*(?:select|insert|update|delete|with)\b[^;]*$/i;
const DEFINES = /\b(?:create|alter|drop|rename|sp_rename|attach|detach|discard)\s/i;
const DEFINES_LOCALLY = /\bcreate\s+(?:\w+\s+){0,2}temp(?:orary)?\s|(?:^|;)\s*attach\b/i;
const BEGINS = /^\s*(?:begin|start\s+transaction)\b[^;]*;?$/i;
const ENDS = /^\s*(?:commit|end|rollback)\b(?!\s+(?:\w+\s+)?to\b)/i;
const ROLLS_BACK = /^\s*rollback\b/i;

/** @internal Lets one piece of work at a time use a connection. */
export class Turns {
  /** Settles when all the work that has asked for the connection is done. */
  queue: Promise<unknown> | undefined;

  /** Runs the work after all that came before it, and with nothing else on the connection. */
  async inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const before = this.queue;
    const { promise: own, resolve: leave } = Promise.withResolvers<void>();
    this.queue = own;
    try {
      if (before) await before;
      return await work();
    } finally {
      if (this.queue === own) this.queue = undefined;
      leave();
    }
  }
}

/** @internal What is known of one connection. */
export class ConnectionState extends Turns {
  /** What the connection last said of its settings. Any statement but ours may change them. */
  settings: Settings | undefined;
  /** Our savepoints that are still open, and how to release them all. */
  savepoints: { count: number; release(): Promise<unknown> } | undefined;
  /** The error with which the engine undid the whole of the open transaction. */
  lostBy: Error | undefined;
  /** The application has chosen the isolation level of the open transaction. */
  choseIsolation = false;
  /** Nothing has run since the transaction began. */
  hasJustBegun = false;
  /** It has temporary tables or attached databases, which other connections do not see. */
  hasLocalTables = false;
  /** It has run DDL, which may not be committed yet. */
  hasOpenDdl = false;
  /** The end of the transaction may undo a `SET LOCAL`. */
  mayHaveLocalSettings = true;
  /** The lines that DBMS_OUTPUT holds, once it is enabled. */
  output: unknown[] | undefined;

  /** A release fails only in a transaction that has failed, which the next statement reports. */
  async releaseSavepoints(): Promise<void> {
    const { savepoints } = this;
    this.savepoints = undefined;
    await savepoints?.release().catch(() => {});
  }

  refuseIfLost(): void {
    if (!this.lostBy) return;
    const message = `The engine has undone this whole transaction, where Oracle undoes one statement. Run the transaction again. The cause was: ${this.lostBy.message}`;
    throw new RownumError('TRANSACTION_LOST', message);
  }

  forgetSettings(): void {
    this.settings = undefined;
    this.mayHaveLocalSettings = true;
  }
}

/** @internal The connections of one instance. */
export class Connections {
  /** Rises whenever what was read from the catalog may no longer hold. */
  schemaVersion = 0;
  private readonly states = new WeakMap<object, ConnectionState>();

  stateOf(connection: object): ConnectionState {
    return this.states.getOrInsertComputed(connection, () => new ConnectionState());
  }

  /** Sends a statement of the builder's, once no call of `asOracle` is using the connection. */
  send<Result>(sql: string, connection: object, start: () => Promise<Result>): Promise<Result> {
    if (!this.states.has(connection) && PLAIN.test(sql)) return start();
    const state = this.stateOf(connection);
    return state.inTurn(async () => {
      try {
        if (!ROLLS_BACK.test(sql)) state.refuseIfLost();
        if (state.savepoints && !ENDS.test(sql)) await state.releaseSavepoints();
        return await start();
      } finally {
        this.ran(sql, connection);
      }
    });
  }

  /** Notes a statement that has run. One that failed may still have changed something. */
  ran(sql: string, connection: object): void {
    const state = this.stateOf(connection);
    const ends = ENDS.test(sql);
    state.hasJustBegun = BEGINS.test(sql);
    if (state.hasJustBegun) state.hasOpenDdl = state.mayHaveLocalSettings = false;
    else if (!ends || state.mayHaveLocalSettings || /;\s*\S/.test(sql)) state.forgetSettings();
    if (PLAIN.test(sql)) return;
    state.choseIsolation ||= /^\s*set\s+transaction\s+isolation\b/i.test(sql);
    state.hasLocalTables ||= DEFINES_LOCALLY.test(sql);
    const defines = DEFINES.test(sql);
    if (defines || (state.hasOpenDdl && (ends || ROLLS_BACK.test(sql)))) this.schemaVersion++;
    state.hasOpenDdl = defines || (state.hasOpenDdl && !ends);
    if (ends) {
      state.savepoints = state.lostBy = undefined;
      state.choseIsolation = false;
    }
  }
}
