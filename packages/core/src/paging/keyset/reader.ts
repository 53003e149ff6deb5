// Runs a keyset plan for one call: fetches the rows beyond a position, and refuses to stop in a tie.

import { rangeOfLimit } from '../../analyze/bounds.js';
import type { BindValues } from '../../analyze/values.js';
import { RownumError } from '../../errors.js';
import type { Operand } from '../engine.js';
import type { JobContext, Steps } from '../shared/jobs.js';
import { bindValues, lowered, type BoundSql, type UnboundSql } from '../shared/sql-text.js';
import { invalidCursor, readCursor, writeCursor, type Position } from './cursor.js';
import { planOf, plansOf, type QueryPlans } from './plan-cache.js';
import type { KeysetPlan, Operands } from './plan.js';
import { tieBetween, tiedSort, type KeyTexts, type Tie } from './ties.js';

/** Consecutive rows of a sort, in its order. */
export interface KeysetRows {
  readonly rows: unknown[];
  /** There are more rows in the direction of reading. */
  readonly hasMore: boolean;
  positionOf(index: number): Position;
}

/** The rows that lie strictly between two positions, in the direction of reading. */
export interface Span {
  readonly from?: Position;
  readonly until?: Position;
  readonly backwards?: boolean;
}

/**
 * Opens a reader for the job's query. Batches pass the `previous` reader, since the cache may not
 * have kept the query's plans.
 */
export function* openReader(
  context: JobContext,
  ignoresLimit = false,
  previous?: KeysetReader,
): Steps<KeysetReader> {
  const query = lowered(context.query, context.instance);
  const plans =
    previous?.plans.sql === query.sql ? previous.plans : plansOf(query.sql, context.instance);
  return new KeysetReader(
    query,
    yield* planOf(plans, query.bindings, context, ignoresLimit),
    plans,
  );
}

export class KeysetReader {
  private readonly fingerprint: number;

  constructor(
    /** The whole query, lowered. */
    readonly query: BoundSql,
    readonly plan: KeysetPlan,
    readonly plans: QueryPlans,
  ) {
    this.fingerprint = plan.fingerprint(query.bindings);
  }

  /** How many rows the query's own LIMIT allows, where it is a plain number. */
  ownLimit(): number | undefined {
    const { limit } = this.plan;
    return limit && rangeOfLimit(limit, this.query.bindings as unknown as BindValues)?.take;
  }

  cursorAt(position: Position): string {
    return writeCursor(position, this.fingerprint);
  }

  positionOf(cursor: unknown): Position {
    const position = readCursor(cursor, this.fingerprint, this.plan.keys.length);
    if (position.values.every((text) => text === null || this.plan.engine.operandOf(text))) {
      return position;
    }
    throw invalidCursor('is malformed');
  }

  /** Reads the first `size` rows of a span. With `isLast`, none will be asked for after them. */
  *read({ from, until, backwards = false }: Span, size: number, isLast = false): Steps<KeysetRows> {
    const { plan } = this;
    if (from) yield* this.refuseTie(from, backwards ? 'before' : 'after');
    if (until) yield* this.refuseTie(until, backwards ? 'after' : 'before');

    // One extra row tells whether more rows follow, and whether the page would end in a tie.
    const wanted = isLast ? size : size + 1;
    const operands = from && this.operandsOf(from.values);
    const stop = until && this.operandsOf(until.values);
    let rows: unknown[] = [];
    let values: KeyTexts[] = [];
    for (let segment = 0; rows.length < wanted;) {
      const statement = plan.rowsBetween(operands, stop, backwards, wanted - rows.length)[segment];
      if (!statement) break;
      const fetched = yield* this.run(statement, operands, stop);
      const taken = plan.keyColumns.take(fetched, statement);
      // A key must be fetched in another way, so the same segment runs again.
      if (!taken) continue;
      values = values.concat(taken);
      rows = rows.concat(fetched);
      segment++;
    }
    // If a cursor's own row comes back, its text does not stand for its value.
    const isAmong = (end?: Position): boolean =>
      !!end && values.some((each) => each.every((text, index) => text === end.values[index]));
    if (isAmong(from) || isAmong(until)) throw inexactKey();
    if (rows.length > 2) plan.firstKeyRepeats = !firstKeyChangesTwice(values);

    const hasMore = rows.length > size;
    if (hasMore) {
      const [last, next] = [values[size - 1]!, values[size]!];
      const atEnd = tieBetween(last, next);
      if (atEnd === 'yes' || (atEnd === 'maybe' && (yield* this.countEqual(last, next)) > 0)) {
        throw tiedSort();
      }
      rows.length = values.length = size;
    }
    if (backwards) for (const list of [rows, values]) list.reverse();
    const tieOf = (a?: KeyTexts, b?: KeyTexts): Tie => (a && b ? tieBetween(a, b) : 'no');
    const positionOf = (index: number): Position => ({
      values: values[index]!,
      before: tieOf(values[index - 1], values[index]),
      after: tieOf(values[index], values[index + 1]),
    });
    return { rows, hasMore, positionOf };
  }

  /** A cursor from between two rows that tie cannot say which of them lie on this side of it. */
  private *refuseTie(position: Position, side: 'before' | 'after'): Steps<void> {
    const { values, [side]: tie } = position;
    if (tie === 'yes' || (tie === 'maybe' && (yield* this.countEqual(values, values)) > 1)) {
      throw tiedSort();
    }
  }

  private operandsOf(values: KeyTexts): Operands {
    return values.map((text) => {
      const operand = text === null ? undefined : this.plan.engine.operandOf(text);
      if (text !== null && !operand) throw inexactKey();
      return operand;
    });
  }

  private *countEqual(a: KeyTexts, b: KeyTexts): Steps<number> {
    const [first, second] = [this.operandsOf(a), this.operandsOf(b)];
    return (yield* this.run(this.plan.rowsEqualTo(first, second), first, second)).length;
  }

  private *run(statement: UnboundSql, a: Operands = [], b: Operands = []): Steps {
    const operandIn = (slot: number | string): Operand | undefined =>
      typeof slot === 'string' ? (slot[0] === 'a' ? a : b)[Number(slot.slice(1))] : undefined;
    try {
      return yield bindValues(statement, this.query.bindings, (slot) => operandIn(slot)!.value);
    } catch (error) {
      if (!this.plan.engine.rejectsOperand?.(Object(error), statement.slots.map(operandIn))) {
        throw error;
      }
      throw invalidCursor("holds a value that is not of its sort key's type");
    }
  }
}

/** The index of each row among those fetched. A plugin may have mapped them one for one, or dropped some. */
export function indexesAmong(fetched: readonly unknown[], rows: readonly unknown[]): number[] {
  const indexes = rows.map((row, index) =>
    rows.length === fetched.length ? index : fetched.indexOf(row),
  );
  if (!indexes.includes(-1)) return indexes;
  const message =
    'A plugin or a hook made another number of rows out of those fetched, so they cannot be paged. With Objection, use withGraphFetched in place of withGraphJoined.';
  throw new RownumError('UNSUPPORTED_SHAPE', message);
}

/**
 * Whether the first key has three values among the rows. Then the middle one is shared by less than
 * a page of rows.
 */
function firstKeyChangesTwice(rows: readonly KeyTexts[]): boolean {
  const [first, last] = [rows[0]![0], rows.at(-1)![0]];
  return rows.some(([text]) => text !== first && text !== last);
}

function inexactKey(): RownumError {
  const message =
    'A sort key has a value that does not compare as equal to its own text, so no cursor can hold it. Sort by a cast of it to a decimal or to text.';
  return new RownumError('UNSUPPORTED_SHAPE', message);
}
