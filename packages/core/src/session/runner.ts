// Runs any one statement by the rules of Oracle's transactions: a write begins one, DDL commits it,
// and a block is all or nothing. It serves our own connections, and the blocks of `asOracle`.

import { quoteName } from '../dialect.js';
import { RownumError } from '../errors.js';
import type { Phrase } from '../oracle/read/block.js';
import type { Control, LockTable, ParameterChange } from '../oracle/read/control.js';
import { oracleName } from '../oracle/read/parts.js';
import type { CallBinds, Slot } from './arguments.js';
import type { BlockHost } from './blocks/host.js';
import { checkBlock, runBlock } from './blocks/interpreter.js';
import type { ConnectionState } from './connections.js';
import { bindable, convert, typeOfBind, type ValueType } from './conversions.js';
import { effectOf } from './effects.js';
import type { Host } from './host.js';
import { executeWithRowid } from './last-rowid.js';
import { OracleError } from './oracle-error.js';
import { asking } from './read-schema.js';
import type { Outcome } from './results.js';
import type { Routine } from './routines.js';
import type { Fetch, Session } from './session.js';
import type { Transaction } from './transaction.js';

/** @internal */
export interface RunOptions extends Fetch {
  /** Commits if the statement succeeds. */
  readonly autoCommit?: boolean;
  /** A write's outcome is to have `lastRowid`. */
  readonly wantsRowid?: boolean;
}

/** @internal */
export interface RunManyOptions {
  readonly autoCommit?: boolean;
  /** A run that fails gives its error and the others go on. Nothing is then committed. */
  readonly goesOn?: boolean;
  /** As in Oracle, the runs before one that fails stay in the transaction. Otherwise none is kept. */
  readonly keepsEarlier?: boolean;
}

/** The connection that a runner works on. */
export interface Context {
  readonly host: Host;
  readonly state: ConnectionState;
  readonly transaction: Transaction;
  /** The session that ports this text, under the connection's present parameters. */
  sessionFor(text: string): Session;
  alterSession(changes: readonly ParameterChange[], text: string): Promise<void>;
  /** Throws if the call has been cancelled. With a time, it waits so long for that to happen. */
  checkCancelled(milliseconds?: number): Promise<void> | undefined;
}

export class Runner implements BlockHost {
  readonly state: ConnectionState;

  constructor(private readonly context: Context) {
    this.state = context.state;
  }

  /** A block has no outcome, nor has a statement that controls the transaction or the session. */
  async run(
    text: string,
    binds: CallBinds,
    options: RunOptions = {},
  ): Promise<Outcome | undefined> {
    const { host, transaction } = this.context;
    const effect = effectOf(text);
    const execute = (): Promise<Outcome> =>
      this.context.sessionFor(text).execute(host, text, binds, options);
    this.context.checkCancelled();
    let outcome: Outcome | undefined;
    switch (effect.kind) {
      case 'query':
        if (transaction.mode !== 'read committed') await transaction.begin();
        outcome = await execute();
        break;
      case 'write': {
        const write = options.wantsRowid
          ? () => executeWithRowid(host, this.context.sessionFor(text), text, binds, options)
          : execute;
        // A statement that is a transaction by itself needs no BEGIN and no COMMIT.
        const isAlone =
          options.autoCommit && !transaction.isOpen && transaction.mode === 'read committed';
        if (effect.lockWait !== undefined) {
          outcome = await transaction.waitingAtMost(effect.lockWait, write);
        } else outcome = await (isAlone ? write() : transaction.writing(write));
        if (binds.outs?.size) await this.deliver(outcome, binds);
        break;
      }
      case 'ddl':
        // DDL that cannot be read commits nothing.
        this.context.sessionFor(text).ddl.read(text);
        return transaction.defining(execute);
      case 'block':
        checkBlock(text);
        await transaction.allOrNothing(() => runBlock(this, text, binds));
        break;
      default:
        await this.control(effect, text);
    }
    if (options.autoCommit && effect.kind !== 'alter session') await transaction.end('commit');
    return outcome;
  }

  /** Runs a statement once for each set of binds, and gives each run's count of rows. */
  async runMany(
    text: string,
    all: readonly CallBinds[],
    { autoCommit, goesOn, keepsEarlier }: RunManyOptions,
  ): Promise<(number | Error)[]> {
    const { host, transaction } = this.context;
    const runs: (number | Error)[] = [];
    const together = async (): Promise<void> => {
      const outcomes = await this.context.sessionFor(text).executeMany(host, text, all);
      for (const [index, outcome] of outcomes.entries()) {
        if (all[index]!.outs) await this.deliver(outcome, all[index]!);
        runs.push(outcome.count);
      }
    };
    const oneByOne = async (): Promise<void> => {
      for (const binds of all) {
        const failed = (error: Error): Error => {
          if (!goesOn || !isAboutData(error)) throw error;
          for (const slot of binds.outs?.keys() ?? []) Object.assign(binds.values, { [slot]: [] });
          return error;
        };
        runs.push(await this.run(text, binds).then((outcome) => outcome?.count ?? 0, failed));
      }
    };
    const isBatch = effectOf(text).kind === 'write' && !goesOn;
    if (!isBatch) await (keepsEarlier && !goesOn ? oneByOne() : transaction.allOrNothing(oneByOne));
    else {
      await transaction.writing(together).catch(async (error) => {
        // The batch has been undone as a whole, so its earlier runs are sent again.
        const earlier = keepsEarlier && isAboutData(error) ? all.slice(0, error.offset ?? 0) : [];
        if (earlier.length > 0) await this.runMany(text, earlier, { keepsEarlier });
        throw error;
      });
    }
    if (autoCommit && runs.every((run) => typeof run === 'number')) await transaction.end('commit');
    return runs;
  }

  /** A function of the application's may write, so it is called inside the transaction. */
  async select(expression: string, values: CallBinds['values']): Promise<unknown> {
    const { host, transaction } = this.context;
    const text = `SELECT ${expression} FROM dual`;
    const session = this.context.sessionFor(text);
    if (session.porter.outline(text).names.some(({ isFunction }) => isFunction)) {
      await transaction.begin();
    }
    const { rows, columns } = await session.execute(host, text, { values }, { isExact: true });
    return bindable(columns![0]!, rows[0]![columns![0]!.key]);
  }

  convert(value: unknown, type: ValueType | undefined): Promise<unknown> {
    return convert(value, type, (expression, given) => this.select(expression, [given]));
  }

  async columnsIn(text: string): Promise<Set<string>> {
    if (effectOf(text).kind !== 'write' && !effectOf(text).returnsRows) return new Set();
    const { tables } = await this.context.host.withLink((link) =>
      this.context.sessionFor(text).schemaFor(link, text),
    );
    return new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => name.toUpperCase())));
  }

  async findRoutines(path: Phrase): Promise<Routine[] | undefined> {
    const { host } = this.context;
    const { engine, porter } = this.context.sessionFor('');
    const [name, schema] = path.map(oracleName).reverse();
    const wanted = { name: name!, schema: schema === porter.owner ? undefined : schema };
    const { routines } = engine.session;
    return (
      routines &&
      host.withLink((link) =>
        routines.find(asking(link.query.bind(link), host.placeholder), wanted),
      )
    );
  }

  async callRoutine(routine: Routine, args: readonly unknown[]): Promise<unknown[]> {
    const { host, transaction } = this.context;
    const session = this.context.sessionFor('');
    if (routine.parameters.some(({ type }) => type === 'refcursor')) {
      throw new RownumError(
        'UNSUPPORTED_SHAPE',
        `${routine.name} has a cursor as a parameter, which is not ported. Run its query from the application.`,
      );
    }
    await transaction.begin();
    const { values, hasCommitted } = await host.withLink((link) =>
      session.runNative(link, () => session.engine.session.routines!.call(link, routine, args)),
    );
    if (hasCommitted) await transaction.end('commit');
    return values;
  }

  async sleep(milliseconds: number): Promise<void> {
    await this.context.checkCancelled(milliseconds);
  }

  private control(control: Control, text: string): Promise<void> {
    const { transaction } = this.context;
    switch (control.kind) {
      case 'commit':
        return transaction.end('commit');
      case 'rollback':
        return control.savepoint
          ? transaction.rollBackTo(control.savepoint)
          : transaction.end('rollback');
      case 'savepoint':
        return transaction.setSavepoint(control.name);
      case 'set transaction':
        return transaction.choose(control.mode);
      case 'lock table':
        return transaction.writing(() => this.lockTables(control));
      case 'alter session':
        return this.context.alterSession(control.changes, text);
    }
  }

  private async lockTables({ tables, mode, waits }: LockTable): Promise<void> {
    const session = this.context.sessionFor('');
    const { dialect, session: engine } = session.engine;
    await this.context.host.withLink(async (link) => {
      for (const written of tables) {
        const [table] = (await session.schemaFor(link, `SELECT 1 FROM ${written}`)).tables;
        if (!table) throw new OracleError(942);
        const path = [table.schema ?? [], table.name]
          .flat()
          .map((part) => quoteName(part, dialect));
        const sql = engine.lockTable?.(path.join('.'), mode, waits);
        if (sql) await session.runNative(link, () => link.write(sql, []));
        else {
          const message = `This LOCK TABLE is not ported to ${dialect.title}. Lock a row with SELECT ... FOR UPDATE.`;
          throw new RownumError('UNSUPPORTED_SHAPE', message);
        }
      }
    });
  }

  /** Leaves in each OUT bind of RETURNING ... INTO a value for each row that was written. */
  private async deliver(
    { statement, rows, columns }: Outcome,
    { values, outs }: CallBinds,
  ): Promise<void> {
    for (const [index, slot] of (statement.into ?? []).entries()) {
      if (!outs!.has(slot)) continue;
      const [column, type, received] = [
        columns![index]!,
        typeOfBind(outs!.get(slot)),
        [] as unknown[],
      ];
      for (const row of rows) {
        received.push(await this.convert(bindable(column, row[column.key]), type));
      }
      (values as Record<Slot, unknown>)[slot] = received;
    }
  }
}

/** A missing table or column, a deadlock and a cancelled call fail the whole batch. */
function isAboutData({ errorNum }: Error & { errorNum?: number }): boolean {
  return errorNum !== undefined && ![54, 60, 904, 942, 1013, 1456, 2289, 3156].includes(errorNum);
}
