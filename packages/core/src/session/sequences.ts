// Draws from the sequences that are rows of our table, on the engines that have none of their own.

import { SEQUENCE_TABLE, sequenceOfRow, type SequenceRow } from '../ddl/sequence-table.js';
import { RownumError } from '../errors.js';
import type { SequenceDefinition } from '../oracle/definitions.js';
import type { Draw } from '../oracle/values/supplied.js';
import type { Ask } from './catalog.js';
import type { Link } from './host.js';
import { OracleError } from './oracle-error.js';

/** The first CREATE SEQUENCE makes the table. */
function unlessNoTable(error: unknown): never[] {
  if (Object(error).errno === 1146 || /no such table/.test(String(error))) return [];
  throw error;
}

export async function readSequenceTable(
  ask: Ask,
  names?: readonly string[],
): Promise<SequenceDefinition[]> {
  const rows = await ask<SequenceRow>([`select * from ${SEQUENCE_TABLE} order by name`]).catch(
    unlessNoTable,
  );
  const wanted = names?.map((name) => name.toLowerCase());
  return rows.map(sequenceOfRow).filter(({ name }) => wanted?.includes(name.toLowerCase()) ?? true);
}

/** How far a sequence has got. */
interface Position {
  readonly sequence: SequenceDefinition;
  readonly revision: string;
  readonly draws: number;
  readonly next: bigint;
}

/** The values that a statement may use: `first`, and so on by `increment`. */
export interface Run {
  readonly first: bigint;
  readonly increment: bigint;
}

/**
 * A draw is one UPDATE that succeeds only if the row is as we last saw it, so two processes never get
 * the same value. A rollback takes the row back, but not what we remember, so as in Oracle the values
 * that it had drawn do not come again in this process.
 */
export class Sequences {
  private readonly furthest = new Map<string, Position>();
  /** The last value that each connection has drawn, by sequence. */
  private readonly current = new Map<string, WeakMap<object, bigint>>();

  /** `lock` is the clause that makes a SELECT see the latest row. */
  constructor(private readonly lock: string) {}

  forget(key: string): void {
    this.current.delete(key);
  }

  /** CURRVAL. */
  async last(link: Link, key: string, name: string): Promise<bigint> {
    const value = this.current.get(key)?.get(link.connection);
    if (value !== undefined) return value;
    await this.read(link, name);
    throw new OracleError(8002, `sequence ${name}.CURRVAL is not yet defined in this session`);
  }

  /** Takes `count` values. With 0 it only locks the row, for a statement that counts its rows as it runs. */
  async take(
    link: Link,
    key: string,
    { sequence: name, skips }: Draw,
    count: number,
  ): Promise<Run> {
    let from = this.furthest.get(key);
    let stored = from?.draws;
    for (let isFresh = false; ; isFresh = true) {
      // What we remember may be out of date, so it is no ground for an error.
      const run =
        from &&
        (await this.runFrom(link, from, count, skips).catch((error) =>
          isFresh ? Promise.reject(error) : undefined,
        ));
      if (from && run) {
        const to = {
          ...from,
          draws: from.draws + 1,
          next: run.first + run.increment * BigInt(count),
        };
        const sql = `update ${SEQUENCE_TABLE} set draws = ?, next_value = ? where name = ? and revision = ? and draws = ?`;
        const isOurs = await link
          .write(sql, [to.draws, `${to.next}`, name.toLowerCase(), to.revision, stored])
          .catch(unlessNoTable);
        if (isOurs === 1) {
          this.furthest.set(key, this.further(key, to));
          const current = this.current.getOrInsertComputed(key, () => new WeakMap());
          if (count > 0) current.set(link.connection, to.next - run.increment);
          return run;
        }
      }
      // SQLite fails a transaction that has read and then finds another writer, so this writes first.
      await link
        .write(`update ${SEQUENCE_TABLE} set draws = draws where name = ?`, [name.toLowerCase()])
        .catch(unlessNoTable);
      const seen = await this.read(link, name);
      [from, stored] = [this.further(key, seen), seen.draws];
    }
  }

  /** The further of a position and the one that we remember. */
  private further(key: string, position: Position): Position {
    const known = this.furthest.get(key);
    if (known?.revision !== position.revision) return position;
    const isAhead =
      (known.next - position.next) * BigInt(known.sequence.increment) > 0n &&
      !known.sequence.cycles;
    return { ...(isAhead ? known : position), draws: Math.max(known.draws, position.draws) };
  }

  private async read(link: Link, name: string): Promise<Position> {
    const sql = `select * from ${SEQUENCE_TABLE} where name = ?${this.lock}`;
    const [row] = (await link
      .query(sql, [name.toLowerCase()])
      .catch(unlessNoTable)) as SequenceRow[];
    if (!row) throw new OracleError(2289, `sequence ${name} does not exist`);
    const sequence = sequenceOfRow(row);
    return {
      sequence,
      revision: String(row.revision),
      draws: Number(row.draws),
      next: BigInt(sequence.next),
    };
  }

  private async runFrom(
    link: Link,
    { sequence, next }: Position,
    count: number,
    skips: Draw['skips'],
  ): Promise<Run> {
    const [increment, min, max] = [
      BigInt(sequence.increment),
      BigInt(sequence.min),
      BigInt(sequence.max),
    ];
    const isWithin = (value: bigint): boolean => value >= min && value <= max;
    let first = isWithin(next) || !sequence.cycles ? next : increment > 0n ? min : max;
    if (skips) {
      // Several rows need a run with no gap, so they start past all the values that are taken.
      const test = count === 1 ? '=' : increment > 0n ? '>=' : '<=';
      const taken = `select 1 as c0 from ${skips.table} where ${skips.column} ${test} ? + 0 limit 1`;
      while ((await link.query(taken, [`${first}`])).length > 0) first += increment;
    }
    if (count === 0 || (isWithin(first) && isWithin(first + increment * BigInt(count - 1)))) {
      return { first, increment };
    }
    const name = sequence.name.toUpperCase();
    if (!sequence.cycles) {
      throw new OracleError(
        8004,
        `sequence ${name}.NEXTVAL is past its limit and cannot be instantiated`,
      );
    }
    const message = `The sequence ${name} would start again in the middle of this statement, which is not ported. Write fewer rows at a time.`;
    throw new RownumError('UNSUPPORTED_SHAPE', message);
  }
}
